"""The last stage of training: every use is simulated on held-out speech, and `confidence` fits the trials."""

from asr.engines.engine import Engine
from asr.errors import SaysoError
from asr.jobs.versions import code_version
from asr.training.calibration.enrolments import EnrolmentSimulator
from asr.training.calibration.spotting import SpotSimulator
from asr.training.calibration.utterances import UtteranceSimulator
from asr.training.data.preparation import Prepared
from asr.training.recipe import Recipe
from confidence.decision import Calibration
from confidence.extraction import feature_names
from confidence.fitting import fit_calibration, has_both_kinds
from confidence.trials import Trial
from confidence.uses import Use


def calibrate(engine: Engine, data: Prepared, recipe: Recipe) -> tuple[list[Trial], Calibration]:
    """The engine's trials, and its calibration. The held-out shards must be aligned."""
    work, held_out, settings = data.work, data.held_out, recipe.calibration
    work = work.given(code_version("confidence"), recipe.augment, recipe.search, settings.trials, settings.longest_list)
    setting = engine, data.vocabulary, recipe, data.held_out_noises
    trials = UtteranceSimulator(*setting).trials(work, held_out)
    if not has_both_kinds([trial for trial in trials if trial.use is Use.ENTRY]):
        raise SaysoError("rejection cannot be calibrated: record at least two different words, ten times each")
    spots, hours = SpotSimulator(*setting).trials(work, held_out)
    trials += spots
    if engine.uses_network:  # templates are the network's
        trials += EnrolmentSimulator(*setting).trials(work, held_out)
    names = feature_names(engine.extra_features)
    return trials, fit_calibration(trials, names, settings.threshold, hours, settings.caution(engine.name))
