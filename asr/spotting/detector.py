"""From running scores to the stretches that may hold an entry, each ready to be verified."""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.decoding.hypothesis import Hypothesis, Neighbours
from asr.decoding.search_space import SearchSpace
from asr.decoding.searching import decode
from asr.engines.engine import Scores
from asr.engines.excerpts import excerpt, joined
from asr.search.keywords import HOLD_FRAMES, LONGEST_FRAMES, Detection, KeywordSearch
from asr.search.phone_loop import RunningLoop
from asr.search.state_graph import compile_graph

_LEAD_FOR_EACH_PHONE = 6.0
_KEPT_FRAMES = 1.1 * LONGEST_FRAMES
_BEFORE_FRAMES = 12


class PutativeHit(NamedTuple):
    """A detection with the scores of its frames."""

    detection: Detection
    scores: Scores
    neighbours: Neighbours

    def hypothesis(self, space: SearchSpace) -> Hypothesis | None:
        found = decode(self.scores, space)
        return found and replace(found, neighbours=self.neighbours)


class _Part(NamedTuple):
    start: int
    end: int
    scores: Scores


class Detector:
    """The keyword search of a list, with the last few seconds of scores. Frames count from the first that it got."""

    def __init__(self, space: SearchSpace) -> None:
        acoustics = space.engine.acoustics
        self.phone_counts = _phone_counts(space)
        graph = compile_graph(space.words, space.variants(space.words), acoustics.triphones)
        loop = RunningLoop(acoustics.phones, acoustics.monophones.transitions, acoustics.loop_bigram)
        self._search = KeywordSearch(graph, acoustics.triphones, loop, _LEAD_FOR_EACH_PHONE * self.phone_counts)
        self._stride = space.engine.stride
        self._parts: deque[_Part] = deque()
        self._last: dict[int, Detection] = {}  # of each entry

    def push(self, part: Scores) -> list[PutativeHit]:
        now = self._search.frames
        while self._parts and now - self._parts[0].end > _KEPT_FRAMES:
            self._parts.popleft()
        self._parts.append(_Part(now, now + len(part.frames), part))
        return self._hits(self._search.advance(part.senone_scores(self._search.graph.senones), part.state_scores))

    def flush(self) -> list[PutativeHit]:
        return self._hits(self._search.flush())

    def _hits(self, detections: list[Detection]) -> list[PutativeHit]:
        """The new ones, the strongest first. An entry's token lingers after its best frame, which is nothing new."""
        fresh = []
        for detection in detections:
            last = self._last.get(detection.node)
            if not last or detection.start >= last.end - HOLD_FRAMES or detection.lead > last.lead:
                self._last[detection.node] = detection
                fresh.append(detection)
        return list(map(self._hit, sorted(fresh, reverse=True)))

    def _hit(self, detection: Detection) -> PutativeHit:
        start = detection.start // self._stride * self._stride
        first, around = self._kept(start - _BEFORE_FRAMES, detection.end + HOLD_FRAMES)
        start, end, speech = start - first, detection.end - first, around.speech_posteriors
        before = speech[max(start - _BEFORE_FRAMES, 0) : start].sum() / _BEFORE_FRAMES
        after = speech[end : end + HOLD_FRAMES].sum() / HOLD_FRAMES
        return PutativeHit(detection, excerpt(around, start, end), Neighbours(float(before), float(after)))

    def _kept(self, start: int, end: int) -> tuple[int, Scores]:
        """The parts that hold any of those frames, joined, after the number of their first frame."""
        parts = [part for part in self._parts if part.start < end and start < part.end]
        return parts[0].start, joined([part.scores for part in parts])


def _phone_counts(space: SearchSpace) -> Array:
    """The number of phones in the entry that ends at each node of the list, in its first pronunciation."""
    words = space.words
    counts = np.zeros(len(words.final))
    for source, target, word in zip(words.source, words.target, words.word, strict=True):  # parents come first
        counts[target] = counts[source] + space.pronunciations[words.words[word]][0].count(" ") + 1
    return counts
