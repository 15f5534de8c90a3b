"""An experiment's stages, each cached by its inputs: train, cut, decode, measure, report."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from asr import resources
from asr.acoustic.model import HYBRID, Model
from asr.acoustic.storage import load_model
from asr.arrays import Array
from asr.corpora.folders import read_corpora
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.experiments.analysis import Part, TaskResult
from asr.experiments.config import Experiment, System, Task
from asr.experiments.pieces import cut_sentences
from asr.experiments.report import write_report
from asr.experiments.tasks import Material, draw_lists, read_task
from asr.experiments.trials import Decoder, Trial, Variant, chosen_trials, measure_trials, read_trials
from asr.experiments.verdicts import Verdict, judge_claim
from asr.files import stamp, visible_files
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.versions import code_version
from asr.jobs.workspace import Workspace
from asr.lexicon.dictionary_file import read_dictionary
from asr.training.pipeline import train, train_uncalibrated
from confidence.decision import FUSION

_CHUNK = 100

Variants = dict[str, list[Variant]]  # for each row, its measure with each point of its grid


def run_experiment(experiment: Experiment, work: Workspace, output: Path) -> list[Verdict]:
    tasks = experiment.tasks
    materials = {name: read_task(experiment, task) for name, task in tasks.items()}
    kept_out = {speaker for name, task in tasks.items() if task.speakers for speaker in materials[name].speakers}
    needed = dict.fromkeys(map(experiment.system_of, tasks.values()))
    models = {name: _model(experiment, experiment.systems[name], kept_out, work) for name in needed}
    results = [
        _run_task(experiment, name, materials[name], models[experiment.system_of(task)], work)
        for name, task in tasks.items()
    ]
    verdicts = [
        judge_claim(claim, [result for result in results if result.name in (claim.tasks or tasks)])
        for claim in experiment.claims
    ]
    write_report(experiment, results, verdicts, output)
    return verdicts


def _model(experiment: Experiment, system: System, kept_out: Collection[str], work: Workspace) -> Path:
    """The cached file from which workers load the system's model. The speakers `kept_out` do not train it."""
    dictionary = read_dictionary(experiment.path(system.lexicon)) if system.lexicon else None
    folder = experiment.path(system.model) if system.model else resources.ENGLISH_MODEL
    corpus = read_corpora(experiment.path(name) for name in system.train)
    utterances = [utterance for utterance in corpus if utterance.speaker not in kept_out][:: system.every]
    if corpus and not utterances:
        raise SaysoError("a task's `speakers` leave none to train on")
    stamps = list(map(stamp, [utterance.audio for utterance in utterances] or visible_files(folder)))
    decides = bool(utterances) and any(row.measure == FUSION for row in experiment.measures.values())

    def make() -> Model:
        if not utterances:
            return load_model(folder, system.engine)
        arguments = work, utterances, dictionary, system.recipe, system.engine or HYBRID
        return train(*arguments).model if decides else train_uncalibrated(*arguments)[-1]

    inputs = code_version("confidence"), system, utterances, stamps, decides, dictionary and dictionary.text()
    path = work.given(*inputs).path("model")
    if not is_stored(path):
        model = make()
        store(path, replace(model, search=system.search or model.search, dictionary=model.dictionary or dictionary))
    return path


def _run_task(experiment: Experiment, name: str, material: Material, model: Path, work: Workspace) -> TaskResult:
    work.progress.say(f"Task {name}")
    task, seed = experiment.tasks[name], experiment.seed
    grids = {row_name: row.grid() for row_name, row in experiment.measures.items()}
    variants = {row: [(str(experiment.measures[row].measure), point) for point in grid] for row, grid in grids.items()}
    if task.pieces:
        material = material._replace(dev=_cut(work, model, material.dev), test=_cut(work, model, material.test))
    lists = draw_lists(material, task, seed)
    decoders = [Decoder(model, entries, task, seed, number) for number, entries in enumerate(lists)]
    dev = _part(work, task, decoders[:1], material.dev, variants)
    test = _part(work, task, decoders, material.test, variants)
    if any(len({trial.right for trial in part.trials}) < 2 for part in (dev, test)):
        raise SaysoError(f"task {name}: dev and test each need right and wrong hypotheses; try `hold_out: 0.3`")
    return TaskResult(name, len(lists[0]), dev, test, grids, seed)


def _cut(work: Workspace, model: Path, sentences: list[Utterance]) -> list[Utterance]:
    work = work.given(model, _stamped(sentences))
    paths = work.map_to_files("cutting", partial(cut_sentences, model), _chunks(sentences))
    return [piece for path in paths for piece in fetch(path)]


def _part(
    work: Workspace, task: Task, decoders: Sequence[Decoder], utterances: list[Utterance], variants: Variants
) -> Part:
    each = [_scored_trials(work, decoder, utterances, variants) for decoder in decoders]
    trials = [trial for own, _ in each for trial in own]
    chosen = chosen_trials(trials, task, decoders[0].seed)
    scores = {row: np.hstack([own[row] for _, own in each])[:, chosen] for row in variants}
    return Part([trials[index] for index in chosen], scores)


def _scored_trials(
    work: Workspace, decoder: Decoder, utterances: list[Utterance], variants: Variants
) -> tuple[list[Trial], dict[str, Array]]:
    """With each row's (grid points, trials) scores."""
    work = work.given(decoder, _stamped(utterances))
    chunks = work.map_to_files("decoding", decoder, _chunks(utterances))
    trials = work.stage("trials", lambda: [trial for path in chunks for trial in read_trials(path)])
    paths = {variant: work.given(variant).path("scores") for grid in variants.values() for variant in grid}
    if missing := [variant for variant, path in paths.items() if not is_stored(path)]:
        blocks = work.map("measuring", partial(measure_trials, decoder, missing), chunks)
        for variant, column in zip(missing, np.vstack([np.zeros((0, len(missing))), *blocks]).T, strict=True):
            store(paths[variant], column.copy())
    return trials, {row: np.array([fetch(paths[variant]) for variant in grid]) for row, grid in variants.items()}


def _stamped(utterances: list[Utterance]) -> list[object]:
    return [(utterance, stamp(utterance.audio)) for utterance in utterances]


def _chunks(utterances: list[Utterance]) -> list[list[Utterance]]:
    return [utterances[first : first + _CHUNK] for first in range(0, len(utterances), _CHUNK)]
