"""The fusion of measures and confidence features into one probability, with a curve for each."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from confidence.calibration import logistic_regression
from confidence.evidence import Array
from confidence.metrics import checked_trials, finite_trials
from confidence.numerics import sigmoid
from confidence.registry import SCORES, Direction

_QUANTILES = (0.002, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 0.998)
_STIFFNESS = 8.0  # keeps a curve from following the noise of a few trials
_SHRINKAGE = 0.3
_KNOT_DIGITS = 4  # beyond the first of the values' spread
_LOG_ODDS_DECIMALS = 3
_WIDEST_LOG_ODDS = 50.0


@dataclass(frozen=True)
class Curve:
    """A piecewise-linear map from a value to log odds. It is flat beyond the knots, so no value can run away."""

    knots: tuple[float, ...]
    log_odds: tuple[float, ...]

    def __post_init__(self) -> None:
        if not 0 < len(self.knots) == len(self.log_odds) or list(self.knots) != sorted(set(self.knots)):
            raise ValueError("a curve needs rising knots, and log odds for each")

    @property
    def middle(self) -> float:
        """The log odds at its middle knot."""
        return self.log_odds[len(self.knots) // 2]

    def __call__(self, value: float) -> float:
        knots, log_odds = self.knots, self.log_odds
        after = bisect_right(knots, value)
        if not 0 < after < len(knots):
            return log_odds[-1 if after else 0]
        knot, before = knots[after - 1], log_odds[after - 1]
        return before + (value - knot) / (knots[after] - knot) * (log_odds[after] - before)


@dataclass(frozen=True)
class Fusion:
    """An additive logistic model. Call it with a trial's values, by name, for the probability of being right."""

    bias: float
    curves: dict[str, Curve]

    def __call__(self, values: Mapping[str, float]) -> float:
        return float(sigmoid(self.log_odds(values)))

    def log_odds(self, values: Mapping[str, float]) -> float:
        return sum([curve(values[name]) for name, curve in self._telling_curves], self.bias)

    @cached_property
    def _telling_curves(self) -> list[tuple[str, Callable[[float], float]]]:
        """Fitting leaves many curves at 0. A bound method is called sooner than its object."""
        return [(name, curve.__call__) for name, curve in self.curves.items() if any(curve.log_odds)]

    def centred_terms(self, values: Mapping[str, float]) -> dict[str, float]:
        """Each value's share of the log odds, less the share that it has at its middle knot."""
        return {name: curve(values[name]) - curve.middle for name, curve in self.curves.items()}

    def shifted(self, log_odds: float) -> "Fusion":
        """The fusion whose log odds are that much higher."""
        return replace(self, bias=round(self.bias + log_odds, _LOG_ODDS_DECIMALS))

    @classmethod
    def as_log_odds(cls, name: str) -> "Fusion":
        """The fusion whose log odds are that one value."""
        ends = (-_WIDEST_LOG_ODDS, _WIDEST_LOG_ODDS)
        return cls(0.0, {name: Curve(ends, ends)})

    @classmethod
    def fit(cls, labels: Any, values: Mapping[str, Any], weights: Any = None) -> "Fusion":
        """The fusion that fits labelled trials. `values` has a list for each name, with an item for each label.

        A curve may only rise, unless its name is that of a feature that is registered otherwise.
        """
        if not values:
            raise ValueError("a fusion needs at least one list of values")
        correct, _ = checked_trials(labels, next(iter(values.values())))
        columns = {name: finite_trials(labels, column, name)[1] for name, column in values.items()}
        knots = {name: _knots(column) for name, column in columns.items()}
        # Each coefficient is the rise from one knot to the next. The last is the bias.
        ramps = [np.interp(columns[name], pair, [0, 1]) for name, at in knots.items() for pair in pairwise(at)]
        design = np.column_stack([*ramps, np.ones(len(correct))])
        edges = np.cumsum([0, *(len(at) - 1 for at in knots.values())])
        places = dict(zip(knots, (slice(*pair) for pair in pairwise(edges)), strict=True))

        penalty, signs = _SHRINKAGE * np.eye(design.shape[1]), np.zeros(design.shape[1], int)
        for name, place in places.items():
            penalty[place, place] += _STIFFNESS * _bending(knots[name])
            signs[place] = SCORES[name].direction if name in SCORES else Direction.RISING
        shares = np.ones(len(correct)) if weights is None else np.asarray(weights) / np.mean(weights)
        fitted = logistic_regression(design, correct, shares, penalty, np.zeros(len(signs)), signs.tolist())

        curves = {}
        for name, place in places.items():
            heights = np.append(0, np.cumsum(fitted[place])).round(_LOG_ODDS_DECIMALS)
            curves[name] = Curve(tuple(knots[name].tolist()), tuple(heights.tolist()))
        return cls(round(float(fitted[-1]), _LOG_ODDS_DECIMALS), curves)


def _knots(values: Array) -> Array:
    """Quantiles of the different values, so that one that recurs in most trials does not take all the knots."""
    quantiles = np.quantile(np.unique(values), _QUANTILES)
    decimals = _KNOT_DIGITS - int(np.log10(np.ptp(quantiles) + 1e-12))
    return np.unique(quantiles.round(decimals))


def _bending(knots: Array) -> Array:
    """The quadratic form of the changes in slope. Slopes count against the usual gap, so the unit does not matter."""
    gaps = np.diff(knots)
    if len(gaps) < 2:
        return np.zeros((len(gaps), len(gaps)))
    bends = np.diff(np.diag(np.median(gaps) / gaps), axis=0)
    return np.asarray(bends.T @ bends)
