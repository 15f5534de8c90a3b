"""An experiment's figures, with one panel for each task: as pictures, and as the points of their curves."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from asr.atomic import write_text
from asr.experiments.analysis import TaskResult
from asr.experiments.config import Experiment, Figure
from asr.experiments.curves import KINDS, Curve
from asr.experiments.tables import csv_text
from asr.pictures.canvas import picture
from confidence.metrics import probit

_DET_TICKS = np.array([1, 2, 5, 10, 20, 40, 60, 80])
_LINES = ("-", "--", "-.")
_COLOURS_PER_LINE = 4
_VECTOR_FORMATS = ("pdf", "svg")


def write_figure(experiment: Experiment, figure: Figure, results: Sequence[TaskResult], path: Path) -> None:
    """The figure at `path`; and beside it as vector files, and as a table of points."""
    kind = KINDS[figure.kind]
    curves = {one.name: [own for row in figure.rows for own in kind.curves(figure, one, row)] for one in results}
    labels = kind.x_label.format(option=figure.option), kind.y_label
    points = (
        (task, curve.label, x, y)
        for task, own in curves.items()
        for curve in own
        for x, y in zip(curve.x.tolist(), curve.y.tolist(), strict=True)
    )
    write_text(path.with_suffix(".csv"), csv_text([("task", "curve", *labels), *points]))

    published = {row: eer for row in figure.rows if (eer := experiment.measures[row].published.get("eer"))}
    columns = min(len(results), 3 if len(results) != 4 else 2)
    rows = math.ceil(len(results) / columns)
    with picture(path, 4.2 * columns + 2.2, 3.7 * rows, also_as=_VECTOR_FORMATS) as canvas:
        for index, (task, own) in enumerate(curves.items(), 1):
            axes = canvas.add_subplot(rows, columns, index, title=task, xlabel=labels[0], ylabel=labels[1])
            axes.grid(alpha=0.3)
            for number, curve in enumerate(own):
                line = _LINES[number // _COLOURS_PER_LINE % len(_LINES)]
                if figure.kind == "det":
                    _plot_det(axes, curve, line, published.get(curve.label))
                else:
                    axes.plot(curve.x, curve.y, line, label=curve.label, **_style(figure, number))
        fullest = max(canvas.axes, key=lambda axes: len(axes.lines))
        title = "rings: published" if figure.kind == "det" and published else ""
        canvas.legend(*fullest.get_legend_handles_labels(), loc="outside right upper", frameon=False, title=title)


def _style(figure: Figure, number: int) -> dict[str, Any]:
    """A sigmoid's curves come in pairs: the measured shares, and the fit."""
    if figure.kind == "sigmoid" and number % 2 == 0:
        return {"marker": "o", "linewidth": 0}
    return {"histogram": {"drawstyle": "steps-mid"}, "sweep": {"marker": "."}}.get(figure.kind, {})


def _plot_det(axes: Axes, curve: Curve, line: str, published_eer: float | None) -> None:
    (drawn,) = axes.plot(probit(curve.x / 100), probit(curve.y / 100), line, label=curve.label)
    if published_eer:
        axes.plot(*probit([[published_eer / 100]] * 2), "o", color=drawn.get_color(), fillstyle="none")
    ticks, ends = probit(_DET_TICKS / 100), probit([0.005, 0.85])
    axes.set(xticks=ticks, yticks=ticks, xticklabels=_DET_TICKS, yticklabels=_DET_TICKS, xlim=ends, ylim=ends)
