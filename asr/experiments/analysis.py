"""From scores to figures of merit: tuning on dev, intervals on test, and a verdict on each claim."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.experiments.config import Claim, Metric
from asr.experiments.trials import Trial
from confidence import Options, equal_error_rate, error_against_rejection
from confidence.metrics import resample_speakers, threshold_for

METRIC_NAMES: dict[Metric, str] = {
    "eer": "equal error rate",
    "rejected": "unlisted speech rejected",
    "accuracy": "accuracy kept",
    "right_at_5": "right at 5% let in",
    "right_at_30": "right at 30% let in",
    "least_error": "least classification error",
}
HOLDS, FAILS, TOO_CLOSE = "holds", "does not hold", "too close to call"
_ROUNDS = 400
_ACCURACY_LOSS = 0.01


def sign(metric: Metric) -> int:
    return -1 if metric in ("eer", "least_error") else 1


def goal_of(metric: Metric) -> Metric:
    """The accuracy kept is the price of the speech rejected, so the two share one tuning."""
    return "rejected" if metric == "accuracy" else metric


@dataclass(frozen=True)
class Part:
    """The dev or test trials of a task, and each row's (grid points, trials) scores."""

    trials: list[Trial]
    scores: dict[str, Array]

    @cached_property
    def kinds(self) -> Array:
        """(3, trials): right, listed, unlisted speech."""
        return np.array([(t.right, t.listed, bool(t.utterance.words) and not t.listed) for t in self.trials], bool).T

    def careful_threshold(self, scores: Array) -> float:
        """The strictest that costs less than one point of accuracy."""
        right, listed, _ = self.kinds
        return float(
            np.sort(scores[right])[min(max(int(np.ceil(_ACCURACY_LOSS * listed.sum())) - 1, 0), right.sum() - 1)]
        )

    def value(self, metric: Metric, scores: Array, threshold: float, rows: Array | slice = slice(None)) -> float:
        """In percent; NaN where the trials lack a kind that the metric needs."""
        (right, listed, unlisted), scores = self.kinds[:, rows], scores[rows]
        if right.all() or not right.any() or not (unlisted.any() or metric in ("eer", "least_error", "accuracy")):
            return np.nan
        if metric == "eer":
            return 100 * equal_error_rate(right, scores)
        if metric == "least_error":
            return 100 * float(error_against_rejection(right, scores)[1].min())
        if metric == "rejected":
            return 100 * float((scores[unlisted] < threshold).mean())
        if metric != "accuracy":
            threshold = threshold_for(scores[unlisted], int(metric.rpartition("_")[2]) / 100)
        return 100 * float((scores[right] >= threshold).sum() / listed.sum())


class Tuned(NamedTuple):
    point: int  # in the row's grid
    options: Options
    threshold: float


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


class Verdict(NamedTuple):
    trials: str
    claim: str
    outcome: str
    closest: str  # the comparison that decides it
    advantage: Estimate


class TaskResult:
    """A row's options are tuned on dev for the metric that is being reported."""

    def __init__(self, name: str, entries: int, dev: Part, test: Part, grids: dict[str, list[Options]], seed: int):
        self.name, self.entries, self.dev, self.test, self.grids = name, entries, dev, test, grids
        # Every row is judged on the same draws, so differences are paired.
        self._draws = resample_speakers([trial.utterance.speaker for trial in test.trials], _ROUNDS, seed)
        self._tuned: dict[tuple[str, Metric], Tuned] = {}
        self._values: dict[tuple[str, Metric], Array] = {}

    def tuned(self, row: str, metric: Metric = "eer") -> Tuned:
        goal = goal_of(metric)
        if (row, goal) not in self._tuned:
            self._tuned[row, goal] = self._tune(row, goal)
        return self._tuned[row, goal]

    def scores(self, row: str, metric: Metric = "eer") -> Array:
        return np.asarray(self.test.scores[row][self.tuned(row, metric).point])

    def estimate(self, row: str, metric: Metric) -> Estimate:
        return _summarize(self._resampled(row, metric))

    def verdict(self, claim: Claim) -> Verdict:
        """It holds if the 95% interval of every comparison is on the claim's side, and fails if none of one is."""
        pairs = (
            zip(claim.better, claim.than, strict=False)
            if claim.pairwise
            else itertools.product(claim.better, claim.than)
        )
        gaps = {
            f"{one} against {other}": _summarize(
                sign(claim.metric) * (self._resampled(one, claim.metric) - self._resampled(other, claim.metric))
            )
            for one, other in pairs
        }
        failed = [name for name, gap in gaps.items() if gap.high <= -claim.within]
        closest = min(failed or gaps, key=lambda name: gaps[name].low)
        outcome = FAILS if failed else HOLDS if gaps[closest].low > -claim.within else TOO_CLOSE
        return Verdict(self.name, claim.says, outcome, closest, gaps[closest])

    def _tune(self, row: str, goal: Metric) -> Tuned:
        grid = self.dev.scores[row]
        thresholds = [self.dev.careful_threshold(scores) for scores in grid]
        merits = [sign(goal) * self.dev.value(goal, *pair) for pair in zip(grid, thresholds, strict=True)]
        best = int(np.argmax(np.nan_to_num(merits, nan=-np.inf)))
        return Tuned(best, self.grids[row][best], thresholds[best])

    def _resampled(self, row: str, metric: Metric) -> Array:
        """The value on all test trials, then on each draw."""
        if (row, metric) not in self._values:
            samples: Sequence[Array | slice] = [slice(None), *self._draws]
            scores, threshold = self.scores(row, metric), self.tuned(row, metric).threshold
            self._values[row, metric] = np.array([self.test.value(metric, scores, threshold, rows) for rows in samples])
        return self._values[row, metric]


def _summarize(values: Array) -> Estimate:
    drawn = values[1:][~np.isnan(values[1:])]
    low, high = np.quantile(drawn, [0.025, 0.975]) if len(drawn) else (np.nan, np.nan)
    return Estimate(float(values[0]), float(low), float(high))
