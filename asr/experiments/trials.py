"""A task's trials: decoded once under its condition, and scored by any measure afterwards."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from asr.acoustic.model import Model
from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.decoding.decoder import Candidate, Decoding, alternatives
from asr.decoding.engine import Engine, Hearing
from asr.decoding.outcomes import LISTED, Outcome
from asr.decoding.scores import Scores
from asr.decoding.search_space import build_search_space
from asr.experiments.config import Task
from asr.grammar.word_list import list_graph
from asr.jobs.records import fetch
from confidence import Options, measure
from confidence.decision import FUSION

Variant = tuple[str, Options]
_NO_SPEECH_LOG_ODDS = -50.0
_SECOND_BEST_AMONG = 5


@dataclass(frozen=True)
class Trial:
    utterance: Utterance
    outcome: Outcome
    hypothesis: str | None
    altered: bool  # by noise, or by taking the second best

    @property
    def right(self) -> bool:
        return self.outcome == "right"

    @property
    def listed(self) -> bool:
        return self.outcome in LISTED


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

    def __call__(self, utterances: Sequence[Utterance]) -> list[tuple[Trial, _Decoded | None]]:
        engine = _engine(self.model, self.entries)
        referee, found = engine.referee(), []

        def is_right(utterance: Utterance, decoding: Decoding | None, altered: bool) -> bool:
            """Every decoding that is asked about is a trial."""
            outcome = referee.outcome(utterance.words, decoding)
            trial = Trial(utterance, outcome, decoding.text if decoding else None, altered)
            found.append((trial, _keep(decoding) if decoding else None))
            return trial.right

        def decoded(samples: Array) -> Decoding | None:
            return engine.hear(samples, insist=True).decoding

        for utterance in utterances:
            if self.task.balance and not referee.is_listed(utterance.words):
                continue
            samples = utterance.samples(engine.sample_rate)
            if self.task.noise_snr is not None:
                if not self.task.balance or is_right(utterance, decoded(samples), False):
                    is_right(utterance, decoded(self._in_noise(samples, self.task.noise_snr)), True)
            elif is_right(utterance, best := decoded(samples), False) and best and self.task.second_best:
                ranked = alternatives(best, engine.space, _SECOND_BEST_AMONG)
                is_right(
                    utterance, next((other for other in ranked if other.best.sound != best.best.sound), None), True
                )
        return found

    def _in_noise(self, samples: Array, snr: float) -> Array:
        rng = np.random.default_rng([self.seed, zlib.crc32(samples.tobytes())])
        return np.asarray(samples + rng.standard_normal(len(samples), np.float32) * samples.std() * 10 ** (-snr / 20))


def chosen_trials(trials: Sequence[Trial], task: Task, seed: int) -> Array:
    """Which trials count. A balanced set is half right; under a condition, its errors are those the condition made."""
    if not task.balance:
        return np.arange(len(trials))
    conditioned = task.noise_snr is not None or task.second_best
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
    if name != FUSION:
        return measure(hearing.evidence, [name], options)[name]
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
