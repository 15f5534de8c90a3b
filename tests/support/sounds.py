"""Made-up recordings, and a way to feed them to a stream."""

import types

import clips
import numpy as np
from clips import RATE
from scipy.signal import resample_poly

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


DEVICES = [("Speakers", 0, 0), ("USB Mic", 0, 1), ("USB Mic", 1, 1), ("Array left", 1, 1), ("Array right", 1, 1)]


def fake_sounddevice(audio):
    """Its microphones record at 48 kHz only. As on Windows, one stands under two host APIs."""
    recorded = None if audio is None else resample_poly(audio, 3, 1).astype(np.float32)
    opened = []

    class InputStream:
        samplerate, at = 3.0 * RATE, 0
        active = property(lambda self: self.at < len(recorded))

        def __init__(self, device=None, samplerate=None, **settings):
            if audio is None:
                raise OSError("Error querying device -1")
            if samplerate not in (None, self.samplerate):
                raise OSError("Invalid sample rate")
            opened.append(device)

        def __enter__(self):
            return self

        def __exit__(self, *error):
            pass

        def read(self, frames):
            self.at += frames
            return recorded[self.at - frames : self.at, None], self.at == self.samplerate

    keys = ("index", "name", "hostapi", "max_input_channels")
    return types.SimpleNamespace(
        InputStream=InputStream,
        PortAudioError=OSError,
        query_devices=lambda: [dict(zip(keys, (n, *device), strict=True)) for n, device in enumerate(DEVICES)],
        query_hostapis=lambda number: {"name": ("MME", "Windows WASAPI")[number]},
        default=types.SimpleNamespace(hostapi=0),
        opened=opened,
    )
