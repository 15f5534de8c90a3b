"""The bundled clips of synthetic speech."""

from pathlib import Path

import soundfile

from asr.resources import DEMO

RATE = 16000
WORDS = DEMO / "words.txt"
TAKES = Path(__file__).parents[1] / "takes"
VOICES = ("ljspeech", "john")
STORED = Path(__file__).parents[1] / "stored"  # what earlier releases wrote


def path(text):
    name = text.replace(" ", "-")
    return DEMO / f"{name}.wav" if (DEMO / f"{name}.wav").exists() else DEMO / "takes" / f"{name}-test.ogg"


def samples(text):
    return soundfile.read(path(text), dtype="float32")[0]


def take(text, voice):
    """One of the tests' own takes, which `tests/takes/make.py` lists."""
    name = text.replace(",", "").replace(" ", "-")
    return soundfile.read(TAKES / f"{name}-{voice}.ogg", dtype="float32")[0]
