"""A pronouncing dictionary in memory, and the bundled English one."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path

from asr import resources
from asr.array_cache import cached_arrays
from asr.lexicon.letter_to_sound import LetterToSound

_FEWEST_FOR_RULES = 5000
_PAGE_CHARACTERS = 1000


@dataclass(frozen=True)
class Dictionary:
    """A pronouncing dictionary: one text of sorted lines, `word phone phone ...`, so that it needs no table built."""

    text: str = ""  # each line has its line end
    non_speech: frozenset[str] = frozenset()  # words that stand for silence or noise in transcripts

    @classmethod
    def of(cls, entries: Iterable[tuple[str, str]]) -> "Dictionary":
        ordered = sorted(dict.fromkeys(entries), key=lambda entry: entry[0] + " ")
        return cls("".join(f"{word} {phones}\n" for word, phones in ordered))

    def lookup(self, word: str) -> list[str]:
        """The pronunciations of a folded word, each as phones with spaces between."""
        if " " in word:
            return []
        text, prefix = self.text, word + " "
        first_words, starts = self._pages
        page = bisect_left(first_words, prefix)
        at = text.find("\n" + prefix, starts[page - 1], starts[page] + len(prefix)) + 1 if page else 0
        found = []
        while text.startswith(prefix, at):
            end = text.index("\n", at)
            found.append(text[at + len(prefix) : end])
            at = end + 1
        return found

    def __iter__(self) -> Iterator[tuple[str, str]]:
        _, starts = self._pages
        for start, end in pairwise(starts):
            for line in self.text[start : end - 1].split("\n"):
                word, _, phones = line.partition(" ")
                yield word, phones

    def phones(self) -> set[str]:
        return {phone for _, phones in self for phone in phones.split()}

    @cached_property
    def rules(self) -> LetterToSound | None:
        """Letter-to-sound rules, learnt on first use if there are words enough."""
        return LetterToSound(self) if self.text.count("\n") >= _FEWEST_FOR_RULES else None

    @cached_property
    def _pages(self) -> tuple[list[str], list[int]]:
        """The first word of each page, with its space; and where each page starts, and the last one ends."""
        text, first_words, starts = self.text, [], [0]
        while starts[-1] < len(text):
            first_words.append(text[starts[-1] : text.index(" ", starts[-1]) + 1])
            starts.append(text.find("\n", starts[-1] + _PAGE_CHARACTERS) + 1 or len(text))
        return first_words, starts


class _English(Dictionary):
    @cached_property
    def rules(self) -> LetterToSound:
        """Learning them takes seconds."""
        sources = resources.DICTIONARY, *sorted(Path(__file__).parent.glob("letter_*.py"))
        arrays = cached_arrays("letter-to-sound", sources, lambda: LetterToSound(self).arrays())
        return LetterToSound.from_arrays(arrays)


@cache
def english_dictionary() -> Dictionary:
    return _English(resources.DICTIONARY.read_text(encoding="utf-8"))
