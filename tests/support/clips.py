"""The bundled clips of synthetic speech."""

from pathlib import Path

import soundfile

from asr.resources import DEMO

RATE = 16000
WORDS = DEMO / "words.txt"
STORED = Path(__file__).parents[1] / "stored"  # what earlier releases wrote


def path(text):
    name = text.replace(" ", "-")
    return DEMO / f"{name}.wav" if (DEMO / f"{name}.wav").exists() else DEMO / "takes" / f"{name}-test.ogg"


def samples(text):
    return soundfile.read(path(text), dtype="float32")[0]
