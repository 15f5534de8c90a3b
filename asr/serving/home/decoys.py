"""Decoys: paths for speech that is nearly a command, such as "don't unlock the door" or "lights off in an hour"."""

from collections.abc import Mapping
from dataclasses import replace

from asr import resources
from asr.grammar.automaton import expansion_graph
from asr.grammar.graph import DECOY, Arc, WordGraph
from asr.grammar.loading import Library
from asr.grammar.rules import Reference

_DECOY_WEIGHT = -11.0  # any higher, and decoys take commands that were said in noise


def with_decoys(commands: WordGraph) -> WordGraph:
    """The graph with the decoys before its sentences and after them."""
    document = Library().load(resources.DECOYS)
    before = expansion_graph(Reference("before_a_command", 1), document)
    after = expansion_graph(Reference("after_a_command", 1), document)

    arcs, finals = commands.arcs(), commands.finals()
    first_arcs = [arc for arc in arcs if arc.source == 0]
    for node, weight in _attach(before, arcs, {0: 0.0}).items():
        arcs += (arc._replace(source=node, weight=weight + arc.weight) for arc in first_arcs)

    # None follows a timer: "two hours and five minutes" sounds like "two hours in five minutes".
    ends = {node: weight for node, weight in finals.items() if not _ends_a_timer(commands, node)}
    finals |= _attach(after, arcs, ends)
    return replace(WordGraph.of_tagged(arcs, finals, commands.final_tags), has_default_tags=commands.has_default_tags)


def _ends_a_timer(commands: WordGraph, node: int) -> bool:
    return any(tag.startswith("intent=") and "Timer" in tag for tag in commands.final_tags[node])


def _attach(decoy: WordGraph, arcs: list[Arc], sources: Mapping[int, float]) -> dict[int, float]:
    """Add the decoy's arcs, to begin at each of those nodes with its weight. Returns its final nodes and weights."""
    offset = max(arc.target for arc in arcs)
    for arc in decoy.arcs():
        target = offset + arc.target
        if arc.source:
            arcs.append(Arc(offset + arc.source, target, arc.word, arc.weight))
            continue
        for source, weight in sources.items():
            arcs.append(Arc(source, target, arc.word, weight + arc.weight + _DECOY_WEIGHT, (DECOY,), is_tagged=True))
    return {offset + node: weight for node, weight in decoy.finals().items()}
