"""The phone-loop realigner: what was said if any phone may follow any, and how every phone fits a given segment."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.hmm import LEAVE, STAY, Hmms
from asr.acoustic.phones import CONTEXT_WIDTH, LEFT, POSITION, RIGHT, SILENCE, PhoneSet
from asr.arrays import Array
from asr.compiling import kernel
from asr.search.alignment import Alignment
from confidence.evidence import END, START


class LoopPath(NamedTuple):
    """The best path through the free phone loop."""

    states: Array  # (frames,) context-independent states
    scores: Array  # (frames,) each frame's share of the path's score, with the transition into it


def free_loop(scores: Array, phones: PhoneSet, transitions: Array, bigram: Array) -> LoopPath:
    """The best path for (frames, context-independent states) scores. `bigram[a, b]` is the log weight of b after a."""
    states, totals = _loop(np.ascontiguousarray(scores, np.float32), phones.first_state, transitions, bigram)
    totals[1:] -= totals[:-1].copy()
    return LoopPath(states, totals)


class RunningLoop:
    """The free phone loop over a stream. It has no ends and keeps no path."""

    def __init__(self, phones: PhoneSet, transitions: Array, bigram: Array) -> None:
        self._loop = (phones.first_state, transitions, bigram)
        self._totals = np.zeros(phones.state_count, np.float32)  # relative to the best path

    def advance(self, scores: Array) -> Array:
        """(frames,) what the best path gains in each frame of (frames, context-independent states) scores."""
        totals = np.empty((len(scores) + 1, len(self._totals)), np.float32)
        totals[0] = self._totals
        gains = _recursion(np.ascontiguousarray(scores, np.float32), totals, *self._loop, True)
        self._totals = totals[-1]
        return gains


def phone_segments(states: Array, phones: PhoneSet) -> Array:
    """The `PHONE`, `START` and `END` of each segment along a path of context-independent states."""
    phone = phones.phone_of_state[states]
    starts = np.flatnonzero(np.concatenate([[True], (phone[1:] != phone[:-1]) | (states[1:] < states[:-1])]))
    return np.column_stack([phone[starts], starts, np.append(starts[1:], len(states))])


def rescore_segments(scores: Array, hmms: Hmms, transitions: Array, alignment: Alignment) -> Array:
    """(recognized phones, all phones): each phone's Viterbi score on the segment, between the recognized neighbours."""
    phones, segments = hmms.phones, alignment.phones
    contexts = np.tile(phones.lone_contexts(), (len(segments), 1, 1))
    for column in (LEFT, RIGHT, POSITION):
        contexts[..., column] = alignment.labels[segments[:, START], column, None]
    senones = hmms.senones(contexts.reshape(-1, CONTEXT_WIDTH)).reshape(len(segments), -1)
    return _segment_scores(scores, segments, senones, phones.first_state, transitions)


@kernel
def _recursion(
    scores: Array, totals: Array, first_state: Array, transitions: Array, bigram: Array, rescales: bool
) -> Array:
    """The Viterbi recursion. Row 0 of `totals` is given, and row `t + 1` is filled in from `scores[t]`.

    If it `rescales`, each row is made relative to its best, and the (frames,) bests are returned.
    """
    phones = len(first_state) - 1
    entering, bests = np.empty(phones, np.float32), np.zeros(len(scores), np.float32)
    for frame in range(len(scores)):
        before, after = totals[frame], totals[frame + 1]
        entering[:] = -np.inf
        for phone in range(phones):
            last, weights = first_state[phone + 1] - 1, bigram[phone]
            leaving = before[last] + transitions[last, LEAVE]
            for following in range(phones):
                total = leaving + weights[following]
                entering[following] = total if total > entering[following] else entering[following]
        best = np.float32(-np.inf)
        for phone in range(phones):
            arriving = entering[phone]
            for state in range(np.uint32(first_state[phone]), np.uint32(first_state[phone + 1])):
                total = max(arriving, before[state] + transitions[state, STAY]) + scores[frame, state]
                arriving = before[state] + transitions[state, LEAVE]
                after[state] = total
                best = max(best, total)
        if rescales:
            bests[frame] = best
            for state in range(len(after)):
                after[state] -= best
    return bests


@kernel
def _loop(scores: Array, first_state: Array, transitions: Array, bigram: Array) -> tuple[Array, Array]:
    frames, count = scores.shape
    phones = len(first_state) - 1
    totals, entering = np.full((frames, count), -np.inf, np.float32), bigram[SILENCE].copy()
    entering[SILENCE] = 0
    for phone in range(phones):
        totals[0, first_state[phone]] = entering[phone] + scores[0, first_state[phone]]
    _recursion(scores[1:], totals, first_state, transitions, bigram, False)

    # No back pointers were kept: working out each step again is cheaper than storing them all.
    path, along = np.empty(frames, np.int64), np.empty(frames, np.float32)
    state, best = 0, -np.inf
    for phone in range(phones):
        last = first_state[phone + 1] - 1
        total = totals[-1, last] + (0 if phone == SILENCE else bigram[phone, SILENCE])
        if total > best:
            state, best = last, total
    for frame in range(frames - 1, -1, -1):
        path[frame], along[frame] = state, totals[frame, state]
        before, phone = totals[frame - 1], 0
        while first_state[phone + 1] <= state:
            phone += 1
        best = before[state] + transitions[state, STAY]
        if state > first_state[phone]:
            state -= before[state - 1] + transitions[state - 1, LEAVE] > best
            continue
        for previous in range(phones):
            last = first_state[previous + 1] - 1
            total = before[last] + transitions[last, LEAVE] + bigram[previous, phone]
            if total > best:
                state, best = last, total
    return path, along


@kernel
def _segment_scores(scores: Array, segments: Array, senones: Array, first_state: Array, transitions: Array) -> Array:
    result, totals = np.empty((len(segments), len(first_state) - 1)), np.empty(first_state[-1])
    for segment in range(len(segments)):
        start, end, senone = segments[segment, START], segments[segment, END], senones[segment]
        for phone in range(len(first_state) - 1):
            first, last = first_state[phone], first_state[phone + 1] - 1
            totals[first : last + 1] = -np.inf
            totals[first] = scores[start, senone[first]]
            for frame in range(start + 1, end):
                for state in range(last, first - 1, -1):
                    total = totals[state] + transitions[senone[state], STAY]
                    if state > first:
                        total = max(total, totals[state - 1] + transitions[senone[state - 1], LEAVE])
                    totals[state] = total + scores[frame, senone[state]]
            # A phone with more states than the segment has frames gets as far as it can.
            result[segment, phone] = totals[min(last, first + end - start - 1)]
    return result
