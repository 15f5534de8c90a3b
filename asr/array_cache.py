"""Learning English letter-to-sound rules takes seconds, so they are kept in the user's cache folder."""

import contextlib
import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from asr import resources
from asr.atomic import replacing
from asr.errors import SaysoError
from asr.lexicon.letter_to_sound import LetterToSound

_SOURCES = (resources.DICTIONARY, *sorted(Path(__file__).parent.glob("letter_*.py")))


def cached_rules(learn: Callable[[], LetterToSound]) -> LetterToSound:
    """A cache that is damaged, or cannot be written, costs only time."""
    version = zlib.crc32(b"".join(source.read_bytes() for source in _SOURCES))
    path = user_cache_path("sayso") / f"letter-to-sound-{version:08x}.npz"
    # A broken archive raises almost anything.
    with contextlib.suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        return LetterToSound.from_arrays(stored)
    rules = learn()
    with contextlib.suppress(SaysoError, OSError), replacing(path) as scratch:
        np.savez(scratch, allow_pickle=False, **rules.arrays())
    return rules
