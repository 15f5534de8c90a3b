"""From running scores to the stretches that may hold an entry, each ready to be verified."""

from collections import deque
from typing import NamedTuple

import numpy as np

from asr.acoustic.network import STRIDE
from asr.decoding.decoder import decode
from asr.decoding.engine import Hearing
from asr.decoding.scores import Scores, loop_bigram
from asr.decoding.search_space import SearchSpace
from asr.search.keywords import HOLD_FRAMES, LONGEST_FRAMES, Find, KeywordSearch

_LEAD_FOR_EACH_PHONE = {"hybrid": 6.0, "gmm": 6.0}
_BEFORE_FRAMES = 12


class Stretch(NamedTuple):
    find: Find
    scores: Scores
    neighbours: tuple[float, float]  # the mean P(speech) just before it, and just after

    def hearing(self, space: SearchSpace) -> Hearing:
        return Hearing(True, decode(self.scores, space), neighbours=self.neighbours)


class Finder:
    """It keeps the last few seconds of scores. Frames count from the first that it was given."""

    def __init__(self, space: SearchSpace) -> None:
        acoustics, words = space.acoustics, space.words
        phones = np.zeros(len(words.final))
        for source, target, word in zip(words.source, words.target, words.word, strict=True):  # parents come first
            phones[target] = phones[source] + space.said[words.words[word]][0].count(" ") + 1
        self.phones = phones  # of the entry that ends at each node
        needed = _LEAD_FOR_EACH_PHONE[acoustics.engine] * phones
        graph = space.whole or space.compile(words)
        self._search = KeywordSearch(graph, acoustics.monophones, acoustics.triphones, loop_bigram(acoustics), needed)
        self._parts: deque[Scores] = deque()
        self._first = 0  # of the frames that are kept
        self._last: dict[int, Find] = {}  # of each entry

    def push(self, part: Scores) -> list[Stretch]:
        while self._parts and self._search.frames - self._first - self._parts[0].frames > 1.1 * LONGEST_FRAMES:
            self._first += self._parts.popleft().frames
        self._parts.append(part)
        return self._stretches(self._search.advance(part.judged(self._search.graph.senones), part.state_scores))

    def flush(self) -> list[Stretch]:
        return self._stretches(self._search.flush())

    def _stretches(self, finds: list[Find]) -> list[Stretch]:
        """The strongest first. An entry's token lingers after its best frame; that is no new find."""
        fresh = []
        for find in finds:
            last = self._last.get(find.node)
            if not last or find.start >= last.end - HOLD_FRAMES or find.lead > last.lead:
                self._last[find.node] = find
                fresh.append(find)
        if not fresh:
            return []
        kept = Scores.joined(self._parts)
        return [self._stretch(kept, find) for find in sorted(fresh, reverse=True)]

    def _stretch(self, kept: Scores, find: Find) -> Stretch:
        start, end = (find.start - self._first) // STRIDE * STRIDE, find.end - self._first
        speech = kept.speech_posteriors
        before = speech[max(start - _BEFORE_FRAMES, 0) : start].sum() / _BEFORE_FRAMES
        after = speech[end : end + HOLD_FRAMES].sum() / HOLD_FRAMES
        return Stretch(find, kept.part(start, end), (float(before), float(after)))
