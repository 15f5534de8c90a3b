"""The paths, times and channels that corpora write."""

import math
import os
import unicodedata
from pathlib import Path
from typing import Any

from asr.errors import SaysoError
from asr.files import content_lines, read_text

_SIDES = {"a": 0, "b": 1, "left": 0, "right": 1}
_RECIPE_DEPTH = 3


def locate(folder: Path, written: str, from_a_recipe: bool = False) -> Path:
    """A path as a listing in `folder` writes it, perhaps on another system.

    It is sought from that folder, and then from the working one. A recipe runs in some folder above its listings.
    Common Voice keeps its audio in `clips`.
    """
    plain = unquoted(written).replace("\\", "/")
    if plain.startswith("~/"):
        plain = os.path.expanduser(plain)
    forms = (written, plain, unicodedata.normalize("NFD", plain), f"clips/{plain}")
    above = folder.absolute().parents[:_RECIPE_DEPTH] if from_a_recipe else ()
    paths = (base / form for base in (folder, Path(), *above) for form in forms)
    return next(filter(os.path.exists, paths), folder / plain)


def unquoted(written: str) -> str:
    """A path without the quotes in which Windows copies it."""
    return written.strip('"')


def seconds(written: Any, where: str) -> float:
    """A time as `62.5`, `62,5` or `1:02.5`."""
    fields = str(written).replace(",", ".").split(":", 2)
    try:
        values = list(map(float, fields))
    except ValueError:
        values = [math.nan]
    if not all(0 <= value < 1e9 for value in values):
        raise SaysoError(f"{where}: {written!r} is not a time in seconds")
    return sum(value * 60.0**place for place, value in enumerate(reversed(values)))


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
