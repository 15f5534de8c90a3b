"""Training from start to finish."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from asr.acoustic.model import Model
from asr.acoustic.storage import as_stored
from asr.corpora.utterance import Utterance
from asr.engines.registry import GMM, HYBRID, engine_class
from asr.jobs.workspace import Workspace
from asr.lexicon.dictionary import Dictionary
from asr.training.acoustic_training import Trained, train_acoustics, uncalibrated_model
from asr.training.calibration.calibrating import calibrate
from asr.training.calibration.figures import held_out_figures
from asr.training.calibration.spotting import common_phrases
from asr.training.data.preparation import Prepared, prepare
from asr.training.recipe import Recipe, choose_sizes
from confidence.extraction import feature_names
from confidence.trials import Trial

_MOST_SHOWN = 30
_SECOND_ENGINE_SHARE = 0.5  # of the trials


@dataclass(frozen=True)
class TrainingRun:
    """A trained model, and what there is to say about it."""

    model: Model
    trials: list[Trial]  # of its default engine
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
    """A model for that engine. The GMM-HMM is whole in every model, so it is calibrated too."""
    data, trained, model = train_uncalibrated(work, utterances, dictionary, recipe, engine)
    kind, settings = engine_class(engine), recipe.calibration
    trials, calibration = calibrate(trained.work, kind(model), data, trained.held_out, recipe)
    calibrations = {engine: calibration}
    if GMM not in calibrations:
        fewer = replace(recipe, calibration=replace(settings, trials=round(_SECOND_ENGINE_SHARE * settings.trials)))
        _, calibrations[GMM] = calibrate(trained.work, engine_class(GMM)(model), data, trained.held_out, fewer)
    common = common_phrases([utterance.words for utterance in utterances], data.hours)
    calibrations = {name: replace(own, common_phrases=common) for name, own in calibrations.items()}

    names = feature_names(kind.extra_features)
    figures = held_out_figures(trials, names, settings.threshold, settings.caution(engine))
    summary = figures.summary(data.held_out_count)
    skipped = data.problems + trained.mismatched
    return TrainingRun(replace(model, calibrations=calibrations), trials, summary, skipped, data.vocabulary.guessed)


def train_uncalibrated(
    work: Workspace, utterances: Sequence[Utterance], dictionary: Dictionary | None, recipe: Recipe, engine: str
) -> tuple[Prepared, Trained, Model]:
    """All stages but the last."""
    data = prepare(work, utterances, dictionary, recipe)
    kind = engine_class(engine)
    sizes, say = choose_sizes(recipe, data.hours), work.progress.say
    if data.problems:
        say(skipped_report(data.problems))
    shape = "the bundled network" if recipe.network.start == "bundled" else f"a network {sizes.width} wide"
    network = f", and {shape} for {sizes.epochs:.3g} epochs" * kind.uses_network
    say(f"Training on {data.hours:.2f} hours: up to {sizes.senones} senones of {sizes.gaussians} Gaussians{network}.")
    trained = train_acoustics(data, recipe, sizes, kind)
    return data, trained, uncalibrated_model(data, recipe, as_stored(trained.acoustics))


def skipped_report(problems: Sequence[str]) -> str:
    more = [f"and {len(problems) - _MOST_SHOWN} more"] * (len(problems) > _MOST_SHOWN)
    return "\n  ".join([f"Skipped {len(problems)} of the recordings:", *problems[:_MOST_SHOWN], *more])
