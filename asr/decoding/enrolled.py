"""Enrolled words: the search finds them by their rough phones, and their templates have the last word."""

from collections.abc import Mapping
from typing import NamedTuple

from asr.arrays import Array
from asr.decoding.speech import speech_frames
from asr.engines.engine import Scores
from asr.search.alignment import Alignment
from asr.search.warping import directions, match
from confidence.evidence import END, START, WORD

_UNRELATED_DISTANCE = 0.55  # where no other template is nearer
_EVEN_DISTANCE = 0.42  # at which a template speaks neither for its word nor against it
_WEIGHT = 20.0  # of a step's distance, against the search's score


class Likeness(NamedTuple):
    """How near a take is to a word's template, as a row of the evidence's `word_likenesses`."""

    distance: float
    worst_stretch: float
    lead: float  # over the nearest other template


def take_of(scores: Scores, frames: slice) -> Array:
    """(steps, width): those frames in the space in which words are matched."""
    stride = scores.engine.stride
    return directions(scores.embedding[frames.start // stride : (frames.stop - 1) // stride + 1, :-1])


def likenesses(take: Array, templates: Mapping[str, Array]) -> dict[str, Likeness]:
    matches = {word: match(take, template) for word, template in templates.items()}
    nearest, second = sorted([*(one.distance for one in matches.values()), *[_UNRELATED_DISTANCE] * 2])[:2]
    return {
        word: Likeness(distance, worst, (second if distance == nearest else nearest) - distance)
        for word, (distance, worst, _) in matches.items()
    }


class TemplateMatcher:
    """A matcher for the candidates of one utterance, which mostly put their words in the same places."""

    def __init__(self, scores: Scores, templates: Mapping[str, Array]) -> None:
        self._scores = scores
        self._templates = templates
        self._known: dict[tuple[int, int], dict[str, Likeness]] = {}

    def match(self, words: list[str], alignment: Alignment) -> tuple[dict[int, Likeness], float]:
        """Each enrolled word's likeness, by its place in `words`, and what they add to the candidate's score."""
        segments, found, gain = alignment.phones, {}, 0.0
        for place, word in enumerate(words):
            if word in self._templates:
                start = segments[segments[:, WORD] < place, END].max(initial=0)
                end = segments[segments[:, WORD] > place, START].min(initial=len(self._scores.frames))
                frames = speech_frames(self._scores, int(start), int(end))
                found[place] = self._likenesses(frames)[word]
                weight = _WEIGHT * (frames.stop - frames.start) / self._scores.engine.stride
                gain += weight * (_EVEN_DISTANCE - found[place].distance)
        return found, gain

    def _likenesses(self, frames: slice) -> dict[str, Likeness]:
        key = frames.start, frames.stop
        if key not in self._known:
            self._known[key] = likenesses(take_of(self._scores, frames), self._templates)
        return self._known[key]
