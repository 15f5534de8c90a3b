"""A task's trials: decoded once under its condition, and scored by any measure afterwards."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr.acoustic.model import Model
from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.decoding.decoder import Candidate, Decoding, alternatives
from asr.decoding.engine import Engine, Hearing
from asr.decoding.outcomes import LISTED, Outcome, Referee
from asr.decoding.scores import Scores
from asr.decoding.search_space import build_search_space
from asr.experiments.config import CHANCE, Task
from asr.features.loudness import speech_weights
from asr.features.spectrum import FRAME_RATE
from asr.grammar.word_list import list_graph
from asr.jobs.records import fetch
from asr.lexicon.spelling import labels
from confidence import Options
from confidence.decision import FUSION
from confidence.registry import SCORES

Variant = tuple[str, Options]
_NO_SPEECH_LOG_ODDS = -50.0
_SECOND_BEST_AMONG = 5


@dataclass(frozen=True)
class Trial:
    utterance: Utterance
    outcome: Outcome
    hypothesis: str | None
    altered: bool  # by the task's condition
    list_number: int = 0

    @property
    def word(self) -> str:
        """What was said, spelt in one way."""
        return " ".join(labels(self.utterance.text or ""))

    @property
    def right(self) -> bool:
        return self.outcome == "right"

    @property
    def listed(self) -> bool:
        return self.outcome in LISTED


class _Attempt(NamedTuple):
    said: tuple[str, ...]
    decoding: Decoding | None
    altered: bool


@dataclass(frozen=True)
class _Decoded:
    """Enough to compute any measure without searching again."""

    spectra: Array
    energy: Array
    best: Candidate
    rivals: list[Candidate]
    has_speech: bool


@dataclass(frozen=True)
class Decoder:
    model: Path
    entries: tuple[str, ...]
    task: Task
    seed: int
    list_number: int

    def __call__(self, utterances: Sequence[Utterance]) -> list[tuple[Trial, _Decoded | None]]:
        engine = _engine(self.model, self.entries)
        referee, found = engine.referee(), []
        for index, utterance in enumerate(utterances):
            for attempt in self._attempts(engine, referee, utterance, other=utterances[index - 1]):
                decoding = attempt.decoding
                outcome = referee.outcome(attempt.said, decoding)
                trial = Trial(
                    utterance, outcome, decoding.text if decoding else None, attempt.altered, self.list_number
                )
                found.append((trial, _keep(decoding) if decoding else None))
        return found

    def _attempts(self, engine: Engine, referee: Referee, utterance: Utterance, other: Utterance) -> list[_Attempt]:
        """What the task's condition makes of one recording."""
        task, said = self.task, utterance.words
        is_listed = referee.is_listed(said)
        if (task.balance or task.beside) and not is_listed:
            return []

        def heard(audio: Array) -> Decoding | None:
            return engine.hear(audio, insist=True).decoding

        samples = utterance.samples(engine.sample_rate)
        rng = np.random.default_rng([self.seed, zlib.crc32(samples.tobytes())])
        snr = None if task.clean_unlisted and not is_listed else task.noise_snr
        if snr is not None and not task.balance:
            return [_Attempt(said, heard(in_white_noise(samples, engine.sample_rate, snr, rng)), True)]

        plain = _Attempt(said, heard(samples), False)
        if task.beside:
            more = other.samples(engine.sample_rate)
            if rng.integers(2):
                return [plain, _Attempt(said + other.words, heard(np.concatenate([samples, more])), True)]
            return [plain, _Attempt(other.words + said, heard(np.concatenate([more, samples])), True)]
        if not plain.decoding or referee.outcome(said, plain.decoding) != "right":
            return [plain]
        if snr is not None:
            return [plain, _Attempt(said, heard(in_white_noise(samples, engine.sample_rate, snr, rng)), True)]
        if task.second_best:
            ranked = alternatives(plain.decoding, engine.space, _SECOND_BEST_AMONG)
            second = next((one for one in ranked if one.best.sound != plain.decoding.best.sound), None)
            return [plain, _Attempt(said, second, True)]
        return [plain]


def in_white_noise(samples: Array, rate: int, snr: float, rng: np.random.Generator) -> Array:
    """The ratio is measured over the speech, however much silence lies around it."""
    size = rate // FRAME_RATE
    power = (np.pad(samples, (0, -len(samples) % size)).reshape(-1, size) ** 2).mean(axis=1)
    weights = speech_weights(power)
    level = np.sqrt(weights @ power / weights.sum())
    return np.asarray(samples + rng.standard_normal(len(samples), np.float32) * level * 10 ** (-snr / 20))


def chosen_trials(trials: Sequence[Trial], task: Task, seed: int) -> Array:
    """Which trials count. A balanced set is half right; under a condition, its errors are those the condition made."""
    if not task.balance:
        return np.arange(len(trials))
    conditioned = task.noise_snr is not None or task.second_best or task.beside
    right = [i for i, trial in enumerate(trials) if trial.right and not trial.altered]
    wrong = [
        i for i, trial in enumerate(trials) if trial.hypothesis and not trial.right and trial.altered == conditioned
    ]
    rng, count = np.random.default_rng(seed), min(len(right), len(wrong))
    return np.sort(np.concatenate([rng.permutation(group)[:count] for group in (right, wrong)])).astype(int)


def read_trials(path: Path) -> list[Trial]:
    return [trial for trial, _ in fetch(path)]


def measure_trials(decoder: Decoder, variants: Sequence[Variant], path: Path) -> Array:
    """(trials, variants), with -inf where there is no hypothesis."""
    engine = _engine(decoder.model, decoder.entries)
    decoded: list[_Decoded | None] = [kept for _, kept in fetch(path)]
    values = np.full((len(decoded), len(variants)), -np.inf)
    for row, kept in zip(values, decoded, strict=True):
        if kept:
            scores = Scores(engine.model.acoustics, kept.spectra, energy=kept.energy)
            hearing = Hearing(kept.has_speech, Decoding(scores, kept.best, kept.rivals))
            row[:] = [_value(engine, hearing, *variant) for variant in variants]
    return values


def _value(engine: Engine, hearing: Hearing, name: str, options: Options) -> float:
    if name == CHANCE:
        return 0.0
    if name != FUSION:
        return SCORES[name].function(hearing.evidence, hearing.evidence.span(), options)
    return engine.verdict(hearing).log_odds if hearing.has_speech else _NO_SPEECH_LOG_ODDS


def _keep(decoding: Decoding) -> _Decoded:
    scores = decoding.scores
    best, *rivals = map(_on_its_own, (decoding.best, *decoding.rivals))
    return _Decoded(scores.spectra, scores.energy, best, rivals, scores.has_speech)


def _on_its_own(candidate: Candidate) -> Candidate:
    """With a graph of its own words alone, in place of the whole list's."""
    graph, arcs = candidate.words, candidate.alignment.arcs
    own = list_graph([graph.text(arcs)])
    own.final[-1] = graph.log_prior(arcs)
    return replace(candidate, words=own, alignment=replace(candidate.alignment, arcs=list(range(len(arcs)))))


@lru_cache(1)
def _engine(path: Path, entries: tuple[str, ...]) -> Engine:
    model: Model = fetch(path)
    return Engine(model, None, build_search_space(list_graph(entries), model))
