"""Diagonal Gaussian mixtures, all scored by one matrix product."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asr.arrays import Array

_NEGLIGIBLE = np.float32(-60)  # below this exp() gives denormals, which are slow


@dataclass(frozen=True)
class Mixtures:
    """A mixture with fewer Gaussians than the largest has zero weights for the rest."""

    weights: Array  # (mixtures, Gaussians)
    means: Array  # (mixtures, Gaussians, features)
    variances: Array

    def __len__(self) -> int:
        return len(self.weights)

    def subset(self, mixtures: Array) -> "Mixtures":
        return Mixtures(self.weights[mixtures], self.means[mixtures], self.variances[mixtures])

    @cached_property
    def coefficients(self) -> Array:
        """(Gaussians, mixtures, 2 * features + 1): a weighted log density is their product with `expand(frame)`."""
        precisions = 1 / self.variances
        constant = -0.5 * (self.means**2 * precisions + np.log(2 * np.pi * self.variances)).sum(axis=2)
        constant += np.where(self.weights > 0, np.log(np.maximum(self.weights, 1e-30)), -1e10)
        joined = np.concatenate([self.means * precisions, -0.5 * precisions, constant[..., None]], axis=2)
        return np.ascontiguousarray(joined.transpose(1, 0, 2), np.float32)

    def log_likelihoods(self, features: Array, mixtures: Array | None = None) -> Array:
        """(frames, mixtures) for all of them, or for those asked for."""
        coefficients = self.coefficients if mixtures is None else self.coefficients[:, mixtures]
        gaussians, count, width = coefficients.shape
        expanded, scores = expand(features), np.empty((len(features), count), np.float32)
        for start in range(0, len(features), 128):
            block = slice(start, start + 128)
            # Gaussians come before mixtures, so that the sum over them adds whole rows at a time.
            terms = (expanded[block] @ coefficients.reshape(-1, width).T).reshape(-1, gaussians, count)
            best = terms.max(axis=1)
            terms -= best[:, None]
            np.exp(np.maximum(terms, _NEGLIGIBLE, out=terms), out=terms)
            scores[block] = best + np.log(terms.sum(axis=1))
        return scores


def expand(features: Array) -> Array:
    return np.hstack([features, features**2, np.ones((len(features), 1), np.float32)])
