"""An experiment's figures, with one panel for each task."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from asr.experiments.analysis import TaskResult
from asr.experiments.config import Experiment, Figure
from asr.pictures.canvas import BAD, GOOD, picture
from confidence import Sigmoid, det_points, error_against_rejection, roc_points
from confidence.calibration import histogram
from confidence.metrics import probit
from confidence.task_metrics import metric_value

_DET_TICKS = np.array([1, 2, 5, 10, 20, 40, 60, 80])
_LINES = ("-", "--", "-.")


def draw_figure(experiment: Experiment, figure: Figure, results: Sequence[TaskResult], path: Path) -> None:
    columns = min(len(results), 3 if len(results) != 4 else 2)
    rows = math.ceil(len(results) / columns)
    with picture(path, 4.2 * columns + 2.2, 3.7 * rows) as canvas:
        for index, result in enumerate(results, 1):
            axes = canvas.add_subplot(rows, columns, index)
            for number, row in enumerate(figure.rows):
                _DRAW[figure.kind](axes, figure, result, row, _LINES[number // 4 % len(_LINES)])
                published = experiment.measures[row].published.get("eer")
                if figure.kind == "det" and published:
                    axes.plot(*probit([[published / 100]] * 2), "o", color=axes.lines[-1].get_color(), fillstyle="none")
            axes.set_title(result.name)
            axes.grid(alpha=0.3)
        handles, labels = axes.get_legend_handles_labels()
        has_rings = figure.kind == "det" and any("eer" in experiment.measures[row].published for row in figure.rows)
        canvas.legend(handles, labels, loc="outside right upper", frameon=False, title="rings: published" * has_rings)


def _det(axes: Axes, figure: Figure, result: TaskResult, row: str, line: str) -> None:
    axes.plot(*det_points(result.test.outcomes.correct, result.scores(row), normal_deviates=True)[:2], line, label=row)
    ticks, ends = probit(_DET_TICKS / 100), probit([0.005, 0.85])
    axes.set(xticks=ticks, yticks=ticks, xticklabels=_DET_TICKS, yticklabels=_DET_TICKS, xlim=ends, ylim=ends)
    axes.set(xlabel="false accepts (%)", ylabel="false rejects (%)")


def _roc(axes: Axes, figure: Figure, result: TaskResult, row: str, line: str) -> None:
    false_accepts, true_accepts, _ = roc_points(result.test.outcomes.correct, result.scores(row))
    axes.plot(100 * false_accepts, 100 * true_accepts, line, label=row)
    axes.set(xlabel="false accepts (%)", ylabel="right hypotheses accepted (%)")


def _accuracy(axes: Axes, figure: Figure, result: TaskResult, row: str, line: str) -> None:
    right, in_vocabulary, oov = result.test.outcomes
    if oov.any():
        false_accepts, kept, _ = roc_points(right[right | oov], result.scores(row)[right | oov])
        axes.plot(100 * false_accepts, 100 * kept * right.sum() / in_vocabulary.sum(), line, label=row)
    axes.set(xlabel="unlisted speech accepted (%)", ylabel="accuracy on listed speech (%)")


def _rejection(axes: Axes, figure: Figure, result: TaskResult, row: str, line: str) -> None:
    rejected, errors = error_against_rejection(result.test.outcomes.correct, result.scores(row))
    axes.plot(100 * rejected, 100 * errors, line, label=row)
    axes.set(xlabel="hypotheses rejected (%)", ylabel="classification error (%)")


def _histogram(axes: Axes, figure: Figure, result: TaskResult, row: str, line: str) -> None:
    scores, right = result.scores(row), result.test.outcomes.correct
    edges = np.histogram_bin_edges(scores[np.isfinite(scores)], 30)
    for name, chosen, colour in (("right", right, GOOD), ("wrong", ~right & np.isfinite(scores), BAD)):
        axes.stairs(np.histogram(scores[chosen], edges)[0], edges, color=colour, linestyle=line, label=f"{row}, {name}")
    axes.set(xlabel="score", ylabel="trials")


def _sigmoid(axes: Axes, figure: Figure, result: TaskResult, row: str, line: str) -> None:
    dev, test = result.dev.scores[row][result.tuned(row).point], result.scores(row)
    fitted = Sigmoid.fit(result.dev.outcomes.correct[np.isfinite(dev)], dev[np.isfinite(dev)])
    middles, rates, _ = histogram(result.test.outcomes.correct[np.isfinite(test)], test[np.isfinite(test)])
    along = np.linspace(middles[0], middles[-1], 200)
    axes.plot(middles, rates, "ko", label="share right, on test")
    axes.plot(along, fitted(along), line, label="sigmoid fitted on dev")
    axes.set(xlabel=row, ylabel="probability of being right")


def _sweep(axes: Axes, figure: Figure, result: TaskResult, row: str, line: str) -> None:
    """One option moves, and the others stay as they were tuned."""
    chosen = result.tuned(row).options
    points = [
        (getattr(options, figure.option), metric_value("eer", result.dev.outcomes, scores))
        for options, scores in zip(result.grids[row], result.dev.scores[row], strict=True)
        if replace(options, **{figure.option: getattr(chosen, figure.option)}) == chosen
    ]
    axes.plot(*zip(*points, strict=True), line, marker=".", label=row)
    axes.set(xlabel=figure.option, ylabel="equal error rate on dev (%)")


_DRAW = {
    "det": _det,
    "roc": _roc,
    "accuracy": _accuracy,
    "rejection": _rejection,
    "histogram": _histogram,
    "sigmoid": _sigmoid,
    "sweep": _sweep,
}
