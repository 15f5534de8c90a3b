"""Figures without pyplot, so that no window opens and no global state changes."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from asr.errors import SaysoError
from asr.files import replacing

GOOD, BAD, NEUTRAL = "#0072b2", "#d55e00", "#777777"
_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


@contextmanager
def picture(path: Path, width: float, height: float) -> Iterator[Figure]:
    """A figure that is written to `path` at the end. A `$` in a user's text stays a `$`."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in _FORMATS:
        raise SaysoError(f"{path}: a picture's name must end in .{', .'.join(_FORMATS)}")
    style: Any = {"text.parse_math": False, "font.size": 10, "axes.spines.top": False, "axes.spines.right": False}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure((width, height), dpi=100, layout="constrained")
        yield figure
        with replacing(path) as scratch:
            figure.savefig(scratch, format=kind)
