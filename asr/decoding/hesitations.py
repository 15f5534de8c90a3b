"""Hesitations anywhere in a candidate: a word that is said twice counts once, and a filled pause not at all.

Allowing them everywhere in the search would double every graph. So the candidates are aligned again, and only if the
best one leaves enough speech unexplained.
"""

from dataclasses import replace

import numpy as np

from asr.decoding.hypothesis import Candidate
from asr.decoding.rivals import RivalSearch
from asr.decoding.search_space import SearchSpace
from asr.engines.engine import Scores
from asr.grammar.graph import WordGraph, sentence_graph
from asr.search.alignment import read_path, word_spans
from asr.search.phone_graph import Hesitation
from asr.search.viterbi import Pruning, search

_FEWEST_POOR_FRAMES = 12
_FEWEST_FRAMES = 18  # from the start of a hesitation to that of the next word
_WORST_FIT = -130.0  # summed over a gap's hesitations; below it they hide several words, which no one rival can beat
_LEAST_GAIN = 0.01  # less is rounding


def with_hesitations(scores: Scores, space: SearchSpace, found: list[Candidate]) -> list[Candidate]:
    """The candidates, the best first, each with the hesitations that raise its score."""
    if not found or not space.allows_hesitations:
        return found
    is_explained = np.count_nonzero(found[0].poor_frames(scores)) < _FEWEST_POOR_FRAMES
    if is_explained and not found[0].alignment.hesitates:
        return found
    first = _realigned(scores, space, found[0])
    if first is found[0] or not is_believable(scores, space, first):
        return found
    others = (_realigned(scores, space, candidate) for candidate in found[1:])
    return sorted([first, *others], key=lambda candidate: -candidate.score)


def is_believable(scores: Scores, space: SearchSpace, candidate: Candidate) -> bool:
    """Whether its hesitations, if it has any, are real: each fits, takes its time, and is no real word.

    Else the "un" of "unlock" would pass for "um", and so would a second command.
    """
    alignment = candidate.alignment
    if not alignment.hesitates:
        return True
    fits = candidate.fits(scores)
    word_starts, _ = word_spans(alignment.labels)
    frames = np.flatnonzero(alignment.is_hesitation)
    next_words = np.searchsorted(word_starts, frames)
    for word in np.unique(next_words).tolist():
        own = frames[next_words == word]
        is_brief = word < len(word_starts) and word_starts[word] - own[0] < _FEWEST_FRAMES
        if fits[own].sum() < _WORST_FIT or is_brief:
            return False
    return RivalSearch(scores, space, candidate).hesitation_lead() > 0


def _realigned(scores: Scores, space: SearchSpace, candidate: Candidate) -> Candidate:
    """The candidate itself, if no hesitation helps it."""
    grammar, arcs = candidate.words, candidate.alignment.arcs
    if grammar.is_garbage[arcs].any():
        return candidate
    words = [grammar.words[number] for number in grammar.word[arcs]]
    repeats = [
        Hesitation([place], space.pronunciations[word])
        for place, (word, arc) in enumerate(zip(words, arcs, strict=True))
        if not _may_follow_itself(grammar, grammar.word[arc])
    ]
    sentence, pruning = sentence_graph(words), Pruning(space.pruning.beam, space.pruning.max_active)
    filled_pauses = Hesitation(range(len(words) + 1), space.all_filled_pauses)
    running_on = Hesitation(range(1, len(words) + 1), space.ums, follows_pause=False)
    graph = space.compile(sentence, [filled_pauses, running_on, *repeats])
    paths = search(graph, scores.for_search(graph.senones), pruning, effects=space.effects_of(sentence))
    if not paths or (score := paths[0].score + grammar.log_prior(arcs)) < candidate.score + _LEAST_GAIN:
        return candidate
    return Candidate.of(score, grammar, replace(read_path(graph, paths[0].states), arcs=arcs))


def _may_follow_itself(grammar: WordGraph, word: int) -> bool:
    """Where the grammar can have a word twice in a row, as with digits, saying it twice means something."""
    is_own, is_reached = grammar.word == word, np.zeros(len(grammar.final), bool)
    is_reached[grammar.target[is_own]] = True
    return bool(is_reached[grammar.source[is_own]].any())
