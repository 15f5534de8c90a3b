"""A task's trials: decoded once under its condition, and scored by any measure afterwards."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.decoding.decoder import Decoder
from asr.decoding.hypothesis import Candidate, Hypothesis
from asr.decoding.references import ReferenceMatcher
from asr.decoding.search_space import build_search_space
from asr.decoding.searching import nbest
from asr.decoding.speech import has_speech
from asr.decoding.verification import Verification
from asr.experiments.config import Task
from asr.experiments.systems import fetch_engine
from asr.features.frames import Frames
from asr.features.loudness import speech_level
from asr.features.spectrum import FRAME_RATE
from asr.grammar.word_list import list_graph
from asr.jobs.records import fetch
from asr.lexicon.spelling import labels
from asr.plugins import Plugin, load_plugins
from confidence import Options
from confidence.measures import CHANCE
from confidence.registry import SCORES
from confidence.rules import FUSION
from confidence.trials import Outcome, Trial

Variant = tuple[str, Options]
_NO_SPEECH_LOG_ODDS = -50.0
_SECOND_BEST_AMONG = 5


class Origin(NamedTuple):
    """What a trial was made from."""

    utterance: Utterance
    altered: bool  # by the task's condition
    list_number: int


class _Attempt(NamedTuple):
    said: tuple[str, ...]
    hypothesis: Hypothesis | None
    altered: bool


@dataclass(frozen=True)
class _Decoded:
    """Enough of a hypothesis to compute any measure without searching again."""

    spectra: Array
    waveform: Array
    energy: Array
    best: Candidate
    runners_up: list[Candidate]
    has_speech: bool

    @classmethod
    def of(cls, hypothesis: Hypothesis) -> "_Decoded":
        scores, frames = hypothesis.scores, hypothesis.scores.frames
        best, *runners_up = map(_on_its_own, (hypothesis.best, *hypothesis.runners_up))
        return cls(frames.spectra, frames.waveform, frames.energy, best, runners_up, has_speech(scores))

    def restored(self, decoder: Decoder) -> Hypothesis:
        frames = Frames(decoder.engine.front_end, self.spectra, self.waveform)
        frames.energy = self.energy
        return Hypothesis(decoder.engine.score(frames), decoder.space, self.best, self.runners_up)


@dataclass(frozen=True)
class TaskDecoder:
    """A worker's job: to decode recordings with one of a task's lists, under the task's condition."""

    model: Path
    entries: tuple[str, ...]
    task: Task
    seed: int
    list_number: int

    def __call__(self, utterances: Sequence[Utterance]) -> list[tuple[Trial, Origin, _Decoded | None]]:
        decoder = _decoder(self.model, self.entries)
        matcher, found = decoder.reference_matcher(), []
        for index, utterance in enumerate(utterances):
            reference = " ".join(labels(utterance.text or ""))
            for said, hypothesis, altered in self._attempts(decoder, matcher, utterance, other=utterances[index - 1]):
                outcome, text = matcher.outcome(said, hypothesis), hypothesis.text if hypothesis else None
                trial = Trial(outcome, speaker=utterance.speaker, reference=reference, hypothesis=text)
                decoded = _Decoded.of(hypothesis) if hypothesis else None
                found.append((trial, Origin(utterance, altered, self.list_number), decoded))
        return found

    def _attempts(
        self, decoder: Decoder, matcher: ReferenceMatcher, utterance: Utterance, other: Utterance
    ) -> list[_Attempt]:
        """What the task's condition makes of one recording."""
        task, said = self.task, utterance.words
        is_in_vocabulary = matcher.is_in_vocabulary(said)
        if (task.balance or task.beside) and not is_in_vocabulary:
            return []

        heard = decoder.forced_hypothesis  # measures are compared on every hypothesis
        samples = utterance.samples(decoder.sample_rate)
        rng = np.random.default_rng([self.seed, zlib.crc32(samples.tobytes())])
        snr = None if task.clean_unlisted and not is_in_vocabulary else task.noise_snr
        if snr is not None and not task.balance:
            return [_Attempt(said, heard(in_white_noise(samples, decoder.sample_rate, snr, rng)), True)]

        plain = _Attempt(said, heard(samples), False)
        if task.beside:
            more = other.samples(decoder.sample_rate)
            if rng.integers(2):
                return [plain, _Attempt(said + other.words, heard(np.concatenate([samples, more])), True)]
            return [plain, _Attempt(other.words + said, heard(np.concatenate([more, samples])), True)]
        if not plain.hypothesis or matcher.outcome(said, plain.hypothesis) is not Outcome.CORRECT:
            return [plain]
        if snr is not None:
            return [plain, _Attempt(said, heard(in_white_noise(samples, decoder.sample_rate, snr, rng)), True)]
        if task.second_best:
            ranked = nbest(plain.hypothesis, _SECOND_BEST_AMONG)
            second = next((one for one in ranked if not one.sounds_like(plain.hypothesis)), None)
            return [plain, _Attempt(said, second, True)]
        return [plain]


def in_white_noise(samples: Array, rate: int, snr: float, rng: np.random.Generator) -> Array:
    """The samples with noise added. The ratio is measured over the speech, however much silence lies around it."""
    size = rate // FRAME_RATE
    power = (np.pad(samples, (0, -len(samples) % size)).reshape(-1, size) ** 2).mean(axis=1)
    level = np.sqrt(speech_level(power))
    return np.asarray(samples + rng.standard_normal(len(samples), np.float32) * level * 10 ** (-snr / 20))


def chosen_trials(trials: Sequence[Trial], origins: Sequence[Origin], task: Task, seed: int) -> Array:
    """Which trials count. A balanced set is half right; under a condition, its errors are those the condition made."""
    if not task.balance:
        return np.arange(len(trials))
    conditioned = task.noise_snr is not None or task.second_best or task.beside
    correct = np.array([trial.is_correct for trial in trials], bool)
    heard = np.array([bool(trial.hypothesis) for trial in trials], bool)
    altered = np.array([origin.altered for origin in origins], bool)
    right, wrong = np.flatnonzero(correct & ~altered), np.flatnonzero(heard & ~correct & (altered == conditioned))
    rng, count = np.random.default_rng(seed), min(len(right), len(wrong))
    return np.sort(np.concatenate([rng.permutation(group)[:count] for group in (right, wrong)]))


def read_trials(path: Path) -> list[tuple[Trial, Origin]]:
    return [(trial, origin) for trial, origin, _ in fetch(path)]


def measure_trials(job: TaskDecoder, plugins: tuple[Plugin, ...], variants: Sequence[Variant], path: Path) -> Array:
    """(trials, variants), with -inf where there is no hypothesis."""
    load_plugins(plugins)
    decoder = _decoder(job.model, job.entries)
    decoded: list[_Decoded | None] = [kept for _, _, kept in fetch(path)]
    values = np.full((len(decoded), len(variants)), -np.inf)
    for row, kept in zip(values, decoded, strict=True):
        if kept:
            verification = Verification(kept.restored(decoder))
            row[:] = [_value(decoder, verification, kept.has_speech, variant) for variant in variants]
    return values


def _value(decoder: Decoder, verification: Verification, is_speech: bool, variant: Variant) -> float:
    name, options = variant
    if name == CHANCE:
        return 0.0
    if name != FUSION:
        return SCORES[name].function(verification.evidence, verification.evidence.span(), options)
    return verification.verdict(decoder.judge).log_odds if is_speech else _NO_SPEECH_LOG_ODDS


def _on_its_own(candidate: Candidate) -> Candidate:
    """The candidate with a graph of its own words alone, in place of the whole list's."""
    graph, arcs = candidate.words, candidate.alignment.arcs
    own = list_graph([graph.text(arcs)])
    own.final[-1] = graph.log_prior(arcs)
    return replace(candidate, words=own, alignment=replace(candidate.alignment, arcs=list(range(len(arcs)))))


@lru_cache(1)
def _decoder(model: Path, entries: tuple[str, ...]) -> Decoder:
    return Decoder(build_search_space(list_graph(entries), fetch_engine(model)))
