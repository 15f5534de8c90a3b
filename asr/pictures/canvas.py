"""Figures without pyplot, so that no window opens and no global state changes."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from asr.atomic import replacing
from asr.errors import SaysoError

GOOD, BAD, NEUTRAL = "#0072b2", "#d55e00", "#777777"
_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
_STYLE: Any = {
    "text.parse_math": False,
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "pdf.fonttype": 42,  # TrueType; journals refuse the default, Type 3
}


@contextmanager
def picture(path: Path, width: float, height: float, also_as: Sequence[str] = ()) -> Iterator[Figure]:
    """A figure that is written to `path` at the end, and beside it with the endings `also_as`.

    A `$` in a user's text stays a `$`.
    """
    if path.suffix.lower().lstrip(".") not in _FORMATS:
        raise SaysoError(f"{path}: a picture's name must end in .{', .'.join(_FORMATS)}")
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure((width, height), dpi=100, layout="constrained")
        yield figure
        for target in (path, *(path.with_suffix(f".{ending}") for ending in also_as)):
            with replacing(target) as scratch:
                figure.savefig(scratch, format=target.suffix.lower().lstrip("."))
