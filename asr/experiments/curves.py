"""The points of each kind of figure, for one row on one task."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.experiments.analysis import TaskResult
from asr.experiments.config import Figure
from confidence import Sigmoid, det_points, error_against_rejection, roc_points
from confidence.calibration import histogram
from confidence.task_metrics import metric_value

_HISTOGRAM_BINS = 30
_SIGMOID_POINTS = 200


class Curve(NamedTuple):
    """One line of a figure, in the units of its axes."""

    label: str
    x: Array
    y: Array


class Kind(NamedTuple):
    """A kind of figure."""

    curves: Callable[[Figure, TaskResult, str], list[Curve]]
    x_label: str  # may hold {option}
    y_label: str


def _det(figure: Figure, result: TaskResult, row: str) -> list[Curve]:
    false_accepts, false_rejects, _ = det_points(result.test.outcomes.correct, result.scores(row))
    return [Curve(row, 100 * false_accepts, 100 * false_rejects)]


def _roc(figure: Figure, result: TaskResult, row: str) -> list[Curve]:
    false_accepts, true_accepts, _ = roc_points(result.test.outcomes.correct, result.scores(row))
    return [Curve(row, 100 * false_accepts, 100 * true_accepts)]


def _accuracy(figure: Figure, result: TaskResult, row: str) -> list[Curve]:
    right, in_vocabulary, oov = result.test.outcomes
    if not oov.any():
        return []
    false_accepts, kept, _ = roc_points(right[right | oov], result.scores(row)[right | oov])
    return [Curve(row, 100 * false_accepts, 100 * kept * right.sum() / in_vocabulary.sum())]


def _rejection(figure: Figure, result: TaskResult, row: str) -> list[Curve]:
    rejected, errors = error_against_rejection(result.test.outcomes.correct, result.scores(row))
    return [Curve(row, 100 * rejected, 100 * errors)]


def _histogram(figure: Figure, result: TaskResult, row: str) -> list[Curve]:
    scores, right = result.scores(row), result.test.outcomes.correct
    edges = np.histogram_bin_edges(scores[np.isfinite(scores)], _HISTOGRAM_BINS)
    sides = {"right": right, "wrong": ~right & np.isfinite(scores)}
    middles = (edges[:-1] + edges[1:]) / 2
    return [Curve(f"{row}, {name}", middles, np.histogram(scores[own], edges)[0]) for name, own in sides.items()]


def _sigmoid(figure: Figure, result: TaskResult, row: str) -> list[Curve]:
    dev, test = result.dev.scores[row][result.tuned(row).point], result.scores(row)
    fitted = Sigmoid.fit(result.dev.outcomes.correct[np.isfinite(dev)], dev[np.isfinite(dev)])
    middles, rates, _ = histogram(result.test.outcomes.correct[np.isfinite(test)], test[np.isfinite(test)])
    along = np.linspace(middles[0], middles[-1], _SIGMOID_POINTS)
    return [Curve(f"{row}, right on test", middles, rates), Curve(f"{row}, fitted on dev", along, fitted(along))]


def _sweep(figure: Figure, result: TaskResult, row: str) -> list[Curve]:
    """One option moves, and the others stay as they were tuned."""
    chosen = result.tuned(row).options
    points = [
        (getattr(options, figure.option), metric_value("eer", result.dev.outcomes, scores))
        for options, scores in zip(result.grids[row], result.dev.scores[row], strict=True)
        if replace(options, **{figure.option: getattr(chosen, figure.option)}) == chosen
    ]
    return [Curve(row, *map(np.array, zip(*points, strict=True)))]


KINDS = {
    "det": Kind(_det, "false accepts (%)", "false rejects (%)"),
    "roc": Kind(_roc, "false accepts (%)", "right hypotheses accepted (%)"),
    "accuracy": Kind(_accuracy, "unlisted speech accepted (%)", "accuracy on listed speech (%)"),
    "rejection": Kind(_rejection, "hypotheses rejected (%)", "classification error (%)"),
    "histogram": Kind(_histogram, "score", "trials"),
    "sigmoid": Kind(_sigmoid, "score", "probability of being right"),
    "sweep": Kind(_sweep, "{option}", "equal error rate on dev (%)"),
}
