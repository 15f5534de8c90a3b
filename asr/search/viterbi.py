"""Time-synchronous Viterbi search with beam and histogram pruning. It sees only a graph and scores."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel
from asr.search.state_graph import COLUMN, ENDED_ARC, FIRST, LAST, StateGraph

_BINS = 256
_NEVER_PRUNED = 300  # so few tokens cost nothing, and keep every entry of a short list alive
_WIDER = 4
_HISTORY_HASH = 1_000_003

# The columns of a token. HISTORY is a hash of its words, and RIVAL chains the tokens that share a state.
_STATE, _PARENT, _HISTORY, _RIVAL = range(4)


@dataclass(frozen=True)
class Pruning:
    beam: float
    max_active: int
    histories: int = 1  # how many different word sequences may share a state


class Path(NamedTuple):
    score: float
    states: Array  # one for each frame


def search(graph: StateGraph, scores: Array, pruning: Pruning, count: int = 1) -> list[Path]:
    """Up to `count` complete paths with different words, the best first. `scores` is (frames, graph.senones).

    If pruning leaves no complete path, the search is run once more, wider.
    """
    words, paths = graph.words, dict[int, Path]()
    for factor in (1, _WIDER):
        trace, tokens, totals = _forward(
            graph.states, graph.initial, graph.transitions, words.word, words.weight,
            np.ascontiguousarray(scores, np.float32),
            float(factor * pruning.beam), factor * pruning.max_active, pruning.histories,
        )  # fmt: skip
        nodes = graph.final_node[tokens[:, _STATE]]
        ended = np.flatnonzero(nodes >= 0)
        if len(ended):
            break
    tokens, nodes = tokens[ended], nodes[ended]
    totals = totals[ended] + words.final[nodes] + graph.transitions[graph.states[tokens[:, _STATE], COLUMN], 1]
    for token in np.lexsort((nodes, -totals)):
        state, parent, history, _ = tokens[token].tolist()
        if history not in paths:
            paths[history] = Path(float(totals[token]), _trace_back(trace, state, parent, len(scores)))
            if len(paths) == count:
                break
    return list(paths.values())


@kernel
def _forward(
    states: Array,
    initial: Array,
    transitions: Array,
    arc_word: Array,
    arc_weight: Array,
    scores: Array,
    beam: float,
    max_active: int,
    histories: int,
) -> tuple[Array, Array, Array]:
    """The (state, parent) of every token that survived a frame, and the last frame's tokens with their scores."""
    room = min(len(states) * histories, 16 * max_active + len(initial))
    tokens, totals = np.empty((room, 4), np.int64), np.empty(room, np.float64)
    fresh, fresh_totals = np.empty((room, 4), np.int64), np.empty(room, np.float64)
    trace, traced = np.empty((min(len(scores), 300) * min(room, max_active), 2), np.int32), 0
    # A state's newest token, numbered across frames so that the table never needs clearing.
    newest, numbered = np.zeros(len(states), np.int32), 1
    count = len(initial) if len(scores) else 0
    for i in range(count):
        tokens[i, _STATE], tokens[i, _PARENT], tokens[i, _HISTORY] = initial[i], -1, 0
        totals[i] = scores[0, states[initial[i], COLUMN]]

    for frame in range(1, len(scores)):
        row, made = scores[frame], 0
        leader, width = _beam_width(totals[:count], beam, max_active)
        cutoff = totals[leader] - width
        # The leader's self-loop bounds the next frame's best, so hopeless tokens are never made.
        column = states[tokens[leader, _STATE], COLUMN]
        floor = cutoff + transitions[column, 0] + row[column]
        if traced + count > len(trace):
            trace = np.concatenate((trace, np.empty((len(trace) + count, 2), np.int32)))
        for token in range(count):
            if totals[token] < cutoff:
                continue
            state = tokens[token, _STATE]
            trace[traced, 0], trace[traced, 1] = state, tokens[token, _PARENT]
            column, first = states[state, COLUMN], states[state, FIRST]
            for successor in range(first - 1, states[state, LAST]):
                moves = successor >= first
                target, history = successor if moves else state, tokens[token, _HISTORY]
                total = totals[token] + transitions[column, int(moves)] + row[states[target, COLUMN]]
                arc = states[target, ENDED_ARC]
                if moves and arc >= 0:
                    total, history = total + arc_weight[arc], history * _HISTORY_HASH + arc_word[arc] + 1
                if total < floor:
                    continue
                floor = max(floor, total - width)

                # Meet the token with the same words; else take a free place; else challenge the weakest.
                slot, weakest, sharing = newest[target] - numbered, -1, 0
                while slot >= 0 and fresh[slot, _HISTORY] != history:
                    if weakest < 0 or fresh_totals[slot] < fresh_totals[weakest]:
                        weakest = slot
                    slot, sharing = fresh[slot, _RIVAL], sharing + 1
                if slot < 0 and sharing < histories and made < room:
                    slot, made = made, made + 1
                    fresh[slot, _STATE], fresh[slot, _RIVAL] = target, newest[target] - numbered
                    newest[target] = numbered + slot
                else:
                    slot = weakest if slot < 0 else slot
                    if slot < 0 or total <= fresh_totals[slot]:
                        continue
                fresh[slot, _PARENT], fresh[slot, _HISTORY], fresh_totals[slot] = traced, history, total
            traced += 1
        tokens, totals, fresh, fresh_totals = fresh, fresh_totals, tokens, totals
        count, numbered = made, numbered + made
    return trace, tokens[:count], totals[:count]


@kernel
def _beam_width(totals: Array, beam: float, max_active: int) -> tuple[int, float]:
    """The best token, and how far below it others survive."""
    leader = 0
    for token in range(len(totals)):
        if totals[token] > totals[leader]:
            leader = token
    if len(totals) <= min(_NEVER_PRUNED, max_active):
        return leader, np.inf
    if len(totals) > max_active:
        histogram, kept, scale = np.zeros(_BINS + 1, np.int32), 0, _BINS / beam
        for total in totals:
            step = (totals[leader] - total) * scale
            histogram[int(step) if 0 <= step < _BINS else _BINS] += 1
        for full in range(_BINS):
            kept += histogram[full]
            if kept > max_active:
                return leader, max(full, 1) / scale
    return leader, beam


@kernel
def _trace_back(trace: Array, state: int, parent: int, frames: int) -> Array:
    path = np.empty(frames, np.int32)
    path[-1] = state
    for frame in range(frames - 2, -1, -1):
        path[frame], parent = trace[parent, 0], trace[parent, 1]
    return path
