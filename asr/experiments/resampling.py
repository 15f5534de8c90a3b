"""How far a figure could be off, given that the trials of one speaker are alike, and so are those of one word.

The trials are weighed at random in three ways: by speaker, by word, and by both together. The first two variances less
the third estimate the whole (Cameron, Gelbach and Miller 2011).
"""

import math
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from confidence.metrics import NORMAL_95, wilson_interval
from confidence.trials import Trial

_ROUNDS = 200
_FEWEST_SPEAKERS = 3
_ROUNDING = 1e-6


class Estimate(NamedTuple):
    """A figure with its 95% interval."""

    value: float
    error: float  # the standard error
    low: float
    high: float


def has_many_speakers(trials: Sequence[Trial]) -> bool:
    return len({trial.speaker for trial in trials}) >= _FEWEST_SPEAKERS


def weighings(trials: Sequence[Trial], seed: int) -> Array:
    """(1 + 3 * rounds, trials), the first row all ones. A speaker or word has the same weights in every task, so
    tasks that share recordings do not count as independent. With too few speakers, only words are drawn."""
    words = [trial.reference for trial in trials]
    speakers = both = words
    if has_many_speakers(trials):
        speakers = [f"speaker {trial.speaker}" for trial in trials]
        both = [f"{speaker} {word}" for speaker, word in zip(speakers, words, strict=True)]
    return np.vstack([np.ones(len(trials)), *(_weights(names, seed) for names in (speakers, words, both))])


def estimate(values: Array) -> Estimate:
    """A difference of two percentages, from its value under each of the `weighings`."""
    value, error = float(values[0]), _standard_error(values)
    low, high = np.clip([value - NORMAL_95 * error, value + NORMAL_95 * error], -100, 100).tolist()
    return Estimate(value, error, low, high)


def estimate_rate(values: Array, trials: int) -> Estimate:
    """The same for a percentage, whose interval must stay within 0 and 100.

    It is Wilson's, for the number of independent trials that would give this error; at most `trials`.
    """
    value, error = float(values[0]), _standard_error(values)
    if math.isnan(value):
        return Estimate(value, error, value, value)
    spread = value * (100 - value)
    independent = min(spread / error**2, trials) if spread > _ROUNDING and error else trials
    low, high = wilson_interval(min(max(value / 100, 0), 1), independent)
    return Estimate(value, error, 100 * low, 100 * high)


def _standard_error(values: Array) -> float:
    by_speaker, by_word, by_both = values[1:].reshape(3, -1).var(axis=1, ddof=1)
    variance = max(by_speaker + by_word - by_both, by_speaker, by_word)
    return float(np.sqrt(variance))


def _weights(names: list[str], seed: int) -> Array:
    """(rounds, names). Exponential weights vary as much as drawing with replacement does, and never lose a trial."""
    drawn = {
        name: np.random.default_rng([seed, zlib.crc32(name.encode(errors="replace"))]).exponential(size=_ROUNDS)
        for name in set(names)
    }
    return np.array([drawn[name] for name in names]).T
