"""Simulated trials: held-out speech, heard through made-up lists and grammars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr.acoustic.model import Acoustics
from asr.decoding.engine import Hearing, hear
from asr.decoding.outcomes import Outcome, Referee
from asr.decoding.scores import Scores, score_analysis
from asr.decoding.search_space import SearchSpace
from asr.grammar.graph import GARBAGE
from asr.jobs.records import fetch
from asr.jobs.workspace import Workspace
from asr.training.augmentation.chance import happens
from asr.training.augmentation.pieces import Draw, PieceMaker
from asr.training.calibration.grammars import GrammarMaker
from asr.training.calibration.lists import LONGEST_COMMAND_LIST, ListMaker, Task
from asr.training.calibration.pieces import COMMANDS, SENTENCES, Words, cut_pieces
from asr.training.calibration.weighed import WEIGHED, option_grid
from asr.training.calibration.words import WordPicker
from asr.training.data.shards import Shard
from asr.training.data.units import Vocabulary
from asr.training.recipe import Recipe
from confidence import MEASURES, Evidence
from confidence.decision import Observation, Use, observe
from confidence.registry import SCORES

_MOST_PIECES_PER_JOB = 500
_FEWEST_JOBS = 2
_LISTS_PER_PIECE = 2
_GRAMMAR_SHARE = 0.4  # grammar trials for each list trial
_MEASURED_TRIALS = (300, 2000)  # of each use, which get every measure: those cost far more than the fusion's cues
_MEASURED_SHARE = 0.1
_FORGOTTEN_SHARE = 0.8
_FORGOTTEN_LOG_ODDS = 50


class Trial(NamedTuple):
    outcome: Outcome
    seen: Observation | None  # None without a hypothesis
    use: str  # of its hypothesis
    right_words: list[bool]
    is_menu: bool  # a list so short that it might have been written as a grammar
    measures: dict[str, list[float]]  # for each point of the measure's grid of options; most trials have none


class Job(NamedTuple):
    use: Use
    draw: Draw
    pieces: int
    measured_share: float


@dataclass(frozen=True)
class Simulator:
    acoustics: Acoustics
    vocabulary: Vocabulary
    recipe: Recipe
    noises: Path

    def trials(self, work: Workspace, shards: Sequence[Shard], use: Use, wanted: int) -> list[Trial]:
        """About as many as `wanted` for lists, and fewer for grammars."""
        count = wanted if use == "entry" else _GRAMMAR_SHARE * wanted
        pieces = count / _LISTS_PER_PIECE if use == "entry" else count
        job_count = max(math.ceil(pieces / _MOST_PIECES_PER_JOB), _FEWEST_JOBS, min(len(shards), wanted // 1000))
        measured_share = float(np.clip(_MEASURED_SHARE * count, *_MEASURED_TRIALS)) / count
        jobs = [
            Job(
                use, Draw(shards[i % len(shards)], (self.recipe.seed, i)), math.ceil(pieces / job_count), measured_share
            )
            for i in range(job_count)
        ]
        paths = work.map_to_files(f"{self.acoustics.engine} {use} trials", self, jobs)
        return [trial for path in paths for trial in fetch(path)]

    def __call__(self, job: Job) -> list[Trial]:
        clips = job.draw.shard.load()
        said = self.vocabulary.pronunciations | {GARBAGE: self.acoustics.phones.sounds}
        augmenter = PieceMaker(self.acoustics.front_end, self.recipe.augment, self.noises).augmenter(
            clips, job.draw.seed
        )
        pieces = cut_pieces(clips, augmenter, COMMANDS if job.use == "entry" else SENTENCES, job.pieces)
        rng, scored, trials = augmenter.rng, dict[int, Scores | None](), []
        for task in self._tasks(
            job.use, WordPicker(self.vocabulary.pronunciations, rng), [piece.words for piece in pieces]
        ):
            space = SearchSpace(task.graph, said, self.acoustics, self.recipe.search, task.by_tags)
            referee = Referee(space, said.__getitem__)
            for index in task.pieces:
                words = pieces[index].words
                # A piece is tried twice at most, and its scores are large.
                scores = (
                    scored.pop(index) if index in scored else score_analysis(self.acoustics, pieces[index].analysis)
                )
                if job.use == "entry":
                    scored[index] = scores
                if scores and self.vocabulary.units == "words" and happens(rng, _FORGOTTEN_SHARE):
                    scores = self._forgetting(set(words) - set(task.graph.words), scores)
                hearing = hear(scores, space)
                trial = self._trial(hearing, referee.outcome(words, hearing.decoding), words, task, job.use)
                if hearing.decoding and happens(rng, job.measured_share):
                    trial = trial._replace(measures=_all_measures(hearing.evidence))
                trials.append(trial)
        return trials

    def _tasks(self, use: Use, picker: WordPicker, texts: list[Words]) -> Iterator[Task]:
        if use == "sentence":
            yield from GrammarMaker(picker).tasks(texts)
            return
        lists = ListMaker(picker, self.recipe.calibration.longest_list, self.vocabulary.units != "words")
        for _ in range(_LISTS_PER_PIECE):
            yield from lists.tasks(texts)

    def _trial(self, hearing: Hearing, outcome: Outcome, said: Words, task: Task, use: Use) -> Trial:
        is_menu = 0 < len(task.graph.entries) <= LONGEST_COMMAND_LIST
        if not hearing.decoding:
            return Trial(outcome, None, use, [], is_menu, {})
        weighed = WEIGHED[self.acoustics.engine]
        seen = observe(hearing.evidence, (*weighed[hearing.use], *weighed["sentence"]), weighed["word"], {})
        heard = hearing.decoding.words.spoken(hearing.decoding.alignment.arcs)
        right_words = [outcome == "right"] * len(heard)
        for block in SequenceMatcher(None, heard, said, autojunk=False).get_matching_blocks():
            right_words[block.a : block.a + block.size] = [True] * block.size
        return Trial(outcome, seen, hearing.use, right_words, is_menu, {})

    def _forgetting(self, words: set[str], scores: Scores) -> Scores:
        """A whole-word model has no units for an unlisted word, so the word's own are put out of reach."""
        phones, network = self.acoustics.phones, self.acoustics.network
        own = [phones.numbers[name] for word in words for name in self.vocabulary.pronunciations[word][0].split()]
        handicap = np.float32(_FORGOTTEN_LOG_ODDS) * np.isin(phones.phone_of_state, own)
        if not network:
            return Scores(self.acoustics, scores.spectra, energy=scores.energy, monophones=scores.monophones - handicap)
        senone_head, state_head = network.senone_head.copy(), network.state_head.copy()
        senone_head[-1] -= handicap
        state_head[-1] -= handicap
        forgetful = replace(self.acoustics, network=network.changed(senone_head=senone_head, state_head=state_head))
        return Scores(forgetful, scores.spectra, energy=scores.energy, embedding=scores.embedding)


def _all_measures(evidence: Evidence) -> dict[str, list[float]]:
    span = evidence.span_of(evidence.spoken_words)
    return {name: [SCORES[name].function(evidence, span, point) for point in option_grid(name)] for name in MEASURES}
