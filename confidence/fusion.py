"""Several cues to one probability: an additive logistic model, with a piecewise-linear curve for each cue."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from confidence.calibration import logistic_regression
from confidence.evidence import Array

_QUANTILES = (0.002, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 0.998)
_STIFFNESS = 8.0  # keeps a curve from following the noise of a few trials
_SHRINKAGE = 0.3


@dataclass(frozen=True)
class Curve:
    """What a cue adds to the log odds. It is flat beyond the knots, so no cue can run away."""

    knots: tuple[float, ...]
    log_odds: tuple[float, ...]

    def __post_init__(self) -> None:
        if not 0 < len(self.knots) == len(self.log_odds) or list(self.knots) != sorted(set(self.knots)):
            raise ValueError("a curve needs rising knots, and log odds for each")


@dataclass(frozen=True)
class Fusion:
    bias: float
    curves: dict[str, Curve]

    @cached_property
    def _tables(self) -> list[tuple[str, Array, Array]]:
        return [(name, np.array(curve.knots), np.array(curve.log_odds)) for name, curve in self.curves.items()]

    def terms(self, cues: Mapping[str, Array | float]) -> dict[str, Array]:
        """Each cue's share of the log odds, for one trial or for arrays of them."""
        return {name: np.asarray(np.interp(cues[name], knots, values)) for name, knots, values in self._tables}

    def centred_terms(self, cues: Mapping[str, float]) -> dict[str, float]:
        """The terms less those of a trial whose every cue is at its middle knot."""
        middling = self.terms({name: np.median(knots) for name, knots, _ in self._tables})
        return {name: float(term - middling[name]) for name, term in self.terms(cues).items()}

    def log_odds(self, cues: Mapping[str, Array | float]) -> Array:
        return np.asarray(sum(self.terms(cues).values(), self.bias))

    @classmethod
    def fit(cls, cues: Mapping[str, Array], correct: Array, weights: Array, directions: Mapping[str, int]) -> "Fusion":
        """A cue's direction is 1 if its curve may only rise, -1 if it may only fall, and 0 if it is free."""
        knots = {name: np.unique(np.round(np.quantile(values, _QUANTILES), 3)) for name, values in cues.items()}
        # Each coefficient is the rise from one knot to the next.
        ramps = [np.interp(cues[name], at[i : i + 2], [0, 1]) for name, at in knots.items() for i in range(len(at) - 1)]
        design = np.column_stack([*ramps, np.ones(len(correct))])
        penalty, places, start = _SHRINKAGE * np.eye(design.shape[1]), {}, 0
        for name, at in knots.items():
            places[name], start = slice(start, start + len(at) - 1), start + len(at) - 1
            # Slopes are measured against the usual gap between knots, so the cue's unit does not matter.
            bends = np.diff(np.diag(np.median(np.diff(at)) / np.diff(at)), axis=0) if len(at) > 2 else np.zeros((1, 1))
            penalty[places[name], places[name]] += _STIFFNESS * bends.T @ bends
        signs = [directions.get(name, 0) for name, at in knots.items() for _ in at[1:]] + [0]
        fitted = logistic_regression(design, correct, weights / weights.mean(), penalty, np.zeros(len(signs)), signs)
        heights = {name: np.append(0, np.cumsum(fitted[place])).round(3) for name, place in places.items()}
        curves = {name: Curve(tuple(at.tolist()), tuple(heights[name].tolist())) for name, at in knots.items()}
        return cls(round(float(fitted[-1]), 3), curves)
