"""Simulated utterances: held-out speech, heard through made-up lists and grammars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from asr.decoding.references import ReferenceMatcher
from asr.decoding.search_space import SearchSpace
from asr.decoding.searching import decode
from asr.decoding.speech import has_speech, score_frames
from asr.decoding.verification import Verification
from asr.engines.engine import Scores
from asr.grammar.graph import GARBAGE
from asr.jobs.records import fetch
from asr.jobs.workspace import Workspace
from asr.training.augmentation.chance import happens
from asr.training.augmentation.pieces import Draw
from asr.training.calibration.grammars import GrammarMaker
from asr.training.calibration.lists import ListMaker, Task
from asr.training.calibration.pieces import COMMANDS, SENTENCES, Said, Words, cut_pieces
from asr.training.calibration.simulator import Simulator
from asr.training.calibration.words import WordPicker
from asr.training.data.shards import Shard
from confidence import MEASURES, Evidence
from confidence.decision import ODDS_CAP
from confidence.measures import option_grid
from confidence.registry import SCORES
from confidence.trials import Outcome, Trial
from confidence.uses import Use

_MOST_PIECES_PER_JOB = 500
_FEWEST_JOBS = 2
_TRIALS_PER_SHARD = 1000  # with more, every shard gets a job
_LISTS_PER_PIECE = 2
_GRAMMAR_SHARE = 0.4  # grammar trials for each list trial
_MEASURED_TRIALS = (300, 2000)  # of each use, which get every measure: those cost far more than the fusion's features
_MEASURED_SHARE = 0.1
_FORGOTTEN_SHARE = 0.8
_FORGOTTEN_LOG_ODDS = 50


class Job(NamedTuple):
    """A worker's share of the trials."""

    use: Use  # ENTRY for lists, and SENTENCE for grammars, some of which give keywords
    draw: Draw
    pieces: int
    measured_share: float


class UtteranceSimulator(Simulator):
    """The simulator of a list's entries and a grammar's sentences, with their words."""

    def trials(self, work: Workspace, shards: Sequence[Shard]) -> list[Trial]:
        """About as many for lists as the recipe asks, and fewer for grammars."""
        trials = []
        for use in (Use.ENTRY, Use.SENTENCE):
            for path in work.map_to_files(f"{self.engine.name} {use} trials", self, self._jobs(shards, use)):
                trials += fetch(path)
        return trials

    def __call__(self, job: Job) -> list[Trial]:
        clips, augmenter = self.load([job.draw.shard], job.draw.seed)
        pronunciations = self.vocabulary.pronunciations | {GARBAGE: self.engine.acoustics.phones.sounds}
        fillers = None if self.engine.model.search.hesitation_penalty is None else self.vocabulary.fillers
        pieces = cut_pieces(clips, augmenter, COMMANDS if job.use is Use.ENTRY else SENTENCES, job.pieces, fillers)
        rng, trials = augmenter.rng, []
        engine, picker = self.with_fewer_rivals(rng), WordPicker(self.vocabulary.pronunciations, rng)

        # A list serves many pieces, in any order. A piece's grammars come one after the other.
        @lru_cache(None if job.use is Use.ENTRY else 1)
        def scores_of(index: int) -> Scores | None:
            return score_frames(engine, pieces[index].raw)

        for task in self._tasks(job.use, picker, pieces):
            space = SearchSpace(task.graph, pronunciations, engine, task.by_tags)
            matcher = ReferenceMatcher(space, pronunciations.__getitem__)
            for index in task.pieces:
                words, scores = pieces[index].words, scores_of(index)
                if scores and self.vocabulary.units == "words" and happens(rng, _FORGOTTEN_SHARE):
                    scores = self._forgetting(set(words) - set(task.graph.words), scores)
                hypothesis = decode(scores, space) if scores and has_speech(scores) else None
                trial = Trial(matcher.outcome(words, hypothesis), job.use, list_size=len(task.graph.entries))
                if hypothesis:
                    trial = self._verified(trial, Verification(hypothesis), words, happens(rng, job.measured_share))
                if hypothesis and trial.outcome is Outcome.OOV:
                    trial = replace(trial, near_miss=picker.kind_of_miss(hypothesis.spoken_words, words))
                trials.append(trial)
        return trials

    def _jobs(self, shards: Sequence[Shard], use: Use) -> list[Job]:
        wanted = self.recipe.calibration.trials
        trials = wanted if use is Use.ENTRY else _GRAMMAR_SHARE * wanted
        pieces = trials / _LISTS_PER_PIECE if use is Use.ENTRY else trials
        shards_used = min(len(shards), wanted // _TRIALS_PER_SHARD)
        count = max(math.ceil(pieces / _MOST_PIECES_PER_JOB), _FEWEST_JOBS, shards_used)
        measured_share = float(np.clip(_MEASURED_SHARE * trials, *_MEASURED_TRIALS)) / trials
        draws = (Draw(shards[index % len(shards)], (self.recipe.seed, index)) for index in range(count))
        return [Job(use, draw, math.ceil(pieces / count), measured_share) for draw in draws]

    def _tasks(self, use: Use, picker: WordPicker, pieces: list[Said]) -> Iterator[Task]:
        if use is Use.SENTENCE:
            yield from GrammarMaker(picker).tasks(pieces)
            return
        lists = ListMaker(picker, self.recipe.calibration.longest_list, self.vocabulary.units != "words")
        for _ in range(_LISTS_PER_PIECE):
            yield from lists.tasks([piece.words for piece in pieces])
        yield from lists.near_misses(pieces)

    def _verified(self, trial: Trial, verification: Verification, said: Words, with_measures: bool) -> Trial:
        """The trial with its features.

        Every trial has a sentence's features too, since short lists help to fit that fusion.
        """
        names, use = self.feature_names, verification.use
        return replace(
            trial,
            use=use,
            features=verification.features([*names[use], *names[Use.SENTENCE], ODDS_CAP], [*names[Use.WORD], ODDS_CAP]),
            correct_words=_correct_words(verification.hypothesis.spoken_words, said, trial.outcome),
            measures=_all_measures(verification.evidence) if with_measures else {},
        )

    def _forgetting(self, words: set[str], scores: Scores) -> Scores:
        """The scores of a model that lacks those words.

        A whole-word model has no units for an OOV word, so the word's own are put out of reach.
        """
        phones = self.engine.acoustics.phones
        own = [phones.numbers[name] for word in words for name in self.vocabulary.pronunciations[word][0].split()]
        return scores.with_states_penalized(np.float32(_FORGOTTEN_LOG_ODDS) * np.isin(phones.phone_of_state, own))


def _correct_words(heard: list[str], said: Words, outcome: Outcome) -> list[bool]:
    correct = [outcome is Outcome.CORRECT] * len(heard)
    for block in SequenceMatcher(None, heard, said, autojunk=False).get_matching_blocks():
        correct[block.a : block.a + block.size] = [True] * block.size
    return correct


def _all_measures(evidence: Evidence) -> dict[str, list[float]]:
    span = evidence.span_of(evidence.spoken_words)
    return {name: [SCORES[name].function(evidence, span, point) for point in option_grid(name)] for name in MEASURES}
