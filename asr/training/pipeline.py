"""Training from start to finish."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from asr.acoustic.model import GMM, HYBRID, Acoustics, DecisionConfig, Model
from asr.acoustic.storage import as_stored
from asr.corpora.utterance import Utterance
from asr.jobs.versions import code_version
from asr.jobs.workspace import Workspace
from asr.lexicon.dictionary import Dictionary
from asr.training.acoustic_training import Trained, train_acoustics
from asr.training.calibration.enrolments import EnrolmentSimulator, with_enrolment
from asr.training.calibration.figures import held_out_figures
from asr.training.calibration.fitting import Trials, fit_calibration
from asr.training.calibration.simulation import Simulator
from asr.training.calibration.spotting import SpotSimulator, common_phrases, with_spotting
from asr.training.calibration.weighed import WEIGHED
from asr.training.data.preparation import Prepared, prepare
from asr.training.recipe import Recipe, choose_sizes
from confidence.decision import Calibration

_MOST_SHOWN = 30
_SECOND_ENGINE_SHARE = 0.5  # of the trials


@dataclass(frozen=True)
class TrainingRun:
    model: Model
    trials: Trials  # of its default engine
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
    """A hybrid model serves both engines."""
    data, trained, model = train_uncalibrated(work, utterances, dictionary, recipe, engine)
    acoustics = model.acoustics
    trials, calibration = _calibrate(data, trained, acoustics, recipe)
    calibrations = {engine: calibration}
    if engine == HYBRID:
        fewer = replace(recipe.calibration, trials=round(_SECOND_ENGINE_SHARE * recipe.calibration.trials))
        _, calibrations[GMM] = _calibrate(
            data, trained, replace(acoustics, network=None), replace(recipe, calibration=fewer)
        )
    common = common_phrases([utterance.words for utterance in utterances], data.hours)
    calibrations = {name: replace(own, common_phrases=common) for name, own in calibrations.items()}

    figures = held_out_figures(
        trials, WEIGHED[engine], model.decision.threshold, recipe.calibration.caution(acoustics.engine)
    )
    summary = figures.summary(data.held_out_count)
    skipped = data.problems + trained.mismatched
    return TrainingRun(replace(model, calibrations=calibrations), trials, summary, skipped, data.vocabulary.guessed)


def train_uncalibrated(
    work: Workspace, utterances: Sequence[Utterance], dictionary: Dictionary | None, recipe: Recipe, engine: str
) -> tuple[Prepared, Trained, Model]:
    """The model can search and measure, but not decide."""
    data = prepare(work, utterances, dictionary, recipe)
    sizes, say = choose_sizes(recipe, data.hours), work.progress.say
    if data.problems:
        say(skipped_report(data.problems))
    shape = "the bundled network" if recipe.network.start == "bundled" else f"a network {sizes.width} wide"
    network = f", and {shape} for {sizes.epochs:.3g} epochs" * (engine == HYBRID)
    say(f"Training on {data.hours:.2f} hours: up to {sizes.senones} senones of {sizes.gaussians} Gaussians{network}.")
    trained = train_acoustics(data, recipe, sizes, with_network=engine == HYBRID)
    vocabulary, decision = data.vocabulary, DecisionConfig(recipe.calibration.threshold)
    model = Model(as_stored(trained.acoustics), vocabulary.units, vocabulary.dictionary, recipe.search, decision, {})
    return data, trained, model


def _calibrate(data: Prepared, trained: Trained, acoustics: Acoustics, recipe: Recipe) -> tuple[Trials, Calibration]:
    """For the engine that the acoustics make."""
    settings, weighed = recipe.calibration, WEIGHED[acoustics.engine]
    work = trained.work.given(
        code_version("confidence"), recipe.augment, recipe.search, settings.trials, settings.longest_list
    )
    simulator = Simulator(acoustics, data.vocabulary, recipe, data.held_out_noises)
    trials = {use: simulator.trials(work, trained.held_out, use, settings.trials) for use in ("entry", "sentence")}
    searches = SpotSimulator(acoustics, data.vocabulary, recipe, data.held_out_noises).searches(work, trained.held_out)
    calibration = fit_calibration(trials, weighed, settings.caution(acoustics.engine))
    calibration = with_spotting(calibration, searches, weighed["spot"], settings.threshold)
    if acoustics.network:
        enrolments = EnrolmentSimulator(acoustics, recipe, data.held_out_noises)
        calibration = with_enrolment(calibration, work.stage("enrolments", lambda: enrolments.trials(trained.held_out)))
    return trials, calibration


def skipped_report(problems: Sequence[str]) -> str:
    more = [f"and {len(problems) - _MOST_SHOWN} more"] * (len(problems) > _MOST_SHOWN)
    return "\n  ".join([f"Skipped {len(problems)} of the recordings:", *problems[:_MOST_SHOWN], *more])
