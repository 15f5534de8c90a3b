"""The random draws that the distortions share."""

from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.features.front_end import FeatureConfig

Random = np.random.Generator

_SYLLABLE_FRAMES = 15
_CURVE_ORDERS = np.arange(1, 7)
_CURVE_ROLL_OFF = 0.7


class Range(NamedTuple):
    """An interval to draw from."""

    low: float
    high: float

    def draw(self, rng: Random) -> float:
        return self.low + (self.high - self.low) * rng.random()

    def draw_log(self, rng: Random) -> float:
        """A value drawn evenly on a log scale."""
        return float(self.low * (self.high / self.low) ** rng.random())

    def draw_whole(self, rng: Random) -> int:
        return int(rng.integers(int(self.low), int(self.high) + 1))


def happens(rng: Random, probability: float) -> bool:
    return rng.random() < probability


def power_ratio(decibels: float) -> np.float32:
    return np.float32(10 ** (decibels / 10))


def drift(rng: Random, frames: int) -> Array:
    """Standard normal values that change about once a syllable."""
    knots = frames // _SYLLABLE_FRAMES + 2
    return np.interp(np.arange(frames) / _SYLLABLE_FRAMES, np.arange(knots), rng.standard_normal(knots))


def smooth_response(rng: Random, config: FeatureConfig, decibels: float) -> Array:
    """A gain for each band, with about that spread."""
    ripples = np.cos(np.outer(_CURVE_ORDERS, config.band_places * np.pi / (config.bands - 1)))
    depths = decibels * rng.standard_normal(len(_CURVE_ORDERS)) / _CURVE_ORDERS**_CURVE_ROLL_OFF
    return np.asarray(10 ** (depths @ ripples / 10), np.float32)


def excerpt(rng: Random, frames: Array, count: int) -> Array:
    """So many frames from a random place, going round at the end."""
    return frames.take(np.arange(count) + rng.integers(len(frames)), axis=0, mode="wrap")
