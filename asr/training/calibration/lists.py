"""Made-up lists of every size for held-out speech, with near misses."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from asr.grammar.graph import WordGraph
from asr.grammar.word_list import list_graph
from asr.training.augmentation.chance import Range, happens
from asr.training.calibration.pieces import Said, Words
from asr.training.calibration.words import WordPicker, with_word
from confidence.uses import LONGEST_MENU, NearMiss

_MOST_PIECES_PER_LIST = 60
_FILLER_WORDS = Range(1, 4)
_CROWDED_SHARE = 0.2  # of the words, the shortest, which fill a list of single words
_SINGLE_WORD_NEARNESS = 0.4
_SHORTENED_SHARE = 0.4  # of the near misses
_LENGTHENED_SHARE = 0.25  # of the rest
_NEAR_MISS_SHARE = 0.5  # of the pieces
_NEAR_ENTRIES = Range(1, 3)
_OTHER_ENTRIES = Range(1, 20)


class Task(NamedTuple):
    """A made-up list or grammar."""

    graph: WordGraph
    pieces: list[int]  # those that are tried on it
    by_tags: bool = False


class ListMaker:
    """A maker of lists. Without `phrases`, every entry is one word."""

    def __init__(self, picker: WordPicker, longest: int, phrases: bool) -> None:
        self._picker = picker
        self._rng = picker.rng
        self._phrases = phrases
        self._sizes = Range(1, 1 + (longest if phrases else min(longest, len(picker.words))))

    def tasks(self, texts: Sequence[Words]) -> Iterator[Task]:
        """Lists for the texts. Each text is in one task, and about half of them are on their task's list."""
        order = self._rng.permutation(len(texts)).tolist()
        while order:
            # Sizes are spread evenly over the pieces on a log scale, though a long list serves many more of them.
            size = int(self._sizes.draw_log(self._rng))
            served = min(2 * size, _MOST_PIECES_PER_LIST)
            if happens(self._rng, 2 / served):
                chosen, order = order[:served], order[served:]
                entries = self._entries(list(dict.fromkeys(texts[index] for index in chosen if texts[index])), size)
                yield Task(list_graph(map(" ".join, entries)), chosen)

    def near_misses(self, pieces: Sequence[Said]) -> Iterator[Task]:
        """For some pieces, a short list that lacks what is said, and has entries one word off it."""
        rng, picker = self._rng, self._picker
        for index, piece in enumerate(pieces):
            if not piece.clear or not happens(rng, _NEAR_MISS_SHARE):
                continue
            kinds = [
                NearMiss.SWAPPED,
                *[NearMiss.UNSAID] * self._phrases,
                *[NearMiss.LEFT_OUT] * (len(piece.words) > 1),
            ]
            kind, at = kinds[rng.integers(len(kinds))], piece.place(rng)
            near = [picker.near_miss(piece.words, at, kind) for _ in range(_NEAR_ENTRIES.draw_whole(rng))]
            others = [picker.phrase(len(piece.words)) for _ in range(int(_OTHER_ENTRIES.draw_log(rng)))]
            if entries := [entry for entry in near + others if entry != piece.words]:
                yield Task(list_graph(map(" ".join, entries)), [index])

    def _entries(self, texts: list[Words], size: int) -> list[Words]:
        rng, picker = self._rng, self._picker
        listed = [text for text in texts if happens(rng, 0.5)]
        near_share = rng.random()
        near = [self._near_miss(text) for text in texts if happens(rng, near_share * _nearness(len(text), size))]
        most_words = _FILLER_WORDS.draw_whole(rng) if self._phrases else 1
        # Lists of short words are crowded: far more of their entries sound alike.
        choices = max(size, int(_CROWDED_SHARE * len(picker.words))) if most_words == 1 and self._phrases else None
        fillers = (picker.phrase(most_words, choices) for _ in range(size - len(listed) - len(near)))
        others = [entry for entry in itertools.chain(near, fillers) if entry not in texts]
        return list(dict.fromkeys(listed + others)) or [picker.phrase(1)]

    def _near_miss(self, text: Words) -> Words:
        """The text with a word changed, or with words missing or added at one end.

        The longer the text, the less likely it is that the new word is only one sound away.
        """
        rng, picker = self._rng, self._picker
        at = int(rng.integers(len(text)))
        if at and happens(rng, _SHORTENED_SHARE):
            return text[:at] if happens(rng, 0.5) else text[at:]
        if self._phrases and happens(rng, _LENGTHENED_SHARE):
            more = (picker.short_word(),) if happens(rng, 0.7) else picker.phrase(1)
            return text + more if happens(rng, 0.6) else more + text
        return with_word(text, at, picker.similar_to(text[at]) if happens(rng, 1 / len(text)) else picker.phrase(1)[0])


def _nearness(words: int, size: int) -> float:
    """How often an entry lies one step from a text. People stray from a phrase of a short list by a word, and a long
    list is crowded around single words; the other two cases are rarer."""
    if size > LONGEST_MENU:
        return 1 / words**2
    return 1 / math.sqrt(words) if words > 1 else _SINGLE_WORD_NEARNESS
