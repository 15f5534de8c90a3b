"""The fast match for long lists: a coarse search scores every entry, and the full search compares the best few.

It has one state for each phone, no contexts, and the engine's frame rate. That is cheap enough to need no beam, which
would lose an entry whose first sounds are said badly.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from asr.acoustic.phones import SILENCE, PhoneSet
from asr.arrays import Array
from asr.compiling import kernel
from asr.grammar.graph import WordGraph
from asr.grammar.word_list import sublist
from asr.search.phone_graph import numbered_phones

_PLAIN_SILENCE = 0.99
_SPARE_STEPS = 2
_LANES = 16  # times that are handled at once


class FastMatch:
    """A list laid out for the coarse search that picks its shortlist."""

    def __init__(self, words: WordGraph, pronunciations: Sequence[list[str]], phones: PhoneSet) -> None:
        self._words, self._spelling = words, numbered_phones(pronunciations, phones)
        self._walk = _depth_first(words.source, words.target)
        self._ends = np.fromiter(words.entries, np.int64)

    def entry_scores(self, scores: Array) -> Array:
        """Each entry's best path through (steps, phones) scores, in the list's order."""
        steps = len(scores)
        sums = np.zeros((scores.shape[1], _LANES * (steps // _LANES + 1)), np.float32)
        np.cumsum(scores.T, axis=1, out=sums[:, 1 : steps + 1])
        words, (arcs, depths) = self._words, self._walk
        return _best_paths(sums, steps, arcs, depths, words.target, words.word, *self._spelling)[self._ends]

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
    may_speak = posteriors[:, SILENCE] < _PLAIN_SILENCE
    is_near = np.convolve(may_speak, np.ones(2 * _SPARE_STEPS + 1))[_SPARE_STEPS:-_SPARE_STEPS] > 0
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
    steps: int,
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
    `sums` is (phones, times): the running sums of the scores, padded to whole vectors.
    """
    times, deepest = sums.shape[1], 0
    for depth in depths:
        deepest = max(deepest, depth)
    rows = np.empty((deepest + 3, times), np.float32)  # one for each depth, and the last for the word under way
    word_row = deepest + 2
    totals = np.full(len(arcs) + 1, -np.inf, np.float32)
    for time in range(times):
        rows[0, time] = sums[SILENCE, time]
    for i in range(len(arcs)):
        before, after, said = depths[i], depths[i] + 1, word[arcs[i]]
        for variant in range(first_variant[said], first_variant[said + 1]):
            is_first = variant == first_variant[said]
            source, own = before, after if is_first else word_row
            for sound in range(first_sound[variant], first_sound[variant + 1]):
                _add_phone(rows, source, own, sums, sounds[sound], False)
                source = own
            if not is_first:
                for time in range(times):
                    rows[after, time] = max(rows[after, time], rows[own, time])
        _add_phone(rows, after, after, sums, SILENCE, True)
        totals[target[arcs[i]]] = rows[after, steps]
    return totals


@intrinsic  # type: ignore[untyped-decorator]
def _add_phone(typing_context: Any, rows: Any, source: Any, target: Any, sums: Any, phone: Any, optional: Any) -> Any:
    """rows[target, t] = sums[phone, t] + the best of rows[source, u] - sums[phone, u] for u < t, or u <= t if optional.

    Written with LLVM's vectors, since the compiler does not vectorize a running maximum.
    """
    return types.void(rows, types.intp, types.intp, sums, types.intp, types.boolean), _phone_code


def _phone_code(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    rows, source, target, sums, phone, is_optional = arguments
    rows, sums = (context.make_array(signature.args[0])(context, builder, array) for array in (rows, sums))
    times = builder.extract_value(rows.shape, 1)
    vector, order = ir.VectorType(ir.FloatType(), _LANES), ir.VectorType(ir.IntType(32), _LANES)
    nothing = vector([-np.inf] * _LANES)

    def place(array: Any, row: Any, time: Any) -> Any:
        cell = builder.gep(array.data, [builder.add(builder.mul(row, times), time)])
        return builder.bitcast(cell, vector.as_pointer())

    def larger(one: Any, other: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", one, other), one, other)

    def delayed(values: Any, lanes: int, filling: Any) -> Any:
        return builder.shuffle_vector(filling, values, order(list(range(_LANES - lanes, 2 * _LANES - lanes))))

    best_so_far = cgutils.alloca_once_value(builder, nothing)
    with cgutils.for_range_slice(builder, times.type(0), times, times.type(_LANES)) as (time, _):
        running, earlier = builder.load(place(sums, phone, time), align=4), builder.load(best_so_far)
        best = builder.fsub(builder.load(place(rows, source, time), align=4), running)
        for doubling in range(_LANES.bit_length() - 1):
            best = larger(best, delayed(best, 2**doubling, nothing))
        best = larger(best, earlier)
        builder.store(builder.shuffle_vector(best, best, order([_LANES - 1] * _LANES)), best_so_far)
        entering = builder.select(is_optional, best, delayed(best, 1, earlier))
        builder.store(builder.fadd(entering, running), place(rows, target, time), align=4)
