"""Figures of merit of scored trials, for many weighings of the trials at once."""

from typing import Literal, NamedTuple

import numpy as np

from asr.arrays import Array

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
_LET_IN = {"right_at_5": 0.05, "right_at_30": 0.3}
_ROUNDING = 1e-9


class Kinds(NamedTuple):
    """Each has an item for each trial. A trial that is neither listed nor unlisted holds no speech."""

    right: Array
    listed: Array
    unlisted: Array


def sign(metric: Metric) -> int:
    """1 if more is better."""
    return -1 if metric.startswith("eer") or metric == "least_error" else 1


def merit(metric: Metric, kinds: Kinds, scores: Array, threshold: float, weights: Array) -> Array:
    """A percentage for each row of (weighings, trials) weights; NaN if the trials lack a kind that it needs."""
    wanted, unwanted = _sides(metric, kinds)
    if not wanted.any() or not unwanted.any():
        return np.full(len(weights), np.nan)
    if metric == "rejected":
        return np.asarray(100 * (weights @ (unwanted & (scores < threshold))) / (weights @ unwanted))
    if metric == "accuracy":
        return np.asarray(100 * (weights @ (wanted & (scores >= threshold))) / (weights @ kinds.listed))

    kept, let_in = _accepted(scores, weights, wanted, unwanted)
    all_wanted, all_unwanted = kept[:, -1:], let_in[:, -1:]
    if metric == "least_error":
        return np.asarray(100 * ((all_wanted - kept + let_in) / (all_wanted + all_unwanted)).min(axis=1))
    if metric in _LET_IN:
        is_allowed = let_in / all_unwanted <= _LET_IN[metric] + _ROUNDING
        return np.asarray(100 * (kept * is_allowed).max(axis=1) / (weights @ kinds.listed))
    return 100 * _crossing(let_in / all_unwanted, 1 - kept / all_wanted)


def _sides(metric: Metric, kinds: Kinds) -> tuple[Array, Array]:
    """The trials that should score high, and those that should score low."""
    misheard = kinds.listed & ~kinds.right
    if metric in ("eer", "least_error", "accuracy"):
        return kinds.right, ~kinds.right
    if metric == "eer_misheard":
        return kinds.right, misheard
    if metric == "eer_cause":
        return kinds.unlisted, misheard
    return kinds.right, kinds.unlisted


def _accepted(scores: Array, weights: Array, *sides: Array) -> list[Array]:
    """For each side, (weighings, thresholds): its weight at or above each threshold, from the strictest."""
    order = np.argsort(-scores, kind="stable")
    ends_a_tie = np.append(scores[order][1:] != scores[order][:-1], True)
    ordered = weights.take(order, axis=1)
    sums = (np.cumsum(ordered * side[order], axis=1)[:, ends_a_tie] for side in sides)
    return [np.pad(accepted, ((0, 0), (1, 0))) for accepted in sums]


def _crossing(false_accepts: Array, false_rejects: Array) -> Array:
    """In each row, where the line through the points has as many of the one as of the other."""
    gaps, rows = false_accepts - false_rejects, np.arange(len(false_accepts))
    after = (gaps >= 0).argmax(axis=1)
    before = after - 1
    share = gaps[rows, before] / (gaps[rows, before] - gaps[rows, after])
    return np.asarray(false_accepts[rows, before] + share * (false_accepts[rows, after] - false_accepts[rows, before]))
