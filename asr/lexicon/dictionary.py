"""A pronouncing dictionary, and the bundled English one."""

import mmap
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from asr import resources
from asr.array_cache import cached_arrays
from asr.lexicon.letter_to_sound import LetterToSound

_FEWEST_FOR_RULES = 5000
_PAGE_BYTES = 1000


class _Pages(NamedTuple):
    """A dictionary's index."""

    first_words: list[bytes]  # each with its space
    starts: list[int]  # and where the last page ends


@dataclass(frozen=True)
class Dictionary:
    """A pronouncing dictionary: sorted lines of `word phone phone ...`, searched as they stand in a file."""

    lines: bytes | mmap.mmap = b""  # in UTF-8, each with its line end
    non_speech: frozenset[str] = frozenset()  # words that stand for silence or noise in transcripts

    @classmethod
    def of(cls, entries: Iterable[tuple[str, str]]) -> "Dictionary":
        ordered = sorted(dict.fromkeys(entries), key=lambda entry: entry[0] + " ")
        return cls("".join(f"{word} {phones}\n" for word, phones in ordered).encode(errors="replace"))

    def lookup(self, word: str) -> list[str]:
        """The pronunciations of a folded word, each as phones with spaces between."""
        if " " in word:
            return []
        lines, prefix = self.lines, f"{word} ".encode(errors="replace")
        first_words, starts = self._pages
        page = bisect_left(first_words, prefix)
        at = lines.find(b"\n" + prefix, starts[page - 1], starts[page] + len(prefix)) + 1 if page else 0
        found = []
        while lines[at : at + len(prefix)] == prefix:
            end = lines.find(b"\n", at)
            found.append(lines[at + len(prefix) : end].decode())
            at = end + 1
        return found

    def __iter__(self) -> Iterator[tuple[str, str]]:
        for start, end in pairwise(self._pages.starts):
            for line in self.lines[start : end - 1].decode().split("\n"):
                word, _, phones = line.partition(" ")
                yield word, phones

    def text(self) -> str:
        return self.lines[:].decode()

    def phones(self) -> set[str]:
        return {phone for _, phones in self for phone in phones.split()}

    @cached_property
    def rules(self) -> LetterToSound | None:
        """Letter-to-sound rules, learnt on first use if there are words enough."""
        return LetterToSound(self) if self.text().count("\n") >= _FEWEST_FOR_RULES else None

    @cached_property
    def _pages(self) -> _Pages:
        return _pages_of(self.lines)


class _English(Dictionary):
    """What is derived from its file is kept for the whole process."""

    @cached_property
    def rules(self) -> LetterToSound:
        return _english_rules()

    @cached_property
    def _pages(self) -> _Pages:
        return _english_pages()

    def __reduce__(self) -> tuple[Any, ...]:
        return english_dictionary, ()


def english_dictionary() -> Dictionary:
    """The file is mapped for as long as it is needed: once a list is compiled, its 3 MB go back."""
    with resources.DICTIONARY.open("rb") as file:
        return _English(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))


@cache
def _english_pages() -> _Pages:
    return _pages_of(english_dictionary().lines)


@cache
def _english_rules() -> LetterToSound:
    """Learning them takes seconds."""
    sources = resources.DICTIONARY, *sorted(Path(__file__).parent.glob("letter_*.py"))
    arrays = cached_arrays("letter-to-sound", sources, lambda: LetterToSound(english_dictionary()).arrays())
    return LetterToSound.from_arrays(arrays)


def _pages_of(lines: bytes | mmap.mmap) -> _Pages:
    first_words, starts = [], [0]
    while starts[-1] < len(lines):
        first_words.append(lines[starts[-1] : lines.find(b" ", starts[-1]) + 1])
        starts.append(lines.find(b"\n", starts[-1] + _PAGE_BYTES) + 1 or len(lines))
    return _Pages(first_words, starts)
