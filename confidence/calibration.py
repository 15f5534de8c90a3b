"""From a raw measure to a probability."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from confidence.evidence import Array
from confidence.metrics import checked_trials
from confidence.numerics import sigmoid

_BINS = 20


@dataclass(frozen=True)
class Sigmoid:
    """1 / (1 + exp(-slope * (score - centre))), as in Mengusoglu and Ris (2005), sec. 5."""

    centre: float
    slope: float

    def __call__(self, scores: Any) -> Array:
        return sigmoid(self.slope * (np.asarray(scores) - self.centre))

    @classmethod
    def fit(cls, labels: Any, scores: Any) -> "Sigmoid":
        """The centre by eq. 5.3; the slope by golden-section search, to fit the histogram in least squares."""
        from scipy.optimize import minimize_scalar

        correct, values = checked_trials(labels, scores)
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
        return cls(centre, float(np.exp(minimize_scalar(misfit, tuple(scan[best - 1 : best + 2]), method="golden").x)))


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
    from scipy.optimize import minimize

    def loss(coefficients: Array) -> tuple[float, Array]:
        logits, pull = design @ coefficients, penalty @ (coefficients - prior)
        value = weights @ (np.logaddexp(0, logits) - correct * logits) + (coefficients - prior) @ pull / 2
        return float(value), (weights * (sigmoid(logits) - correct)) @ design + pull

    bounds = [(0 if sign > 0 else None, 0 if sign < 0 else None) for sign in signs or [0] * len(prior)]
    options = {"ftol": 1e-10, "maxiter": 1000, "maxcor": 30}
    return np.asarray(minimize(loss, prior, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x)
