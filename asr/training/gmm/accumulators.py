"""Sufficient statistics of Gaussian mixtures, and the updates that use them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asr.acoustic.gmm import Mixtures, expand
from asr.arrays import Array
from asr.compiling import kernel

_SPLIT_STEP = 0.2  # standard deviations
_PRIOR_FRAMES = 3.0  # of the old variance, which steadies a Gaussian with little data
_PRIOR_OCCUPANCY = 0.1  # keeps a weight above zero
_MIN_GAUSSIAN_OCCUPANCY = 1.0  # with fewer frames, a mean stays where it was
_STAY_LIMITS = (0.05, 0.95)
_NEGLIGIBLE = 15.0  # a Gaussian this far behind the best gets no share of a frame


class Moments(NamedTuple):
    """A view of statistics whose last axis holds the sums of the frames and of their squares, and their number."""

    values: Array

    @property
    def sums(self) -> Array:
        return self.values[..., : self.values.shape[-1] // 2]

    @property
    def squares(self) -> Array:
        return self.values[..., self.values.shape[-1] // 2 : -1]

    @property
    def occupancy(self) -> Array:
        return self.values[..., -1]

    def mean_and_variance(self) -> tuple[Array, Array]:
        frames = np.maximum(self.occupancy, 1e-10)[..., None]
        means = self.sums / frames
        return means, self.squares / frames - means**2


@dataclass
class Accumulator:
    """The statistics of one E step, which workers gather and add up."""

    moments: Array  # (mixtures, Gaussians, 2 * features + 1), as in `Moments`
    stays: Array  # (mixtures,) frames that the same state followed
    log_likelihood: float = 0.0

    @classmethod
    def like(cls, mixtures: Mixtures) -> "Accumulator":
        count, gaussians, width = mixtures.means.shape
        return cls(np.zeros((count, gaussians, 2 * width + 1)), np.zeros(count))

    def __add__(self, other: "Accumulator") -> "Accumulator":
        return Accumulator(
            self.moments + other.moments, self.stays + other.stays, self.log_likelihood + other.log_likelihood
        )

    @property
    def occupancy(self) -> Array:
        return Moments(self.moments).occupancy

    @property
    def mean_log_likelihood(self) -> float:
        return self.log_likelihood / max(float(self.occupancy.sum()), 1)

    def add_path(self, mixtures: Mixtures, features: Array, path: Array) -> None:
        """Add aligned frames. Each frame belongs wholly to the mixture that `path` names."""
        self.add_shares(mixtures, features, np.arange(len(path)), path, np.ones(len(path)))
        np.add.at(self.stays, path[1:][path[1:] == path[:-1]], 1)

    def add_shares(self, mixtures: Mixtures, features: Array, frames: Array, owners: Array, shares: Array) -> None:
        """Add shares of frames. Frame `frames[i]` belongs to mixture `owners[i]` by `shares[i]`."""
        self._add(mixtures, expand(features), frames, owners, shares, np.zeros((0, 0), np.float32))

    def add_shares_with_gradients(
        self, mixtures: Mixtures, features: Array, frames: Array, owners: Array, shares: Array
    ) -> Array:
        """As `add_shares`. Returns the gradient of the weighted log-likelihood by each value of the features."""
        expanded = expand(features)
        gradients = Moments(np.zeros_like(expanded))
        self._add(mixtures, expanded, frames, owners, shares, gradients.values)
        return np.asarray(gradients.sums + 2 * features * gradients.squares)

    def _add(
        self, mixtures: Mixtures, expanded: Array, frames: Array, owners: Array, shares: Array, gradients: Array
    ) -> None:
        frames, owners, shares = frames.astype(np.int64), owners.astype(np.int64), shares.astype(np.float64)
        self.log_likelihood += _accumulate(
            mixtures.coefficients, expanded, frames, owners, shares, self.moments, gradients
        )


def single_gaussians(moments: Array, floor: Array) -> Mixtures:
    """One Gaussian for each mixture, from (mixtures, 2 * features + 1) moments.

    A mixture with no data gets the Gaussian of all the data.
    """
    overall = moments.sum(axis=0)
    means, variances = Moments(moments + overall / Moments(overall).occupancy).mean_and_variance()
    return _mixtures(np.ones((len(moments), 1)), means[:, None], np.maximum(variances, floor)[:, None])


def pool(values: Array, groups: Array) -> Array:
    """Sum the rows of `values` by group."""
    sums = np.zeros((groups.max() + 1, *values.shape[1:]))
    np.add.at(sums, groups, values)
    return sums


def update(old: Mixtures, totals: Accumulator, floor: Array, codebooks: Array) -> Mixtures:
    """The maximum-likelihood update.

    Mixtures of one codebook share their Gaussians; what saw no data stays as it was.
    """
    moments = Moments(pool(totals.moments, codebooks)[codebooks])
    occupancy = moments.occupancy[..., None]
    means, variances = moments.mean_and_variance()
    means = np.where(occupancy > _MIN_GAUSSIAN_OCCUPANCY, means, old.means)
    variances = (occupancy * variances + _PRIOR_FRAMES * old.variances) / (occupancy + _PRIOR_FRAMES)
    weights = (totals.occupancy + _PRIOR_OCCUPANCY) * (old.weights > 0)
    return _mixtures(weights, means, np.maximum(variances, floor))


def stay_probabilities(totals: Accumulator) -> Array:
    smoothed = (totals.stays + 1) / (totals.occupancy.sum(axis=1) + 2)
    return np.asarray(np.clip(smoothed, *_STAY_LIMITS), np.float32)


def split(old: Mixtures, totals: Accumulator, gaussians: int, min_frames: int, codebooks: Array) -> Mixtures:
    """Grow each mixture toward `gaussians` by halving its heaviest, as long as each half keeps `min_frames`."""
    grow = ((0, 0), (0, gaussians - old.weights.shape[1]), (0, 0))
    weights, counts = np.pad(old.weights, grow[:2]), np.pad(pool(totals.occupancy, codebooks)[codebooks], grow[:2])
    means, variances = np.pad(old.means, grow), np.pad(old.variances, grow, constant_values=1)
    for turn in range(gaussians):
        rows = np.flatnonzero((counts.max(axis=1) >= 2 * min_frames) & (weights == 0).any(axis=1))
        heaviest, free = (rows, counts[rows].argmax(axis=1)), (rows, (weights[rows] == 0).argmax(axis=1))
        direction = np.random.default_rng([gaussians, turn]).choice([-1, 1], means.shape[2])
        step = _SPLIT_STEP * direction * np.sqrt(variances[heaviest])
        means[free], means[heaviest] = means[heaviest] + step, means[heaviest] - step
        variances[free] = variances[heaviest]
        weights[free] = weights[heaviest] = weights[heaviest] / 2
        counts[free] = counts[heaviest] = counts[heaviest] / 2
    return _mixtures(weights, means, variances)


def _mixtures(weights: Array, means: Array, variances: Array) -> Mixtures:
    weights = weights / weights.sum(axis=1, keepdims=True)
    return Mixtures(weights.astype(np.float32), means.astype(np.float32), variances.astype(np.float32))


@kernel
def _accumulate(
    coefficients: Array, expanded: Array, frames: Array, owners: Array, shares: Array, moments: Array, gradients: Array
) -> float:
    """Add row `frames[i]` of the `expanded` features to the `moments` of mixture `owners[i]`, weighted by `shares[i]`
    and divided among its Gaussians. Returns the weighted log-likelihood. `coefficients` are those of `Mixtures`.
    Unless `gradients` is empty, it gets the gradient of that log-likelihood by each value of `expanded`."""
    gaussians, _, width = coefficients.shape
    terms, log_likelihood = np.empty(gaussians), 0.0
    for i in range(len(frames)):
        frame, best, total = expanded[frames[i]], -np.inf, 0.0
        for gaussian in range(gaussians):
            row, term = coefficients[gaussian, owners[i]], np.float32(0)
            for k in range(width):
                term += row[k] * frame[k]
            terms[gaussian], best = term, max(best, float(term))
        for gaussian in range(gaussians):
            terms[gaussian] = np.exp(terms[gaussian] - best) if terms[gaussian] > best - _NEGLIGIBLE else 0.0
            total += terms[gaussian]
        log_likelihood += shares[i] * (best + np.log(total))
        for gaussian in range(gaussians):
            if terms[gaussian] > 0:
                sums, share = moments[owners[i], gaussian], shares[i] * terms[gaussian] / total
                for k in range(width):
                    sums[k] += share * frame[k]
                if len(gradients):
                    gradient, row = gradients[frames[i]], coefficients[gaussian, owners[i]]
                    for k in range(width):
                        gradient[k] += np.float32(share) * row[k]
    return log_likelihood
