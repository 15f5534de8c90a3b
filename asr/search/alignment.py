"""A path through the state graph, read as words, phones and states."""

from dataclasses import dataclass

import numpy as np

from asr.acoustic.phones import SILENCE, WORD_END, WORD_START
from asr.arrays import Array
from asr.compiling import kernel
from asr.search.state_graph import COLUMN, ENDED_ARC, ENDED_PHONE, StateGraph

# A frame's label is its context (left, phone, right, position, state) and then its word's index, or -1 in silence.
WORD = 5


@dataclass(frozen=True)
class Alignment:
    arcs: list[int]  # the word graph's arc for each word
    phones: Array  # (phones, 4): phone, first frame, frame after the last, word index; silence is left out
    labels: Array  # (frames, 6)
    senones: Array  # (frames,)


def read_path(graph: StateGraph, path: Array) -> Alignment:
    arcs, segments, labels = _read(graph.states, path)
    return Alignment(
        arcs.tolist(), segments[segments[:, 0] != SILENCE], labels, graph.senones[graph.states[path, COLUMN]]
    )


@kernel
def _read(states: Array, path: Array) -> tuple[Array, Array, Array]:
    frames = len(path)
    arcs, segments, labels = (
        np.empty(frames, np.int32),
        np.empty((frames, 4), np.int32),
        np.empty((frames, 6), np.int16),
    )
    words = count = start = step = 0
    for frame in range(frames):
        labels[frame, 4] = step
        if frame + 1 < frames and path[frame + 1] == path[frame]:
            continue
        phone, arc, step = states[path[frame], ENDED_PHONE], states[path[frame], ENDED_ARC], step + 1
        if phone >= 0:
            segments[count, 0], segments[count, 1], segments[count, 2] = phone, start, frame + 1
            segments[count, 3] = -1 if phone == SILENCE else words
            count, start, step = count + 1, frame + 1, 0
        if arc >= 0:
            arcs[words], words = arc, words + 1
    for i in range(count):
        word, is_first, is_last = segments[i, 3], i == 0, i == count - 1
        position = WORD_START * (is_first or segments[i - 1, 3] != word)
        position += WORD_END * (is_last or segments[i + 1, 3] != word)
        for frame in range(segments[i, 1], segments[i, 2]):
            labels[frame, 0] = SILENCE if is_first else segments[i - 1, 0]
            labels[frame, 2] = SILENCE if is_last else segments[i + 1, 0]
            labels[frame, 1], labels[frame, 3], labels[frame, WORD] = segments[i, 0], position, word
    return arcs[:words], segments[:count], labels
