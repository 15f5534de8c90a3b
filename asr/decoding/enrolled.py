"""Enrolled words: the search finds them by their rough phones, and their templates have the last word."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from asr.acoustic.network import STRIDE
from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.decoding.scores import Scores
from asr.search.alignment import Alignment
from asr.search.warping import directions, match
from confidence.evidence import END, START, WORD

_SHORTEST_SOUND_FRAMES = 10  # anything shorter that stands apart from the word is a click or a breath
_LONGEST_CLOSURE_FRAMES = 15  # silence within a word
_UNRELATED_DISTANCE = 0.55  # where no rival is nearer
_EVEN_DISTANCE = 0.42  # at which a template speaks neither for its word nor against it
_WEIGHT = 20.0  # of a step's distance, against the search's score


class Likeness(NamedTuple):
    distance: float
    worst_stretch: float
    lead: float  # over the nearest other template


def speech_frames(scores: Scores, start: int, end: int) -> slice:
    """From the first to the last speech that the phone loop hears in those frames; all of them if it hears none."""
    speech = start + np.flatnonzero(scores.loop.states[start:end] >= scores.acoustics.phones.states[SILENCE])
    if not len(speech):
        return slice(start, end)
    runs = np.split(speech, np.flatnonzero(np.diff(speech) > _LONGEST_CLOSURE_FRAMES) + 1)
    kept = [run for run in runs if len(run) >= _SHORTEST_SOUND_FRAMES] or runs
    return slice(int(kept[0][0]), int(kept[-1][-1]) + 1)


def saying(scores: Scores, frames: slice) -> Array:
    """(steps, width), to be matched."""
    return directions(scores.embedding[frames.start // STRIDE : (frames.stop - 1) // STRIDE + 1, :-1])


def likenesses(said: Array, templates: Mapping[str, Array]) -> dict[str, Likeness]:
    matches = {word: match(said, template) for word, template in templates.items()}
    nearest, second = sorted([*(one.distance for one in matches.values()), *[_UNRELATED_DISTANCE] * 2])[:2]
    return {
        word: Likeness(distance, worst, (second if distance == nearest else nearest) - distance)
        for word, (distance, worst, _) in matches.items()
    }


class TemplateMatcher:
    """For the candidates of one utterance, which mostly put their words in the same places."""

    def __init__(self, scores: Scores, templates: Mapping[str, Array]) -> None:
        self._scores = scores
        self._templates = templates
        self._known: dict[tuple[int, int], dict[str, Likeness]] = {}

    def judge(self, words: list[str], alignment: Alignment) -> tuple[dict[int, Likeness], float]:
        """Each enrolled word's likeness, by its place in `words`, and what they add to the candidate's score."""
        segments, found, gain = alignment.phones, {}, 0.0
        for place, word in enumerate(words):
            if word in self._templates:
                start = segments[segments[:, WORD] < place, END].max(initial=0)
                end = segments[segments[:, WORD] > place, START].min(initial=self._scores.frames)
                frames = speech_frames(self._scores, int(start), int(end))
                found[place] = self._likenesses(frames)[word]
                gain += _WEIGHT * (frames.stop - frames.start) / STRIDE * (_EVEN_DISTANCE - found[place].distance)
        return found, gain

    def _likenesses(self, frames: slice) -> dict[str, Likeness]:
        key = frames.start, frames.stop
        if key not in self._known:
            self._known[key] = likenesses(saying(self._scores, frames), self._templates)
        return self._known[key]
