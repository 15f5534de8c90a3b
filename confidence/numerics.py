"""Logarithms and exponentials that stay finite."""

import math
from collections.abc import Sequence

import numpy as np

from confidence.evidence import Array

_TINY = 1e-30
_NEGLIGIBLE = -60.0  # below this a float32 exp() gives denormals, which are slow


def safe_log(values: Array) -> Array:
    return np.asarray(np.log(np.maximum(values, _TINY)))


def safe_exp(values: Array) -> Array:
    raised: Array = np.asarray(np.maximum(values, _NEGLIGIBLE))
    return np.asarray(np.exp(raised, out=raised))


def log_sum_exp(scores: Array) -> Array:
    """Along the last axis."""
    best = scores.max(axis=-1)
    return np.asarray(best + np.log(safe_exp(scores - best[..., None]).sum(axis=-1)))


def log_softmax(scores: Array) -> Array:
    """Log scores, normalized along the last axis."""
    shifted: Array = scores - scores.max(axis=-1, keepdims=True)
    shifted -= np.log(safe_exp(shifted).sum(axis=-1, keepdims=True))
    return shifted


def softmax(scores: Array) -> Array:
    """Log scores as shares of 1, along the last axis."""
    shares = safe_exp(scores - scores.max(axis=-1, keepdims=True))
    shares /= shares.sum(axis=-1, keepdims=True)
    return shares


def log_probability_of(log_odds: float) -> float:
    return min(log_odds, 0) - math.log1p(math.exp(-abs(log_odds)))


def log_odds_of(log_probability: float) -> float:
    return log_probability - math.log(max(-math.expm1(log_probability), 1e-300))


def sigmoid(values: Array | float) -> Array:
    return np.asarray(0.5 + 0.5 * np.tanh(np.asarray(values) / 2))


def entropy(log_posteriors: Array) -> Array:
    """Along the last axis."""
    return np.asarray(-(safe_exp(log_posteriors) * log_posteriors).sum(axis=-1))


def against_all(log_odds: Sequence[float]) -> float:
    """The log odds against any of several exclusive alternatives, from those against each."""
    least = min(log_odds)
    return least - math.log(sum(math.exp(least - odds) for odds in log_odds))
