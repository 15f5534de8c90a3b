"""The metrics of a task with speech out of its vocabulary, in percent, for many weighings of its trials at once."""

from typing import Literal

import numpy as np

from confidence.evidence import Array
from confidence.metrics import ROUNDING, accepted_weights, equal_errors
from confidence.trials import Outcomes

Metric = Literal[
    "eer",
    "eer_unlisted",
    "eer_misheard",
    "eer_cause",
    "rejected",
    "accuracy",
    "right_at_5",
    "right_at_30",
    "least_error",
]
METRIC_NAMES: dict[Metric, str] = {
    "eer": "equal error rate",
    "eer_unlisted": "EER against unlisted speech",
    "eer_misheard": "EER against misrecognitions",
    "eer_cause": "EER of unlisted speech against misrecognitions",
    "rejected": "unlisted speech rejected",
    "accuracy": "accuracy kept",
    "right_at_5": "right at 5% let in",
    "right_at_30": "right at 30% let in",
    "least_error": "least classification error",
}
_FALSE_ACCEPTS = {"right_at_5": 0.05, "right_at_30": 0.3}
_ACCURACY_LOSS = 0.01


def sign(metric: Metric) -> int:
    """1 if more is better, and otherwise -1."""
    return -1 if metric.startswith("eer") or metric == "least_error" else 1


def metric_value(metric: Metric, outcomes: Outcomes, scores: Array, threshold: float = 0.0) -> float:
    """A metric with every trial counted once. Only `rejected` and `accuracy` read the threshold."""
    return float(metric_values(metric, outcomes, scores, threshold, np.ones((1, len(scores))))[0])


def metric_values(metric: Metric, outcomes: Outcomes, scores: Array, threshold: float, weights: Array) -> Array:
    """A percentage for each row of (weighings, trials) weights; NaN if the trials lack a kind that it needs."""
    wanted, unwanted = _sides(metric, outcomes)
    if not wanted.any() or not unwanted.any():
        return np.full(len(weights), np.nan)
    if metric == "rejected":
        return np.asarray(100 * (weights @ (unwanted & (scores < threshold))) / (weights @ unwanted))
    if metric == "accuracy":
        return np.asarray(100 * (weights @ (wanted & (scores >= threshold))) / (weights @ outcomes.in_vocabulary))

    _, (kept, false_accepts) = accepted_weights(scores, weights, wanted, unwanted)
    all_wanted, all_unwanted = kept[:, -1:], false_accepts[:, -1:]
    if metric == "least_error":
        return np.asarray(100 * ((all_wanted - kept + false_accepts) / (all_wanted + all_unwanted)).min(axis=1))
    if metric in _FALSE_ACCEPTS:
        is_allowed = false_accepts / all_unwanted <= _FALSE_ACCEPTS[metric] + ROUNDING
        return np.asarray(100 * (kept * is_allowed).max(axis=1) / (weights @ outcomes.in_vocabulary))
    return 100 * equal_errors(false_accepts / all_unwanted, 1 - kept / all_wanted)


def _sides(metric: Metric, outcomes: Outcomes) -> tuple[Array, Array]:
    """The trials that should score high, and those that should score low."""
    misrecognized = outcomes.in_vocabulary & ~outcomes.correct
    if metric in ("eer", "least_error", "accuracy"):
        return outcomes.correct, ~outcomes.correct
    if metric == "eer_misheard":
        return outcomes.correct, misrecognized
    if metric == "eer_cause":
        return outcomes.oov, misrecognized
    return outcomes.correct, outcomes.oov


def careful_threshold(outcomes: Outcomes, scores: Array) -> float:
    """The strictest threshold that costs less than one point of accuracy."""
    ranked = np.sort(scores[outcomes.correct])
    lost = int(np.ceil(_ACCURACY_LOSS * outcomes.in_vocabulary.sum())) - 1
    return float(ranked[min(max(lost, 0), len(ranked) - 1)])
