"""Sums of probabilities that are given as logarithms, compiled."""

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel

_NEGLIGIBLE = -20.0  # a term this far behind the best adds nothing in single precision
_LANES = 64


@kernel
def sum_gaussians(terms: Array, best: Array, sums: Array) -> None:
    """From (frames, Gaussians, mixtures) log densities, fill in two (frames, mixtures) arrays: each mixture's best,
    and the sum of its densities relative to that. Mixtures come last, so that the inner loops vectorize."""
    frames, gaussians, count = terms.shape
    for frame in range(frames):
        top, total = best[frame], sums[frame]
        for i in range(count):
            top[i] = terms[frame, 0, i]
            total[i] = 0
        for gaussian in range(1, gaussians):
            row = terms[frame, gaussian]
            for i in range(count):
                top[i] = row[i] if row[i] > top[i] else top[i]
        for gaussian in range(gaussians):
            row = terms[frame, gaussian]
            for i in range(count):
                total[i] += _exp(row[i] - top[i])


@kernel
def log_posteriors(logits: Array) -> Array:
    """The log softmax of each row, in single precision. NumPy would take six passes for it."""
    result = np.empty(logits.shape, np.float32)
    for index in range(len(logits)):
        row, out = logits[index], result[index]
        best = _largest(row)
        total = np.float32(0)
        for i in range(len(row)):
            total += _exp(row[i] - best)
        log_total = best + np.log(total)
        for i in range(len(row)):
            out[i] = row[i] - log_total
    return result


@kernel
def _largest(row: Array) -> np.float32:
    """A running maximum of floats does not vectorize, but one for each of several lanes does."""
    lanes = np.full(_LANES, -np.inf, np.float32)
    for first in range(0, len(row), _LANES):
        part = row[first : first + _LANES]
        for i in range(len(part)):
            lanes[i] = part[i] if part[i] > lanes[i] else lanes[i]
    return np.float32(lanes.max())


@kernel
def _exp(value: np.float32) -> np.float32:
    """exp() of a value up to 0, as exp(value / 16) ** 16 by a power series. numba's own is not vectorized."""
    floor, one = np.float32(_NEGLIGIBLE), np.float32(1)
    small = (value if value > floor else floor) * np.float32(1 / 16)
    result = one + small * np.float32(1 / 5)
    result = one + small * np.float32(1 / 4) * result
    result = one + small * np.float32(1 / 3) * result
    result = one + small * np.float32(1 / 2) * result
    result = one + small * result
    result *= result
    result *= result
    result *= result
    return np.float32(result * result)
