import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from asr.grammar.automaton import expansion_graph
from asr.grammar.phrases import with_phrases_joined
from asr.grammar.rules import Choice, Repeat, Series, Tag, Words
from asr.lexicon.spelling import JOINER


def sentences(graph, longest):
    found, paths = set(), [[]]
    while paths:
        path = paths.pop()
        if len(graph.text(path).split()) <= longest:
            if graph.final[graph.end(path)] > -np.inf:
                found.add((graph.text(path), tuple(graph.tags(path))))
            paths += [[*path, arc] for arc in np.flatnonzero(graph.source == graph.end(path))]
    return found


WORDS = st.sampled_from("abc").map(Words)


EXPANSIONS = st.recursive(
    WORDS,
    lambda inner: (
        st.lists(inner, min_size=2, max_size=3).map(lambda parts: Series(tuple(parts)))
        | st.lists(inner, min_size=2, max_size=2).map(lambda parts: Choice(tuple((1.0, part) for part in parts)))
        | inner.map(lambda part: Series((part, Tag("t"))))
        | inner.map(lambda part: Repeat(part, 1, None))
    ),
    max_leaves=6,
)


@given(EXPANSIONS, EXPANSIONS)
def test_joining_phrases_changes_no_sentence_and_no_tag(before, after):
    graph = expansion_graph(Series((before, Words("a b"), after)))
    joined = with_phrases_joined(graph, [JOINER.join("ab"), JOINER.join("bca")])
    assert any(JOINER in word for word in joined.words)
    assert sentences(joined, 6) == sentences(graph, 6)
