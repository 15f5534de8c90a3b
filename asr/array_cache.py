"""Arrays that take long to derive from the bundled files are kept in the user's cache folder."""

import contextlib
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from asr.arrays import Array
from asr.atomic import replacing
from asr.errors import SaysoError

Arrays = dict[str, Array]
_BLOCK_BYTES = 1 << 16


def cached_arrays(name: str, sources: Iterable[Path], make: Callable[[], Arrays], settings: object = None) -> Arrays:
    """`sources` are the data and the code that they depend on.

    A cache that is damaged, or cannot be written, costs only time.
    """
    version = zlib.crc32(repr(settings).encode())
    for source in sources:
        with source.open("rb") as file:
            while block := file.read(_BLOCK_BYTES):
                version = zlib.crc32(block, version)
    path = user_cache_path("sayso") / f"{name}-{version:08x}.npz"
    # A broken archive raises almost anything.
    with contextlib.suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        return dict(stored)
    arrays = make()
    with contextlib.suppress(SaysoError, OSError), replacing(path) as scratch:
        np.savez(scratch, allow_pickle=False, **arrays)
    return arrays
