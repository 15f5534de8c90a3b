"""Keyword search: an entry may begin at any frame, and competes there with a free loop of phones."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.hmm import LEAVE, STAY, Hmms
from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.compiling import kernel
from asr.search.phone_loop import RunningLoop
from asr.search.state_graph import COLUMN, ENDED_ARC, FIRST, LAST, StateGraph

LONGEST_FRAMES = 400
HOLD_FRAMES = 6  # a detection is given out when it has not got better for this long
_BEAM = 40.0  # behind the loop
_PAUSE_COST = 0.5  # for each frame of silence between an entry's words
_NO_NODE = -1

_DETECTION = np.dtype([("lead", np.float32), ("node", np.int32), ("start", np.int64), ("end", np.int64)], align=True)


class Detection(NamedTuple):
    """Frames in which an entry beat the phone loop. They have yet to be verified."""

    lead: float  # over the loop, beyond what the entry needs
    node: int  # at which the entry ends
    start: int
    end: int


class KeywordSearch:
    """The search of one stream for a list's entries.

    `needed` has, for each node of the word graph, the lead over the loop that makes its entry worth verifying.
    """

    def __init__(self, graph: StateGraph, triphones: Hmms, loop: RunningLoop, needed: Array) -> None:
        self.graph = graph
        self.frames = 0
        is_silence = triphones.tree.reachable(triphones.phones)[SILENCE, graph.senones]
        self._costs = np.float32(_PAUSE_COST) * is_silence
        self._openers = graph.initial[~is_silence[graph.states[graph.initial, COLUMN]]]
        self._ends = np.where(graph.states[:, ENDED_ARC] >= 0, graph.final_node, _NO_NODE)
        self._needed = needed.astype(np.float32)
        self._loop = loop
        self._totals = np.full(len(graph.states), -np.inf, np.float32)
        self._starts = np.zeros(len(graph.states), np.int64)
        self._pending = np.zeros(len(needed), _DETECTION)  # each entry's best, while it may still get better

    def advance(self, senone_scores: Array, state_scores: Array) -> list[Detection]:
        """The detections that are settled after more scores of `graph.senones` and of context-independent states."""
        gains = self._loop.advance(state_scores)
        relative = senone_scores - gains[:, None] - self._costs
        graph = (self.graph.states, self.graph.transitions, self._openers, self._ends, self._needed)
        found = _advance_entries(graph, relative, self.frames, self._totals, self._starts, self._pending)
        self.frames += len(relative)
        return [Detection(*row) for row in found.tolist()]

    def flush(self) -> list[Detection]:
        """The detections that were still waiting when the audio ended."""
        waiting = self._pending[self._pending["lead"] > 0].tolist()
        self._pending["lead"] = 0
        return [Detection(*row) for row in waiting]


@kernel
def _advance_entries(
    graph: tuple[Array, Array, Array, Array, Array],
    scores: Array,
    first_frame: int,
    totals: Array,
    starts: Array,
    pending: Array,
) -> Array:
    """Advance the entries' tokens, and return the settled detections.

    Each state holds one token: its lead over the loop in `totals`, and its first frame in `starts`.

    graph: states, transitions, the states that open an entry, the node that each state ends, and each node's need.
    scores: (frames, columns), relative to the loop.
    """
    states, transitions, openers, ends, needed = graph
    found, count = np.empty(len(pending) * (len(scores) // HOLD_FRAMES + 1), _DETECTION), 0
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
