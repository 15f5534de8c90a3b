"""An experiment's stages, each cached by its inputs: train, decode, measure, report."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from asr import resources
from asr.acoustic.model import HYBRID
from asr.acoustic.storage import load_model
from asr.arrays import Array
from asr.corpora.folders import read_corpora
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.experiments.analysis import Part, TaskResult, Verdict
from asr.experiments.config import Experiment, System, Task
from asr.experiments.report import write_report
from asr.experiments.trials import Decoder, Variant, chosen_trials, measure_trials, read_trials
from asr.files import stamp, visible_files
from asr.grammar.list_file import read_word_list
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.versions import code_version
from asr.jobs.workspace import Workspace
from asr.lexicon.dictionary_file import read_dictionary
from asr.lexicon.spelling import labels
from asr.training.pipeline import train

_CHUNK = 100


def run_experiment(experiment: Experiment, work: Workspace, output: Path) -> list[Verdict]:
    parts = {name: _read_task(experiment, task) for name, task in experiment.tasks.items()}
    needed = dict.fromkeys(map(experiment.system_of, experiment.tasks.values()))
    models = {name: _model(experiment, experiment.systems[name], work) for name in needed}
    grids, results = {name: row.grid() for name, row in experiment.measures.items()}, []
    variants = {
        name: [(str(experiment.measures[name].measure), point) for point in grid] for name, grid in grids.items()
    }
    for name, (entries, *manifests) in parts.items():
        work.progress.say(f"Task {name}")
        task = experiment.tasks[name]
        decoder = Decoder(models[experiment.system_of(task)], entries, task, experiment.seed)
        dev, test = (_part(work, decoder, utterances, variants) for utterances in manifests)
        if any(len({trial.right for trial in part.trials}) < 2 for part in (dev, test)):
            raise SaysoError(f"task {name}: dev and test each need right and wrong hypotheses; try `hold_out: 0.3`")
        results.append(TaskResult(name, len(entries), dev, test, grids, experiment.seed))
    verdicts = [r.verdict(claim) for claim in experiment.claims for r in results if r.name in (claim.tasks or parts)]
    write_report(experiment, results, verdicts, output)
    return verdicts


def _model(experiment: Experiment, system: System, work: Workspace) -> Path:
    """The cached file from which workers load the system's model."""
    dictionary = read_dictionary(experiment.path(system.lexicon)) if system.lexicon else None
    folder = experiment.path(system.model) if system.model else resources.ENGLISH_MODEL
    utterances = read_corpora(experiment.path(name) for name in system.train)[:: system.every]
    stamps = list(map(stamp, [utterance.audio for utterance in utterances] or visible_files(folder)))
    path = work.given(code_version("confidence"), system, utterances, stamps, dictionary and dictionary.text()).path(
        "model"
    )
    if not is_stored(path):
        if utterances:
            model = train(work, utterances, dictionary, system.recipe, system.engine or HYBRID).model
        else:
            model = load_model(folder, system.engine)
        store(path, replace(model, search=system.search or model.search, dictionary=model.dictionary or dictionary))
    return path


def _read_task(experiment: Experiment, task: Task) -> tuple[tuple[str, ...], list[Utterance], list[Utterance]]:
    entries = read_word_list(experiment.path(task.folder, task.words))
    test, rng = read_corpora([experiment.path(task.folder, task.test)]), np.random.default_rng(experiment.seed)
    if task.dev:
        dev = read_corpora([experiment.path(task.folder, task.dev)])
    else:
        speakers = sorted({utterance.speaker for utterance in test})
        half = set(rng.permutation(speakers)[::2]) if len(speakers) > 1 else set()
        in_dev = [u.speaker in half for u in test] if half else rng.permutation(len(test)) % 2 == 0
        dev, test = ([u for u, flag in zip(test, in_dev, strict=True) if flag == side] for side in (True, False))
    if unknown := next((utterance for utterance in dev + test if utterance.text is None), None):
        raise SaysoError(f"{unknown.name}: no transcript; a trial with no speech has empty text")
    spoken = sorted({labels(u.text or "") for u in dev + test} & set(map(labels, entries)))
    held_out = {spoken[i] for i in rng.permutation(len(spoken))[: round(task.hold_out * len(spoken))]}
    return tuple(entry for entry in entries if labels(entry) not in held_out), dev, test


def _part(work: Workspace, decoder: Decoder, utterances: list[Utterance], variants: dict[str, list[Variant]]) -> Part:
    work = work.given(decoder, [(utterance, stamp(utterance.audio)) for utterance in utterances])
    chunks = work.map_to_files(
        "decoding", decoder, [utterances[i : i + _CHUNK] for i in range(0, len(utterances), _CHUNK)]
    )
    trials = work.stage("trials", lambda: [trial for path in chunks for trial in read_trials(path)])
    paths = {variant: work.given(variant).path("scores") for grid in variants.values() for variant in grid}
    if missing := [variant for variant, path in paths.items() if not is_stored(path)]:
        blocks = work.map("measuring", partial(measure_trials, decoder, missing), chunks)
        for variant, column in zip(missing, np.vstack([np.zeros((0, len(missing))), *blocks]).T, strict=True):
            store(paths[variant], column.copy())
    chosen = chosen_trials(trials, decoder.task, decoder.seed)
    scores: dict[str, Array] = {
        row: np.array([fetch(paths[v])[chosen] for v in grid]) for row, grid in variants.items()
    }
    return Part([trials[i] for i in chosen], scores)
