"""Adam (Kingma and Ba 2015), for the network and for the GMMs."""

from typing import NamedTuple

import numpy as np

from asr.arrays import Array


class AdamState(NamedTuple):
    """The running means of one array's gradient, and of its square."""

    momentum: Array
    power: Array

    @classmethod
    def like(cls, weights: Array) -> "AdamState":
        return cls(np.zeros_like(weights), np.zeros_like(weights))


class Adam(NamedTuple):
    """Adam's settings."""

    momentum_decay: float  # beta 1
    power_update: float  # 1 - beta 2
    epsilon: float
    size: float = 1.0

    def step(self, gradient: Array, state: AdamState, updates: int) -> Array:
        """A step of about `size` along the gradient, for the update with that number from 1. It changes the state."""
        momentum, power = state
        momentum += (1 - self.momentum_decay) * (gradient - momentum)
        power += max(self.power_update, 1 / updates) * (gradient**2 - power)
        return np.asarray(self.size * momentum / (np.sqrt(power) + self.epsilon))
