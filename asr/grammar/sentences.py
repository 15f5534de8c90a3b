"""Trying a word graph on text."""

import itertools
from collections import ChainMap
from functools import reduce

import numpy as np

from asr.grammar.graph import GARBAGE, WordGraph
from asr.lexicon.context import as_typed
from asr.lexicon.english import reading_of
from asr.lexicon.readings import phrases
from asr.lexicon.spelling import label, labels

_MOST_WORDS = 200
_MOST_READINGS = 8
_Paths = dict[int, tuple[float, list[int]]]  # the likeliest to each node: its weight and its arcs


def match(graph: WordGraph, text: str) -> list[int] | None:
    """The arcs of the likeliest path that reads `text`, whatever its case and punctuation. A number in the text may
    also be the words that it is read as."""
    spelt = np.array([word if word == GARBAGE else label(as_typed(word)) for word in graph.words], object)

    def after(paths: _Paths, word: str) -> _Paths:
        reached: _Paths = {}
        fitting = ((spelt == word) | (spelt == GARBAGE))[graph.word] & np.isin(graph.source, list(paths))
        for arc in np.flatnonzero(fitting):
            weight, arcs = paths[graph.source[arc]]
            if weight + graph.weight[arc] > reached.get(graph.target[arc], (-np.inf,))[0]:
                reached[graph.target[arc]] = weight + graph.weight[arc], [*arcs, int(arc)]
        return reached

    paths: _Paths = {0: (0.0, [])}
    for word in labels(text):
        readings = itertools.islice(phrases(reading_of(word)), _MOST_READINGS * any(map(str.isdecimal, word)))
        ways = [reduce(after, phrase.split(), paths) for phrase in (word, *readings)]
        paths = dict(ChainMap(*ways))
    complete = [arcs for node, (_, arcs) in paths.items() if graph.final[node] > -np.inf]
    return max(complete, key=graph.log_prior, default=None)


def sample_sentences(graph: WordGraph, count: int) -> list[str]:
    """Up to `count` different sentences, drawn by the grammar's weights."""
    rng, found = np.random.default_rng(0), dict[str, None]()
    for _ in range(10 * count):
        arcs: list[int] = []
        while len(arcs) < _MOST_WORDS:
            leaving = np.flatnonzero(graph.source == graph.end(arcs))
            weights = np.append(graph.weight[leaving], graph.final[graph.end(arcs)])
            choice = (weights + rng.gumbel(size=len(weights))).argmax()
            if choice == len(leaving):
                found[graph.text(arcs)] = None
                break
            arcs.append(int(leaving[choice]))
    return [sentence for sentence in found if sentence][:count]
