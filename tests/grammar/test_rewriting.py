"""Rewritten word graphs against the sets of sentences that they should have."""

import math
import random

import pytest

from asr.grammar.determinizing import WEIGHT_ONLY, minimal_graph
from asr.grammar.graph import Arc, WordGraph
from asr.grammar.rewriting import holding_any, substituted

ENDINGS = {"<first>": ("first",), "<second>": ("second",)}
NODES = 6


def random_graph(seed, words="abc"):
    """Acyclic. Every node leads on to the last, which alone is final, and every arc has a tag."""
    rng = random.Random(seed)
    steps = [(node, node + 1) for node in range(NODES)] + [sorted(rng.sample(range(NODES + 1), 2)) for _ in range(7)]
    arcs = [Arc(*step, rng.choice(words), -rng.random(), (f"{words}{n}",)) for n, step in enumerate(steps)]
    return WordGraph.of_tagged(arcs, {NODES: -0.5}, {NODES: ("end",)})


def paths(graph, node=0):
    """The words, tags and weight of each."""
    if node in graph.finals():
        yield (), graph.final_tags.get(node, ()), graph.finals()[node]
    for arc in graph.arcs():
        if arc.source == node:
            for words, tags, weight in paths(graph, arc.target):
                yield (arc.word, *words), arc.tags + tags, arc.weight + weight


def rounded(found):
    return sorted((words, tags, round(weight, 3)) for words, tags, weight in found)


@pytest.mark.parametrize("seed", range(20))
def test_a_minimal_graph_has_each_sentence_once_with_its_first_meaning(seed):
    endings = [Arc(NODES, NODES + 1, "<second>", 0.0), Arc(1 + seed % NODES, NODES + 1, "<first>", 0.0)]
    graph = WordGraph.of_tagged(random_graph(seed).arcs() + endings, {NODES + 1: 0.0}, {})
    meanings = {words[:-1]: ENDINGS[words[-1]] for words, _, _ in sorted(paths(graph), reverse=True)}
    minimal = minimal_graph(graph, ENDINGS)
    assert sorted((words, tags) for words, tags, _ in paths(minimal)) == sorted(meanings.items())
    assert sum(math.exp(weight) for _, _, weight in paths(minimal)) == pytest.approx(1, abs=1e-4)
    futures = [frozenset((words, tags) for words, tags, _ in paths(minimal, n)) for n in range(len(minimal.final))]
    assert len(set(futures)) == len(futures)


def test_a_path_may_add_weight_to_a_sentence_without_adding_a_sentence():
    arcs = [Arc(0, 1, "a", 0.0), Arc(0, 1, "b", 0.0), Arc(1, 3, "<first>", 0.0)]
    arcs += [Arc(0, 2, "a", math.log(2)), Arc(0, 2, "c", 0.0), Arc(2, 3, WEIGHT_ONLY, 0.0)]
    minimal = minimal_graph(WordGraph.of_tagged(arcs, {3: 0.0}, {}), ENDINGS)
    assert {words: math.exp(weight) for words, _, weight in paths(minimal)} == pytest.approx(
        {("a",): 0.75, ("b",): 0.25}
    )


@pytest.mark.parametrize("seed", range(10))
def test_a_substituted_word_becomes_every_sentence_of_its_graph(seed):
    outer = WordGraph.of_tagged([Arc(0, 1, "a", -1), Arc(0, 2, "X", -2), Arc(1, 2, "X", -3)], {2: 0.0}, {2: ()})
    inner = random_graph(seed)
    expected = [
        ((*before, *words), tags, cost + weight)
        for before, cost in (((), -2), (("a",), -4))
        for words, tags, weight in paths(inner)
    ]
    assert rounded(paths(substituted(outer, {"X": inner}))) == rounded(expected)


@pytest.mark.parametrize("seed", range(10))
def test_only_the_sentences_with_a_keyword_are_kept(seed):
    graph = random_graph(seed, "abcde")
    expected = [path for path in paths(graph) if {"a", "b"} & set(path[0])]
    assert rounded(paths(holding_any(graph, {"a", "b"}))) == rounded(expected)
