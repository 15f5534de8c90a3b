"""Gradient ascent on Gaussian mixtures and the projection before them, by Adam (Kingma and Ba 2015)."""

from dataclasses import dataclass

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.arrays import Array
from asr.training.gmm.accumulators import Moments

_GAUSSIAN_RATE = 0.04  # in standard deviations for a mean, and in the log for a variance or a weight
_PROJECTION_RATE = 0.002
_MOMENTUM = 0.8
_POWER_DECAY = 0.02
_CAUTION_FRAMES = 0.5  # a Gaussian that is pulled by fewer frames in a batch takes shorter steps
_LEAST_VARIANCE_SHARE = 0.1  # of what maximum likelihood gave it


@dataclass
class _Adam:
    """Turns slopes into steps of about 1."""

    momentum: Array
    power: Array
    updates: int = 0

    @classmethod
    def like(cls, values: Array) -> "_Adam":
        return cls(np.zeros_like(values), np.zeros_like(values))

    def __call__(self, slopes: Array) -> Array:
        self.updates += 1
        self.momentum += (1 - _MOMENTUM) * (slopes - self.momentum)
        self.power += max(_POWER_DECAY, 1 / self.updates) * (slopes**2 - self.power)
        return np.asarray(self.momentum / (np.sqrt(self.power) + _CAUTION_FRAMES))


@dataclass
class Climber:
    mixtures: Mixtures
    projection: Array
    least_variances: Array
    weight_steps: _Adam
    mean_steps: _Adam
    variance_steps: _Adam
    projection_steps: _Adam

    @classmethod
    def starting_at(cls, mixtures: Mixtures, projection: Array) -> "Climber":
        steps = map(_Adam.like, (mixtures.weights, mixtures.means, mixtures.variances, projection))
        return cls(mixtures, projection, _LEAST_VARIANCE_SHARE * mixtures.variances, *steps)

    def step(self, moments: Array, projection_slopes: Array, share: float) -> None:
        """One update, at that share of the full rate."""
        old, rate = self.mixtures, share * _GAUSSIAN_RATE
        weight_slopes, mean_slopes, variance_slopes = gaussian_slopes(old, Moments(moments))
        weights = old.weights * np.exp(rate * self.weight_steps(weight_slopes))
        means = old.means + rate * np.sqrt(old.variances) * self.mean_steps(mean_slopes)
        variances = old.variances * np.exp(rate * self.variance_steps(variance_slopes))
        weights /= weights.sum(axis=1, keepdims=True)
        self.mixtures = Mixtures(weights, means, np.maximum(variances, self.least_variances))
        self.projection = self.projection + share * _PROJECTION_RATE * self.projection_steps(projection_slopes)


def gaussian_slopes(mixtures: Mixtures, moments: Moments) -> tuple[Array, Array, Array]:
    """Of the weighted log-likelihood that gave the moments: by log weight, by mean in standard deviations, and by log
    variance."""
    frames, means = moments.occupancy[..., None], mixtures.means
    deviations = moments.sums - frames * means
    squares = moments.squares - 2 * means * moments.sums + frames * means**2
    return (
        moments.occupancy - mixtures.weights * moments.occupancy.sum(axis=1, keepdims=True),
        deviations / np.sqrt(mixtures.variances),
        (squares / mixtures.variances - frames) / 2,
    )
