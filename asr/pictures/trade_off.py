"""What a stricter threshold costs."""

from pathlib import Path

import numpy as np

from asr.arrays import Array
from asr.pictures.canvas import BAD, GOOD, picture

Point = tuple[float, float]  # the shares of false and of correct accepts
_LEAST_REACH = 30  # percent of false accepts


def draw_trade_off(curve: tuple[Array, Array], validated: list[Point], saved: Point, path: Path) -> None:
    with picture(path, 6.5, 4.5) as figure:
        axes = figure.subplots()
        axes.plot(*100 * np.array(curve), color=GOOD, label="every threshold, on all clips")
        axes.plot(*100 * np.array(validated).T, "ko", label="cross-validated")
        axes.plot(*100 * np.array(saved), "*", color=BAD, markersize=16, label="saved")
        axes.set(xlabel="unlisted clips let in (%)", ylabel="listed clips right and accepted (%)")
        axes.set_xlim(-0.5, max(_LEAST_REACH, 150 * saved[0]))
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right")
