"""What a stricter threshold costs."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from asr.pictures.canvas import BAD, GOOD, picture
from asr.training.tuning import OperatingPoint, Trials


def draw_trade_off(trials: Trials, points: Sequence[OperatingPoint], chosen: float, path: Path) -> None:
    cuts = np.unique(trials.confidences[trials.confidences > 0])[:, None]
    let_in = (trials.confidences[~trials.listed] >= cuts).mean(axis=1)
    right = (trials.confidences[trials.right] >= cuts).sum(axis=1) / trials.listed.sum()
    saved = next(point for point in points if point.wanted == chosen)
    with picture(path, 6.5, 4.5) as figure:
        axes = figure.subplots()
        axes.plot(100 * let_in, 100 * right, color=GOOD, label="every threshold, on all clips")
        axes.plot([100 * p.let_in for p in points], [100 * p.right for p in points], "ko", label="cross-validated")
        axes.plot(100 * saved.let_in, 100 * saved.right, "*", color=BAD, markersize=16, label="saved")
        axes.set(xlabel="unlisted clips let in (%)", ylabel="listed clips right and accepted (%)")
        axes.set_xlim(-0.5, max(30, 150 * saved.let_in))
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right")
