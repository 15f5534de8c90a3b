"""The last stage of training: fit the fusion on simulated tasks with held-out speakers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from asr.acoustic.model import Acoustics, Decision, SearchConfig
from asr.arrays import Array
from asr.decoding.cues import DIRECTIONS, FUSED, Cues
from asr.decoding.decoder import decode
from asr.decoding.scores import Scores, score_analysis
from asr.decoding.search_space import SearchSpace
from asr.decoding.verdict import has_speech, log_odds
from asr.errors import SaysoError
from asr.grammar.word_list import list_graph
from asr.training.augment import Augmenter
from asr.training.recipe import Recipe
from asr.training.shards import Shard
from asr.training.simulation import Entry, ListMaker, command_like
from asr.training.units import Vocabulary
from asr.training.workspace import Workspace, fetch
from confidence import equal_error_rate
from confidence.fusion import Fusion
from confidence.metrics import threshold_for
from confidence.numerics import sigmoid

_PIECES_PER_JOB = 500
_LISTS_PER_PIECE = 2
_POOR_QUANTILE = 0.75
_FORGOTTEN_SHARE = 0.8

Kind = Literal["right", "wrong", "unlisted", "noise"]


class Trial(NamedTuple):
    kind: Kind
    cues: Mapping[str, float] | None  # None without a hypothesis


@dataclass(frozen=True)
class HeldOutFigures:
    """Shares of the simulated trials, each judged by a fusion fitted on the other half."""

    trials: int
    accuracy: float
    right_at_5: float
    equal_error_rate: float
    right: float
    let_in: float

    def summary(self) -> str:
        return (
            f"Held out, over {self.trials} trials with distorted clips and simulated lists: "
            f"accuracy {self.accuracy:.1%}, right@5 {self.right_at_5:.1%}, EER {self.equal_error_rate:.1%}. "
            f"At the model's threshold, {self.right:.1%} are right and {self.let_in:.1%} of unlisted speech is let in."
        )


@dataclass(frozen=True)
class _Simulator:
    acoustics: Acoustics
    search: SearchConfig
    vocabulary: Vocabulary
    recipe: Recipe
    noises: Path

    def __call__(self, job: tuple[int, Shard]) -> list[Trial]:
        rng, vocabulary, trials = np.random.default_rng([self.recipe.seed, job[0]]), self.vocabulary, []
        if not (clips := job[1].load()):
            return []
        augmenter = Augmenter(self.acoustics.front_end.config, self.recipe.augment, fetch(self.noises), rng)
        pieces = command_like(clips, augmenter, min(_PIECES_PER_JOB, self.recipe.calibration.trials // 4))
        scores = [score_analysis(self.acoustics, piece.frames) for piece in pieces]
        lists = ListMaker(
            vocabulary.pronunciations, self.recipe.calibration.longest_list, vocabulary.units != "words", rng
        )
        for task in (task for _ in range(_LISTS_PER_PIECE) for task in lists.tasks(pieces)):
            words = list_graph(map(" ".join, task.entries))
            space = SearchSpace(words, vocabulary.pronunciations, self.acoustics, self.search)
            for index in task.clips:
                said, heard = pieces[index].words, scores[index]
                if (
                    heard
                    and said not in task.entries
                    and vocabulary.units == "words"
                    and rng.random() < _FORGOTTEN_SHARE
                ):
                    heard = self._forgetting(said, heard)
                trials.append(self._trial(said, said in task.entries, heard, space, lists))
        return trials

    def _trial(self, said: Entry, listed: bool, scores: Scores | None, space: SearchSpace, lists: ListMaker) -> Trial:
        decoding = decode(scores, space) if scores and has_speech(scores) else None
        right = decoding and lists.sound_alike(tuple(decoding.text.split()), said)
        kind: Kind = "right" if right else "wrong" if listed else "unlisted" if said else "noise"
        return Trial(kind, Cues(decoding).of(range(len(decoding.alignment.arcs))) if decoding else None)

    def _forgetting(self, said: Entry, scores: Scores) -> Scores:
        """A whole-word model has no units for an unlisted word, so the word's own are left out of the network."""
        phones, network = self.acoustics.phones, self.acoustics.network
        own = [phones.numbers[name] for word in said for name in self.vocabulary.pronunciations[word][0].split()]
        heads = network.senone_head.copy(), network.state_head.copy()
        for head in heads:
            head[-1, np.isin(phones.phone_of_state, own)] -= 50
        forgetful = replace(self.acoustics, network=replace(network, senone_head=heads[0], state_head=heads[1]))
        return Scores(forgetful, scores.analysis)


def simulate_trials(
    work: Workspace, acoustics: Acoustics, vocabulary: Vocabulary, recipe: Recipe, shards: Sequence[Shard], noises: Path
) -> list[Trial]:
    count = max(math.ceil(recipe.calibration.trials / _PIECES_PER_JOB / _LISTS_PER_PIECE), 2)
    jobs = [(index, shards[index % len(shards)]) for index in range(count)]
    simulator = _Simulator(acoustics, recipe.search, vocabulary, recipe, noises)
    return [trial for path in work.map_to_files("calibration", simulator, jobs) for trial in fetch(path)]


def fit_decision(trials: Sequence[Trial], threshold: float) -> Decision:
    kinds = {trial.kind for trial in trials if trial.cues}
    if "right" not in kinds or kinds == {"right"}:
        raise SaysoError("rejection cannot be calibrated: record at least two different words, ten times each")
    entropies = [trial.cues["entropy"] for trial in trials if trial.cues and trial.kind != "noise"]
    return Decision(threshold, round(float(np.quantile(entropies, _POOR_QUANTILE)), 3), fit_fusion(trials, FUSED))


def fit_fusion(trials: Sequence[Trial], names: Sequence[str]) -> Fusion:
    """The confidence assumes that listed and unlisted speech are equally likely, so the trials are weighted so."""
    kinds = np.array([trial.kind for trial in trials])
    listed, usable = np.isin(kinds, ("right", "wrong")), np.array([trial.cues is not None for trial in trials])
    weights = np.where(listed, 1 / max(listed.sum(), 1), 1 / max((kinds == "unlisted").sum(), 1))
    return Fusion.fit(_columns(trials, names), kinds[usable] == "right", weights[usable], DIRECTIONS)


def held_out_figures(trials: Sequence[Trial], threshold: float, names: Sequence[str] = FUSED) -> HeldOutFigures:
    confidences, halves = np.zeros(len(trials)), np.array_split(np.arange(len(trials)), 2)
    for judged, fitted in (halves, halves[::-1]):
        fusion, usable = fit_fusion([trials[i] for i in fitted], names), [i for i in judged if trials[i].cues]
        confidences[usable] = sigmoid(log_odds(fusion, _columns([trials[i] for i in usable], FUSED)))
    kinds = np.array([trial.kind for trial in trials])
    right, unlisted, listed = (
        kinds == "right",
        confidences[kinds == "unlisted"],
        np.isin(kinds, ("right", "wrong")).sum(),
    )
    return HeldOutFigures(
        len(trials),
        accuracy=right.sum() / listed,
        right_at_5=(confidences[right] >= threshold_for(unlisted, 0.05)).sum() / listed,
        equal_error_rate=equal_error_rate(right, confidences),
        right=(confidences[right] >= threshold).sum() / listed,
        let_in=(unlisted >= threshold).sum() / max(len(unlisted), 1),
    )


def _columns(trials: Sequence[Trial], names: Sequence[str]) -> dict[str, Array]:
    return {name: np.array([trial.cues[name] for trial in trials if trial.cues]) for name in names}
