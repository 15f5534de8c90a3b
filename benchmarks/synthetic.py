"""Synthetic speech in seven voices. Needs the program `flite`, and `pip install piper-tts huggingface_hub`."""

import hashlib
import shutil
import subprocess
import sys
from functools import cache

import common  # noqa: F401

# isort: split
import numpy as np
import platformdirs
import soundfile

from asr.atomic import replacing
from asr.audio.reading import read_audio

RATE = 16000
FLITE_VOICES = ("slt", "rms", "awb", "kal16")
PIPER_VOICES = {
    "ljspeech": "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx",
    "john": "en/en_US/john/medium/en_US-john-medium.onnx",
    "cori": "en/en_GB/cori/high/en_GB-cori-high.onnx",
}
VOICES = (*FLITE_VOICES, *PIPER_VOICES)
PEAK = 0.5
MARGIN_SECONDS = 0.25
ROOM_TONE = 3e-4


def speak(text, voice):
    """The samples, with some room tone around them. They are kept in the user's cache folder."""
    name = hashlib.sha256(f"{voice} {text}".encode()).hexdigest()[:16]
    path = platformdirs.user_cache_path("sayso-benchmarks", ensure_exists=True) / f"{name}.wav"
    if not path.exists():
        with replacing(path) as scratch:
            (by_flite if voice in FLITE_VOICES else by_piper)(f"{text.capitalize()}.", voice, scratch)
    samples = read_audio(path, RATE)
    padded = np.pad(PEAK * samples / np.abs(samples).max(), round(MARGIN_SECONDS * RATE))
    return padded + np.random.default_rng(0).normal(0, ROOM_TONE, len(padded)).astype(np.float32)


def by_flite(text, voice, path):
    if not shutil.which("flite"):
        sys.exit("this benchmark needs the program flite")
    subprocess.run(["flite", "-voice", voice, "-t", text, "-o", path], check=True)


def by_piper(text, voice, path):
    from piper import SynthesisConfig

    repeatable = SynthesisConfig(length_scale=1.1, noise_scale=0, noise_w_scale=0)
    chunks = list(piper_voice(voice).synthesize(text, repeatable))
    soundfile.write(
        path, np.concatenate([one.audio_float_array for one in chunks]), chunks[0].sample_rate, format="WAV"
    )


@cache
def piper_voice(voice):
    from huggingface_hub import hf_hub_download
    from piper import PiperVoice

    hf_hub_download("rhasspy/piper-voices", PIPER_VOICES[voice] + ".json")
    return PiperVoice.load(hf_hub_download("rhasspy/piper-voices", PIPER_VOICES[voice]))
