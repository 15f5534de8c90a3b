"""The fixed rules by which recordings are found, chosen and split, and by which lists are filled up."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import count, islice
from pathlib import Path
from typing import TypeVar

from asr.audio.formats import is_audio
from asr.datasets.plan import Recording
from asr.errors import SaysoError
from asr.files import visible_files
from asr.lexicon.dictionary import english_dictionary
from asr.lexicon.rivals import common_english_words

_Item = TypeVar("_Item")

PARTS = ("dev", "test")
_FILLER_RANKS = slice(500, 8000)  # among the common words
_NAME_WORDS = (1, 2, 2, 3)


def in_fixed_order(items: Iterable[_Item], name: Callable[[_Item], str] = str) -> list[_Item]:
    """By the SHA-256 of their names: as good as shuffled, and the same on every machine and in every version."""
    return sorted(items, key=lambda item: _number(name(item)))


def some(recordings: Iterable[Recording], most: int) -> list[Recording]:
    return in_fixed_order(recordings, lambda recording: recording.name)[:most]


def halves(names: Iterable[str]) -> dict[str, set[str]]:
    """For dev and for test: every other one, in the fixed order."""
    ordered = in_fixed_order(set(names))
    return {part: set(ordered[first::2]) for first, part in enumerate(PARTS)}


def grouped(recordings: Iterable[Recording], key: Callable[[Recording], str | None]) -> dict[str, list[Recording]]:
    groups: dict[str, list[Recording]] = {}
    for recording in recordings:
        groups.setdefault(key(recording) or "", []).append(recording)
    return groups


def find(folder: Path, ending: str, what: str) -> Path:
    """The file nearest to the top whose path ends so. An archive's own top folder may have any name."""
    found = [file for file in visible_files(folder) if f"/{file.absolute().as_posix()}".endswith(f"/{ending}")]
    if not found:
        raise SaysoError(f"{folder}: holds no {ending}, so it is not {what}")
    return min(found, key=lambda file: len(file.parts))


def named_like(folder: Path, pattern: str, what: str) -> list[tuple[Path, re.Match[str]]]:
    """The recordings whose names, without their endings, match."""
    matches = ((file, re.fullmatch(pattern, file.stem)) for file in visible_files(folder) if is_audio(file))
    found = [(file, match) for file, match in matches if match]
    if not found:
        raise SaysoError(f"{folder}: holds no recordings that are named as those of {what} are")
    return found


def with_common_words(entries: Collection[str], spoken: Collection[str], size: int) -> list[str]:
    """The entries, and words that nobody speaks."""
    return _filled_up(entries, spoken, in_fixed_order(common_english_words()[_FILLER_RANKS]), size)


def with_made_up_names(entries: Collection[str], spoken: Collection[str], size: int) -> list[str]:
    """The entries, and names of up to three words from the dictionary, as a directory has them."""
    return _filled_up(entries, spoken, _made_up_names(), size)


def _made_up_names() -> Iterator[str]:
    words = sorted({word for word, _ in english_dictionary() if word.isalpha() and len(word) > 3})
    for number in count():
        places = range(_NAME_WORDS[number % len(_NAME_WORDS)])
        yield " ".join(words[_number(f"{number} {place}") % len(words)] for place in places)


def _filled_up(entries: Collection[str], spoken: Collection[str], fillers: Iterable[str], size: int) -> list[str]:
    """No filler sounds like anything that is spoken or listed."""
    taken = {sound for text in {*entries, *spoken} for sound in _sounds(text)}

    def distinct() -> Iterator[str]:
        for filler in fillers:
            if taken.isdisjoint(sounds := _sounds(filler)):
                taken.update(sounds)
                yield filler

    return sorted({*entries, *islice(distinct(), max(size - len(set(entries)), 0))})


def _sounds(text: str) -> list[str]:
    sounds = [""]
    for word in text.split():
        sounds = [f"{before} {last}" for before in sounds for last in english_dictionary().lookup(word) or [word]]
    return sounds


def _number(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode(errors="backslashreplace")).digest())
