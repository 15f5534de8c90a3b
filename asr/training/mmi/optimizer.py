"""Gradient ascent on Gaussian mixtures and the projection before them."""

from dataclasses import dataclass

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.arrays import Array
from asr.training.adam import Adam, AdamState
from asr.training.gmm.accumulators import Moments

_GAUSSIAN_RATE = 0.04  # in standard deviations for a mean, and in the log for a variance or a weight
_PROJECTION_RATE = 0.002
# A Gaussian that is pulled by less than about half a frame in a batch takes shorter steps.
_ADAM = Adam(momentum_decay=0.8, power_update=0.02, epsilon=0.5)
_LEAST_VARIANCE_SHARE = 0.1  # of what maximum likelihood gave it


@dataclass
class MmiOptimizer:
    """Mixtures and a projection in training, with Adam's state for each of their arrays."""

    mixtures: Mixtures
    projection: Array
    least_variances: Array
    states: list[AdamState]  # of the weights, the means, the variances and the projection
    updates: int = 0

    @classmethod
    def starting_at(cls, mixtures: Mixtures, projection: Array) -> "MmiOptimizer":
        states = list(map(AdamState.like, (mixtures.weights, mixtures.means, mixtures.variances, projection)))
        return cls(mixtures, projection, _LEAST_VARIANCE_SHARE * mixtures.variances, states)

    def step(self, moments: Array, by_projection: Array, share: float) -> None:
        """One update, at that share of the full rate."""
        old, rate = self.mixtures, share * _GAUSSIAN_RATE
        self.updates += 1
        gradients = *gaussian_gradients(old, Moments(moments)), by_projection
        weight_step, mean_step, variance_step, projection_step = (
            _ADAM.step(gradient, state, self.updates) for gradient, state in zip(gradients, self.states, strict=True)
        )
        weights = old.weights * np.exp(rate * weight_step)
        means = old.means + rate * np.sqrt(old.variances) * mean_step
        variances = old.variances * np.exp(rate * variance_step)
        weights /= weights.sum(axis=1, keepdims=True)
        self.mixtures = Mixtures(weights, means, np.maximum(variances, self.least_variances))
        self.projection = self.projection + share * _PROJECTION_RATE * projection_step


def gaussian_gradients(mixtures: Mixtures, moments: Moments) -> tuple[Array, Array, Array]:
    """The gradients of the weighted log-likelihood that gave the moments: by log weight, by mean in standard
    deviations, and by log variance."""
    frames, means = moments.occupancy[..., None], mixtures.means
    deviations = moments.sums - frames * means
    squares = moments.squares - 2 * means * moments.sums + frames * means**2
    return (
        moments.occupancy - mixtures.weights * moments.occupancy.sum(axis=1, keepdims=True),
        deviations / np.sqrt(mixtures.variances),
        (squares / mixtures.variances - frames) / 2,
    )
