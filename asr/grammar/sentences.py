"""Trying a word graph on text."""

import numpy as np

from asr.grammar.graph import GARBAGE, WordGraph
from asr.lexicon.context import as_typed
from asr.lexicon.spelling import label, labels

_MOST_WORDS = 200


def match(graph: WordGraph, text: str) -> list[int] | None:
    """The arcs of the likeliest path that reads `text`, whatever its case and punctuation."""
    spelt = np.array([word if word == GARBAGE else label(as_typed(word)) for word in graph.words], object)
    paths: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
    for word in labels(text):
        reached: dict[int, tuple[float, list[int]]] = {}
        for arc in np.flatnonzero(
            ((spelt == word) | (spelt == GARBAGE))[graph.word] & np.isin(graph.source, list(paths))
        ):
            weight, arcs = paths[graph.source[arc]]
            if weight + graph.weight[arc] > reached.get(graph.target[arc], (-np.inf,))[0]:
                reached[graph.target[arc]] = weight + graph.weight[arc], [*arcs, int(arc)]
        paths = reached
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
