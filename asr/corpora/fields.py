"""The paths, times and channels that corpora write."""

import math
import os
import unicodedata
from pathlib import Path
from typing import Any

from asr.errors import SaysoError
from asr.files import content_lines, read_text

_SIDES = {"a": 0, "b": 1, "left": 0, "right": 1}


def locate(folder: Path, written: str) -> Path:
    """A path as a manifest writes it, perhaps on another system. Common Voice keeps its audio in `clips`."""
    plain = written.replace("\\", "/")
    forms = (written, plain, unicodedata.normalize("NFD", plain), f"clips/{plain}")
    return next((folder / form for form in forms if os.path.exists(folder / form)), folder / plain)


def seconds(written: Any, where: str) -> float:
    try:
        value = float(str(written).replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < 1e9:
        raise SaysoError(f"{where}: {written!r} is not a time in seconds")
    return value


def channel_number(written: Any, where: str) -> int | None:
    """The channel that a field names.

    Numbers count from 0, as in Kaldi, NeMo and Lhotse. Several channels are mixed.
    """
    if isinstance(written, list):
        return channel_number(written[0], where) if len(written) == 1 else None
    text = str(written).strip().lower()
    if written is None or text in ("", "average"):
        return None
    if text not in _SIDES and not (text.isdecimal() and len(text) < 4):
        raise SaysoError(f"{where}: {written!r} is not a channel; they count from 0")
    return _SIDES[text] if text in _SIDES else int(text)


def keyed_lines(path: Path) -> dict[str, str]:
    """Lines of a key and then the rest."""
    found: dict[str, str] = {}
    for number, line in content_lines(read_text(path)):
        key, *rest = line.split(None, 1)
        if found.setdefault(key, "".join(rest)) != "".join(rest):
            raise SaysoError(f"{path}:{number}: {key} stands here a second time")
    return found
