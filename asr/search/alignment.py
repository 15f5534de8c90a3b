"""A path through the state graph, read as words, phones and states."""

from dataclasses import dataclass

import numpy as np

from asr.acoustic.phones import LEFT, PHONE, POSITION, RIGHT, SILENCE, STATE, WORD_END, WORD_START
from asr.arrays import Array, lazy
from asr.compiling import kernel
from asr.search.phone_graph import hesitation_arc
from asr.search.state_graph import COLUMN, ENDED_ARC, ENDED_PHONE, StateGraph
from confidence.evidence import END, START
from confidence.evidence import PHONE as SEGMENT_PHONE
from confidence.evidence import WORD as SEGMENT_WORD

# A frame's label is its context (left, phone, right, position, state) and then its word's index, or NO_WORD.
WORD = 5
LABEL_WIDTH = 6
NO_WORD = -1


@dataclass(frozen=True)
class Alignment:
    """A path as words, phone segments and a label for each frame."""

    arcs: list[int]  # the word graph's arc for each word
    phones: Array  # (phones, 4), as the segments of `Evidence`; silence and hesitations are left out
    labels: Array  # (frames, LABEL_WIDTH)
    senones: Array  # (frames,)

    @lazy
    def is_hesitation(self) -> Array:
        """(frames,)"""
        return np.asarray((self.labels[:, WORD] == NO_WORD) & (self.labels[:, PHONE] != SILENCE))

    @lazy
    def hesitates(self) -> bool:
        return bool(np.count_nonzero(self.is_hesitation))


def read_path(graph: StateGraph, path: Array) -> Alignment:
    """The alignment of a path, which must stop at the end of a phone."""
    arcs, speech, labels, senones = _read_path(graph.states, graph.senones, path, hesitation_arc(graph.words))
    return Alignment(arcs.tolist(), speech, labels, senones)


def word_spans(labels: Array) -> tuple[Array, Array]:
    """Each word's first frame, and the frame after its last."""
    (frames,) = (labels[:, WORD] != NO_WORD).nonzero()
    words = labels[frames, WORD]
    firsts = words.searchsorted(np.arange(words[-1] + 2 if len(words) else 1))
    return frames[firsts[:-1]], frames[firsts[1:] - 1] + 1


def phone_edges(labels: Array) -> Array:
    """The first frame of each phone, silence included, and then the number of frames."""
    is_new = (np.diff(labels[:, STATE]) < 0) | (np.diff(labels[:, PHONE]) != 0)
    return np.concatenate([[0], np.flatnonzero(is_new) + 1, [len(labels)]])


def with_new_contexts(labels: Array) -> Array:
    """Labels that were cut or joined, with the neighbours and the position that each phone now has."""
    edges = phone_edges(labels)
    segments = np.empty((len(edges) - 1, 4), np.int32)
    segments[:, START], segments[:, END] = edges[:-1], edges[1:]
    segments[:, SEGMENT_PHONE] = labels[edges[:-1], PHONE]
    segments[:, SEGMENT_WORD] = labels[edges[:-1], WORD]
    return _label_frames(segments, labels[:, STATE].astype(np.int32))


def ended_arcs(graph: StateGraph, path: Array) -> list[int]:
    """The arcs of the words that a path has finished, wherever it stops."""
    arcs, _, _ = _find_segments(graph.states, path, hesitation_arc(graph.words))
    return list(arcs.tolist())


@kernel
def _read_path(states: Array, senones: Array, path: Array, hesitation: int) -> tuple[Array, Array, Array, Array]:
    """The fields of an `Alignment`."""
    arcs, segments, steps = _find_segments(states, path, hesitation)
    labels = _label_frames(segments, steps)
    spoken = 0
    for segment in segments:
        if segment[SEGMENT_WORD] != NO_WORD:
            for column in range(len(segment)):
                segments[spoken, column] = segment[column]
            spoken += 1
    aligned = np.empty(len(path), senones.dtype)
    for frame, state in enumerate(path):
        aligned[frame] = senones[states[state, COLUMN]]
    return arcs, segments[:spoken], labels, aligned


@kernel
def _find_segments(states: Array, path: Array, hesitation: int) -> tuple[Array, Array, Array]:
    """From (frames,) states: the words' arcs, all segments with silence, and each frame's state in its phone.

    The segments of a word that ends with the arc `hesitation` belong to no word.
    """
    frames = len(path)
    arcs, steps = np.empty(frames, np.int32), np.empty(frames, np.int32)
    segments = np.empty((frames, 4), np.int32)
    words = count = start = step = word_start = 0
    for frame in range(frames):
        steps[frame] = step
        if frame + 1 < frames and path[frame + 1] == path[frame]:
            continue
        step += 1
        phone = states[path[frame], ENDED_PHONE]
        if phone >= 0:
            segments[count, SEGMENT_PHONE] = phone
            segments[count, START] = start
            segments[count, END] = start = frame + 1
            segments[count, SEGMENT_WORD] = NO_WORD if phone == SILENCE else words
            count += 1
            step = 0
        arc = states[path[frame], ENDED_ARC]
        if arc == hesitation:
            for segment in range(word_start, count):
                segments[segment, SEGMENT_WORD] = NO_WORD
        elif arc >= 0:
            arcs[words] = arc
            words += 1
            word_start = count
    return arcs[:words], segments[:count], steps


@kernel
def _label_frames(segments: Array, steps: Array) -> Array:
    labels = np.zeros((len(steps), LABEL_WIDTH), np.int16)
    for i in range(len(segments)):
        word = segments[i, SEGMENT_WORD]
        is_first, is_last = i == 0, i == len(segments) - 1
        position = WORD_START * (is_first or segments[i - 1, SEGMENT_WORD] != word)
        position += WORD_END * (is_last or segments[i + 1, SEGMENT_WORD] != word)
        for frame in range(segments[i, START], segments[i, END]):
            labels[frame, LEFT] = SILENCE if is_first else segments[i - 1, SEGMENT_PHONE]
            labels[frame, PHONE] = segments[i, SEGMENT_PHONE]
            labels[frame, RIGHT] = SILENCE if is_last else segments[i + 1, SEGMENT_PHONE]
            labels[frame, POSITION] = position
            labels[frame, STATE] = steps[frame]
            labels[frame, WORD] = word
    return labels
