"""Which other words a word graph allows in each place of a sentence, with the rest of the sentence unchanged."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel
from asr.grammar.graph import WordGraph


class Substitutes(NamedTuple):
    """For each place of a sentence."""

    words: Array  # (places, the graph's words) of bool; the sentence's own word is one
    may_be_left_out: Array  # (places,)


def find_substitutes(graph: WordGraph, arcs: Sequence[int]) -> Substitutes:
    sentence, is_final = graph.word[arcs], graph.final > -np.inf
    return Substitutes(*_substitutes(graph.source, graph.target, graph.word, is_final, sentence, len(graph.words)))


@kernel
def _substitutes(
    source: Array, target: Array, word: Array, is_final: Array, sentence: Array, word_count: int
) -> tuple[Array, Array]:
    """`reached[p]` has the nodes after the first `p` words, and `ending[p]` those from which the rest may end."""
    places = len(sentence)
    reached, ending = np.zeros((2, places + 1, len(is_final)), np.bool_)
    reached[0, 0] = True
    for node in range(len(is_final)):
        ending[places, node] = is_final[node]
    for place in range(places):
        for arc in range(len(word)):
            if word[arc] == sentence[place] and reached[place, source[arc]]:
                reached[place + 1, target[arc]] = True
    allowed, may_be_left_out = np.zeros((places, word_count), np.bool_), np.zeros(places, np.bool_)
    for place in range(places - 1, -1, -1):
        for arc in range(len(word)):
            if ending[place + 1, target[arc]]:
                allowed[place, word[arc]] |= reached[place, source[arc]]
                ending[place, source[arc]] |= word[arc] == sentence[place]
        for node in range(len(is_final)):
            may_be_left_out[place] |= reached[place, node] and ending[place + 1, node]
    return allowed, may_be_left_out
