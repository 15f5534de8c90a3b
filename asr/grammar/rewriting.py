"""Word graphs made from others: by substitution, by adding loops, and by keeping some of the sentences."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from asr import limits
from asr.errors import GrammarError
from asr.grammar.automaton import marked_for_context
from asr.grammar.graph import Arc, Tags, WordGraph
from asr.lexicon.context import as_typed
from asr.lexicon.spelling import label

_OUT = -1  # as a target: the node after the subgraph


def substituted(graph: WordGraph, subgraphs: Mapping[str, WordGraph]) -> WordGraph:
    """The graph with each of those words replaced by its subgraph, which must not be able to be empty.

    All uses that lead to the same node share one copy, and differ only in their first arcs.
    """
    parts = {word: _Part(subgraph) for word, subgraph in subgraphs.items()}
    arcs: list[Arc] = []
    offsets: dict[tuple[str, int], int] = {}
    nodes = len(graph.final)
    for arc in graph.arcs():
        if not (part := parts.get(arc.word)):
            arcs.append(arc)
            continue
        use = arc.word, arc.target
        if use not in offsets:
            offsets[use] = nodes
            arcs += (_placed(inner, nodes + inner.source, nodes, arc.target) for inner in part.later)
            nodes += part.inner_nodes
        arcs += (_placed(first, arc.source, offsets[use], arc.target, arc.weight) for first in part.first)
        if len(arcs) > limits.GRAMMAR_STEPS:
            raise GrammarError(f"with its lists, it has over {limits.GRAMMAR_STEPS:,} arcs; shorten the lists")
    return WordGraph.of_tagged(marked_for_context(arcs), graph.finals(), graph.final_tags)


def with_loops(graph: WordGraph, word: str, inside: float, at_an_end: float) -> WordGraph:
    """The graph with that word allowed at every node, with one probability in a sentence and another at its ends."""
    arcs, finals = graph.arcs(), graph.finals()
    restart = len(graph.final)  # no arc may lead back to the start
    arcs += [arc._replace(source=restart) for arc in arcs if arc.source == 0]
    arcs.append(Arc(0, restart, word, math.log(at_an_end)))
    for node in range(1, restart + 1):
        arcs.append(Arc(node, node, word, math.log(at_an_end if node in finals else inside)))
    return WordGraph.of_tagged(arcs, finals, graph.final_tags)


def holding_any(graph: WordGraph, keywords: Collection[str]) -> WordGraph:
    """The graph of the sentences that have one of those words. Each node gets a twin for when one has been said."""
    twin, arcs = len(graph.final), list[Arc]()
    for arc in graph.arcs():
        is_keyword = label(as_typed(arc.word)) in keywords
        arcs.append(arc._replace(target=arc.target + twin * is_keyword))
        arcs.append(arc._replace(source=arc.source + twin, target=arc.target + twin))
    finals = {node + twin: weight for node, weight in graph.finals().items()}
    return _trimmed(arcs, finals, {node + twin: tags for node, tags in graph.final_tags.items()})


def _trimmed(arcs: list[Arc], finals: Mapping[int, float], final_tags: Mapping[int, Tags]) -> WordGraph:
    """The graph of the arcs that lie on a path from the start to an end."""
    reached = _reached({0}, ((arc.source, arc.target) for arc in arcs))
    useful = reached & _reached(finals, ((arc.target, arc.source) for arc in arcs))
    number = {node: place for place, node in enumerate(sorted({0, *useful}))}
    return WordGraph.of_tagged(
        [
            arc._replace(source=number[arc.source], target=number[arc.target])
            for arc in arcs
            if arc.source in useful and arc.target in useful
        ],
        {number[node]: weight for node, weight in finals.items() if node in useful},
        {number[node]: tags for node, tags in final_tags.items() if node in useful},
    )


def _reached(starts: Iterable[int], steps: Iterable[tuple[int, int]]) -> set[int]:
    onward = defaultdict[int, set[int]](set)
    for source, target in steps:
        onward[source].add(target)
    reached = set(starts)
    queue = list(reached)
    while queue:
        fresh = onward[queue.pop()] - reached
        reached |= fresh
        queue += fresh
    return reached


class _Part:
    """A subgraph's arcs, with its inner nodes numbered from 0. An arc to a final node has a twin that leads out."""

    def __init__(self, graph: WordGraph) -> None:
        arcs, finals = graph.arcs(), graph.finals()
        inner = {node: number for number, node in enumerate(dict.fromkeys(arc.source for arc in arcs if arc.source))}
        self.inner_nodes = len(inner)
        self.first: list[Arc] = []
        self.later: list[Arc] = []
        for arc in arcs:
            kind, moved = (self.later, arc._replace(source=inner[arc.source])) if arc.source else (self.first, arc)
            if arc.target in inner:
                kind.append(moved._replace(target=inner[arc.target]))
            if arc.target in finals:
                weight, tags = arc.weight + finals[arc.target], arc.tags + graph.final_tags[arc.target]
                kind.append(moved._replace(target=_OUT, weight=weight, tags=tags))


def _placed(arc: Arc, source: int, offset: int, after: int, weight: float = 0.0) -> Arc:
    target = after if arc.target == _OUT else offset + arc.target
    return Arc(source, target, arc.word, arc.weight + weight, arc.tags, arc.is_tagged)
