"""Muon (Jordan et al. 2024) for the hidden layers' matrices, and Adam for the filters and the heads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr.acoustic.networks.network import TrainableNetwork
from asr.arrays import Array
from asr.training.adam import Adam, AdamState

_MOMENTUM = 0.9
_ADAM = Adam(_MOMENTUM, power_update=0.01, epsilon=1e-6, size=0.4)
_MUON_RATE = 0.15  # times the root of a matrix's longer side, which gives its elements steps of that size
_NEWTON_SCHULZ_STEPS = 4
_NEWTON_SCHULZ = (3.4445, -4.775, 2.0315)  # the coefficients of the singular values' first, third and fifth power


def parts(network: TrainableNetwork) -> list[Array]:
    """Views of the weights that are updated one by one. Those for Adam come first."""
    return [*_for_adam(network), *network.matrices()]


def _for_adam(network: TrainableNetwork) -> list[Array]:
    return [network.senone_head, network.state_head, *network.filters()]


@dataclass
class Optimizer:
    """A network in training, with the running means of its gradients."""

    network: TrainableNetwork
    momenta: TrainableNetwork
    powers: list[Array]  # of the parts for Adam
    updates: int = 0

    @classmethod
    def of(cls, network: TrainableNetwork) -> "Optimizer":
        return cls(network, network.mapped(np.zeros_like), list(map(np.zeros_like, _for_adam(network))))

    @classmethod
    def averaged(cls, replicas: Sequence["Optimizer"]) -> "Optimizer":
        mean = cls.of(replicas[0].network.mapped(np.zeros_like))
        for replica in replicas:
            for total, own in zip(mean._arrays(), replica._arrays(), strict=True):
                total += own / np.float32(len(replicas))
        mean.updates = max(replica.updates for replica in replicas)
        return mean

    def _arrays(self) -> list[Array]:
        return [*parts(self.network), *parts(self.momenta), *self.powers]

    def update(self, gradients: Sequence[TrainableNetwork], rate: float, weight_decay: float, part: int) -> None:
        """Move one of the `parts` by the sum of the gradients. Threads may update different parts at once."""
        weights, momentum = parts(self.network)[part], parts(self.momenta)[part]
        first, *others = (parts(gradient)[part] for gradient in gradients)
        gradient = sum(others, first)
        if part < len(self.powers):
            step = _ADAM.step(gradient, AdamState(momentum, self.powers[part]), self.updates)
        else:
            step = _muon_step(gradient, momentum)
        weights *= 1 - rate * weight_decay
        weights -= rate * step


def _muon_step(gradient: Array, momentum: Array) -> Array:
    """Nesterov momentum, orthogonalized. It changes `momentum`."""
    momentum += (1 - _MOMENTUM) * (gradient - momentum)
    step = _orthogonalized(_MOMENTUM * momentum + (1 - _MOMENTUM) * gradient)
    step *= _MUON_RATE * math.sqrt(max(gradient.shape))
    return step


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
