"""An experiment's systems: each one's model is trained or loaded once, and cached for the workers."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from asr import resources
from asr.corpora.reading import read_corpora
from asr.corpora.utterance import Utterance
from asr.engines.engine import Engine
from asr.engines.loading import load_engine
from asr.engines.registry import HYBRID, engine_class
from asr.errors import SaysoError
from asr.experiments.config import Experiment, System
from asr.files import stamp, visible_files
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.versions import code_version
from asr.jobs.workspace import Workspace
from asr.lexicon.dictionary_file import read_dictionary
from asr.training.pipeline import train, train_uncalibrated
from confidence.rules import FUSION


def training_speech(experiment: Experiment, system: System, kept_out: Collection[str]) -> list[Utterance]:
    """What trains the system: nothing of the speakers `kept_out`."""
    corpus = read_corpora(experiment.path(name) for name in system.train)
    utterances = [utterance for utterance in corpus if utterance.speaker not in kept_out][:: system.every]
    if corpus and not utterances:
        raise SaysoError("a task's `speakers` leave none to train on")
    return utterances


def model_folder(experiment: Experiment, system: System) -> Path:
    """That of a system that is not trained."""
    return experiment.path(system.model) if system.model else resources.ENGLISH_MODEL


def cached_model(experiment: Experiment, system: System, utterances: list[Utterance], work: Workspace) -> Path:
    """The cached file from which workers load the system's model."""
    dictionary = read_dictionary(experiment.path(system.lexicon)) if system.lexicon else None
    folder = model_folder(experiment, system)
    stamps = list(map(stamp, [utterance.audio for utterance in utterances] or visible_files(folder)))
    decides = bool(utterances) and any(row.measure == FUSION for row in experiment.measures.values())

    def make() -> Engine:
        if not utterances:
            return load_engine(folder, system.engine)
        name = system.engine or HYBRID
        arguments = work, utterances, dictionary, system.recipe, name
        if decides:
            return engine_class(name)(train(*arguments).model)
        _, _, model = train_uncalibrated(*arguments)
        return engine_class(name)(model)

    inputs = code_version("confidence"), system, utterances, stamps, decides, dictionary and dictionary.text()
    path = work.given(*inputs).path("model")
    if not is_stored(path):
        engine = make()
        model = engine.model
        model = replace(model, search=system.search or model.search, dictionary=model.dictionary or dictionary)
        store(path, (engine.name, model))
    return path


def fetch_engine(path: Path) -> Engine:
    name, model = fetch(path)
    return engine_class(name)(model)
