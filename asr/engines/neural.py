"""What all engines share whose posteriors come from a classifier of steps."""

from abc import abstractmethod

import numpy as np

from asr.acoustic.log_sums import log_posteriors
from asr.acoustic.model import FROM_DEFAULT_ENGINE
from asr.arrays import Array, lazy
from asr.engines.engine import Engine, Scores
from asr.features.frames import Frames


class NeuralEngine(Engine):
    """An engine made of an encoder and two heads. A subclass gives its `stride` and these three methods."""

    @abstractmethod
    def embed(self, frames: Frames) -> Array:
        """A row for each step. The last step may have fewer frames than `stride`."""

    @abstractmethod
    def senone_logits(self, embedding: Array) -> Array:
        """(steps, senones)"""

    @abstractmethod
    def state_logits(self, embedding: Array) -> Array:
        """(steps, context-independent states)"""

    @property
    def mean_posteriors(self) -> Array:
        return np.asarray(self.acoustics.statistics.mean_posteriors[FROM_DEFAULT_ENGINE])

    @property
    def shortlist_size(self) -> int | None:
        """A model that gives its network no weight asks for the search of the papers, over every entry."""
        return self.model.search.shortlist if self.model.search.network_weight else None

    @property
    def has_sharp_scores(self) -> bool:
        return self.model.search.network_weight > 0

    def score(self, frames: Frames) -> Scores:
        return NeuralScores(self, frames)


class NeuralScores(Scores):
    """Log posteriors less log priors, which are scaled likelihoods. The search adds a share of the GMMs' own."""

    engine: NeuralEngine

    def for_search(self, senones: Array) -> Array:
        search = self.engine.model.search
        if not search.network_weight:
            return self.gmms.triphones(senones) * np.float32(search.gmm_weight)
        scores = self.per_frame(self._step_scores.take(senones, axis=1) * np.float32(search.network_weight))
        if search.gmm_weight:
            scores += np.float32(search.gmm_weight) * self.gmms.triphones(senones)
        return scores

    def senone_scores(self, senones: Array) -> Array:
        return self.per_frame(self._step_scores.take(senones, axis=1))

    def aligned_scores(self, alignment: Array) -> Array:
        return np.asarray(self._step_scores[np.arange(len(alignment)) // self.engine.stride, alignment])

    @lazy
    def best_scores(self) -> Array:
        return self.per_frame(self._step_scores.max(axis=1))

    @lazy
    def state_scores(self) -> Array:
        return self.per_frame(self.state_posteriors - self.engine.acoustics.statistics.state_priors)

    @lazy
    def state_posteriors(self) -> Array:
        return log_posteriors(self.state_logits())

    @lazy
    def embedding(self) -> Array:
        return self.engine.embed(self.frames)

    def senone_logits(self) -> Array:
        return self.engine.senone_logits(self.embedding)

    def state_logits(self) -> Array:
        return self.engine.state_logits(self.embedding)

    def with_states_penalized(self, penalties: Array) -> Scores:
        penalized = NeuralScores(self.engine, self.frames)
        penalized.state_posteriors = log_posteriors(self.state_logits() - penalties)
        penalized._step_scores = self._over_priors(self.senone_logits() - penalties)
        return penalized

    @lazy
    def _step_scores(self) -> Array:
        """(steps, senones)"""
        return self._over_priors(self.senone_logits())

    def _over_priors(self, senone_logits: Array) -> Array:
        scores = log_posteriors(senone_logits)
        scores -= self.engine.acoustics.statistics.senone_priors
        return scores
