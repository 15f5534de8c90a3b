"""How well scores tell correct hypotheses (label 1) from wrong ones. A score at or above a threshold is accepted."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any

import numpy as np

from confidence.evidence import Array

NORMAL_95 = 1.96  # standard errors on each side of a 95% interval
ROUNDING = 1e-9  # a rate that is this near its limit is within it
_BINS = 10
_CLIP = 1e-12


def roc_points(labels: Any, scores: Any) -> tuple[Array, Array, Array]:
    """Rates of false accepts and of true accepts, and their thresholds, from the strictest to the loosest."""
    correct, values = checked_trials(labels, scores)
    thresholds, (false, true) = accepted_weights(values, np.ones(len(values)), ~correct, correct)
    return false / false[-1], true / true[-1], thresholds


def accepted_weights(scores: Array, weights: Array, *sides: Array) -> tuple[Array, list[Array]]:
    """Every threshold from the strictest, and the weight of each side's trials that it accepts.

    A side is a mask over the trials. `weights` may have several rows, and so then has each side's result.
    """
    order = np.argsort(-scores, kind="stable")
    ranked = scores[order]
    ends_a_tie = np.append(ranked[1:] != ranked[:-1], True)
    ordered = weights.take(order, axis=-1)
    sums = (np.cumsum(ordered * side[order], axis=-1)[..., ends_a_tie] for side in sides)
    return np.append(np.inf, ranked[ends_a_tie]), [np.insert(accepted, 0, 0, axis=-1) for accepted in sums]


def det_points(labels: Any, scores: Any, normal_deviates: bool = False) -> tuple[Array, Array, Array]:
    """Rates of false accepts and of false rejects, or their normal deviates, and their thresholds."""
    false_accepts, true_accepts, thresholds = roc_points(labels, scores)
    scale = probit if normal_deviates else np.asarray
    return scale(false_accepts), scale(1 - true_accepts), thresholds


def probit(rates: Any) -> Array:
    return np.asarray(np.vectorize(NormalDist().inv_cdf, otypes=[float])(np.clip(rates, 1e-6, 1 - 1e-6)))


def equal_error_rate(labels: Any, scores: Any) -> float:
    """The rate where the line through the DET points has as many false accepts as false rejects."""
    false_accepts, false_rejects, _ = det_points(labels, scores)
    return float(equal_errors(false_accepts[None], false_rejects[None])[0])


def equal_errors(false_accepts: Array, false_rejects: Array) -> Array:
    """The equal error rate of each row of (curves, thresholds) DET points."""
    gaps, rows = false_accepts - false_rejects, np.arange(len(false_accepts))
    first_above = (gaps > 0).argmax(axis=1)
    before, after = (rows, first_above - 1), (rows, first_above)
    slope = (false_accepts[after] - false_accepts[before]) / (gaps[after] - gaps[before])
    return np.asarray(false_accepts[before] - slope * gaps[before])


def error_rates(labels: Any, scores: Any, threshold: float) -> tuple[float, float]:
    """The share of wrong hypotheses accepted, and of correct ones rejected."""
    correct, values = checked_trials(labels, scores)
    return float((values[~correct] >= threshold).mean()), float((values[correct] < threshold).mean())


def threshold_for(wrong_scores: Any, rate: float, exposure: float | None = None) -> float:
    """The lowest threshold that accepts at most `rate * exposure` of the scores, or -inf if all may pass.

    By default the exposure is their number, so the rate is a share of them. For false alarms it is the hours.
    """
    ranked = np.sort(wrong_scores)[::-1].astype(float)
    allowed = int(rate * (len(ranked) if exposure is None else exposure) + ROUNDING)
    return float(np.nextafter(ranked[allowed], np.inf)) if allowed < len(ranked) else -np.inf


def error_against_rejection(labels: Any, scores: Any) -> tuple[Array, Array]:
    """At each threshold: the share of all hypotheses rejected, and the share wrongly accepted or rejected."""
    false_accepts, false_rejects, _ = det_points(labels, scores)
    share = np.mean(labels)
    rejected = share * false_rejects + (1 - share) * (1 - false_accepts)
    return rejected[::-1], (share * false_rejects + (1 - share) * false_accepts)[::-1]


def normalized_cross_entropy(labels: Any, confidences: Any) -> float:
    """The NCE: 1 for perfect confidences, 0 for always giving the share that is correct, below 0 for worse."""
    correct, values = checked_trials(labels, _probabilities(confidences))
    share = correct.mean()
    baseline = -share * np.log(share) - (1 - share) * np.log(1 - share)
    return float(1 + np.log(np.maximum(np.where(correct, values, 1 - values), _CLIP)).mean() / baseline)


def calibration_error(labels: Any, confidences: Any, weights: Any = None) -> float:
    """The gap between confidence and the share correct, in ten bins, each weighed by its trials."""
    correct, values = checked_trials(labels, _probabilities(confidences), both=False)
    shares = np.ones(len(values)) if weights is None else np.asarray(weights, float)
    bins = np.minimum((values * _BINS).astype(int), _BINS - 1)
    return float(np.abs(np.bincount(bins, shares * (values - correct))).sum() / shares.sum())


def bootstrap_interval(
    metric: Callable[[Array, Array], float],
    labels: Any,
    scores: Any,
    speakers: Any,
    level: float = 0.95,
    rounds: int = 1000,
    seed: int = 0,
) -> tuple[float, float]:
    """A percentile interval from drawing whole speakers, whose trials are not independent of each other."""
    correct, values = np.asarray(labels), np.asarray(scores)
    if len(speakers) != len(correct):
        raise ValueError(f"{len(speakers)} speakers for {len(correct)} labels")
    metric(correct, values)
    draws = (rows for rows in resample_speakers(speakers, rounds, seed) if len(np.unique(correct[rows])) > 1)
    low, high = np.quantile([metric(correct[rows], values[rows]) for rows in draws], [(1 - level) / 2, (1 + level) / 2])
    return float(low), float(high)


def wilson_interval(share: float, count: float) -> tuple[float, float]:
    """The 95% interval of a share of `count` independent trials."""
    weight = NORMAL_95**2 / count
    centre = (share + weight / 2) / (1 + weight)
    reach = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return max(centre - reach, 0), min(centre + reach, 1)


def resample_speakers(speakers: Any, rounds: int, seed: int) -> list[Array]:
    """The trials of each round. With a single speaker, trials are drawn one by one."""
    names, owner = np.unique(speakers, return_inverse=True)
    owner = owner if len(names) > 1 else np.arange(len(owner))
    count = owner.max() + 1
    times = np.random.default_rng(seed).multinomial(count, np.full(count, 1 / count), rounds)
    return [np.repeat(np.arange(len(owner)), drawn[owner]) for drawn in times]


def checked_trials(labels: Any, scores: Any, both: bool = True) -> tuple[Array, Array]:
    given, values = np.asarray(labels), np.asarray(scores, float)
    if given.ndim != 1 or given.shape != values.shape or not len(given):
        raise ValueError(f"labels and scores must be two lists of one length, not {given.shape} and {values.shape}")
    correct = given == 1
    if not (correct | (given == 0)).all() or np.isnan(values).any():
        raise ValueError("labels must be 0 or 1, and scores must be numbers")
    if both and not 0 < correct.sum() < len(correct):
        raise ValueError("both correct and wrong hypotheses are needed")
    return correct, values


def finite_trials(labels: Any, scores: Any, name: str = "scores") -> tuple[Array, Array]:
    """The same for fitting a curve, which has no place for an infinite score."""
    correct, values = checked_trials(labels, scores)
    if not np.isfinite(values).all():
        trial = int(np.isfinite(values).argmin())
        raise ValueError(f"`{name}` must be finite, but item {trial} is {values[trial]}; leave that trial out")
    return correct, values


def _probabilities(confidences: Any) -> Array:
    values = np.asarray(confidences, float)
    if ((values < 0) | (values > 1)).any():
        raise ValueError("confidences must lie between 0 and 1")
    return values
