"""An acyclic word graph as its minimal deterministic acceptor.

Hundreds of templates begin with the same words and end in the same words. Once they share them, the search follows
one path where it would follow hundreds, and a list is spelt out once for each way in which a sentence can go on.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

from asr import limits
from asr.errors import GrammarError
from asr.grammar.graph import Arc, Tags, WordGraph

WEIGHT_ONLY = "<weight only>"  # the ending of a path that makes a sentence likelier, if another path has it
_Subset = frozenset[int]


@dataclass
class _Exit:
    """A state's way out by one word."""

    target: _Subset
    share: float = 0.0  # of all sentences, by the old graph's weights


@dataclass
class _State:
    exits: dict[str, _Exit] = field(default_factory=dict)
    ending: str | None = None
    ending_share: float = 0.0


def minimal_graph(graph: WordGraph, endings: Mapping[str, Tags]) -> WordGraph:
    """The same sentences, with one path for each, and no tags on its arcs.

    Every path of `graph` ends in `WEIGHT_ONLY`, or in one of the words of `endings`, which stands for its final tags.
    Where a sentence has several, the first in `endings` is kept. The weights are the nearest to the old ones: each way
    out of a node gets the share of the sentences that take it.
    """
    states = _determinized(graph, {word: place for place, word in enumerate(endings)})
    merged = _merged(states)
    number = {subset: place for place, subset in enumerate(reversed(merged))}
    arcs, finals, final_tags = [], {}, {}
    for subset, state in reversed(merged.items()):
        source = number[subset]
        total = state.ending_share + sum(way.share for way in state.exits.values())
        for word, way in state.exits.items():
            arcs.append(Arc(source, number[way.target], word, math.log(way.share / total)))
        if state.ending:
            finals[source], final_tags[source] = math.log(state.ending_share / total), endings[state.ending]
    return WordGraph.of_tagged(arcs, finals, final_tags)


def _determinized(graph: WordGraph, endings: Mapping[str, int]) -> dict[_Subset, _State]:
    """The subset construction. Every state comes after those that lead to it."""
    leaving: list[list[Arc]] = [[] for _ in graph.final]
    for arc in graph.arcs():
        leaving[arc.source].append(arc)
    successors = {node: {arc.target for arc in arcs} for node, arcs in enumerate(leaving)}
    from_the_end = list(TopologicalSorter(successors).static_order())
    depth = {node: -place for place, node in enumerate(from_the_end)}
    onward = [math.exp(weight) for weight in graph.final.tolist()]  # the weight of all the ways to the end
    has_a_meaning = [False] * len(leaving)
    for node in from_the_end:
        onward[node] += sum(math.exp(arc.weight) * onward[arc.target] for arc in leaving[node])
        has_a_meaning[node] = any(arc.word in endings or has_a_meaning[arc.target] for arc in leaving[node])

    start = frozenset({0})
    arriving = {start: {0: 1.0}}  # the weight of all the ways to each node of a subset
    waiting, states, steps = [(depth[0], 0, start)], {}, 0
    while waiting:
        _, _, subset = heapq.heappop(waiting)
        state = states[subset] = _State()
        reached = defaultdict[str, dict[int, float]](dict)
        for node, weight in arriving.pop(subset).items():
            steps += len(leaving[node])
            for arc in leaving[node]:
                targets = reached[arc.word]
                targets[arc.target] = targets.get(arc.target, 0.0) + weight * math.exp(arc.weight)
        if steps > limits.DETERMINIZING_STEPS:
            raise GrammarError(f"the sentences overlap in over {limits.DETERMINIZING_STEPS:,} ways; simplify them")
        state.ending = min(endings.keys() & reached, key=endings.__getitem__, default=None)
        for word, targets in reached.items():
            share = sum(weight * onward[node] for node, weight in targets.items())
            if word in endings or (word == WEIGHT_ONLY and state.ending):
                state.ending_share += share
            if not any(has_a_meaning[node] for node in targets):
                continue
            target = frozenset(targets)
            state.exits[word] = _Exit(target, share)
            if target not in arriving:
                arriving[target] = dict.fromkeys(targets, 0.0)
                heapq.heappush(waiting, (min(map(depth.__getitem__, target)), len(states) + len(waiting), target))
            for node, weight in targets.items():
                arriving[target][node] += weight
    return states


def _merged(states: dict[_Subset, _State]) -> dict[_Subset, _State]:
    """One of each set of states with the same future, which gets the shares of all. The start comes last."""
    kept: dict[_Subset, _State] = {}
    by_future: dict[Hashable, _Subset] = {}
    standing_for: dict[_Subset, _Subset] = {}
    for subset, state in reversed(states.items()):
        for way in state.exits.values():
            way.target = standing_for[way.target]
        future = state.ending, frozenset((word, way.target) for word, way in state.exits.items())
        standing_for[subset] = by_future.setdefault(future, subset)
        twin = kept.setdefault(standing_for[subset], state)
        if twin is not state:
            twin.ending_share += state.ending_share
            for word, way in state.exits.items():
                twin.exits[word].share += way.share
    return kept
