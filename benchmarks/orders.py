"""The coffee orders by Picovoice's protocol: what counts as understood, and how noise is mixed in."""

from functools import cache

import common

# isort: split
import numpy as np

from asr.audio.reading import read_audio

RATE = 16000
_BLOCK = 2048


def grammar(speech, name):
    return speech / "eval/orders" / f"{name}.jsgf"


@cache
def kitchen(speech):
    return read_audio(speech / "eval/orders/kitchen.flac", RATE)


def peak_power(samples):
    return np.square(samples[: len(samples) // _BLOCK * _BLOCK]).reshape(-1, _BLOCK).sum(axis=1).max()


def in_kitchen(speech, samples, decibels, rng):
    """The loudest block of the speech is that far above the loudest block of a random stretch of the noise."""
    if decibels is None:
        return samples
    start = rng.integers(len(kitchen(speech)) - len(samples))
    noise = kitchen(speech)[start : start + len(samples)]
    return samples + noise * np.sqrt(peak_power(samples) / peak_power(noise) / 10 ** (decibels / 10))


def recordings(speech, part, decibels=None):
    """Pairs of slots and samples."""
    rng = np.random.default_rng(0)
    rows = common.trials(speech, "orders", part)
    return [(row["slots"], in_kitchen(speech, read_audio(row["audio"], RATE), decibels, rng)) for row in rows]


def is_understood(slots, tags):
    return {f"{slot}={value}" for slot, value in slots.items()} <= set(tags)
