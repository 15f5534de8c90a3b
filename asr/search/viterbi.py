"""Time-synchronous Viterbi search with beam and histogram pruning. It sees only a graph and scores."""

import copy
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from asr.acoustic.hmm import LEAVE, STAY
from asr.arrays import Array
from asr.compiling import kernel
from asr.search.histories import WordEffects
from asr.search.state_graph import COLUMN, ENDED_ARC, FIRST, LAST, StateGraph

_BINS = 256
_NEVER_PRUNED = 300  # so few tokens cost nothing, and keep every entry of a short list alive
_WIDER = 4
_ROOM_FOR_EACH_ACTIVE = 16
_TRACED_FRAMES = 300  # the trace grows by room for about this many
_unsigned = np.uint32  # such an index spares the check for a negative one, a fifth of the search

_TOKEN = np.dtype(
    [
        ("score", np.float64),
        ("history", np.int64),  # a hash of its words or tags
        ("state", np.int32),
        ("parent", np.int32),  # its place in the trace
        ("link", np.int32),  # to an earlier token in the same state
    ],
    align=True,
)
# A token that may end the utterance.
_END = np.dtype(
    [
        ("loss", np.float64),  # the path's score, negated
        ("node", np.int32),  # of the word graph
        ("history", np.int64),
        ("state", np.int32),
        ("parent", np.int32),
    ]
)
_STEP = np.dtype([("state", np.int32), ("parent", np.int32)])


@dataclass(frozen=True)
class Pruning:
    """The limits on the tokens that survive a frame."""

    beam: float
    max_active: int
    histories: int = 1  # how many different word sequences may share a state
    history_beam: float = math.inf  # how far behind the best of them the others may be


class Path(NamedTuple):
    """A way through the state graph, and its score."""

    score: float
    states: Array  # one for each frame


class Search:
    """A token-passing search: the tokens that are alive after the frames so far."""

    def __init__(self, graph: StateGraph, pruning: Pruning, effects: WordEffects | None = None) -> None:
        self.graph = graph
        self.frames = 0
        self._pruning = pruning
        self._effects = effects or WordEffects.of(graph.words)
        self._tokens = np.zeros(0, _TOKEN)
        self._trace = np.empty(0, _STEP)
        self._traced = 0

    def advance(self, scores: Array) -> "Search":
        """The search after (frames, graph.senones) more scores. They share their trace, so of two searches that were
        advanced from this one only the later may be used."""
        graph, pruning, later = self.graph, self._pruning, copy.copy(self)
        later.frames += len(scores)
        if not self.frames and len(scores):
            later._tokens = np.zeros(len(graph.initial), _TOKEN)
            later._tokens["state"] = graph.initial
            later._tokens["parent"] = -1
            later._tokens["score"] = scores[0, graph.states[graph.initial, COLUMN]]
            scores = scores[1:]
        room = min(
            len(graph.states) * pruning.histories, _ROOM_FOR_EACH_ACTIVE * pruning.max_active + len(graph.initial)
        )
        later._tokens, later._trace, later._traced = _advance(
            (graph.states, graph.transitions, self._effects.weights, self._effects.factors, self._effects.addends),
            np.ascontiguousarray(scores, np.float32),
            later._tokens,
            self._trace,
            self._traced,
            (float(pruning.beam), pruning.max_active, pruning.histories, float(pruning.history_beam), room),
        )
        return later

    def paths(self, count: int) -> list[Path]:
        """Up to `count` complete paths with different histories, the best first."""
        graph, paths = self.graph, dict[int, Path]()
        ends = _ends(self._tokens, graph.states, graph.transitions, graph.final_node, graph.words.final)
        for index in np.lexsort((ends["node"], ends["loss"])):
            loss, node, history, state, parent = ends.item(index)
            history = self._effects.closed(history, node)
            if history not in paths:
                paths[history] = self._path(-loss, state, parent)
                if len(paths) == count:
                    break
        return list(paths.values())

    def leading_path(self) -> Path:
        """The best path so far, wherever it has got to."""
        token = self._tokens[self._tokens["score"].argmax()]
        return self._path(float(token["score"]), int(token["state"]), int(token["parent"]))

    def _path(self, score: float, state: int, parent: int) -> Path:
        return Path(score, _trace_back(self._trace, state, parent, self.frames))


def search(
    graph: StateGraph, scores: Array, pruning: Pruning, count: int = 1, effects: WordEffects | None = None
) -> list[Path]:
    """Up to `count` complete paths with different histories, the best first. `scores` is (frames, graph.senones).

    If pruning leaves no complete path, the search is run once more, wider.
    """
    if paths := Search(graph, pruning, effects).advance(scores).paths(count):
        return paths
    wider = replace(pruning, beam=_WIDER * pruning.beam, max_active=_WIDER * pruning.max_active)
    return Search(graph, wider, effects).advance(scores).paths(count)


@kernel
def _advance(
    graph: tuple[Array, Array, Array, Array, Array],
    scores: Array,
    alive: Array,
    trace: Array,
    traced: int,
    limits: tuple[float, int, int, float, int],
) -> tuple[Array, Array, int]:
    """Pass the `alive` tokens through (frames, columns) scores. Returns the tokens, the trace and its length.

    graph: the states and transitions of a `StateGraph`, and the three arrays of `WordEffects`.
    trace: the state and parent of every token that survived a frame; the first `traced` are filled.
    limits: those of `Pruning`, and the most tokens that one frame may make.
    """
    beam, max_active, histories, history_beam, room = limits
    tokens, fresh = np.empty(room, _TOKEN), np.empty(room, _TOKEN)
    count = len(alive)
    for i in range(count):
        tokens[i] = alive[i]
    # A state's newest token, numbered across frames so that the table never needs clearing.
    states, _, _, _, _ = graph
    newest, numbered = np.zeros(len(states), np.int32), 1
    for frame in range(len(scores)):
        if traced + count > len(trace):
            more = count + min(len(scores), _TRACED_FRAMES) * min(room, max_active)
            trace = _lengthened(trace, traced, 2 * traced + more)
        leader, width = _beam_width(tokens[:count], beam, max_active)
        count, traced, is_shared = _pass_tokens(
            graph, scores[frame], tokens[:count], leader, width, fresh, newest, numbered, histories, trace, traced
        )
        numbered += count
        if is_shared:
            count = _keep_close_histories(fresh[:count], history_beam, tokens)
        else:
            tokens, fresh = fresh, tokens
    return tokens[:count], trace, traced


@kernel
def _pass_tokens(
    graph: tuple[Array, Array, Array, Array, Array],
    row: Array,
    tokens: Array,
    leader: int,
    width: float,
    fresh: Array,
    newest: Array,
    numbered: int,
    histories: int,
    trace: Array,
    traced: int,
) -> tuple[int, int, bool]:
    """One frame: each token within `width` of the `leader` stays and moves on, into `fresh`.

    Returns how many tokens were made, the new length of the trace, and whether any state has several tokens.
    """
    states, transitions, word_weights, factors, addends = graph
    cutoff = tokens[leader].score - width
    # The leader's self-loop bounds the next frame's best, so hopeless tokens are never made.
    column = states[tokens[leader].state, COLUMN]
    floor = cutoff + transitions[column, STAY] + row[column]
    made, is_shared = 0, False
    for token in tokens:
        if token.score < cutoff:
            continue
        state = _unsigned(token.state)
        trace[_unsigned(traced)].state = state
        trace[_unsigned(traced)].parent = token.parent
        column, first = _unsigned(states[state, COLUMN]), states[state, FIRST]
        staying, leaving = token.score + transitions[column, STAY], token.score + transitions[column, LEAVE]
        for successor in range(first - 1, states[state, LAST]):
            moves = successor >= first
            target = _unsigned(successor) if moves else state
            score = (leaving if moves else staying) + row[_unsigned(states[target, COLUMN])]
            history, arc = token.history, states[target, ENDED_ARC]
            if moves and arc >= 0:
                score += word_weights[arc]
                history = history * factors[arc] + addends[arc]
            if score < floor:
                continue
            floor = max(floor, score - width)

            # Meet the token with the same history; else take a free place; else challenge the weakest.
            slot, weakest, sharing = newest[target] - numbered, -1, 0
            while slot >= 0 and fresh[slot].history != history:
                if weakest < 0 or fresh[slot].score < fresh[weakest].score:
                    weakest = slot
                slot = fresh[slot].link
                sharing += 1
            if slot < 0 and sharing < histories and made < len(fresh):
                slot = made
                made += 1
                is_shared |= sharing > 0
                fresh[slot].state = target
                fresh[slot].link = newest[target] - numbered
                newest[target] = numbered + slot
            else:
                slot = weakest if slot < 0 else slot
                if slot < 0 or score <= fresh[slot].score:
                    continue
            fresh[slot].parent = traced
            fresh[slot].history = history
            fresh[slot].score = score
        traced += 1
    return made, traced, is_shared


@kernel
def _keep_close_histories(fresh: Array, history_beam: float, kept: Array) -> int:
    """Copy into `kept` the tokens within `history_beam` of their state's best, and count them.

    Tokens in one state have the same future, so one that is far behind will stay so. A token's `link` is an earlier
    one, so the best is passed up each chain and then down again.
    """
    best = np.empty(len(fresh), np.float64)
    for index in range(len(fresh)):
        link = fresh[index].link
        best[index] = fresh[index].score if link < 0 else max(fresh[index].score, best[link])
    for index in range(len(fresh) - 1, -1, -1):
        if fresh[index].link >= 0:
            best[fresh[index].link] = best[index]
    count = 0
    for index in range(len(fresh)):
        kept[count] = fresh[index]
        count += fresh[index].score >= best[index] - history_beam
    return count


@kernel
def _beam_width(tokens: Array, beam: float, max_active: int) -> tuple[int, float]:
    """The best token, and how far below it others survive."""
    leader, best = 0, -np.inf
    for index in range(len(tokens)):
        if tokens[index].score > best:
            leader, best = index, tokens[index].score
    if len(tokens) <= min(_NEVER_PRUNED, max_active):
        return leader, np.inf
    if len(tokens) > max_active:
        histogram, kept, scale = np.zeros(_BINS + 1, np.int32), 0, _BINS / beam
        for token in tokens:
            step = (best - token.score) * scale
            histogram[int(step) if 0 <= step < _BINS else _BINS] += 1
        for full in range(_BINS):
            kept += histogram[full]
            if kept > max_active:
                return leader, max(full, 1) / scale
    return leader, beam


@kernel
def _ends(tokens: Array, states: Array, transitions: Array, final_node: Array, final_weights: Array) -> Array:
    ends, count = np.empty(len(tokens), _END), 0
    for token in tokens:
        node = final_node[token.state]
        if node >= 0:
            end = ends[count]
            end.loss = -(token.score + final_weights[node] + transitions[states[token.state, COLUMN], LEAVE])
            end.node = node
            end.history = token.history
            end.state = token.state
            end.parent = token.parent
            count += 1
    return ends[:count]


@kernel
def _lengthened(trace: Array, filled: int, length: int) -> Array:
    longer = np.empty(length, _STEP)
    for i in range(filled):
        longer[i] = trace[i]
    return longer


@kernel
def _trace_back(trace: Array, state: int, parent: int, frames: int) -> Array:
    """(frames,) states, up to a token in `state` that came from `parent`."""
    path = np.empty(frames, np.int32)
    path[-1] = state
    for frame in range(frames - 2, -1, -1):
        path[frame] = trace[parent].state
        parent = trace[parent].parent
    return path
