"""From a raw measure to a probability."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from confidence.evidence import Array
from confidence.metrics import finite_trials
from confidence.numerics import sigmoid

_BINS = 20
_GOLDEN_SHARE = (5**0.5 - 1) / 2
_TOLERANCE = 1e-8
_MOST_NEWTON_STEPS = 200
_STEP_SHARES = 0.5 ** np.arange(30)


@dataclass(frozen=True)
class Sigmoid:
    """The curve 1 / (1 + exp(-slope * (score - centre))), as in Mengusoglu and Ris (2005), sec. 5."""

    centre: float
    slope: float

    def __call__(self, scores: Any) -> Array:
        return sigmoid(self.slope * (np.asarray(scores) - self.centre))

    @classmethod
    def fit(cls, labels: Any, scores: Any) -> "Sigmoid":
        """The centre by eq. 5.3; the slope by golden-section search, to fit the histogram in least squares."""
        correct, values = finite_trials(labels, scores)
        right, wrong = values[correct], values[~correct]
        centre = float(np.average([right.mean(), wrong.mean()], weights=np.array([wrong.std(), right.std()]) + 1e-12))
        middles, rates, _ = histogram(correct, values)

        def misfit(log_slope: float) -> float:
            return float(((cls(centre, np.exp(log_slope))(middles) - rates) ** 2).sum())

        # Golden-section search needs a bracket, which a coarse scan supplies.
        scan = np.linspace(-5, 7, 25) - np.log(values.std() + 1e-12)
        errors = [misfit(point) for point in scan]
        best = int(np.argmin(errors))
        if not (0 < best < len(scan) - 1 and errors[best] < errors[best + 1]):
            return cls(centre, float(np.exp(scan[best])))
        return cls(centre, float(np.exp(_golden_section(misfit, scan[best - 1], scan[best + 1]))))


def _golden_section(function: Callable[[float], float], low: float, high: float) -> float:
    """Where the function is least."""
    while high - low > _TOLERANCE:
        reach = _GOLDEN_SHARE * (high - low)
        if function(high - reach) < function(low + reach):
            high = low + reach
        else:
            low = high - reach
    return (low + high) / 2


def histogram(correct: Array, scores: Array) -> tuple[Array, Array, Array]:
    """The middle of each bin that has trials, its share of correct hypotheses (eq. 5.1), and its count."""
    counts, edges = np.histogram(scores, _BINS)
    hits, filled = np.histogram(scores[correct], edges)[0], counts > 0
    return ((edges[:-1] + edges[1:]) / 2)[filled], hits[filled] / counts[filled], counts[filled]


def logistic_regression(
    design: Array, correct: Array, weights: Array, penalty: Array, prior: Array, signs: Sequence[int] | None = None
) -> Array:
    """Coefficients that minimize the weighted log loss plus (c - prior)' penalty (c - prior) / 2.

    A coefficient whose sign is given as 1 or -1 stays on that side of zero.
    """
    sides = np.array(signs or [0] * len(prior))

    def loss(coefficients: Array) -> float:
        logits, away = design @ coefficients, coefficients - prior
        return float(weights @ (np.logaddexp(0, logits) - correct * logits) + away @ penalty @ away / 2)

    def newton_step(coefficients: Array) -> Array:
        """A coefficient that rests on zero, and is pushed against it, stays."""
        expected = sigmoid(design @ coefficients)
        gradient = (weights * (expected - correct)) @ design + penalty @ (coefficients - prior)
        moves = (sides * gradient <= 0) | (coefficients != 0)
        weighted = design[:, moves] * np.sqrt(weights * expected * (1 - expected))[:, None]
        curvature = weighted.T @ weighted + penalty[np.ix_(moves, moves)] + _TOLERANCE * np.eye(moves.sum())
        step = np.zeros(len(prior))
        step[moves] = -np.linalg.solve(curvature, gradient[moves])
        return step

    def allowed(coefficients: Array) -> Array:
        return np.where(sides * coefficients < _TOLERANCE * abs(sides), 0.0, coefficients)

    best = allowed(prior)
    for _ in range(_MOST_NEWTON_STEPS):
        step, to_beat = newton_step(best), loss(best) - _TOLERANCE
        tries = (allowed(best + share * step) for share in _STEP_SHARES)
        better = next((tried for tried in tries if loss(tried) < to_beat), None)
        if better is None:
            break
        best = better
    return best
