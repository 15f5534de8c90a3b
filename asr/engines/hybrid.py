"""The default engine: the model's own network, over the GMM-HMM's states."""

import numpy as np

from asr.acoustic.networks.network import Network
from asr.acoustic.networks.running import RunningNetwork
from asr.arrays import Array
from asr.engines.engine import Scores, StreamScorer
from asr.engines.neural import NeuralEngine
from asr.engines.registry import HYBRID
from asr.features.frames import Frames


class HybridEngine(NeuralEngine):
    """The engine whose encoder and heads are the model's network, which reads the spectra."""

    name = HYBRID
    uses_network = True

    @property
    def network(self) -> Network:
        assert self.acoustics.network
        return self.acoustics.network

    @property
    def stride(self) -> int:
        return self.network.stride

    def embed(self, frames: Frames) -> Array:
        return self.network.embed(frames.network_spectra)

    def senone_logits(self, embedding: Array) -> Array:
        return np.asarray(embedding @ self.network.packed_senone_head)

    def state_logits(self, embedding: Array) -> Array:
        return np.asarray(embedding @ self.network.packed_state_head)

    def stream_scorer(self) -> StreamScorer:
        return _HybridStreamScorer(self)


class _HybridStreamScorer(StreamScorer):
    """The hybrid engine's scorer of a stream.

    Each layer looks a step ahead, so the network holds the latest steps back.
    """

    _engine: HybridEngine

    def __init__(self, engine: HybridEngine) -> None:
        super().__init__(engine)
        self._network = RunningNetwork(engine.network)
        self._held = 0  # steps that have gone in, and not come out

    def push(self, window: Frames, start: int, end: int) -> Scores | None:
        stride = self._engine.stride
        inputs = self._engine.network.inputs(window.network_spectra)[start // stride + self._held : end // stride]
        embedding = self._network.push(inputs)
        self._held += len(inputs) - len(embedding)
        if not len(embedding):
            return None
        return self._scores(window.between(start, start + stride * len(embedding)), embedding)

    def tail(self, window: Frames, start: int) -> Scores:
        inputs = self._engine.network.inputs(window.network_spectra)[start // self._engine.stride + self._held :]
        return self._scores(window.between(start, len(window)), self._network.tail(inputs))

    def _scores(self, frames: Frames, embedding: Array) -> Scores:
        scores = self._engine.score(frames)
        scores.embedding = embedding
        return scores
