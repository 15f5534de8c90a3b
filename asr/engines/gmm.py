"""The engine that is the GMM-HMM alone."""

from typing import ClassVar

import numpy as np

from asr.acoustic.model import FROM_MONOPHONES
from asr.arrays import Array, lazy
from asr.engines.engine import Engine, Scores
from asr.engines.registry import GMM
from asr.features.frames import Frames
from asr.search.rival_tree import Limits
from confidence.extraction import FeatureNames
from confidence.numerics import log_softmax
from confidence.uses import Use

_STRIDE = 3  # its posteriors are of this many frames together, which steadies them and speeds up the fast match
_SMALLEST_SHORTLIST = 100  # the monophones rank entries less surely than a network does
_RIVAL_LIMITS = Limits(most=24, beam=15.0)  # likewise
_SPOTTING_LEAD = 6.0  # triphones lead a loop of monophones even where they are wrong
_MONOPHONE_MEASURES = ("target_llr", "sllr", "ppcm_pn")  # of the papers', and cheap; beside a network they add nothing


class GmmEngine(Engine):
    """The engine whose triphones score the senones, and whose monophones give the states' scores and posteriors."""

    name = GMM
    extra_features: ClassVar[FeatureNames] = {
        Use.WORD: ("target_llr",),
        Use.ENTRY: _MONOPHONE_MEASURES,
        Use.KEYWORD: ("acm2",),
        Use.SPOT: _MONOPHONE_MEASURES,
    }

    @property
    def stride(self) -> int:
        return _STRIDE

    @property
    def mean_posteriors(self) -> Array:
        return np.asarray(self.acoustics.statistics.mean_posteriors[FROM_MONOPHONES])

    @property
    def shortlist_size(self) -> int:
        return max(self.model.search.shortlist, _SMALLEST_SHORTLIST)

    @property
    def rival_limits(self) -> Limits:
        return _RIVAL_LIMITS

    @property
    def spotting_lead(self) -> float:
        return _SPOTTING_LEAD

    def score(self, frames: Frames) -> Scores:
        return GmmScores(self, frames)


class GmmScores(Scores):
    """The GMMs' log-likelihoods, times the model's `gmm_scale`, which makes them as sure as a network would be."""

    def for_search(self, senones: Array) -> Array:
        search = self.engine.model.search
        weight = search.gmm_weight + search.network_weight * self.engine.acoustics.gmm_scale
        return self.gmms.triphones(senones) * np.float32(weight)

    def senone_scores(self, senones: Array) -> Array:
        return self._scaled(self.gmms.triphones(senones))

    def aligned_scores(self, alignment: Array) -> Array:
        return self._scaled(self.gmms.along(alignment))

    @lazy
    def best_scores(self) -> Array:
        return np.asarray(self.state_scores.max(axis=1))

    @lazy
    def state_scores(self) -> Array:
        return self._scaled(self.gmms.monophones)

    @lazy
    def state_posteriors(self) -> Array:
        frames = np.arange(0, len(self.frames), _STRIDE) + np.arange(_STRIDE)[:, None]
        mean = self.state_scores.take(frames, axis=0, mode="clip").sum(axis=0) / np.float32(_STRIDE)
        return log_softmax(mean + self.engine.acoustics.statistics.state_priors)

    @lazy
    def phone_posteriors(self) -> Array:
        return self.gmms.monophone_posteriors

    def with_states_penalized(self, penalties: Array) -> Scores:
        penalized = GmmScores(self.engine, self.frames)
        penalized.gmms.monophones = self.gmms.monophones - penalties
        return penalized

    def _scaled(self, log_likelihoods: Array) -> Array:
        return log_likelihoods * np.float32(self.engine.acoustics.gmm_scale)
