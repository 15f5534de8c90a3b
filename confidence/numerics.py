"""Logarithms and exponentials that stay finite."""

import numpy as np

from confidence.evidence import Array

_TINY = 1e-30
_NEGLIGIBLE = -60.0  # below this a float32 exp() gives denormals, which are slow


def safe_log(values: Array) -> Array:
    return np.asarray(np.log(np.maximum(values, _TINY)))


def safe_exp(values: Array) -> Array:
    return np.asarray(np.exp(np.maximum(values, _NEGLIGIBLE)))


def log_sum_exp(scores: Array) -> Array:
    """Along the last axis."""
    best = scores.max(axis=-1)
    return np.asarray(best + np.log(safe_exp(scores - best[..., None]).sum(axis=-1)))


def sigmoid(values: Array | float) -> Array:
    return np.asarray(0.5 + 0.5 * np.tanh(np.asarray(values) / 2))


def entropy(log_posteriors: Array) -> Array:
    """Along the last axis."""
    return np.asarray(-(safe_exp(log_posteriors) * log_posteriors).sum(axis=-1))
