"""The fast match for long lists: a coarse search scores every entry, and the full search compares the best few.

It has one state for each phone, no contexts, and the engine's frame rate. That is cheap enough to need no beam, which
would lose an entry whose first sounds are said badly.
"""

from collections.abc import Sequence

import numpy as np

from asr.acoustic.phones import SILENCE, PhoneSet
from asr.arrays import Array
from asr.compiling import kernel
from asr.grammar.graph import WordGraph
from asr.grammar.word_list import sublist
from asr.search.phone_graph import numbered_phones

_PLAIN_SILENCE = 0.99
_SPARE_STEPS = 2


class FastMatch:
    """A list laid out for the coarse search that picks its shortlist."""

    def __init__(self, words: WordGraph, pronunciations: Sequence[list[str]], phones: PhoneSet) -> None:
        self._words, self._spelling = words, numbered_phones(pronunciations, phones)
        self._walk = _depth_first(words.source, words.target)
        self._ends = np.fromiter(words.entries, np.int64)

    def entry_scores(self, scores: Array) -> Array:
        """Each entry's best path through (steps, phones) scores, in the list's order."""
        sums = np.zeros((scores.shape[1], len(scores) + 1), np.float32)
        np.cumsum(scores.T, axis=1, out=sums[:, 1:])
        words, (arcs, depths) = self._words, self._walk
        return _best_paths(sums, arcs, depths, words.target, words.word, *self._spelling)[self._ends]

    def shortlist(self, posteriors: Array, scores: Array, count: int, beam: float) -> WordGraph | None:
        """The best entries in the list's order, each with the prior that it has in the whole list.

        `posteriors` and `scores` are (steps, phones).
        """
        totals = self.entry_scores(scores[_near_speech(posteriors)])
        near = np.flatnonzero(totals > totals.max() - beam)
        if not len(near):
            return None
        best = self._ends[np.sort(near[np.argsort(-totals[near], kind="stable")[:count]])]
        return sublist(self._words, best)


def _near_speech(posteriors: Array) -> Array:
    """Whether each step is near speech. Plain silence tells no entry from another, and would cost as much as speech."""
    may_speak = np.pad(posteriors[:, SILENCE] < _PLAIN_SILENCE, _SPARE_STEPS)
    is_near = np.convolve(may_speak, np.ones(2 * _SPARE_STEPS + 1), "valid") > 0
    return is_near if is_near.any() else ~is_near


@kernel
def _depth_first(source: Array, target: Array) -> tuple[Array, Array]:
    """The arcs of a tree, each followed by all that lie below it, and their depths. They are given parents first."""
    sizes = np.ones(len(source) + 1, np.int32)
    for arc in range(len(source) - 1, -1, -1):
        sizes[source[arc]] += sizes[target[arc]]
    arcs, depths = np.empty(len(source), np.int32), np.empty(len(source), np.int32)
    free, node_depth = np.zeros(len(sizes), np.int32), np.zeros(len(sizes), np.int32)
    for arc in range(len(source)):
        parent, child = source[arc], target[arc]
        place, free[parent] = free[parent], free[parent] + sizes[child]
        arcs[place], depths[place] = arc, node_depth[parent]
        free[child], node_depth[child] = place + 1, node_depth[parent] + 1
    return arcs, depths


@kernel
def _best_paths(
    sums: Array,
    arcs: Array,
    depths: Array,
    target: Array,
    word: Array,
    first_variant: Array,
    first_sound: Array,
    sounds: Array,
) -> Array:
    """The best score with which each node is reached at the last step, with optional silence around every word.

    The search goes phone by phone, not step by step: a row holds the best score of being done at each time.
    """
    times, deepest = sums.shape[1], 0
    for depth in depths:
        deepest = max(deepest, depth)
    done, row = np.empty((deepest + 2, times), np.float32), np.empty(times, np.float32)
    totals = np.full(len(arcs) + 1, -np.inf, np.float32)
    for time in range(times):
        done[0, time] = sums[SILENCE, time]
    for i in range(len(arcs)):
        before, after, said = done[depths[i]], done[depths[i] + 1], word[arcs[i]]
        after[:] = -np.inf
        for variant in range(first_variant[said], first_variant[said + 1]):
            for time in range(times):
                row[time] = before[time]
            for sound in range(first_sound[variant], first_sound[variant + 1]):
                # With running sums, all that one time hands to the next is a maximum, so the loop hardly waits.
                phone, best = sounds[sound], np.float32(-np.inf)
                for time in range(times):
                    entering, row[time] = row[time] - sums[phone, time], best + sums[phone, time]
                    best = entering if entering > best else best
            for time in range(times):
                after[time] = row[time] if row[time] > after[time] else after[time]
        best = np.float32(-np.inf)
        for time in range(times):
            entering = after[time] - sums[SILENCE, time]
            best = entering if entering > best else best
            after[time] = best + sums[SILENCE, time]
        totals[target[arcs[i]]] = after[-1]
    return totals
