"""Drawing words for made-up lists and grammars: any, short ones, and those that resemble a given one."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

from asr.training.augmentation.chance import Random
from asr.training.calibration.pieces import Words
from confidence.uses import NearMiss

_SHORT_SHARE = 0.03  # of the words, the shortest
_FEWEST_CHOICES = 5
_NEIGHBOUR_PHONES = 2  # by which a word that is said alone may differ from a near miss


class WordPicker:
    """A vocabulary, indexed by length and by sound, with a random generator."""

    def __init__(self, pronunciations: Mapping[str, list[str]], rng: Random) -> None:
        self.rng = rng
        self._pronunciations = pronunciations
        self.words = sorted(pronunciations, key=self.length)
        self._lengths = list(map(self.length, self.words))
        self._by_outline: dict[Words, list[str]] = {}
        for word in self.words:
            for outline in self._outlines(word):
                self._by_outline.setdefault(outline, []).append(word)

    def length(self, word: str) -> int:
        return self._pronunciations[word][0].count(" ") + 1

    def phrase(self, most_words: int, shortest: int | None = None) -> Words:
        """Random words, from that many of the shortest."""
        choices = min(shortest or len(self.words), len(self.words))
        return tuple(self.words[i] for i in self.rng.integers(choices, size=self.rng.integers(most_words) + 1))

    def short_word(self) -> str:
        return self.phrase(1, max(int(_SHORT_SHARE * len(self.words)), _FEWEST_CHOICES))[0]

    def as_long_as(self, word: str) -> str:
        """A random word as long as this one, give or take a phone."""
        low, high = (bisect_left(self._lengths, self.length(word) + more) for more in (-1, 2))
        return self.words[self.rng.integers(low, high)]

    def similar_to(self, word: str) -> str:
        """About one phone away, if any word is."""
        similar = [other for outline in self._outlines(word) for other in self._by_outline[outline] if other != word]
        return self.pick(similar) if similar else self.as_long_as(word)

    def near_miss(self, said: Words, at: int, kind: NearMiss) -> Words:
        """A text that is that kind of near miss of what is said, at one of its words."""
        if kind is NearMiss.LEFT_OUT and len(said) > 1:
            return (*said[:at], *said[at + 1 :])
        if kind is NearMiss.UNSAID:
            at += int(self.rng.integers(2))
            return (*said[:at], self.short_word(), *said[at:])
        return with_word(said, at, self.similar_to(said[at]))

    def kind_of_miss(self, heard: Sequence[str], said: Words) -> NearMiss | None:
        """How a wrong hypothesis differs from what was said, if it is near."""
        edits = [
            edit for edit in SequenceMatcher(None, heard, said, autojunk=False).get_opcodes() if edit[0] != "equal"
        ]
        if len(edits) != 1 or not said:
            return None
        _, first, last, first_said, last_said = edits[0]
        if first == last:
            return NearMiss.LEFT_OUT
        if last - first > 1 or last_said - first_said > 1:
            return None
        if first_said == last_said:
            return NearMiss.UNSAID
        return NearMiss.SWAPPED if len(said) > 1 or self._distance(heard[0], said[0]) <= _NEIGHBOUR_PHONES else None

    def _distance(self, word: str, other: str) -> int:
        """The phones of the longer word that the other lacks."""
        own, others = (self._pronunciations[one][0].split() for one in (word, other))
        shared = sum(block.size for block in SequenceMatcher(None, own, others).get_matching_blocks())
        return max(len(own), len(others)) - shared

    def pick(self, words: Sequence[str]) -> str:
        return words[int(self.rng.integers(len(words)))]

    def _outlines(self, word: str) -> list[Words]:
        """A word's phones, and those with each one left out.

        Words share an outline if they differ by about one phone.
        """
        phones = tuple(self._pronunciations[word][0].split())
        return [phones, *(phones[:i] + phones[i + 1 :] for i in range(len(phones)))]


def with_word(text: Words, at: int, word: str) -> Words:
    return (*text[:at], word, *text[at + 1 :])
