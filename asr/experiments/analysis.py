"""One task's results: options tuned on dev, and figures with their errors on test."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.experiments.merits import Kinds, Metric, merit, sign
from asr.experiments.resampling import Estimate, estimate, weighings
from asr.experiments.trials import Trial
from confidence import Options

_ACCURACY_LOSS = 0.01


def goal_of(metric: Metric) -> Metric:
    """The accuracy kept is the price of the speech rejected, so the two share one tuning."""
    return "rejected" if metric == "accuracy" else metric


@dataclass(frozen=True)
class Part:
    """The dev or test trials of a task, and each row's (grid points, trials) scores."""

    trials: list[Trial]
    scores: dict[str, Array]

    @cached_property
    def kinds(self) -> Kinds:
        return Kinds(*np.array([(t.right, t.listed, t.outcome == "unlisted") for t in self.trials], bool).T)

    def careful_threshold(self, scores: Array) -> float:
        """The strictest that costs less than one point of accuracy."""
        ranked = np.sort(scores[self.kinds.right])
        lost = int(np.ceil(_ACCURACY_LOSS * self.kinds.listed.sum())) - 1
        return float(ranked[min(max(lost, 0), len(ranked) - 1)])

    def value(self, metric: Metric, scores: Array, threshold: float = 0.0) -> float:
        return float(merit(metric, self.kinds, scores, threshold, np.ones((1, len(scores))))[0])


class Tuned(NamedTuple):
    point: int  # in the row's grid
    options: Options
    threshold: float


class TaskResult:
    """A row's options are tuned on dev for the metric that is being reported."""

    def __init__(self, name: str, entries: int, dev: Part, test: Part, grids: dict[str, list[Options]], seed: int):
        self.name = name
        self.entries = entries
        self.dev = dev
        self.test = test
        self.grids = grids
        # Every row is judged under the same weights, so differences are paired.
        self._weighings = weighings(test.trials, seed)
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
        return estimate(self.values(row, metric))

    def values(self, row: str, metric: Metric) -> Array:
        """The figure under each weighing of the test trials."""
        if (row, metric) not in self._values:
            scores, threshold = self.scores(row, metric), self.tuned(row, metric).threshold
            self._values[row, metric] = merit(metric, self.test.kinds, scores, threshold, self._weighings)
        return self._values[row, metric]

    def _tune(self, row: str, goal: Metric) -> Tuned:
        grid = self.dev.scores[row]
        thresholds = [self.dev.careful_threshold(scores) for scores in grid]
        merits = [sign(goal) * self.dev.value(goal, *pair) for pair in zip(grid, thresholds, strict=True)]
        best = int(np.argmax(np.nan_to_num(merits, nan=-np.inf)))
        return Tuned(best, self.grids[row][best], thresholds[best])
