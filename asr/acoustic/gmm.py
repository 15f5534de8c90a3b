"""Diagonal Gaussian mixtures, all scored by one matrix product."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from asr.acoustic.gemm import PackedMatrix
from asr.acoustic.log_sums import sum_gaussians
from asr.arrays import Array, remembered
from asr.compiling import kernel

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
        precisions = 1 / self.variances
        joined = np.concatenate([self.means * precisions, -0.5 * precisions, self._constants[..., None]], axis=2)
        return np.ascontiguousarray(joined.transpose(1, 0, 2), np.float32)

    @cached_property
    def _constants(self) -> Array:
        """(mixtures, Gaussians): the weighted log density at the origin."""
        constants = np.where(self.weights > 0, np.log(np.maximum(self.weights, 1e-30)), -1e10).astype(np.float32)
        for gaussian in range(constants.shape[1]):  # one at a time, to save memory
            means, variances = self.means[:, gaussian], self.variances[:, gaussian]
            constants[:, gaussian] -= 0.5 * (means**2 * (1 / variances) + np.log(2 * np.pi * variances)).sum(axis=1)
        return constants

    def log_likelihoods(self, features: Array, mixtures: Array | None = None) -> Array:
        """(frames, mixtures) for all of them, or for those asked for."""
        matrix = self._matrix(mixtures)
        gaussians, count = self.weights.shape[1], len(self if mixtures is None else mixtures)
        expanded = expand(features).astype(np.float32, copy=False)
        best, sums = np.empty((2, len(features), count), np.float32)
        block_frames = max(_BLOCK_CELLS // (gaussians * count), _FEWEST_BLOCK_FRAMES)
        for start in range(0, len(features), block_frames):
            block = slice(start, start + block_frames)
            sum_gaussians((expanded[block] @ matrix).reshape(-1, gaussians, count), best[block], sums[block])
        return np.asarray(best + np.log(sums))

    def _matrix(self, mixtures: Array | None) -> PackedMatrix:
        """The packed coefficients of those mixtures.

        The latest few are kept, since a list or grammar asks for the same mixtures every time.
        """
        key = None if mixtures is None else np.asarray(mixtures, np.int64).tobytes()
        return remembered(self._matrices, key, self._packed, _KEPT_MATRICES)

    def _packed(self, key: bytes | None) -> PackedMatrix:
        mixtures = np.arange(len(self)) if key is None else np.frombuffer(key, np.int64).copy()
        _, gaussians, features = self.means.shape
        matrix = PackedMatrix(2 * features + 1, gaussians * len(mixtures))
        means, variances = (np.ascontiguousarray(array, np.float32) for array in (self.means, self.variances))
        _pack_coefficients(means, variances, self._constants, mixtures, matrix.panels)
        return matrix

    @cached_property
    def _matrices(self) -> dict[bytes | None, PackedMatrix]:
        return {}


def expand(features: Array) -> Array:
    return np.hstack([features, features**2, np.ones((len(features), 1), np.float32)])


@kernel
def _pack_coefficients(means: Array, variances: Array, constants: Array, mixtures: Array, panels: Array) -> None:
    """Fill a packed matrix with the `coefficients` of those mixtures, a column for each Gaussian."""
    _, gaussians, features = means.shape
    width = panels.shape[2]
    precisions = np.empty(features, np.float32)
    for gaussian in range(gaussians):
        for index, mixture in enumerate(mixtures):
            panel, place = divmod(gaussian * len(mixtures) + index, width)
            mean, variance, column = means[mixture, gaussian], variances[mixture, gaussian], panels[panel, :, place]
            for i in range(features):
                precisions[i] = np.float32(1) / variance[i]
            for i in range(features):
                column[i] = mean[i] * precisions[i]
                column[features + i] = np.float32(-0.5) * precisions[i]
            column[2 * features] = constants[mixture, gaussian]
