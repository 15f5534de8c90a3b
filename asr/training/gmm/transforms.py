"""Transforms of the features: LDA, the rotation under which diagonal Gaussians fit best, and a speaker's own."""

import numpy as np

from asr.arrays import Array

_MLLT_PASSES = 20
_FMLLR_PASSES = 10
_PRIOR_FRAMES = 50  # of the average covariance, so that a thin class cannot be singular


def lda(counts: Array, sums: Array, scatter: Array, width: int) -> Array:
    """(inputs, width), from each class's count and sum and the scatter of all frames. Classes get unit variance."""
    total, mean = counts.sum(), sums.sum(axis=0) / counts.sum()
    between = (sums.T / np.maximum(counts, 1e-10)) @ sums / total - np.outer(mean, mean)
    within = scatter / total - np.outer(mean, mean) - between
    within += 1e-5 * np.trace(within) / len(within) * np.eye(len(within))
    whiten = np.linalg.inv(np.linalg.cholesky(within)).T
    directions = np.linalg.eigh(whiten.T @ between @ whiten).eigenvectors[:, ::-1][:, :width]
    # An eigenvector's sign is arbitrary, so fix it.
    directions = directions * np.sign(directions[np.abs(directions).argmax(axis=0), np.arange(directions.shape[1])])
    return np.asarray(whiten @ directions)


def mllt(counts: Array, sums: Array, scatters: Array) -> Array:
    """(features, features), to multiply frames by, from each class's count, sum and scatter (Gales 1999)."""
    width = sums.shape[1]
    centred = scatters - sums[:, :, None] * sums[:, None, :] / np.maximum(counts, 1e-10)[:, None, None]
    average = centred.sum(axis=0) / counts.sum() + 1e-6 * np.eye(width)
    covariances = ((centred + _PRIOR_FRAMES * average) / (counts + _PRIOR_FRAMES)[:, None, None]).reshape(
        len(counts), -1
    )
    rows = np.eye(width)
    for _ in range(_MLLT_PASSES):
        variances = covariances @ (rows[:, :, None] * rows[:, None, :]).reshape(width, -1).T
        weighted = ((counts[:, None] / variances).T @ covariances).reshape(width, width, width)
        for i in range(width):
            cofactor = np.linalg.inv(rows)[:, i]
            direction = np.linalg.solve(weighted[i], cofactor)
            rows[i] = direction * np.sqrt(counts.sum() / (cofactor @ direction))
    return rows.T


def fmllr(frames: Array, spreads: Array, weights: Array, means: Array, variances: Array) -> Array:
    """(features + 1, features): the affine transform under which the frames are likeliest (Gales 1998).

    Its last row is the offset. Each frame has a weight, and the mean and variances of its own Gaussian. One that stands
    for a cloud of frames has their variances in `spreads`; the others have zeros.
    """
    extended, width = np.column_stack([frames, np.ones(len(frames))]), frames.shape[1]
    precisions = weights[:, None] / variances
    scatters = ((extended.T * own) @ extended + np.diag(np.append(own @ spreads, 0)) for own in precisions.T)
    inverses = [np.linalg.pinv(scatter, hermitian=True) for scatter in scatters]
    pulls, count = (precisions * means).T @ extended, weights.sum()
    rows = np.eye(width, width + 1)
    for _ in range(_FMLLR_PASSES):
        for i in range(width):
            cofactor = np.append(np.linalg.inv(rows[:, :width])[:, i], 0)
            # The best row lies along this line, at the root of a quadratic that keeps the determinant's sign.
            start, direction = inverses[i] @ pulls[i], inverses[i] @ cofactor
            square, linear = cofactor @ direction, cofactor @ start
            rows[i] = start + direction * (np.sqrt(linear**2 + 4 * square * count) - linear) / (2 * square)
    return rows.T
