"""Muon (Jordan et al. 2024) for the hidden layers' matrices, and Adam for the filters and the heads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr.acoustic.network import SeparableNetwork
from asr.arrays import Array
from asr.training.network.backprop import zeros_like

_MOMENTUM = 0.9
_POWER_DECAY = 0.01
_MUON_RATE = 0.15  # times the root of a matrix's longer side, which gives its elements steps of that size
_ADAM_RATE = 0.4
_NEWTON_SCHULZ_STEPS = 4
_NEWTON_SCHULZ = (3.4445, -4.775, 2.0315)  # the coefficients of the singular values' first, third and fifth power
_ADAM_PARTS = 3


def parts(network: SeparableNetwork) -> list[Array]:
    """Views of the parameters that are updated one by one. Those for Adam come first."""
    by_adam = [network.senone_head, network.state_head, network.taps]
    return [*by_adam, network.patterns, network.first, *network.widen, *network.narrow]


@dataclass
class Optimizer:
    network: SeparableNetwork
    momenta: SeparableNetwork
    powers: list[Array]  # Adam's running means of squared gradients
    updates: int = 0

    @classmethod
    def of(cls, network: SeparableNetwork) -> "Optimizer":
        return cls(network, zeros_like(network), parts(zeros_like(network))[:_ADAM_PARTS])

    @classmethod
    def averaged(cls, teams: Sequence["Optimizer"]) -> "Optimizer":
        mean = cls.of(zeros_like(teams[0].network))
        for team in teams:
            for total, own in zip(mean._arrays(), team._arrays(), strict=True):
                total += own / np.float32(len(teams))
        mean.updates = max(team.updates for team in teams)
        return mean

    def _arrays(self) -> list[Array]:
        return [*parts(self.network), *parts(self.momenta), *self.powers]

    def update(self, lanes: Sequence[SeparableNetwork], rate: float, weight_decay: float, part: int) -> None:
        """Move one of the `parts` by the sum of the lanes' gradients. Threads may update different parts at once."""
        weights, momentum = parts(self.network)[part], parts(self.momenta)[part]
        gradient = sum((parts(lane)[part] for lane in lanes[1:]), parts(lanes[0])[part])
        momentum += (1 - _MOMENTUM) * (gradient - momentum)
        if part < _ADAM_PARTS:
            power = self.powers[part]
            power += max(_POWER_DECAY, 1 / self.updates) * (gradient**2 - power)
            step = _ADAM_RATE * momentum / (np.sqrt(power) + 1e-6)
        else:
            step = _orthogonalized(_MOMENTUM * momentum + (1 - _MOMENTUM) * gradient)
            step *= _MUON_RATE * math.sqrt(max(weights.shape))
        weights *= 1 - rate * weight_decay
        weights -= rate * step


def _orthogonalized(matrix: Array) -> Array:
    """Newton-Schulz steps that bring every singular value near 1."""
    if matrix.shape[0] < matrix.shape[1]:
        return _orthogonalized(matrix.T).T
    linear, cubic, quintic = _NEWTON_SCHULZ
    result = matrix / (np.linalg.norm(matrix) + np.float32(1e-12))
    for _ in range(_NEWTON_SCHULZ_STEPS):
        gram = result.T @ result
        factor = quintic * (gram @ gram.T) + cubic * gram
        factor.flat[:: len(gram) + 1] += linear
        result = result @ factor
    return np.asarray(result)
