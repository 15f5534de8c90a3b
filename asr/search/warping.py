"""Dynamic time warping of one take of a word onto another, over the network's last hidden layer."""

from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel

_FIRST, _SECOND = range(2)  # the columns of a path
_STRETCH_STEPS = 4
_LEAST_COST = 1e-6


class Match(NamedTuple):
    """A warping path and its mean cosine distances, over the mean of all pairs, which takes out voice and room."""

    distance: float
    worst_stretch: float
    path: Array  # (pairs, 2): a step of the first take, and one of the second


def directions(embedding: Array) -> Array:
    """The rows at unit length."""
    return np.asarray(embedding / np.maximum(np.linalg.norm(embedding, axis=1, keepdims=True), _LEAST_COST), np.float32)


def match(first: Array, second: Array) -> Match:
    """The best warping of one onto the other. Both are `directions`."""
    costs = 1 - first @ second.T
    total, path = _warp(costs)
    along, usual = costs[path[:, _FIRST], path[:, _SECOND]], max(float(costs.mean()), _LEAST_COST)
    stretch = min(_STRETCH_STEPS, len(along))
    worst = np.convolve(along, np.ones(stretch), "valid").max() / stretch
    return Match(total / sum(costs.shape) / usual, float(worst) / usual, path)


@kernel
def _warp(costs: Array) -> tuple[float, Array]:
    """The cheapest way from corner to corner. A diagonal step counts twice, so all ways weigh the same in all."""
    rows, columns = costs.shape
    totals = np.full((rows + 1, columns + 1), np.inf)
    totals[0, 0] = 0
    for row in range(rows):
        for column in range(columns):
            cost = costs[row, column]
            straight = min(totals[row, column + 1], totals[row + 1, column])
            totals[row + 1, column + 1] = min(totals[row, column] + cost, straight) + cost

    path, at = np.empty((rows + columns, 2), np.int64), rows + columns
    row, column = rows - 1, columns - 1
    while row >= 0 and column >= 0:
        at -= 1
        path[at, _FIRST] = row
        path[at, _SECOND] = column
        above, left = totals[row, column + 1], totals[row + 1, column]
        is_diagonal = totals[row, column] + costs[row, column] <= min(above, left)
        row -= is_diagonal or above <= left
        column -= is_diagonal or above > left
    return float(totals[rows, columns]), path[at:]
