"""Keyword search: an entry may begin at any frame, and competes there with a free loop of phones."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.hmm import Hmms
from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.compiling import kernel
from asr.search.state_graph import COLUMN, ENDED_ARC, FIRST, LAST, LEAVE, STAY, StateGraph

LONGEST_FRAMES = 400
HOLD_FRAMES = 6  # a find is given out when it has not got better for this long
_BEAM = 40.0  # behind the loop
_PAUSE_COST = 0.5  # for each frame of silence between an entry's words
_NO_NODE = -1

_FIND = np.dtype([("lead", np.float32), ("node", np.int32), ("start", np.int64), ("end", np.int64)], align=True)


class Find(NamedTuple):
    lead: float  # over the loop, beyond what the entry needs
    node: int  # at which the entry ends
    start: int
    end: int


class KeywordSearch:
    """`needed` has, for each node of the word graph, the lead over the loop that makes its entry worth verifying."""

    def __init__(self, graph: StateGraph, monophones: Hmms, triphones: Hmms, bigram: Array, needed: Array) -> None:
        self.graph = graph
        self.frames = 0
        is_silence = triphones.tree.reachable(triphones.phones)[SILENCE, graph.senones]
        self._costs = np.float32(_PAUSE_COST) * is_silence
        self._openers = graph.initial[~is_silence[graph.states[graph.initial, COLUMN]]]
        self._ends = np.where(graph.states[:, ENDED_ARC] >= 0, graph.final_node, _NO_NODE)
        self._needed = needed.astype(np.float32)
        self._loop = (monophones.phones.first_state, monophones.transitions, bigram)
        self._loop_totals = np.zeros(monophones.phones.state_count, np.float32)
        self._totals = np.full(len(graph.states), -np.inf, np.float32)
        self._starts = np.zeros(len(graph.states), np.int64)
        self._pending = np.zeros(len(needed), _FIND)  # the best find of each entry that may still get better

    def advance(self, senone_scores: Array, state_scores: Array) -> list[Find]:
        """From (frames, graph.senones) and (frames, context-independent states) scores, the finds that are settled."""
        gains = _advance_loop(np.ascontiguousarray(state_scores), self._loop_totals, *self._loop)
        relative = senone_scores - gains[:, None] - self._costs
        graph = (self.graph.states, self.graph.transitions, self._openers, self._ends, self._needed)
        found = _advance_entries(graph, relative, self.frames, self._totals, self._starts, self._pending)
        self.frames += len(relative)
        return [Find(*row) for row in found.tolist()]

    def flush(self) -> list[Find]:
        """The finds that were still waiting when the audio ended."""
        waiting = self._pending[self._pending["lead"] > 0].tolist()
        self._pending["lead"] = 0
        return [Find(*row) for row in waiting]


@kernel
def _advance_loop(scores: Array, totals: Array, first_state: Array, transitions: Array, bigram: Array) -> Array:
    """(frames,) what the loop's best path gains in each frame. The states' `totals` are kept relative to that path."""
    phones = len(first_state) - 1
    gains, entering = np.empty(len(scores), np.float32), np.empty(phones, np.float32)
    for frame in range(len(scores)):
        entering[:] = -np.inf
        for phone in range(phones):
            last, weights = first_state[phone + 1] - 1, bigram[phone]
            leaving = totals[last] + transitions[last, LEAVE]
            for following in range(phones):
                total = leaving + weights[following]
                entering[following] = total if total > entering[following] else entering[following]
        best = np.float32(-np.inf)
        for phone in range(phones):
            arriving = entering[phone]
            for state in range(first_state[phone], first_state[phone + 1]):
                before = totals[state]
                totals[state] = max(arriving, before + transitions[state, STAY]) + scores[frame, state]
                arriving = before + transitions[state, LEAVE]
                best = max(best, totals[state])
        for state in range(len(totals)):
            totals[state] -= best
        gains[frame] = best
    return gains


@kernel
def _advance_entries(
    graph: tuple[Array, Array, Array, Array, Array],
    scores: Array,
    first_frame: int,
    totals: Array,
    starts: Array,
    pending: Array,
) -> Array:
    """Each state holds one token: its lead over the loop in `totals`, and its first frame in `starts`.

    graph: states, transitions, the states that open an entry, the node that each state ends, and each node's need.
    scores: (frames, columns), relative to the loop.
    """
    states, transitions, openers, ends, needed = graph
    found, count = np.empty(len(pending) * (len(scores) // HOLD_FRAMES + 1), _FIND), 0
    arriving, origins = np.empty(len(totals), np.float32), np.empty(len(totals), np.int64)
    for frame in range(first_frame, first_frame + len(scores)):
        arriving[:] = -np.inf
        for state in openers:
            arriving[state] = 0
            origins[state] = frame
        for state in range(len(totals)):
            if totals[state] > -_BEAM and frame - starts[state] < LONGEST_FRAMES:
                column, first = states[state, COLUMN], states[state, FIRST]
                for successor in range(first - 1, states[state, LAST]):
                    target = successor if successor >= first else state
                    total = totals[state] + transitions[column, LEAVE if successor >= first else STAY]
                    if total > arriving[target]:
                        arriving[target] = total
                        origins[target] = starts[state]

        row = scores[frame - first_frame]
        for state in range(len(totals)):
            totals[state] = arriving[state]
            if arriving[state] > -np.inf:
                totals[state] += row[states[state, COLUMN]]
                starts[state] = origins[state]
                node = ends[state]
                if node != _NO_NODE and totals[state] - needed[node] > pending[node].lead:
                    pending[node].lead = totals[state] - needed[node]
                    pending[node].node = node
                    pending[node].start = starts[state]
                    pending[node].end = frame + 1

        for node in range(len(pending)):
            if pending[node].lead > 0 and frame + 1 - pending[node].end >= HOLD_FRAMES:
                found[count] = pending[node]
                count += 1
                pending[node].lead = 0
    return found[:count]
