import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_hmms import FRAMES, PHONES, SAID, compiled, random_case
from reference_decoder import chain_score, senone_of, sentence_score

from asr.grammar.graph import WordGraph, sentence_graph
from asr.search.alignment import read_path
from asr.search.rival_tree import RivalTree, rival_arrays
from asr.search.slots import Slots, gap_slot, word_slot
from asr.search.substitutes import find_substitutes
from asr.search.viterbi import Pruning, search

SEEDS = st.integers(0, 10**6)
TREE = RivalTree(rival_arrays(SAID, PHONES), PHONES)
SOUNDS = sorted(sound for variants in SAID.values() for sound in variants)  # by item


def coarse_score(sound, scores, before, after):
    """The best of every way to give each phone some steps."""
    phones = [PHONES.numbers[name] for name in sound.split()]
    totals = [-np.inf]
    for edges in itertools.combinations(range(len(before)), len(phones) + 1):
        own = sum(scores[phone, a:b].sum() for phone, (a, b) in zip(phones, itertools.pairwise(edges), strict=True))
        totals.append(before[edges[0]] + own + after[edges[-1]])
    return max(totals)


@given(SEEDS, st.integers(1, 12), st.floats(-30, -5))
def test_the_shortlist_is_that_of_an_exhaustive_search(seed, count, floor):
    rng = np.random.default_rng(seed)
    sounds = {f"w{rank}": [" ".join(rng.choice(list("abc"), rng.integers(1, 8)))] for rank in range(30)}
    scores, before, after = (-rng.exponential(2, shape).astype(np.float32) for shape in ((4, 6), 7, 7))
    shares = 1 / (np.arange(30) + 3.7)
    priors = dict(zip(sounds, np.log(shares / shares.sum()), strict=True))
    totals = {word: coarse_score(sounds[word][0], scores, before, after) + priors[word] for word in sounds}
    expected = sorted((word for word in sounds if totals[word] > floor), key=totals.get, reverse=True)[:count]
    found = RivalTree(rival_arrays(sounds, PHONES), PHONES).shortlist(scores, before, after, floor, count)
    assert [rival.word for rival in found] == expected
    assert [rival.log_prior for rival in found] == pytest.approx([priors[word] for word in expected])


def aligned_slots(hmms, scores, words):
    graph = compiled(sentence_graph(words), hmms)
    alignment = read_path(graph, search(graph, scores[:, graph.senones], Pruning(1e9, 10**5))[0].states)
    return Slots(alignment.labels, np.full(len(words), -np.inf, np.float32))


def rescored(slots, slot, hmms, scores):
    return slots.rescore([(slot, list(range(len(SOUNDS))))], TREE, hmms, lambda senones: 2 * scores[:, senones], 0.5)[0]


@given(SEEDS)
def test_a_rival_between_two_words_scores_as_the_sentence_with_it_would(seed):
    hmms, scores = random_case(seed)
    scores[:, :3] = -1000  # no silence
    slots = aligned_slots(hmms, scores, ["u", "x", "u"])
    between = [[["c a"]], [], *([[sound]] for sound in SOUNDS)]
    expected = [sentence_score(hmms, [["a"], *middle, ["a"]], scores, [0]) for middle in between]
    assert rescored(slots, word_slot(1), hmms, scores) == pytest.approx(expected, abs=1e-3)


@given(SEEDS)
def test_a_word_in_a_gap_scores_as_the_longer_sentence_would(seed):
    hmms, scores = random_case(seed)
    scores[:, :3] = -1000
    own, _, *longer = rescored(aligned_slots(hmms, scores, ["u", "x"]), gap_slot(1), hmms, scores)
    assert own == pytest.approx(sentence_score(hmms, [["a"], ["c a"]], scores, [0]), abs=1e-3)
    expected = [sentence_score(hmms, [["a"], [sound], ["c a"]], scores, [0]) for sound in SOUNDS]
    assert longer == pytest.approx(expected, abs=1e-3)


@given(SEEDS)
def test_the_rival_of_a_word_alone_may_take_the_silence_beside_it(seed):
    hmms, scores = random_case(seed)
    own, nothing, *rivals = rescored(aligned_slots(hmms, scores, ["x"]), word_slot(0), hmms, scores)
    expected = [sentence_score(hmms, [[sound]], scores) for sound in ("c a", *SOUNDS)]
    assert [own, *rivals] == pytest.approx(expected, abs=1e-3)
    silence = [senone_of(hmms, 0, 0, 0, 3, state) for state in range(3)]
    assert nothing == pytest.approx(max(chain_score(hmms, silence * count, scores) for count in (1, 2)), abs=1e-3)


@given(SEEDS)
def test_the_fast_match_meets_a_slot_where_its_neighbours_end(seed):
    hmms, scores = random_case(seed)
    scores[:, :3] = -1000
    slots = aligned_slots(hmms, scores, ["u", "x", "u"])
    coarse = np.random.default_rng(seed).normal(0, 2, (FRAMES // 3, 4)).astype(np.float32)
    coarse[:, 0] = -1000
    relative, before, after, own = slots.coarse_scores(word_slot(1), coarse, 3)
    assert relative == pytest.approx((coarse - coarse.max(axis=1, keepdims=True)).T)
    ends = np.append(0, np.full(FRAMES // 3, -np.inf))
    whole = coarse_score("a c a a", relative, ends, ends[::-1])
    assert [own, coarse_score("c a", relative, before, after)] == pytest.approx([whole, whole], abs=1e-3)


@given(SEEDS)
def test_substitutes_are_the_words_that_keep_a_sentence_in_the_grammar(seed):
    rng = np.random.default_rng(seed)
    arcs = [(node, node + 1, word, 0.0) for node, word in enumerate("pqr")]
    arcs += [(rng.integers(4), rng.integers(4), rng.choice(list("pqrs")), 0.0) for _ in range(9)]
    graph = WordGraph.of(arcs, {2: 0.0, 3: 0.0})

    def accepts(words):
        nodes = {0}
        for word in words:
            nodes = {target for source, target, own, _ in arcs if source in nodes and own == word}
        return bool(nodes & {2, 3})

    found = find_substitutes(graph, [0, 1, 2])
    for place in range(3):
        before, after = "pqr"[:place], "pqr"[place + 1 :]
        assert found.words[place].tolist() == [accepts(before + word + after) for word in graph.words]
        assert found.may_be_left_out[place] == accepts(before + after)
