"""An experiment's stages, each cached by its inputs: train, cut, decode, measure, report."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.experiments.analysis import Part, TaskResult
from asr.experiments.config import Experiment, Task
from asr.experiments.pieces import cut_sentences
from asr.experiments.report import write_report
from asr.experiments.systems import cached_model
from asr.experiments.tasks import Material, draw_lists, read_task
from asr.experiments.trials import Origin, TaskDecoder, Variant, chosen_trials, measure_trials, read_trials
from asr.experiments.verdicts import Verdict, judge_claim
from asr.files import stamp
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.workspace import Workspace
from confidence.trials import Trial

_CHUNK = 100

Variants = dict[str, list[Variant]]  # for each row, its measure with each point of its grid


def run_experiment(experiment: Experiment, work: Workspace, output: Path) -> list[Verdict]:
    tasks = experiment.tasks
    materials = {name: read_task(experiment, task) for name, task in tasks.items()}
    kept_out = {speaker for name, task in tasks.items() if task.speakers for speaker in materials[name].speakers}
    needed = dict.fromkeys(map(experiment.system_of, tasks.values()))
    models = {name: cached_model(experiment, experiment.systems[name], kept_out, work) for name in needed}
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


def _run_task(experiment: Experiment, name: str, material: Material, model: Path, work: Workspace) -> TaskResult:
    work.progress.say(f"Task {name}")
    task, seed = experiment.tasks[name], experiment.seed
    grids = {row_name: row.grid() for row_name, row in experiment.measures.items()}
    variants = {row: [(str(experiment.measures[row].measure), point) for point in grid] for row, grid in grids.items()}
    if task.pieces:
        material = material._replace(dev=_cut(work, model, material.dev), test=_cut(work, model, material.test))
    lists = draw_lists(material, task, seed)
    decoders = [TaskDecoder(model, entries, task, seed, number) for number, entries in enumerate(lists)]
    dev = _part(work, task, decoders[:1], material.dev, variants)
    test = _part(work, task, decoders, material.test, variants)
    if any(len({trial.is_correct for trial in part.trials}) < 2 for part in (dev, test)):
        raise SaysoError(f"task {name}: dev and test each need right and wrong hypotheses; try `hold_out: 0.3`")
    return TaskResult(name, len(lists[0]), dev, test, grids, seed)


def _cut(work: Workspace, model: Path, sentences: list[Utterance]) -> list[Utterance]:
    work = work.given(model, _stamped(sentences))
    paths = work.map_to_files("cutting", partial(cut_sentences, model), _chunks(sentences))
    return [piece for path in paths for piece in fetch(path)]


def _part(
    work: Workspace, task: Task, decoders: Sequence[TaskDecoder], utterances: list[Utterance], variants: Variants
) -> Part:
    each = [_scored_trials(work, decoder, utterances, variants) for decoder in decoders]
    trials = [trial for own, _ in each for trial, _ in own]
    origins = [origin for own, _ in each for _, origin in own]
    chosen = chosen_trials(trials, origins, task, decoders[0].seed)
    scores = {row: np.hstack([own[row] for _, own in each])[:, chosen] for row in variants}
    return Part([trials[index] for index in chosen], [origins[index] for index in chosen], scores)


def _scored_trials(
    work: Workspace, decoder: TaskDecoder, utterances: list[Utterance], variants: Variants
) -> tuple[list[tuple[Trial, Origin]], dict[str, Array]]:
    """The trials, and each row's (grid points, trials) scores."""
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
