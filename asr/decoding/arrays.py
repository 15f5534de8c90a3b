"""The evidence behind results, as files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from asr.atomic import replacing, write_text
from confidence import Evidence

_LONGEST_STEM = 100


def array_paths(folder: Path, recordings: Sequence[Path]) -> list[Path]:
    """A file for each recording, under its name. Later ones of the same name get a number."""
    paths, taken = [], set[str]()
    for recording in recordings:
        stem = name = recording.stem[:_LONGEST_STEM]
        number = 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem}-{number}"
        taken.add(name.casefold())
        paths.append(folder / f"{name}.npz")
    return paths


def save_arrays(evidence: Evidence, path: Path) -> None:
    with replacing(path) as scratch, open(scratch, "wb") as file:
        np.savez(file, **evidence.arrays())  # type: ignore[arg-type]


def save_phones(names: Sequence[str], folder: Path) -> None:
    """Line `i`, from 0, is the phone with that number."""
    write_text(folder / "phones.txt", "".join(f"{name}\n" for name in names))
