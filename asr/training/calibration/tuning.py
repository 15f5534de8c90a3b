"""Fitting a model's calibration and threshold to a user's own labelled clips."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from asr.acoustic.model import Model
from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.decoding.engine import Engine
from asr.decoding.outcomes import LISTED
from asr.errors import SaysoError
from confidence import Fusion, Sigmoid
from confidence.calibration import logistic_regression
from confidence.decision import FUSION, Tuning, observe
from confidence.fusion import Curve
from confidence.metrics import calibration_error, threshold_for
from confidence.numerics import sigmoid

_FOLDS = 5
_UNCHANGED = np.array([1.0, 0.0])  # scale and shift of the log odds
_STIFFNESS = np.diag([10.0, 1.0])  # with few clips, the calibration stays near the model's own
_LEAST_SCALE = 0.05
_FEWEST_OF_A_KIND = 2
_ERRORS_WANTED = 5  # a rate says little until this many errors are expected
_LISTED_WANTED = 30
_WIDEST_LOG_ODDS = 30.0
_SURE_LOG_ODDS = 2.2  # a probability of 0.9
_SUSPECT_SHARE = 0.15  # of the unlisted clips, which may be that sure before the labels are in doubt
_MOST_NAMED = 5


@dataclass(frozen=True)
class Trials:
    """Each array has an item for each clip."""

    log_odds: Array  # before any tuning; -inf without a hypothesis
    right: Array
    listed: Array
    speakers: Array

    def __post_init__(self) -> None:
        if min(self.right.sum(), (~self.listed).sum()) < _FEWEST_OF_A_KIND:
            raise SaysoError(
                f"tuning needs clips of listed entries and clips of other things, but {self.right.sum()} listed ones "
                f"were recognized and {(~self.listed).sum()} are unlisted"
            )


class TrialRun(NamedTuple):
    trials: Trials
    new_fusion: Fusion | None  # for a measure that the model had no calibration for
    warnings: list[str]


@dataclass(frozen=True)
class OperatingPoint:
    """`right` and `let_in` are cross-validated: no clip is judged by a threshold that it helped to set."""

    wanted: float
    threshold: float
    right: float
    let_in: float
    calibration_error: float


def run_trials(engine: Engine, utterances: Sequence[Utterance]) -> TrialRun:
    name, calibration, referee = engine.decide_by, engine.model.calibration, engine.referee()
    is_new = name != FUSION and name not in calibration.fusions
    non_speech = engine.overrides.non_speech if engine.overrides else ()
    rows, warnings, suspects = [], [], []
    for utterance in utterances:
        try:
            if utterance.text is None:
                raise SaysoError(f"{utterance.name}: no transcript")
            hearing = engine.hear(utterance.samples(engine.sample_rate))
        except SaysoError as error:
            warnings.append(f"skipped {error}")
            continue
        outcome, score = referee.outcome(utterance.without(non_speech).words, hearing.decoding), -np.inf
        if hearing.decoding and is_new:
            score = observe(hearing.evidence, [name], (), calibration.options).whole[name]
        elif hearing.decoding:
            score = engine.verdict(hearing).log_odds
            if outcome not in LISTED and score > _SURE_LOG_ODDS:
                suspects.append(f"{utterance.name} ({utterance.text!r}, heard as {hearing.decoding.text!r})")
        rows.append((score, outcome == "right", outcome in LISTED, utterance.speaker))
    if not rows:
        raise SaysoError("\n  ".join(["no usable recording with a transcript to tune on", *warnings]))
    trials = Trials(*map(np.array, zip(*rows, strict=True)))
    if len(suspects) > max(_SUSPECT_SHARE * (~trials.listed).sum(), 1):
        doubt = f"{len(suspects)} clips whose transcripts are not listed sound like listed entries; check their text:"
        warnings.append("\n  ".join([doubt, *suspects[:_MOST_NAMED]]))
    return _with_new_fusion(name, trials, warnings) if is_new else TrialRun(trials, None, warnings)


def tuned_model(model: Model, engine: Engine, run: TrialRun, false_accepts: float) -> Model:
    """`model` is the whole of the engine's."""
    calibrations, calibration = dict(model.calibrations), engine.model.calibration
    if run.new_fusion:
        fusions = calibration.fusions | {engine.decide_by: {"entry": run.new_fusion}}
        calibrations[engine.model.acoustics.engine] = replace(calibration, fusions=fusions)
    tunings = model.decision.tunings | {engine.tuning_name: fit_tuning(run.trials, false_accepts)}
    return replace(model, decision=replace(model.decision, tunings=tunings), calibrations=calibrations)


def fit_tuning(trials: Trials, false_accepts: float, chosen: Array | bool = True) -> Tuning:
    heard = chosen & np.isfinite(trials.log_odds)
    design = np.column_stack([trials.log_odds[heard], np.ones(heard.sum())])
    scale, shift = logistic_regression(
        design, trials.right[heard], np.ones(len(design)), _STIFFNESS, _UNCHANGED
    ).tolist()
    scale = max(scale, _LEAST_SCALE)
    unlisted = sigmoid(scale * trials.log_odds[chosen & ~trials.listed] + shift)
    # A step above the cut, since confidences are rounded to six digits.
    return Tuning(float(np.clip(threshold_for(unlisted, false_accepts) * (1 + 2e-5), 1e-6, 1)), scale, shift)


def trade_off(trials: Trials, rates: Sequence[float]) -> list[OperatingPoint]:
    names, speaker = np.unique(trials.speakers, return_inverse=True)
    groups = speaker if len(names) >= _FOLDS else np.random.default_rng(0).permutation(len(speaker))
    points = []
    for rate in rates:
        confidences, accepted = np.zeros(len(groups)), np.zeros(len(groups), bool)
        for fold in (groups % _FOLDS == number for number in range(_FOLDS)):
            tuning = fit_tuning(trials, rate, ~fold)
            confidences[fold] = sigmoid(tuning.scale * trials.log_odds[fold] + tuning.shift)
            accepted[fold] = confidences[fold] >= tuning.threshold
        point = OperatingPoint(
            wanted=rate,
            threshold=fit_tuning(trials, rate).threshold,
            right=(accepted & trials.right).sum() / trials.listed.sum(),
            let_in=accepted[~trials.listed].mean(),
            calibration_error=calibration_error(trials.right, confidences),
        )
        points.append(point)
    return points


def trade_off_curve(trials: Trials) -> tuple[Array, Array]:
    """At every threshold: the share of unlisted clips let in, and of listed ones right."""
    cuts = np.unique(trials.log_odds[np.isfinite(trials.log_odds)])[:, None]
    let_in = (trials.log_odds[~trials.listed] >= cuts).mean(axis=1)
    return let_in, (trials.log_odds[trials.right] >= cuts).sum(axis=1) / trials.listed.sum()


def shortfalls(trials: Trials, false_accepts: float) -> list[str]:
    wanted = int(np.ceil(_ERRORS_WANTED / false_accepts))
    unlisted, listed = (~trials.listed).sum(), trials.listed.sum()
    warnings = []
    if unlisted < wanted:
        warnings.append(f"{unlisted} unlisted clips are too few to set a rate of {false_accepts:.1%}; record {wanted}")
    if listed < _LISTED_WANTED:
        warnings.append(f"{listed} listed clips are too few for steady figures; record {_LISTED_WANTED} or more")
    return warnings


def _with_new_fusion(measure: str, raw: Trials, warnings: list[str]) -> TrialRun:
    """Mengusoglu's sigmoid has two parameters, which a few clips can bear."""
    heard = np.isfinite(raw.log_odds)
    if raw.right[heard].all():
        raise SaysoError("no unlisted clip was heard as speech, so the measure cannot be calibrated; add some words")
    fitted = Sigmoid.fit(raw.right[heard], raw.log_odds[heard])
    reach = _WIDEST_LOG_ODDS / fitted.slope
    curve = Curve((fitted.centre - reach, fitted.centre + reach), (-_WIDEST_LOG_ODDS, _WIDEST_LOG_ODDS))
    log_odds = np.where(heard, list(map(curve, raw.log_odds)), -np.inf)
    return TrialRun(replace(raw, log_odds=log_odds), Fusion(0.0, {measure: curve}), warnings)
