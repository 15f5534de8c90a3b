"""An experiment's stages, each cached by its inputs: train, cut, decode and measure."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.experiments.analysis import Part, TaskResult
from asr.experiments.config import Experiment
from asr.experiments.leaks import leaks
from asr.experiments.pieces import cut_sentences
from asr.experiments.provenance import checksum_listing, file_hashes
from asr.experiments.report import Findings
from asr.experiments.scoring import PartScorer, add_fusion, chunks, stamped
from asr.experiments.systems import cached_model, model_folder, training_speech
from asr.experiments.tasks import Material, draw_lists, read_task
from asr.experiments.trials import TaskDecoder
from asr.experiments.verdicts import judge_claim
from asr.files import visible_files
from asr.jobs.records import fetch
from asr.jobs.workspace import Workspace


def run_experiment(experiment: Experiment, work: Workspace) -> Findings:
    tasks, systems = experiment.tasks, experiment.systems
    materials = {name: read_task(experiment, task) for name, task in tasks.items()}
    kept_out = {speaker for name, task in tasks.items() if task.speakers for speaker in materials[name].speakers}
    system_of = {name: experiment.system_of(task) for name, task in tasks.items()}
    training = {name: training_speech(experiment, systems[name], kept_out) for name in system_of.values()}
    hashes = file_hashes(_files(experiment, materials, training))
    warnings = [one for name in tasks for one in leaks(name, materials[name], training[system_of[name]], hashes)]
    for warning in warnings:
        work.progress.say(f"Warning. {warning}")

    models = {name: cached_model(experiment, systems[name], speech, work) for name, speech in training.items()}
    results = [_run_task(experiment, name, materials[name], models[system_of[name]], work) for name in tasks]
    verdicts = [
        judge_claim(claim, [result for result in results if result.name in (claim.tasks or tasks)])
        for claim in experiment.claims
    ]
    return Findings(results, verdicts, warnings, checksum_listing(hashes, Path(experiment.data)))


def _files(
    experiment: Experiment, materials: Mapping[str, Material], training: Mapping[str, list[Utterance]]
) -> Iterator[Path]:
    """Every file on which the results depend."""
    yield from (path for path in experiment.files() if path.is_file())
    yield from map(Path, experiment.plugins)
    yield from (utterance.audio for material in materials.values() for utterance in material.dev + material.test)
    for name, speech in training.items():
        recordings = [utterance.audio for utterance in speech]
        yield from recordings or visible_files(model_folder(experiment, experiment.systems[name]))


def _run_task(experiment: Experiment, name: str, material: Material, model: Path, work: Workspace) -> TaskResult:
    work.progress.say(f"Task {name}")
    task, seed = experiment.tasks[name], experiment.seed
    if task.pieces:
        material = material._replace(dev=_cut(work, model, material.dev), test=_cut(work, model, material.test))
    lists = draw_lists(material, task, seed)
    decoders = [TaskDecoder(model, entries, task, seed, number) for number, entries in enumerate(lists)]
    on_dev = PartScorer(experiment, work, decoders[:1], material.dev)
    on_test = PartScorer(experiment, work, decoders, material.test)
    if any(len({trial.is_correct for trial in scorer.trials}) < 2 for scorer in (on_dev, on_test)):
        raise SaysoError(f"task {name}: dev and test each need right and wrong hypotheses; try `hold_out: 0.3`")

    grids = {row: own.grid() for row, own in experiment.measures.items()}
    measured = {row: grid for row, grid in grids.items() if not experiment.measures[row].fuse}
    dev = Part(on_dev.trials, on_dev.origins, on_dev.scores(measured))
    chosen = {row: {dev.best_point(row, metric) for metric in experiment.metrics} for row in measured}
    test = Part(on_test.trials, on_test.origins, on_test.scores(measured, chosen))
    for row, own in experiment.measures.items():
        if own.fuse:
            add_fusion(row, own.fuse, dev, test)
    return TaskResult(name, len(lists[0]), dev, test, grids, seed)


def _cut(work: Workspace, model: Path, sentences: list[Utterance]) -> list[Utterance]:
    work = work.given(model, stamped(sentences))
    paths = work.map_to_files("cutting", partial(cut_sentences, model), chunks(sentences))
    return [piece for path in paths for piece in fetch(path)]
