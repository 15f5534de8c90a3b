"""One task's results: options tuned on dev, and figures with their errors on test."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.experiments.resampling import Estimate, estimate_rate, weighings
from asr.experiments.trials import Origin
from confidence import Options
from confidence.task_metrics import Metric, careful_threshold, metric_value, metric_values, sign
from confidence.trials import Outcomes, Trial


def goal_of(metric: Metric) -> Metric:
    """The metric for which a row is tuned.

    The accuracy kept is the price of the speech rejected, so the two share one tuning.
    """
    return "rejected" if metric == "accuracy" else metric


@dataclass(frozen=True)
class Part:
    """The dev or test trials of a task, and each row's (grid points, trials) scores.

    On test, only the points that dev chose are computed. The others hold NaN.
    """

    trials: list[Trial]
    origins: list[Origin]
    scores: dict[str, Array]

    @cached_property
    def outcomes(self) -> Outcomes:
        return Outcomes.of(self.trials)

    def best_point(self, row: str, metric: Metric) -> int:
        """The place in the row's grid that does best on these trials."""
        goal, outcomes = goal_of(metric), self.outcomes
        values = [metric_value(goal, outcomes, own, careful_threshold(outcomes, own)) for own in self.scores[row]]
        return int(np.argmax(np.nan_to_num(sign(goal) * np.array(values), nan=-np.inf)))


class Tuned(NamedTuple):
    """What dev chose for a row."""

    point: int  # in the row's grid
    options: Options
    threshold: float


class TaskResult:
    """The figures of one task. A row's options are tuned on dev for the metric that is being reported."""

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
            point = self.dev.best_point(row, goal)
            threshold = careful_threshold(self.dev.outcomes, self.dev.scores[row][point])
            self._tuned[row, goal] = Tuned(point, self.grids[row][point], threshold)
        return self._tuned[row, goal]

    def scores(self, row: str, metric: Metric = "eer") -> Array:
        return np.asarray(self.test.scores[row][self.tuned(row, metric).point])

    def estimate(self, row: str, metric: Metric) -> Estimate:
        return estimate_rate(self.values(row, metric), len(self.test.trials))

    def values(self, row: str, metric: Metric) -> Array:
        """The figure under each weighing of the test trials."""
        if (row, metric) not in self._values:
            scores, threshold = self.scores(row, metric), self.tuned(row, metric).threshold
            self._values[row, metric] = metric_values(metric, self.test.outcomes, scores, threshold, self._weighings)
        return self._values[row, metric]
