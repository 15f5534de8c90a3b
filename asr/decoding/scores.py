"""Every likelihood of one utterance, each computed at most once and only if something asks for it."""

import numpy as np

from asr.acoustic.model import Acoustics, SearchConfig
from asr.acoustic.network import per_frame
from asr.arrays import Array, lazy, log_softmax
from asr.features.front_end import analyse
from asr.features.loudness import padded_span, sounding_span
from asr.search.phone_loop import LoopPath, free_loop

_BIGRAM_WEIGHT = 4.0  # frames are far from independent, so the phonotactics must count several times


class Scores:
    def __init__(self, acoustics: Acoustics, analysis: Array, first_frame: int = 0) -> None:
        self.acoustics, self.analysis, self.frames = acoustics, analysis, len(analysis)
        self.first_frame = first_frame  # in the clip: later if silence was cut, negative if quiet was added
        self.spectra = acoustics.front_end.spectra(analysis)
        self._known: tuple[Array, Array] | None = None  # the senones scored so far, and their scores

    @lazy
    def statics(self) -> Array:
        return self.acoustics.front_end.statics(self.spectra)

    @lazy
    def features(self) -> Array:
        return self.acoustics.front_end.features(self.statics)

    def for_search(self, senones: Array, config: SearchConfig) -> Array:
        """(frames, senones)."""
        if not config.network_weight:
            return self.gmm(senones) * np.float32(config.gmm_weight)
        scores = per_frame(self.senone_scores.take(senones, axis=1) * np.float32(config.network_weight), self.frames)
        if config.gmm_weight:
            scores += np.float32(config.gmm_weight) * self.gmm(senones)
        return scores

    def gmm(self, senones: Array | None = None) -> Array:
        """(frames, senones) log-likelihoods of the tied triphone states, all of them or a sorted few."""
        mixtures = self.acoustics.triphones.mixtures
        wanted = np.arange(len(mixtures)) if senones is None else senones
        if self._known is None:
            self._known = (
                wanted,
                mixtures.log_likelihoods(self.features, None if len(wanted) == len(mixtures) else wanted),
            )
        elif len(missing := np.setdiff1d(wanted, self._known[0], assume_unique=True)):
            joined = np.concatenate([self._known[0], missing])
            scores = np.hstack([self._known[1], mixtures.log_likelihoods(self.features, missing)])
            self._known = np.sort(joined), scores.take(np.argsort(joined), axis=1)
        known, scores = self._known
        return scores if len(known) == len(wanted) else scores.take(np.searchsorted(known, wanted), axis=1)

    @lazy
    def monophones(self) -> Array:
        return self.acoustics.monophones.mixtures.log_likelihoods(self.features)

    @lazy
    def background(self) -> Array:
        return self.acoustics.background.log_likelihoods(self.features)

    @lazy
    def embedding(self) -> Array:
        return self.acoustics.network.embed(self.spectra)

    @lazy
    def senone_scores(self) -> Array:
        """(network steps, senones): the network's posteriors over their priors, log."""
        scores = log_softmax(self.embedding @ self.acoustics.network.senone_head)
        scores -= self.acoustics.statistics.senone_priors
        return scores

    @lazy
    def state_posteriors(self) -> Array:
        """(network steps, context-independent states), log."""
        return log_softmax(self.embedding @ self.acoustics.network.state_head)

    @lazy
    def step_posteriors(self) -> Array:
        """(network steps, phones)"""
        return np.asarray(
            np.add.reduceat(np.exp(self.state_posteriors), self.acoustics.phones.first_state[:-1], axis=1)
        )

    @lazy
    def phone_posteriors(self) -> Array:
        """(frames, phones)"""
        return per_frame(self.step_posteriors, self.frames)

    @lazy
    def state_scores(self) -> Array:
        """(frames, context-independent states): the network's posteriors over their priors, log."""
        return per_frame(self.state_posteriors - self.acoustics.statistics.state_priors, self.frames)

    @lazy
    def loop(self) -> LoopPath:
        """What the network hears when any phone may follow any, under the phone bigram."""
        acoustics = self.acoustics
        return free_loop(
            self.state_scores,
            acoustics.phones,
            acoustics.monophones.transitions,
            _BIGRAM_WEIGHT * acoustics.statistics.bigram,
        )


def score_clip(acoustics: Acoustics, samples: Array) -> Scores | None:
    return score_analysis(acoustics, analyse(samples, acoustics.front_end.config))


def score_analysis(acoustics: Acoustics, analysis: Array) -> Scores | None:
    """None if loudness alone shows that nobody speaks."""
    config = acoustics.front_end.config
    energy = config.voice_energy(analysis)
    span = sounding_span(energy)
    return Scores(acoustics, padded_span(analysis, energy, span, config.bands), span.start) if span else None
