"""A network over steps that are still arriving."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.networks.network import Network, rms_norm
from asr.arrays import Array


class _LayerCache(NamedTuple):
    steps: Array  # those that the layer still looks back at, then those that it has yet to pass on
    passed: int  # how many of them are passed on already


class RunningNetwork:
    """A network with each layer's latest inputs, so that every step goes through every layer once."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._caches = [_LayerCache(np.zeros((0, network.width), np.float32), 0)] * network.depth

    def push(self, inputs: Array) -> Array:
        """The embedding of the next steps that no later input can change."""
        embedding, self._caches = self._run(inputs, is_last=False)
        return embedding

    def tail(self, inputs: Array) -> Array:
        """The embedding of all other steps, if these inputs were the last. It changes nothing."""
        embedding, _ = self._run(inputs, is_last=True)
        return embedding

    def _run(self, inputs: Array, is_last: bool) -> tuple[Array, list[_LayerCache]]:
        behind, ahead = self._network.reach
        hidden, caches = self._network.input_layer(inputs), []
        for index, (earlier, passed) in enumerate(self._caches):
            steps = np.concatenate([earlier, hidden])
            ready = len(steps) if is_last else max(len(steps) - ahead, passed)
            hidden = self._network.layer(index, steps, slice(passed, ready))
            caches.append(_LayerCache(steps[max(ready - behind, 0) :], min(ready, behind)))
        return rms_norm(hidden), caches
