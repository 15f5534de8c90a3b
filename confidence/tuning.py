"""Fitting a calibration's scale, shift and threshold to a user's own scored trials."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context

import numpy as np

from confidence.calibration import Sigmoid, logistic_regression
from confidence.decision import CONFIDENCE_DIGITS, Tuning
from confidence.evidence import Array
from confidence.fusion import Curve
from confidence.metrics import accepted_weights, calibration_error, threshold_for
from confidence.numerics import sigmoid
from confidence.trials import Outcomes, Trial, scores_of

_FOLDS = 5
_UNCHANGED = np.array([1.0, 0.0])  # scale and shift of the log odds
_STIFFNESS = np.diag([10.0, 1.0])  # with few clips, the calibration stays near the model's own
_LEAST_SCALE = 0.05
_LEAST_THRESHOLD = 1e-6
_ABOVE_ROUNDING = 1 + 2e-5  # a confidence may be rounded up to its six digits
_WIDEST_LOG_ODDS = 30.0
_ROUNDING_UP = Context(prec=CONFIDENCE_DIGITS, rounding=ROUND_CEILING)


@dataclass(frozen=True)
class OperatingPoint:
    """A threshold and its rates. They are cross-validated: no trial is judged by a threshold that it helped to set."""

    wanted: float  # the rate of false accepts
    threshold: float
    correct_accepts: float  # of the trials in the vocabulary
    false_accepts: float  # of all the others
    calibration_error: float


def fit_tuning(trials: Sequence[Trial], false_accepts: float) -> Tuning:
    """The tuning for scores that are log odds.

    Its threshold accepts that share of the trials outside the vocabulary.
    """
    outcomes, log_odds = Outcomes.of(trials), scores_of(trials)
    heard = np.isfinite(log_odds)
    design = np.column_stack([log_odds[heard], np.ones(heard.sum())])
    fitted = logistic_regression(design, outcomes.correct[heard], np.ones(len(design)), _STIFFNESS, _UNCHANGED)
    scale, shift = fitted.tolist()
    scale = max(scale, _LEAST_SCALE)
    unwanted = sigmoid(scale * log_odds[~outcomes.in_vocabulary] + shift)
    threshold = threshold_for(unwanted, false_accepts) * _ABOVE_ROUNDING
    return Tuning(float(np.clip(threshold, _LEAST_THRESHOLD, 1)), scale, shift)


def operating_point(trials: Sequence[Trial], false_accepts: float) -> OperatingPoint:
    """What `fit_tuning` gives for that rate. Folds are whole speakers, if there are enough."""
    outcomes, log_odds = Outcomes.of(trials), scores_of(trials)
    names, speakers = np.unique([trial.speaker for trial in trials], return_inverse=True)
    groups = speakers if len(names) >= _FOLDS else np.random.default_rng(0).permutation(len(trials))
    confidences, accepted = np.zeros(len(trials)), np.zeros(len(trials), bool)
    for fold in (groups % _FOLDS == number for number in range(_FOLDS)):
        tuning = fit_tuning([trials[index] for index in np.flatnonzero(~fold).tolist()], false_accepts)
        confidences[fold] = sigmoid(tuning.scale * log_odds[fold] + tuning.shift)
        accepted[fold] = confidences[fold] >= tuning.threshold
    return OperatingPoint(
        wanted=false_accepts,
        threshold=fit_tuning(trials, false_accepts).threshold,
        correct_accepts=(accepted & outcomes.correct).sum() / outcomes.in_vocabulary.sum(),
        false_accepts=accepted[~outcomes.in_vocabulary].mean(),
        calibration_error=calibration_error(outcomes.correct, confidences),
    )


def trade_off_curve(trials: Sequence[Trial]) -> tuple[Array, Array]:
    """The two rates of an `OperatingPoint` at every threshold, from the loosest, without cross-validation."""
    outcomes = Outcomes.of(trials)
    unwanted = ~outcomes.in_vocabulary
    thresholds, (false, correct) = accepted_weights(scores_of(trials), np.ones(len(trials)), unwanted, outcomes.correct)
    finite = np.flatnonzero(np.isfinite(thresholds))[::-1]
    return false[finite] / unwanted.sum(), correct[finite] / outcomes.in_vocabulary.sum()


def sigmoid_curve(trials: Sequence[Trial]) -> Curve:
    """The curve from a raw measure's scores to log odds. A sigmoid has two parameters, which a few trials can bear."""
    scores = scores_of(trials)
    heard = np.isfinite(scores)
    fitted = Sigmoid.fit(Outcomes.of(trials).correct[heard], scores[heard])
    reach = _WIDEST_LOG_ODDS / fitted.slope
    return Curve((fitted.centre - reach, fitted.centre + reach), (-_WIDEST_LOG_ODDS, _WIDEST_LOG_ODDS))


def spotting_threshold(trials: Sequence[Trial], rate: float, hours: float, lowest: float) -> float:
    """The threshold on confidences for that rate of false alarms an hour, and at least `lowest`."""
    cut = threshold_for(scores_of(trials)[~Outcomes.of(trials).in_vocabulary], rate, hours)
    return min(max(float(_ROUNDING_UP.create_decimal(repr(cut))), lowest), 1.0)
