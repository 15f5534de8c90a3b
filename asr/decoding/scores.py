"""Every likelihood of one utterance, each computed at most once and only if something asks for it."""

from collections.abc import Sequence

import numpy as np

from asr.acoustic.model import Acoustics, SearchConfig
from asr.acoustic.network import STRIDE, Network, per_frame
from asr.acoustic.phones import SILENCE
from asr.arrays import Array, lazy, log_softmax, softmax
from asr.features.front_end import analyse
from asr.features.loudness import padded_span, sounding_span
from asr.search.phone_loop import LoopPath, free_loop

_BIGRAM_WEIGHT = 4.0  # frames are far from independent, so the phonotactics must count several times
_FEWEST_SPEECH_FRAMES = 8
_BY_FRAME = ("spectra", "energy", "features", "monophones")
_BY_STEP = ("embedding", "senone_scores", "state_posteriors")


class Scores:
    """Arrays have a row for each frame, or for each step of `STRIDE` frames.

    Where the acoustics have no network, the monophones stand in for it. `known` has values that need no computing.
    """

    def __init__(self, acoustics: Acoustics, spectra: Array, first_frame: int = 0, **known: Array) -> None:
        self.acoustics = acoustics
        self.spectra = spectra
        self.frames = len(spectra)
        self.first_frame = first_frame  # in the clip: later if silence was cut, negative if quiet was added
        self._scored_senones = np.zeros(0, np.int64)
        self._gmm_scores = np.zeros((self.frames, 0), np.float32)
        vars(self).update(known)

    @classmethod
    def joined(cls, parts: Sequence["Scores"]) -> "Scores":
        """Consecutive parts as one, with all that was computed for each. Only the last may end within a step."""
        names = [name for name in (*_BY_FRAME, *_BY_STEP) if all(name in vars(part) for part in parts)]
        known = {name: np.concatenate([vars(part)[name] for part in parts]) for name in names}
        whole = cls(parts[0].acoustics, first_frame=parts[0].first_frame, **known)
        if all(np.array_equal(part._scored_senones, parts[0]._scored_senones) for part in parts):
            whole._scored_senones = parts[0]._scored_senones
            whole._gmm_scores = np.concatenate([part._gmm_scores for part in parts])
        return whole

    def part(self, start: int, end: int) -> "Scores":
        """Those frames, with all that was computed for them. `start` must be the first frame of a step."""
        frames, steps = slice(start, end), slice(start // STRIDE, -(-end // STRIDE))
        known = {name: vars(self)[name][frames] for name in _BY_FRAME if name in vars(self)}
        known |= {name: vars(self)[name][steps] for name in _BY_STEP if name in vars(self)}
        return Scores(self.acoustics, first_frame=self.first_frame + start, **known)

    @lazy
    def energy(self) -> Array:
        """(frames,) in the band of the voice."""
        front_end = self.acoustics.front_end
        return front_end.config.voice_energy(
            np.exp(self.spectra[:, : front_end.config.bands] + front_end.mean_spectrum)
        )

    @lazy
    def features(self) -> Array:
        front_end = self.acoustics.front_end
        return front_end.features(front_end.statics(self.spectra))

    def for_search(self, senones: Array, config: SearchConfig) -> Array:
        """(frames, senones)."""
        if not (self.acoustics.network and config.network_weight):
            return self.gmm(senones) * np.float32(config.gmm_weight + config.network_weight * self.acoustics.gmm_scale)
        scores = per_frame(self.senone_scores.take(senones, axis=1) * np.float32(config.network_weight), self.frames)
        if config.gmm_weight:
            scores += np.float32(config.gmm_weight) * self.gmm(senones)
        return scores

    def gmm(self, senones: Array | None = None) -> Array:
        """(frames, senones) log-likelihoods of the tied triphone states, all of them or a sorted few."""
        mixtures = self.acoustics.triphones.mixtures
        wanted = np.arange(len(mixtures)) if senones is None else senones
        is_missing = np.ones(len(mixtures), bool)
        is_missing[self._scored_senones] = False
        missing = wanted[is_missing[wanted]]
        if len(missing):
            scores = mixtures.log_likelihoods(self.features, None if len(missing) == len(mixtures) else missing)
            if len(self._scored_senones):
                missing = np.concatenate([self._scored_senones, missing])
                scores = np.hstack([self._gmm_scores, scores]).take(np.argsort(missing), axis=1)
            self._scored_senones, self._gmm_scores = np.sort(missing), scores
        if len(wanted) == len(self._scored_senones):
            return self._gmm_scores
        return self._gmm_scores.take(np.searchsorted(self._scored_senones, wanted), axis=1)

    def gmm_along(self, senones: Array) -> Array:
        """(frames,) the log-likelihood of each frame's own senone."""
        self.gmm(np.flatnonzero(np.bincount(senones)))
        return self._gmm_scores[np.arange(self.frames), np.searchsorted(self._scored_senones, senones)]

    @lazy
    def monophones(self) -> Array:
        """(frames, context-independent states) log-likelihoods."""
        return self.acoustics.monophones.mixtures.log_likelihoods(self.features)

    @lazy
    def monophone_posteriors(self) -> Array:
        """(frames, phones), each phone by its best state."""
        best = self.monophones.take(self.acoustics.phones.stretched_states.T, axis=1).max(axis=1)
        return softmax(best + np.log(self.acoustics.phone_priors))

    @lazy
    def background(self) -> Array:
        return self.acoustics.background.log_likelihoods(self.features)

    @property
    def _network(self) -> Network:
        assert self.acoustics.network
        return self.acoustics.network

    @lazy
    def embedding(self) -> Array:
        return self._network.embed(self.spectra)

    @lazy
    def senone_scores(self) -> Array:
        """(steps, senones): the network's posteriors over their priors, log."""
        scores = log_softmax(self.embedding @ self._network.to_senones)
        scores -= self.acoustics.statistics.senone_priors
        return scores

    @lazy
    def state_posteriors(self) -> Array:
        """(steps, context-independent states), log."""
        if self.acoustics.network:
            return log_softmax(self.embedding @ self._network.to_states)
        frames = np.arange(0, self.frames, STRIDE) + np.arange(STRIDE)[:, None]
        mean = self.state_scores.take(frames, axis=0, mode="clip").sum(axis=0) / np.float32(STRIDE)
        return log_softmax(mean + self.acoustics.statistics.state_priors)

    @lazy
    def step_posteriors(self) -> Array:
        """(steps, phones)"""
        return self.acoustics.phones.by_phone(softmax(self.state_posteriors))

    @lazy
    def phone_posteriors(self) -> Array:
        """(frames, phones)"""
        return per_frame(self.step_posteriors, self.frames) if self.acoustics.network else self.monophone_posteriors

    @lazy
    def speech_posteriors(self) -> Array:
        """(frames,)"""
        return per_frame(np.maximum(1 - self.step_posteriors[:, SILENCE], 0), self.frames)

    @lazy
    def state_scores(self) -> Array:
        """(frames, context-independent states): log-likelihoods, up to a constant for each frame."""
        if not self.acoustics.network:
            return self._scaled(self.monophones)
        return per_frame(self.state_posteriors - self.acoustics.statistics.state_priors, self.frames)

    @lazy
    def best_scores(self) -> Array:
        """(frames,) the best that any state does, on the scale of `aligned_scores`."""
        if not self.acoustics.network:
            return np.asarray(self.state_scores.max(axis=1))
        return per_frame(self.senone_scores.max(axis=1), self.frames)

    def judged(self, senones: Array) -> Array:
        """(frames, senones), on the scale of `state_scores`."""
        if not self.acoustics.network:
            return self._scaled(self.gmm(senones))
        return per_frame(self.senone_scores.take(senones, axis=1), self.frames)

    def aligned_scores(self, senones: Array) -> Array:
        """(frames,) the score of each frame's own senone."""
        if not self.acoustics.network:
            return self._scaled(self.gmm_along(senones))
        return np.asarray(self.senone_scores[np.arange(self.frames) // STRIDE, senones])

    def _scaled(self, log_likelihoods: Array) -> Array:
        return log_likelihoods * np.float32(self.acoustics.gmm_scale)

    @lazy
    def loop(self) -> LoopPath:
        """What is heard when any phone may follow any, under the phone bigram."""
        acoustics = self.acoustics
        return free_loop(self.state_scores, acoustics.phones, acoustics.monophones.transitions, loop_bigram(acoustics))

    @property
    def has_speech(self) -> bool:
        speech = self.loop.states >= self.acoustics.phones.states[SILENCE]
        return bool(np.count_nonzero(speech) >= _FEWEST_SPEECH_FRAMES)


def loop_bigram(acoustics: Acoustics) -> Array:
    return _BIGRAM_WEIGHT * acoustics.statistics.bigram


def score_clip(acoustics: Acoustics, samples: Array) -> Scores | None:
    return score_analysis(acoustics, analyse(samples, acoustics.front_end.config))


def score_analysis(acoustics: Acoustics, analysis: Array) -> Scores | None:
    """None if loudness alone shows that nobody speaks."""
    front_end = acoustics.front_end
    energy = front_end.config.voice_energy(analysis)
    span = sounding_span(energy)
    if not span:
        return None
    padded = padded_span(analysis, energy, span, front_end.config.bands)
    return Scores(acoustics, front_end.spectra(padded), span.start, energy=front_end.config.voice_energy(padded))
