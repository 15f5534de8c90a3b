"""Diagonal Gaussian mixtures, all scored by one matrix product."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from asr.acoustic.gemm import PackedMatrix
from asr.arrays import Array
from asr.compiling import kernel

_NEGLIGIBLE = -20.0  # a Gaussian this far behind the best of its mixture adds nothing in single precision
_BLOCK_CELLS = 200_000  # of frames by Gaussians, so that a block stays in the processor's cache
_FEWEST_BLOCK_FRAMES = 64
_KEPT_MATRICES = 4


@dataclass(frozen=True)
class Mixtures:
    """A set of diagonal Gaussian mixtures. One with fewer Gaussians than the largest has zero weights for the rest."""

    weights: Array  # (mixtures, Gaussians)
    means: Array  # (mixtures, Gaussians, features)
    variances: Array

    def __len__(self) -> int:
        return len(self.weights)

    def subset(self, mixtures: Array) -> "Mixtures":
        return Mixtures(self.weights[mixtures], self.means[mixtures], self.variances[mixtures])

    @classmethod
    def joined(cls, parts: Sequence["Mixtures"]) -> "Mixtures":
        return cls(*map(np.concatenate, zip(*((p.weights, p.means, p.variances) for p in parts), strict=True)))

    def moved(self, offset: Array) -> "Mixtures":
        """The same mixtures, for features to which `offset` is added."""
        return replace(self, means=(self.means + offset).astype(np.float32))

    @cached_property
    def coefficients(self) -> Array:
        """(Gaussians, mixtures, 2 * features + 1): a weighted log density is their product with `expand(frame)`."""
        count, gaussians, features = self.means.shape
        coefficients = np.empty((gaussians, count, 2 * features + 1), np.float32)
        log_weights = np.where(self.weights > 0, np.log(np.maximum(self.weights, 1e-30)), -1e10)
        for gaussian, own in enumerate(coefficients):
            means, variances = self.means[:, gaussian], self.variances[:, gaussian]
            precisions = 1 / variances
            own[:, :features] = means * precisions
            own[:, features:-1] = -0.5 * precisions
            own[:, -1] = -0.5 * (means**2 * precisions + np.log(2 * np.pi * variances)).sum(axis=1)
            own[:, -1] += log_weights[:, gaussian]
        return coefficients

    def log_likelihoods(self, features: Array, mixtures: Array | None = None) -> Array:
        """(frames, mixtures) for all of them, or for those asked for."""
        matrix = self._matrix(mixtures)
        gaussians, count = self.weights.shape[1], len(self if mixtures is None else mixtures)
        expanded = expand(features).astype(np.float32, copy=False)
        best, sums = np.empty((2, len(features), count), np.float32)
        block_frames = max(_BLOCK_CELLS // (gaussians * count), _FEWEST_BLOCK_FRAMES)
        for start in range(0, len(features), block_frames):
            block = slice(start, start + block_frames)
            _sum_gaussians((expanded[block] @ matrix).reshape(-1, gaussians, count), best[block], sums[block])
        return np.asarray(best + np.log(sums))

    def _matrix(self, mixtures: Array | None) -> PackedMatrix:
        """The packed coefficients of those mixtures.

        The latest few are kept, since a list or grammar asks for the same mixtures every time.
        """
        key = None if mixtures is None else np.asarray(mixtures, np.int64).tobytes()
        matrix = self._matrices.get(key)
        if matrix is None:
            chosen = self.coefficients if mixtures is None else self.coefficients.take(mixtures, axis=1)
            if len(self._matrices) >= _KEPT_MATRICES:
                self._matrices.clear()
            matrix = self._matrices[key] = PackedMatrix(chosen.reshape(-1, chosen.shape[2]).T)
        return matrix

    @cached_property
    def _matrices(self) -> dict[bytes | None, PackedMatrix]:
        return {}


def expand(features: Array) -> Array:
    return np.hstack([features, features**2, np.ones((len(features), 1), np.float32)])


@kernel
def _sum_gaussians(terms: Array, best: Array, sums: Array) -> None:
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
