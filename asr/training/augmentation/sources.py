"""The two raw materials of made-up sounds, as the front end sees them: white noise, and rows of harmonics."""

from functools import cache

import numpy as np

from asr.arrays import Array
from asr.features.front_end import FeatureConfig, band_power, extract_mel
from asr.training.augmentation.chance import Range

_HISS_SECONDS = 10
_BUZZ_SECONDS = 0.1
_PITCH_COUNT = 48
_BETWEEN_HARMONICS = 0.03  # of the mean power
_TINY = np.float32(1e-20)  # at a low sample rate, the upper fine bands are empty


@cache
def hiss(config: FeatureConfig) -> Array:
    """The mel power and pitch track of white noise."""
    return extract_mel(np.random.default_rng(0).standard_normal(_HISS_SECONDS * config.sample_rate, np.float32), config)


@cache
def harmonic_ripples(config: FeatureConfig, pitches: Range) -> Array:
    """(pitches, bands): the power of a row of equal harmonics against that of white noise."""
    times = np.arange(int(config.sample_rate * _BUZZ_SECONDS)) / config.sample_rate
    white = hiss(config)[:, : config.all_bands].mean(axis=0) + _TINY
    rows = []
    for pitch in np.geomspace(pitches.low, pitches.high, _PITCH_COUNT):
        buzz = np.cos(2 * np.pi * np.outer(times, np.arange(pitch, config.sample_rate / 2, pitch))).sum(axis=1)
        ratio = band_power(buzz, config).mean(axis=0) / white
        rows.append(_BETWEEN_HARMONICS + ratio / ratio[: config.bands].mean())
    return np.array(rows, np.float32)
