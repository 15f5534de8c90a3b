"""Training from start to finish."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from asr.acoustic.encoder.weights import describe_encoder
from asr.acoustic.model import Acoustics, DecisionConfig, Model
from asr.acoustic.storage import as_stored, checksums_of
from asr.corpora.utterance import Utterance
from asr.engines.registry import GMM, HYBRID, LARGE, engine_class
from asr.errors import SaysoError
from asr.jobs.workspace import Workspace
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.rivals import ranked_words
from asr.training.acoustic_training import Trained, train_acoustics, uncalibrated_model
from asr.training.calibration.calibrating import calibrate
from asr.training.calibration.figures import held_out_figures
from asr.training.calibration.spotting import common_phrases
from asr.training.data.preparation import Prepared, prepare
from asr.training.data.shards import Shard, with_statics
from asr.training.gmm.passes import Aligner
from asr.training.recipe import Recipe, choose_sizes
from confidence.extraction import feature_names
from confidence.trials import Trial

_MOST_SHOWN = 30
_SECOND_ENGINE_SHARE = 0.5  # of the trials


@dataclass(frozen=True)
class TrainingRun:
    """A trained model, and what there is to say about it."""

    model: Model
    trials: list[Trial]  # of the engine that was asked for
    summary: str  # of its held-out figures
    skipped: list[str]  # one line for each recording left out, with the cause
    guessed: dict[str, str]  # the words pronounced by rule

    def notes(self) -> str:
        skipped = (f"skipped {problem}" for problem in self.skipped)
        guessed = (f"pronounced by rule: {word} {phones}" for word, phones in self.guessed.items())
        return "\n".join([self.summary, *skipped, *guessed, ""])


def train(
    work: Workspace,
    utterances: Sequence[Utterance],
    dictionary: Dictionary | None,
    recipe: Recipe,
    engine: str = HYBRID,
) -> TrainingRun:
    """A model for that engine."""
    data, trained, model = train_uncalibrated(work, utterances, dictionary, recipe, engine)
    run = _calibrated(replace(data, work=trained.work, held_out=trained.held_out), model, utterances, recipe, engine)
    return replace(run, skipped=run.skipped + trained.mismatched)


def recalibrate(
    work: Workspace, model: Model, utterances: Sequence[Utterance], recipe: Recipe, engine: str
) -> TrainingRun:
    """The last stage alone, for a model that was trained on those utterances with that recipe.

    What `tune` fitted is dropped, since it belongs to the old calibration.
    """
    acoustics = model.acoustics
    search = replace(model.search, hesitation_penalty=recipe.search.hesitation_penalty)
    units = replace(recipe.units, kind=model.units)
    recipe = replace(recipe, features=acoustics.front_end.config, units=units, search=search)
    engine = engine if acoustics.network else GMM
    if acoustics.head and engine != GMM:
        engine = LARGE  # or its calibration would be lost
    elif engine == LARGE:
        raise SaysoError("the model has no head for the large engine; leave --calibrate out to train one")
    data = prepare(work, utterances, model.dictionary, recipe, with_fine_bands=engine == LARGE)
    if data.vocabulary.phones != acoustics.phones:
        raise SaysoError("the model has other units than these corpora give; name its own corpora, and its --config")
    model = replace(model, search=search, decision=DecisionConfig(recipe.calibration.threshold), calibrations={})
    return _calibrated(with_held_out_aligned(data, acoustics), model, utterances, recipe, engine)


def with_held_out_aligned(data: Prepared, acoustics: Acoustics) -> Prepared:
    work = data.work.given(checksums_of(acoustics))
    aligner = Aligner(acoustics.front_end, acoustics.triphones, data.vocabulary.pronunciations)
    statics = work.map_to_files("cepstra", partial(with_statics, acoustics.front_end), data.held_out)
    labels = work.map_to_files("alignment", aligner.align_shard, list(map(Shard, statics)))
    aligned = [Shard(shard.clips, path) for shard, path in zip(data.held_out, labels, strict=True)]
    return replace(data, work=work, held_out=[shard for shard in aligned if shard.has_labels])


def _calibrated(
    data: Prepared, model: Model, utterances: Sequence[Utterance], recipe: Recipe, engine: str
) -> TrainingRun:
    """The held-out shards must be aligned. The GMM-HMM is whole in every model, so it is calibrated too."""
    transcripts = [utterance.words for utterance in utterances]
    if model.units != "english":
        spoken = (word for words in transcripts for word in words if word in data.vocabulary.pronunciations)
        model = replace(model, rivals=ranked_words(spoken, model.dictionary))
    kind, settings = engine_class(engine), recipe.calibration
    calibrations = {name: calibrate(engine_class(name)(model), data, recipe)[1] for name in kind.builds_on}
    trials, calibrations[engine] = calibrate(kind(replace(model, calibrations=dict(calibrations))), data, recipe)
    if GMM not in calibrations:
        fewer = replace(recipe, calibration=replace(settings, trials=round(_SECOND_ENGINE_SHARE * settings.trials)))
        _, calibrations[GMM] = calibrate(engine_class(GMM)(model), data, fewer)
    common = common_phrases(transcripts, data.hours)
    calibrations = {name: replace(own, common_phrases=common) for name, own in calibrations.items()}

    names = feature_names(kind.extra_features)
    figures = held_out_figures(trials, names, settings.threshold, settings.caution(engine))
    summary = figures.summary(data.held_out_count)
    return TrainingRun(
        replace(model, calibrations=calibrations), trials, summary, data.problems, data.vocabulary.guessed
    )


def train_uncalibrated(
    work: Workspace, utterances: Sequence[Utterance], dictionary: Dictionary | None, recipe: Recipe, engine: str
) -> tuple[Prepared, Trained, Model]:
    """All stages but the last."""
    kind = engine_class(engine)
    encoder = describe_encoder(recipe.head.encoder, recipe.head.encoder_layers) if kind.uses_head else None
    data = prepare(work, utterances, dictionary, recipe, with_fine_bands=kind.uses_head)
    sizes, say = choose_sizes(recipe, data.hours), work.progress.say
    if data.problems:
        say(skipped_report(data.problems))
    shape = "the bundled network" if recipe.network.start == "bundled" else f"a network {sizes.width} wide"
    network = f", and {shape} for {sizes.epochs:.3g} epochs" * kind.uses_network
    say(f"Training on {data.hours:.2f} hours: up to {sizes.senones} senones of {sizes.gaussians} Gaussians{network}.")
    if encoder:
        say(f"A head on {encoder.source} learns from {sizes.head_copies} copies, for {sizes.head_epochs:.3g} epochs.")
    trained = train_acoustics(data, recipe, sizes, kind, encoder)
    return data, trained, uncalibrated_model(data, recipe, as_stored(trained.acoustics))


def skipped_report(problems: Sequence[str]) -> str:
    more = [f"and {len(problems) - _MOST_SHOWN} more"] * (len(problems) > _MOST_SHOWN)
    return "\n  ".join([f"Skipped {len(problems)} of the recordings:", *problems[:_MOST_SHOWN], *more])
