"""Trying a word graph on pronunciations, so that `channel five` is the entry `channel 5`."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr.acoustic.phones import PhoneSet
from asr.grammar.graph import WordGraph
from asr.search.phone_graph import NEXT, PHONE, TARGET, WORD_ARC, spell_out


class _Way(NamedTuple):
    weight: float
    arcs: tuple[int, ...]


_Ways = dict[int, _Way]  # the likeliest way to each node of the phone graph


class PhoneMatcher:
    """A word graph spelt out in phones, in which a transcript can be looked up by its sound."""

    def __init__(self, words: WordGraph, pronunciations: Sequence[list[str]], phones: PhoneSet) -> None:
        self._words = words
        self._phones = phones
        self._kinds = (False, True) if words.is_garbage.any() else (False,)
        self._first_arc, self._arcs = spell_out(words, pronunciations, phones)

    def path(self, transcript: Sequence[list[str]]) -> list[int] | None:
        """The word arcs of the likeliest path that sounds like one variant of each word of the transcript."""
        ways: _Ways = {0: _Way(0.0, ())}
        for variants in transcript:
            reached: _Ways = {}
            for variant, as_garbage in itertools.product(variants, self._kinds):
                for node, way in self._follow(ways, variant, as_garbage).items():
                    reached[node] = max(way, reached.get(node, way))
            ways = reached
        final = self._words.final
        complete = [list(way.arcs) for node, way in ways.items() if node < len(final) and final[node] > -np.inf]
        return min(complete, key=self._words.rank, default=None)

    def _follow(self, ways: _Ways, variant: str, as_garbage: bool) -> _Ways:
        """The ways onward through one pronunciation.

        A word of the transcript is garbage whole or not at all: there is no `up` in `cup`.
        """
        for name in variant.split():
            phone = self._phones.numbers.get(name)
            onward: _Ways = {}
            for node, way in ways.items():
                arc = self._first_arc[node]
                while arc >= 0:
                    row = self._arcs[arc].tolist()
                    if (
                        row[PHONE] == phone
                        and (row[WORD_ARC] >= 0 and self._words.is_garbage[row[WORD_ARC]]) == as_garbage
                    ):
                        longer = self._after(way, row[WORD_ARC])
                        onward[row[TARGET]] = max(longer, onward.get(row[TARGET], longer))
                    arc = row[NEXT]
            ways = onward
        return ways

    def _after(self, way: _Way, word_arc: int) -> _Way:
        return way if word_arc < 0 else _Way(way.weight + self._words.weight[word_arc], (*way.arcs, word_arc))
