"""Made-up recordings, and a way to feed them to a stream."""

import types

import clips
import numpy as np
from clips import RATE

PHRASE = "open the window"
TALK = ("what time is it", PHRASE, "banana", "play music", "volume three", PHRASE)
SAID = ["lights on", "banana", "stop"]


def tightly_cut(text, decibels):
    samples = clips.samples(text)
    energy = np.convolve(samples**2, np.ones(160), "same")
    loud = np.flatnonzero(energy > energy.max() * 10 ** (-decibels / 10))
    return samples[loud[0] : loud[-1]]


def run_together(*parts):
    """Texts with no pause between them; a number is a pause. Returns the audio, and when each part ends."""
    pieces = [tightly_cut(part, 35) if isinstance(part, str) else np.zeros(int(part * RATE)) for part in parts]
    speech = np.concatenate([*pieces, np.zeros(RATE)])
    return speech + room(len(speech) / RATE + 1)[: len(speech)], np.cumsum(list(map(len, pieces))) / RATE


def room(seconds, level=0.002):
    return np.random.default_rng(0).normal(0, level, int(seconds * RATE)).astype(np.float32)


def talk():
    speech = np.concatenate([np.pad(clips.samples(text), RATE // 2) for text in SAID])
    return speech + room(20)[: len(speech)]


def pcm(samples):
    return (samples * 32767).astype("<i2").tobytes()


def heard(stream, audio, size):
    return [
        result for at in range(0, len(audio), size) for result in stream.feed(audio[at : at + size])
    ] + stream.finish()


def fake_sounddevice(audio):
    class InputStream:
        samplerate, at = RATE, 0
        active = property(lambda self: self.at < len(audio))

        def __init__(self, device=None, **settings):
            if device not in (None, "USB"):
                raise ValueError(f"No input device matching {device!r}")
            if audio is None:
                raise OSError("Error querying device -1")

        def __enter__(self):
            return self

        def __exit__(self, *error):
            pass

        def read(self, frames):
            self.at += frames
            return audio[self.at - frames : self.at, None], self.at == RATE

    return types.SimpleNamespace(InputStream=InputStream, PortAudioError=OSError)
