import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_hmms import PHONES, SAID, compiled, random_case
from reference_decoder import chain_score, senone_of, sentence_score

from asr.grammar.graph import WordGraph, sentence_graph
from asr.grammar.word_list import list_graph, sublist
from asr.search.alignment import read_path
from asr.search.fast_match import FastMatch
from asr.search.forward_backward import forward_backward
from asr.search.histories import WordEffects
from asr.search.narrow import search_narrowly
from asr.search.phone_graph import Hesitation
from asr.search.phone_loop import RunningLoop, free_loop, rescore_segments
from asr.search.viterbi import Pruning, search

ANY_SILENCE = range(5)  # no more than four fit beside a word


SEEDS = st.integers(0, 10**6)


def ranked(graph, scores, count):
    paths = search(graph, scores[:, graph.senones], Pruning(1e9, 10**5, count), count)
    return [(graph.words.text(read_path(graph, path.states).arcs), path.score) for path in paths]


def assert_same_ranking(found, expected):
    best = sorted(expected.values(), reverse=True)[: len(found)]
    assert [score for _, score in found] == pytest.approx(best, abs=1e-3)
    assert [expected[text] for text, _ in found] == pytest.approx(best, abs=1e-3)
    assert len({text for text, _ in found}) == len(found)


@settings(max_examples=12)
@given(SEEDS)
def test_every_entry_scores_as_in_the_exhaustive_decoder(seed):
    hmms, scores = random_case(seed)
    entries = ["u", "v", "w", "u x", "v u", "x u u"]
    expected = {
        e: sentence_score(hmms, [SAID[w] for w in e.split()], scores, ANY_SILENCE) - math.log(6) for e in entries
    }
    found = ranked(compiled(list_graph(entries), hmms), scores, 6)
    assert len(found) == 6
    assert_same_ranking(found, expected)


@pytest.mark.parametrize("seed", range(3))
def test_a_loop_gives_the_true_n_best(seed):
    hmms, scores = random_case(seed)
    sentences = [s for length in (1, 2, 3) for s in itertools.product("vx", repeat=length)]
    expected = {
        " ".join(s): sentence_score(hmms, [SAID[w] for w in s], scores, ANY_SILENCE) - len(s) * math.log(2)
        for s in sentences
    }
    loop = WordGraph.of([(node, 1, word, -math.log(2)) for node in (0, 1) for word in "vx"], {1: 0.0})
    found = ranked(compiled(loop, hmms), scores, 4)
    assert len(found) == 4
    assert_same_ranking(found, expected)


@given(SEEDS)
def test_an_alignments_contexts_give_back_its_senones(seed):
    hmms, scores = random_case(seed)
    graph = compiled(sentence_graph(["v", "u", "x"]), hmms)
    alignment = read_path(graph, search(graph, scores[:, graph.senones], Pruning(1e9, 10**5))[0].states)
    assert [senone_of(hmms, *row[:5]) for row in alignment.labels] == alignment.senones.tolist()
    assert hmms.senones(alignment.labels).tolist() == alignment.senones.tolist()
    assert alignment.phones[1:, [0, 3]].tolist() == [[2, 0], [1, 1], [3, 2], [1, 2]]


@pytest.mark.parametrize("seed", range(6))
def test_a_hesitation_is_paid_for_and_is_no_word(seed):
    hmms, scores = random_case(seed)
    scores[:, :3] -= 2
    graph = compiled(list_graph(["u"]), hmms, [Hesitation([1], ["c"])])
    path = search(graph, scores[:, graph.senones], Pruning(1e9, 10**5), 1, WordEffects.of(graph.words, 0, False, 1.5))[
        0
    ]
    fluent = sentence_score(hmms, [["a"]], scores, ANY_SILENCE)
    halting = [
        sentence_score(hmms, [["a"], *[["<sil> c"]] * count], scores, ANY_SILENCE) - 1.5 * count for count in (1, 2)
    ]
    assert path.score == pytest.approx(max(fluent, *halting), abs=1e-3)
    alignment = read_path(graph, path.states)
    assert (alignment.arcs, alignment.phones[:, 0].tolist()) == ([0], [1])
    assert alignment.is_hesitation.any() == (max(halting) > fluent)


def test_nothing_is_found_in_too_few_frames():
    hmms, scores = random_case(0)
    assert ranked(compiled(list_graph(["w"]), hmms), scores[:6], 1) == []


@pytest.mark.parametrize("pruning", [Pruning(40.0, 10**5), Pruning(1e3, 400)])
def test_pruning_keeps_a_clear_winner_among_many(pruning):
    hmms, _ = random_case(1)
    entries = [" ".join(words) for words in itertools.product("uvwx", repeat=5)]
    graph = compiled(list_graph(entries), hmms)
    scores = np.random.default_rng(0).normal(0, 3, (60, 24)).astype(np.float32)[:, graph.senones]
    exact = search(graph, scores, Pruning(1e9, 10**5))[0]
    scores[np.arange(60), graph.states[exact.states, 0]] += 4
    assert search(graph, scores, pruning)[0].score == pytest.approx(search(graph, scores, Pruning(1e9, 10**5))[0].score)


def test_a_narrow_search_answers_only_where_the_speech_fits():
    hmms, _ = random_case(1)
    graph = compiled(list_graph([" ".join(words) for words in itertools.product("uvwx", repeat=5)]), hmms)
    effects, everything = WordEffects.of(graph.words), Pruning(1e9, 10**5)
    scores = np.random.default_rng(0).normal(0, 3, (60, 24)).astype(np.float32)[:, graph.senones]
    pruning = Pruning(120.0, 10**5)
    assert search_narrowly(graph, scores, pruning, effects) == []
    scores[np.arange(60), graph.states[search(graph, scores, everything)[0].states, 0]] += 8
    found = search_narrowly(graph, scores, pruning, effects)[0]
    assert found.score == pytest.approx(search(graph, scores, everything)[0].score)


def fast_match(entries):
    words = list_graph(entries)
    return FastMatch(words, [SAID[word] for word in words.words], PHONES)


def best_phone_path(entry, scores):
    """Tries every pronunciation, every choice of silences, and every way to share out the steps."""
    best, steps = -math.inf, len(scores)
    slots = [slot for word in entry.split() for slot in (["", "<sil>"], SAID[word])] + [["", "<sil>"]]
    for choice in itertools.product(*slots):
        phones = [PHONES.numbers[name] for name in " ".join(choice).split()]
        for cuts in itertools.combinations(range(1, steps), len(phones) - 1):
            path = np.repeat(phones, np.diff([0, *cuts, steps]))
            best = max(best, scores[np.arange(steps), path].sum())
    return best


@settings(max_examples=12)
@given(SEEDS)
def test_the_fast_match_scores_every_entry_as_brute_force_does(seed):
    scores = np.random.default_rng(seed).normal(0, 3, (7, 4)).astype(np.float32)
    entries = ["v u", "u", "w", "u x", "v", "x u u", "w w w"]
    expected = [best_phone_path(entry, scores) for entry in entries]
    assert fast_match(entries).entry_scores(scores).tolist() == pytest.approx(expected, abs=1e-3)


def test_the_shortlist_keeps_an_entry_that_starts_badly_and_its_prior():
    posteriors = np.eye(4)[[3, 3, 3, 1, 2, 3, 1, 2, 3]]  # "c a b c a b c": only the start fits "x"
    entries = ["x", "u w w", "v", "u"]
    short = fast_match(entries).shortlist(posteriors, np.log(posteriors + 1e-5), 1, 100.0)
    assert list(short.entries.values()) == ["u w w"]
    assert short.final.max() == pytest.approx(-math.log(4))
    assert fast_match(["w w"]).shortlist(posteriors[:5], np.log(posteriors[:5] + 1e-5), 1, 100.0) is None


@settings(max_examples=12)
@given(SEEDS)
def test_forward_backward_sums_all_paths_and_its_posteriors_are_the_gradient(seed):
    hmms, scores = random_case(seed)
    graph = compiled(sentence_graph(["v", "u"]), hmms)

    def total(values):
        return sentence_score(hmms, [SAID["v"], SAID["u"]], values, range(3), np.logaddexp)

    occupancy, nudge = (
        forward_backward(graph, scores[:, graph.senones]),
        np.random.default_rng(seed).random(scores.shape),
    )
    assert occupancy.log_likelihood == pytest.approx(total(scores), abs=1e-3)
    gradient = (total(scores + 1e-5 * nudge) - total(scores.astype(float))) / 1e-5
    assert (occupancy.posteriors * nudge[:, graph.senones]).sum() == pytest.approx(gradient, abs=1e-3)


@given(SEEDS)
def test_the_phone_loop_matches_hmmlearn(seed):
    from hmmlearn import _hmmc

    rng, first = np.random.default_rng(seed), PHONES.first_state
    stay, bigram, scores = rng.uniform(0.2, 0.8, 10), rng.dirichlet(np.ones(4), 4), rng.normal(0, 3, (30, 10))
    scores[-1, 2] += 100  # hmmlearn may end anywhere, and the loop only at the end of a phone
    moves, start = np.diag(stay), np.zeros(10)
    for state, phone in enumerate(PHONES.phone_of_state):
        if state + 1 < first[phone + 1]:
            moves[state, state + 1] = 1 - stay[state]
        else:
            moves[state, first[:-1]] = (1 - stay[state]) * bigram[phone]
    start[first[:-1]] = [1, *bigram[0, 1:]]
    total, states = _hmmc.viterbi(start, moves, scores)
    transitions = np.log(np.column_stack([stay, 1 - stay])).astype(np.float32)
    found = free_loop(scores, PHONES, transitions, np.log(bigram).astype(np.float32))
    assert found.states.tolist() == states.tolist()
    assert found.scores.sum() == pytest.approx(total, abs=1e-2)


@given(SEEDS)
def test_the_running_loop_gains_what_the_whole_loop_scores(seed):
    rng = np.random.default_rng(seed)
    scores, stay = rng.normal(0, 3, (30, 10)).astype(np.float32), rng.uniform(0.2, 0.8, 10)
    scores[0, 0] += 100  # the running loop may start and end anywhere, so both are made to take the same ends
    scores[-1, 2] += 100
    transitions = np.log(np.column_stack([stay, 1 - stay])).astype(np.float32)
    bigram = np.log(rng.dirichlet(np.ones(4), 4)).astype(np.float32)
    loop = RunningLoop(PHONES, transitions, bigram)
    gains = np.concatenate([loop.advance(part) for part in np.split(scores, [7, 8])])
    assert gains[1:].sum() == pytest.approx(free_loop(scores, PHONES, transitions, bigram).scores[1:].sum(), abs=1e-2)


def test_each_segment_is_rescored_as_a_triphone_of_every_phone():
    hmms, scores = random_case(3)
    scores, graph = np.repeat(scores, 3, axis=0), compiled(sentence_graph(["w"]), hmms)
    alignment = read_path(graph, search(graph, scores[:, graph.senones], Pruning(1e9, 10**5))[0].states)
    table, around = rescore_segments(scores, hmms, hmms.transitions, alignment), [0, 1, 2, 3, 0]
    for row, phone in itertools.product(range(3), range(4)):
        _, start, end, _ = alignment.phones[row]
        chain = [
            senone_of(hmms, around[row], phone, around[row + 2], [1, 0, 2][row], s) for s in range(PHONES.states[phone])
        ]
        expected = chain_score(hmms, chain[: end - start], scores[start:end], leave=False)
        assert table[row, phone] == pytest.approx(expected, abs=1e-3)


@given(st.lists(st.lists(st.sampled_from("abc"), min_size=1, max_size=4).map(" ".join), min_size=1), st.randoms())
def test_a_sublist_is_the_list_of_those_entries_with_their_old_priors(entries, random):
    whole = list_graph(entries)
    ends = sorted(random.sample(list(whole.entries), random.randint(1, len(whole.entries))))
    short = sublist(whole, np.array(ends))

    def words_to(node):
        arcs = np.flatnonzero(short.target == node)
        return [*words_to(short.source[arcs[0]]), short.words[short.word[arcs[0]]]] if node else []

    finals = np.flatnonzero(short.final > -np.inf)
    assert [" ".join(words_to(node)) for node in finals] == [whole.entries[end] for end in ends]
    assert [short.entries[node] for node in finals] == [whole.entries[end] for end in ends]
    assert short.final[finals] == pytest.approx(-np.log(len(set(entries))))
