"""An enrolled phrase has one pronunciation for all its words, so in a word graph it becomes one word."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from asr.grammar.graph import Arc, WordGraph
from asr.lexicon.context import as_typed
from asr.lexicon.spelling import JOINER, label


def with_phrases_joined(graph: WordGraph, names: Collection[str]) -> WordGraph:
    """The graph with each enrolled phrase as one word.

    `names` are those of the enrolled words; a phrase's has `JOINER` between its labels. The longest go first.
    """
    phrases = sorted((name.split(JOINER) for name in names if JOINER in name), key=len, reverse=True)
    if not phrases:
        return graph
    arcs = graph.arcs()
    for phrase in phrases:
        arcs = _joined(arcs, phrase)
    return _rebuilt(graph, _leading_somewhere(arcs, set(graph.finals())))


def joined_words(words: Sequence[str], names: Collection[str]) -> list[str]:
    """The same for a transcript."""
    joined, rest = [], list(words)
    while rest:
        count = max(n for n in range(1, len(rest) + 1) if n == 1 or JOINER.join(map(name_of, rest[:n])) in names)
        joined.append(rest[0] if count == 1 else JOINER.join(map(name_of, rest[:count])))
        rest = rest[count:]
    return joined


def name_of(word: str) -> str:
    """The name under which a word of a graph would be enrolled."""
    return JOINER.join(map(label, as_typed(word).split(JOINER)))


def _joined(arcs: list[Arc], phrase: list[str]) -> list[Arc]:
    """The phrase's last arc stays beside the new one only if other words lead to it too."""
    entering: dict[int, list[Arc]] = {}
    for arc in arcs:
        entering.setdefault(arc.target, []).append(arc)

    def paths(last: Arc, words: list[str]) -> Iterator[list[Arc]]:
        if name_of(last.word) == words[-1]:
            earlier = (path for arc in entering.get(last.source, []) for path in paths(arc, words[:-1]))
            yield from ([*path, last] for path in earlier) if len(words) > 1 else [[last]]

    def only_after(node: int, words: list[str]) -> bool:
        before = entering.get(node, [])
        return not words or (
            node > 0 and all(name_of(a.word) == words[-1] and only_after(a.source, words[:-1]) for a in before)
        )

    result: list[Arc] = []
    for arc in arcs:
        found = list(paths(arc, phrase))
        result += map(_as_one, found)
        if not (found and only_after(arc.source, phrase[:-1])):
            result.append(arc)
    return result


def _as_one(path: list[Arc]) -> Arc:
    return Arc(
        path[0].source,
        path[-1].target,
        JOINER.join(as_typed(arc.word) for arc in path),
        sum(arc.weight for arc in path),
        tuple(tag for arc in path for tag in arc.tags),
        any(arc.is_tagged for arc in path),
    )


def _leading_somewhere(arcs: list[Arc], finals: set[int]) -> list[Arc]:
    while True:
        going_on = finals | {arc.source for arc in arcs}
        kept = [arc for arc in arcs if arc.target in going_on]
        if len(kept) == len(arcs):
            return arcs
        arcs = kept


def _rebuilt(graph: WordGraph, arcs: list[Arc]) -> WordGraph:
    number = {old: new for new, old in enumerate(sorted({0, *(arc.target for arc in arcs)}))}
    finals = {new: float(graph.final[old]) for old, new in number.items()}
    final_tags = {number[node]: tags for node, tags in graph.final_tags.items() if node in number}
    renumbered = [arc._replace(source=number[arc.source], target=number[arc.target]) for arc in arcs]
    return replace(
        WordGraph.of_tagged(renumbered, finals, final_tags),
        entries={number[node]: entry for node, entry in graph.entries.items()},
        has_default_tags=graph.has_default_tags,
        garbage_text=graph.garbage_text,
    )
