"""From running scores to the stretches that may hold an entry, each ready to be verified."""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.decoding.hypothesis import Hypothesis, Neighbours
from asr.decoding.search_space import SearchSpace
from asr.decoding.searching import decode
from asr.decoding.verification import Verification
from asr.engines.engine import Scores
from asr.engines.excerpts import excerpt, joined
from asr.search.keywords import HOLD_FRAMES, LONGEST_FRAMES, Detection, KeywordSearch
from asr.search.phone_loop import RunningLoop
from asr.search.state_graph import compile_graph
from confidence.decision import Judge, Tuning
from confidence.rules import SPOTTING

_KEPT_FRAMES = 1.1 * LONGEST_FRAMES
_BEFORE_FRAMES = 12
# What a second pass gets to hear beside a detection.
_CONTEXT_STEPS = 12
_AFTER_FRAMES = 15
_WORTH_A_SECOND_PASS = Tuning(threshold=0.02)


class PutativeHit(NamedTuple):
    """A detection with the scores of its frames, and of some before and after."""

    detection: Detection
    around: Scores
    frames: slice  # its own among those

    def hypothesis(self, space: SearchSpace) -> Hypothesis | None:
        """The hypothesis to verify. An engine with a second pass spends it only where the first sees a chance."""
        found, engine = self._decoded(self.around, space), space.engine
        if not found or engine.first_pass is engine:
            return found
        judge = Judge(engine.first_pass.calibration, SPOTTING, _WORTH_A_SECOND_PASS)
        is_possible = Verification(found).verdict(judge).is_accepted
        return self._decoded(engine.second_pass(self.around), space) if is_possible else None

    def _decoded(self, around: Scores, space: SearchSpace) -> Hypothesis | None:
        start, end, speech = self.frames.start, self.frames.stop, around.speech_posteriors
        before = speech[max(start - _BEFORE_FRAMES, 0) : start].sum() / _BEFORE_FRAMES
        after = speech[end : end + HOLD_FRAMES].sum() / HOLD_FRAMES
        found = decode(excerpt(around, start, end), space)
        return found and replace(found, neighbours=Neighbours(float(before), float(after)))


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
        needed = space.engine.spotting_lead * self.phone_counts
        self._search = KeywordSearch(graph, acoustics.triphones, loop, needed)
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
        first, around = self._kept(start - _CONTEXT_STEPS * self._stride, detection.end + _AFTER_FRAMES)
        return PutativeHit(detection, around, slice(start - first, detection.end - first))

    def _kept(self, start: int, end: int) -> tuple[int, Scores]:
        """As many of those frames as are kept, after the number of the first. `start` is the first frame of a step."""
        parts = [part for part in self._parts if part.start < end and start < part.end]
        first = parts[0].start
        start = max(start, first)
        return start, excerpt(joined([part.scores for part in parts]), start - first, min(end, parts[-1].end) - first)


def _phone_counts(space: SearchSpace) -> Array:
    """The number of phones in the entry that ends at each node of the list, in its first pronunciation."""
    words = space.words
    counts = np.zeros(len(words.final))
    for source, target, word in zip(words.source, words.target, words.word, strict=True):  # parents come first
        counts[target] = counts[source] + space.pronunciations[words.words[word]][0].count(" ") + 1
    return counts
