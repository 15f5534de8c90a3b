"""Word lists: entries, each a word or a phrase, as a word graph."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from asr import limits
from asr.arrays import Array
from asr.errors import GrammarError
from asr.grammar.graph import GARBAGE, GARBAGE_WEIGHT, WordGraph
from asr.lexicon.context import spoken_tokens

_MORE_THAN_ANY_WORD = 2**30
_AFTER_A_WORD, _IN_GARBAGE = 1, 2  # the nodes at which a loop may end
_GARBAGE_BEGINS = -40.0  # any cheaper, and it swallows a digit that was said unclearly
_ONE_MORE = math.log(0.5)


def list_graph(entries: Iterable[str]) -> WordGraph:
    """A tree of the entries' words, in which arc `i` leads to node `i + 1`. All entries are equally likely."""
    numbers: dict[str, int] = {}  # of the words
    children: dict[int, int] = {}  # by the parent and the word as one number, which takes less memory than a pair
    spellings: dict[int, str] = {}
    for count, entry in enumerate(entries, 1):
        if count > limits.LIST_ENTRIES:
            raise GrammarError(f"the list has more than {limits.LIST_ENTRIES:,} entries; split it")
        if not isinstance(entry, str):
            raise GrammarError(f"entry {count} of the list is {entry!r}, not text")
        if len(entry) > limits.ENTRY_CHARACTERS:
            raise GrammarError(
                f"entry {count} is longer than {limits.ENTRY_CHARACTERS} characters; put one on each line"
            )
        node = 0
        for word in spoken_tokens(entry):
            arc = node * _MORE_THAN_ANY_WORD + numbers.setdefault(word, len(numbers))
            node = children.setdefault(arc, len(children) + 1)
        if node:
            spellings.setdefault(node, entry.strip())
        elif entry.strip():
            raise GrammarError(f"entry {count} of the list, {entry!r}, has nothing to pronounce")
    if not spellings:
        raise GrammarError("the list is empty")
    source, word_numbers = np.divmod(np.fromiter(children, np.int64), _MORE_THAN_ANY_WORD)
    final = np.full(len(children) + 1, -np.inf, np.float32)
    final[list(spellings)] = -math.log(len(spellings))
    return WordGraph(
        words=list(numbers),
        source=source.astype(np.int32),
        target=np.arange(1, len(final), dtype=np.int32),
        word=word_numbers.astype(np.int32),
        weight=np.zeros(len(children), np.float32),
        final=final,
        entries=spellings,
    )


def loop_graph(phrases: Sequence[Sequence[str]], garbage_text: str = "") -> WordGraph:
    """Any run of the phrases' words, in which a whole phrase is likelier than its words in another order.

    Given a `garbage_text`, other speech may lie between them, and stands in the text as that.
    """
    words = list(dict.fromkeys(word for phrase in phrases for word in phrase))
    if not words:
        raise GrammarError("the list has nothing to pronounce")
    units = list(dict.fromkeys([*((word,) for word in words), *(tuple(phrase) for phrase in phrases if phrase)]))
    ends = [_AFTER_A_WORD, _IN_GARBAGE] if garbage_text else [_AFTER_A_WORD]
    weight, arcs, nodes = -math.log(len(units)), [], len(ends) + 1
    for first, *others in units:
        places = [*range(nodes, nodes + len(others)), _AFTER_A_WORD]
        nodes += len(others)
        arcs.append((0, places[0], first, weight))
        arcs += ((end, places[0], first, weight + _ONE_MORE) for end in ends)
        arcs += ((source, target, word, 0.0) for (source, target), word in zip(pairwise(places), others, strict=True))
    if garbage_text:
        arcs += ((source, _IN_GARBAGE, GARBAGE, _GARBAGE_BEGINS) for source in (0, _AFTER_A_WORD))
        arcs.append((_IN_GARBAGE, _IN_GARBAGE, GARBAGE, GARBAGE_WEIGHT))
    return replace(WordGraph.of(arcs, dict.fromkeys(ends, 0.0)), garbage_text=garbage_text)


def sublist(graph: WordGraph, ends: Array) -> WordGraph:
    """A list's graph with only the entries that end at those nodes. Each keeps its prior."""
    is_kept, nodes = np.zeros(len(graph.final), bool), ends
    while len(nodes):
        is_kept[nodes] = True
        nodes = graph.source[nodes[nodes > 0] - 1]
    kept = np.flatnonzero(is_kept)
    arcs = kept[1:] - 1
    used, word = np.unique(graph.word[arcs], return_inverse=True)
    new_ends = np.searchsorted(kept, ends)
    final = np.full(len(kept), -np.inf, np.float32)
    final[new_ends] = graph.final[ends]
    return WordGraph(
        words=[graph.words[number] for number in used.tolist()],
        source=np.searchsorted(kept, graph.source[arcs]).astype(np.int32),
        target=np.arange(1, len(kept), dtype=np.int32),
        word=word.astype(np.int32),
        weight=graph.weight[arcs],
        final=final,
        entries={new: graph.entries[old] for new, old in zip(new_ends.tolist(), ends.tolist(), strict=True)},
    )
