"""Drawing words for made-up lists and grammars: any, short ones, and those that resemble a given one."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from asr.training.augmentation.chance import Random
from asr.training.calibration.pieces import Words

_SHORT_SHARE = 0.03  # of the words, the shortest
_FEWEST_CHOICES = 5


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
