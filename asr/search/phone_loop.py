"""The phone-loop realigner: what was said if any phone may follow any, and how every phone fits a given segment."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.hmm import Hmms
from asr.acoustic.phones import LEFT, POSITION, RIGHT, SILENCE, PhoneSet
from asr.arrays import Array
from asr.compiling import kernel
from asr.search.alignment import Alignment


class LoopPath(NamedTuple):
    states: Array  # (frames,) context-independent states
    scores: Array  # (frames,) each frame's share of the path's score, with the transition into it


def free_loop(scores: Array, phones: PhoneSet, transitions: Array, bigram: Array) -> LoopPath:
    """The best path for (frames, context-independent states) scores. `bigram[a, b]` is the log weight of b after a."""
    states, totals = _loop(np.ascontiguousarray(scores, np.float32), phones.first_state, transitions, bigram)
    totals[1:] -= totals[:-1].copy()
    return LoopPath(states, totals)


def phone_segments(states: Array, phones: PhoneSet) -> Array:
    """(segments, 3): phone, first frame and frame after the last, along a path of context-independent states."""
    phone = phones.phone_of_state[states]
    starts = np.flatnonzero(np.concatenate([[True], (phone[1:] != phone[:-1]) | (states[1:] < states[:-1])]))
    return np.column_stack([phone[starts], starts, np.append(starts[1:], len(states))])


def rescore_segments(scores: Array, hmms: Hmms, transitions: Array, alignment: Alignment) -> Array:
    """(recognized phones, all phones): each phone's Viterbi score on the segment, between the recognized neighbours."""
    phones, segments = hmms.phones, alignment.phones
    contexts = np.tile(phones.lone_contexts(), (len(segments), 1, 1))
    for column in (LEFT, RIGHT, POSITION):
        contexts[..., column] = alignment.labels[segments[:, 1], column, None]
    senones = hmms.senones(contexts.reshape(-1, 5)).reshape(len(segments), -1)
    return _segment_scores(scores, segments, senones, phones.first_state, transitions)


@kernel
def _loop(scores: Array, first_state: Array, transitions: Array, bigram: Array) -> tuple[Array, Array]:
    frames, count = scores.shape
    phones = len(first_state) - 1
    totals, entering = np.full((frames, count), -np.inf, np.float32), bigram[SILENCE].copy()
    entering[SILENCE] = 0
    for phone in range(phones):
        totals[0, first_state[phone]] = entering[phone] + scores[0, first_state[phone]]
    for frame in range(1, frames):
        before, now = totals[frame - 1], totals[frame]
        entering[:] = -np.inf
        for phone in range(phones):
            last, weights = first_state[phone + 1] - 1, bigram[phone]
            leaving = before[last] + transitions[last, 1]
            for following in range(phones):
                total = leaving + weights[following]
                entering[following] = total if total > entering[following] else entering[following]
        for phone in range(phones):
            arriving = entering[phone]
            for state in range(first_state[phone], first_state[phone + 1]):
                now[state] = max(arriving, before[state] + transitions[state, 0]) + scores[frame, state]
                arriving = before[state] + transitions[state, 1]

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
        best = before[state] + transitions[state, 0]
        if state > first_state[phone]:
            state -= before[state - 1] + transitions[state - 1, 1] > best
            continue
        for previous in range(phones):
            last = first_state[previous + 1] - 1
            total = before[last] + transitions[last, 1] + bigram[previous, phone]
            if total > best:
                state, best = last, total
    return path, along


@kernel
def _segment_scores(scores: Array, segments: Array, senones: Array, first_state: Array, transitions: Array) -> Array:
    result, totals = np.empty((len(segments), len(first_state) - 1)), np.empty(first_state[-1])
    for segment in range(len(segments)):
        start, end, senone = segments[segment, 1], segments[segment, 2], senones[segment]
        for phone in range(len(first_state) - 1):
            first, last = first_state[phone], first_state[phone + 1] - 1
            totals[first : last + 1] = -np.inf
            totals[first] = scores[start, senone[first]]
            for frame in range(start + 1, end):
                for state in range(last, first - 1, -1):
                    total = totals[state] + transitions[senone[state], 0]
                    if state > first:
                        total = max(total, totals[state - 1] + transitions[senone[state - 1], 1])
                    totals[state] = total + scores[frame, senone[state]]
            # A phone with more states than the segment has frames gets as far as it can.
            result[segment, phone] = totals[min(last, first + end - start - 1)]
    return result
