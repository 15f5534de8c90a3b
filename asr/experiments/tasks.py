"""A task's recordings and lists."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr.corpora.reading import read_corpora
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.experiments.config import Experiment, Task
from asr.grammar.list_file import read_word_list
from asr.lexicon.spelling import labels


class Material(NamedTuple):
    """A task's list and recordings, as they are read."""

    entries: Sequence[str]
    dev: list[Utterance]
    test: list[Utterance]

    @property
    def speakers(self) -> set[str]:
        return {utterance.speaker for utterance in self.dev + self.test}


def read_task(experiment: Experiment, task: Task) -> Material:
    entries = read_word_list(experiment.path(task.folder, task.words)) if task.words else []
    rng = np.random.default_rng(experiment.seed)

    def read(manifest: str) -> list[Utterance]:
        utterances = read_corpora([experiment.path(task.folder, manifest)])
        if unknown := next((utterance for utterance in utterances if utterance.text is None), None):
            raise SaysoError(f"{unknown.name}: no transcript; a trial with no speech has empty text")
        return _of_some_speakers(utterances, task.speakers, experiment.seed)[:: task.every]

    test = read(task.test)
    return Material(entries, *((read(task.dev), test) if task.dev else _halves(test, rng)))


def draw_lists(material: Material, task: Task, seed: int) -> list[tuple[str, ...]]:
    """A task's lists. Each lacks its own share of the entries that someone speaks."""
    entries, rng = list(material.entries), np.random.default_rng(seed)
    said = {labels(text): text for u in material.dev + material.test if (text := " ".join(u.words))}
    listed = set(map(labels, entries))
    if task.lists:
        entries += (text for label, text in said.items() if label not in listed)
    spoken = sorted(said if task.lists else said.keys() & listed)
    lists = []
    for _ in range(task.lists or 1):
        held_out = {spoken[i] for i in rng.permutation(len(spoken))[: round(task.hold_out * len(spoken))]}
        lists.append(tuple(entry for entry in entries if labels(entry) not in held_out))
    return lists


def _of_some_speakers(utterances: list[Utterance], share: float | None, seed: int) -> list[Utterance]:
    if share is None:
        return utterances
    speakers = np.random.default_rng(seed).permutation(sorted({utterance.speaker for utterance in utterances}))
    chosen = set(speakers[: max(round(share * len(speakers)), 1)])
    return [utterance for utterance in utterances if utterance.speaker in chosen]


def _halves(utterances: list[Utterance], rng: np.random.Generator) -> tuple[list[Utterance], list[Utterance]]:
    """A dev and a test half, split by speaker, if there are several."""
    speakers = sorted({utterance.speaker for utterance in utterances})
    if len(speakers) > 1:
        half = set(rng.permutation(speakers)[::2])
        in_dev = [utterance.speaker in half for utterance in utterances]
    else:
        in_dev = (rng.permutation(len(utterances)) % 2 == 0).tolist()
    dev = [utterance for utterance, flag in zip(utterances, in_dev, strict=True) if flag]
    test = [utterance for utterance, flag in zip(utterances, in_dev, strict=True) if not flag]
    return dev, test
