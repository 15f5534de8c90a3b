"""The GMMs' likelihoods of one utterance. Every engine has them, since the papers' measures are defined on them."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.model import Acoustics
from asr.arrays import Array, lazy
from asr.features.frames import Frames
from confidence.numerics import softmax


class SenoneCache(NamedTuple):
    """The senones that have been scored so far."""

    senones: Array  # sorted
    log_likelihoods: Array  # (frames, senones)


class GmmLikelihoods:
    """Unscaled log-likelihoods, each computed at most once and only if something asks for it."""

    def __init__(self, acoustics: Acoustics, frames: Frames) -> None:
        self._acoustics = acoustics
        self._frames = frames
        self.cache = SenoneCache(np.zeros(0, np.int64), np.zeros((len(frames), 0), np.float32))

    def triphones(self, senones: Array | None = None) -> Array:
        """(frames, senones): of all the tied states, or of a sorted few."""
        wanted = np.arange(len(self._acoustics.triphones.mixtures)) if senones is None else senones
        known, log_likelihoods = self._cached(wanted)
        if len(wanted) == len(known):
            return log_likelihoods
        return log_likelihoods.take(np.searchsorted(known, wanted), axis=1)

    def along(self, alignment: Array) -> Array:
        """(frames,): of the senone that `alignment` has for each frame."""
        known, log_likelihoods = self._cached(np.flatnonzero(np.bincount(alignment)))
        return np.asarray(log_likelihoods[np.arange(len(alignment)), np.searchsorted(known, alignment)])

    @lazy
    def monophones(self) -> Array:
        """(frames, context-independent states)"""
        return self._acoustics.monophones.mixtures.log_likelihoods(self._frames.features)

    @lazy
    def monophone_posteriors(self) -> Array:
        """(frames, phones), each phone by its best state."""
        best = self.monophones.take(self._acoustics.phones.stretched_states.T, axis=1).max(axis=1)
        return softmax(best + np.log(self._acoustics.phone_priors))

    @lazy
    def background(self) -> Array:
        """(frames, background mixtures)"""
        return self._acoustics.background.log_likelihoods(self._frames.features)

    def _cached(self, wanted: Array) -> SenoneCache:
        """The cache, once it has those senones."""
        mixtures = self._acoustics.triphones.mixtures
        is_missing = np.ones(len(mixtures), bool)
        is_missing[self.cache.senones] = False
        senones = wanted[is_missing[wanted]]
        if len(senones):
            scores = mixtures.log_likelihoods(self._frames.features, None if len(senones) == len(mixtures) else senones)
            if len(self.cache.senones):
                senones = np.concatenate([self.cache.senones, senones])
                scores = np.hstack([self.cache.log_likelihoods, scores]).take(np.argsort(senones), axis=1)
            self.cache = SenoneCache(np.sort(senones), scores)
        return self.cache
