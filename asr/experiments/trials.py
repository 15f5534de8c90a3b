"""A task's trials: decoded once under its condition, and scored by any measure afterwards."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from asr.acoustic.model import Model
from asr.arrays import Array
from asr.audio.reading import read_audio
from asr.corpora.utterance import Utterance
from asr.decoding.cues import Cues
from asr.decoding.decoder import Decoding, alternatives, decode
from asr.decoding.evidence import gather_evidence
from asr.decoding.scores import Scores, score_clip
from asr.decoding.search_space import SearchSpace, build_search_space
from asr.decoding.verdict import has_speech, log_odds, spoken_words
from asr.experiments.config import FUSION, Task
from asr.grammar.word_list import list_graph
from asr.lexicon.spelling import labels
from asr.search.alignment import Alignment
from asr.training.workspace import fetch
from confidence import Options, measure

Variant = tuple[str, Options]
_NO_SPEECH_LOG_ODDS = -50.0


@dataclass(frozen=True)
class Trial:
    utterance: Utterance
    listed: bool
    hypothesis: str | None
    altered: bool  # by noise, or by taking the second best

    @property
    def right(self) -> bool:
        return self.hypothesis is not None and labels(self.hypothesis) == labels(self.utterance.text or "")


@dataclass(frozen=True)
class _Decoded:
    """Enough to compute any measure without searching again."""

    analysis: Array
    alignment: Alignment
    nbest_scores: list[float]
    fusion: float


@dataclass(frozen=True)
class Decoder:
    model: Path
    entries: tuple[str, ...]
    task: Task
    seed: int

    def __call__(self, utterances: Sequence[Utterance]) -> list[tuple[Trial, _Decoded | None]]:
        model, space = _model(self.model), _space(self.model, self.entries)
        rate, listed, found = model.acoustics.front_end.config.sample_rate, set(map(labels, self.entries)), []

        def hear(samples: Array) -> Decoding | None:
            scores = score_clip(model.acoustics, samples)
            return decode(scores, space) if scores else None

        def record(utterance: Utterance, decoding: Decoding | None, altered: bool) -> Trial:
            trial = Trial(
                utterance, labels(utterance.text or "") in listed, decoding.text if decoding else None, altered
            )
            found.append((trial, _keep(model, decoding) if decoding else None))
            return trial

        for utterance in utterances:
            if self.task.balance and labels(utterance.text or "") not in listed:
                continue
            samples = read_audio(utterance.audio, rate, utterance.start, utterance.end)
            if self.task.noise_snr is not None:
                rng = np.random.default_rng([self.seed, zlib.crc32(samples.tobytes())])
                noise = (
                    rng.standard_normal(len(samples), np.float32) * samples.std() * 10 ** (-self.task.noise_snr / 20)
                )
                if not self.task.balance or record(utterance, hear(samples), False).right:
                    record(utterance, hear(samples + noise), True)
            elif record(utterance, best := hear(samples), False).right and best and self.task.second_best:
                others = [d for d in alternatives(best, space, 5) if d.best.sound != best.best.sound]
                record(utterance, others[0] if others else None, True)
        return found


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


def measure_trials(model: Path, variants: Sequence[Variant], path: Path) -> Array:
    """(trials, variants), with -inf where there is no hypothesis."""
    decoded: list[_Decoded | None] = [kept for _, kept in fetch(path)]
    values = np.full((len(decoded), len(variants)), -np.inf)
    for row, kept in zip(values, decoded, strict=True):
        if kept:
            evidence = gather_evidence(
                Scores(_model(model).acoustics, kept.analysis), kept.alignment, kept.nbest_scores
            )
            row[:] = [
                kept.fusion if name == FUSION else measure(evidence, [name], options)[name]
                for name, options in variants
            ]
    return values


def _keep(model: Model, decoding: Decoding) -> _Decoded:
    cues = Cues(decoding).of(spoken_words(decoding))
    fusion = float(log_odds(model.decision.fusion, cues)) if has_speech(decoding.scores) else _NO_SPEECH_LOG_ODDS
    return _Decoded(decoding.scores.analysis, decoding.alignment, decoding.nbest_scores, fusion)


@lru_cache(1)
def _model(path: Path) -> Model:
    model: Model = fetch(path)
    return model


@lru_cache(1)
def _space(model: Path, entries: tuple[str, ...]) -> SearchSpace:
    return build_search_space(list_graph(entries), _model(model))
