"""The large engine: a head on a pretrained encoder, together with the model's own network."""

from dataclasses import dataclass

import numpy as np

from asr.acoustic.encoder.head import Head
from asr.acoustic.encoder.weights import open_encoder
from asr.arrays import Array, lazy
from asr.engines.engine import Scores, StreamScorer
from asr.engines.hybrid import HybridEngine
from asr.engines.neural import NeuralScores
from asr.engines.registry import HYBRID, LARGE
from asr.errors import ModelError
from asr.features.frames import Frames
from asr.features.front_end import FrontEnd
from asr.search.rival_tree import RivalTree


@dataclass(frozen=True, eq=False)
class LargeEngine(HybridEngine):
    """The hybrid engine, with the head's logits mixed into the network's. The two err differently.

    The encoder reads a whole utterance at once. So in a stream the hybrid engine listens, and this one decides.
    """

    name = LARGE
    uses_head = True
    builds_on = (HYBRID,)

    def __post_init__(self) -> None:
        """Open the encoder, so that a download or an error comes now, and not with the first clip."""
        config = self.head.encoder
        if open_encoder(config).width * len(config.layers) != len(self.head.standardizer.mean):
            raise ModelError(f"the model is damaged: its head does not fit the layers {list(config.layers)}")

    @property
    def head(self) -> Head:
        assert self.acoustics.head
        return self.acoustics.head

    @property
    def front_end(self) -> FrontEnd:
        return self._fine_front_end

    @lazy
    def _fine_front_end(self) -> FrontEnd:
        return self.acoustics.front_end.with_fine_bands()

    @property
    def mean_posteriors(self) -> Array:
        return self.head.mean_posteriors

    @lazy
    def first_pass(self) -> HybridEngine:
        return HybridEngine(self.model)

    @lazy
    def rival_tree(self) -> RivalTree:
        return self.first_pass.rival_tree

    def score(self, frames: Frames) -> Scores:
        return _LargeScores(self, frames)

    def stream_scorer(self) -> StreamScorer:
        return self.first_pass.stream_scorer()

    def second_pass(self, scores: Scores) -> Scores:
        again = self.score(scores.frames)
        again.gmms = scores.gmms
        again.embedding = scores.embedding
        return again


class _LargeScores(NeuralScores):
    """Its `embedding` is still the network's, so enrolled words serve both engines."""

    engine: LargeEngine

    @lazy
    def head_embedding(self) -> Array:
        return self.engine.head.embed(self.frames.front_end, self.frames.spectra)

    def senone_logits(self) -> Array:
        return self._mixed(super().senone_logits(), self.head_embedding @ self.engine.head.network.packed_senone_head)

    def state_logits(self) -> Array:
        return self._mixed(super().state_logits(), self.head_embedding @ self.engine.head.network.packed_state_head)

    def _mixed(self, by_network: Array, by_head: Array) -> Array:
        share = np.float32(self.engine.model.search.head_share)
        return np.asarray(share * by_head + (1 - share) * by_network)
