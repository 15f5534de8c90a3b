"""Which part of a corpus a file or folder holds, by its name."""

import re
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path

from asr.notices import notice


class Part(IntEnum):
    """In the order in which training prefers them."""

    TRAINING = 0
    VALIDATED = 1  # all that Common Voice's listeners passed
    UNNAMED = 2
    HELD_OUT = 3
    UNCHECKED = 4  # the rest of Common Voice


_TRAINING = ("train", "training")
_HELD_OUT = ("dev", "devel", "development", "val", "valid", "validation", "eval", "evaluation", "test", "testing")
_COMMON_VOICE = {"validated": Part.VALIDATED, "invalidated": Part.UNCHECKED, "other": Part.UNCHECKED}
_MOST_NAMES = 12


def part_of(path: Path) -> Part:
    """The last such word decides: `test_corpus_train.jsonl` is for training."""
    name = path.name.lower()
    for word in reversed(re.findall("[a-z]+", name)):
        if word in _TRAINING:
            return Part.TRAINING
        if word in _HELD_OUT:
            return Part.HELD_OUT
    return _COMMON_VOICE.get(name.partition(".")[0], Part.UNNAMED)


def notice_choice(folder: Path, read: Sequence[Path], left_out: Sequence[Path]) -> None:
    """Say which parts were read, unless there was no choice."""
    if left_out:
        notice(f"{folder}: read {names(read)}; left out {names(left_out)}")
    elif len(read) > 1:
        notice(f"{folder}: read {names(read)}")


def names(paths: Sequence[Path]) -> str:
    more = f" and {len(paths) - _MOST_NAMES} more" if len(paths) > _MOST_NAMES else ""
    return ", ".join(path.name for path in paths[:_MOST_NAMES]) + more
