"""An utterance that is still being spoken, scored and searched as it arrives."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.decoding.decoder import Decoder
from asr.decoding.searching import best_of_paths, decode
from asr.decoding.speech import has_speech
from asr.engines.engine import Scores
from asr.engines.excerpts import joined
from asr.features.frames import RawFrames
from asr.features.loudness import sounding_span
from asr.results import Result
from asr.search.viterbi import Search
from asr.streaming.frames import FrameFeed
from asr.streaming.running import RunningScores


class PartialDecoding(NamedTuple):
    """The utterance as it would be if it ended now."""

    scores: Scores
    search: Search | None  # None for a long list
    speech: Array  # each step's P(speech)


class OpenUtterance:
    """The scores and the search of the audio that has been put into `feed`."""

    def __init__(self, decoder: Decoder, rate: float) -> None:
        space = decoder.space
        self.decoder = decoder
        self.feed = FrameFeed(decoder.engine, rate)
        self.settled_speech = np.zeros(0, np.float32)  # the P(speech) of each step that is scored for good
        self._running: RunningScores | None = None
        self._parts: list[Scores] = []
        self._partial: PartialDecoding | None = None
        # A long list is searched at the end, from its shortlist. Its entries are short.
        self._search = Search(space.whole, space.pruning, space.effects_in(space.whole)) if space.whole else None

    @property
    def has_begun(self) -> bool:
        """Whether scoring has begun. It waits as long as loudness alone shows that nobody speaks."""
        return self._running is not None

    def catch_up(self) -> None:
        """Score and search what has arrived, as far as later audio cannot change it."""
        raw = self.feed.take()
        if not self._running:
            raw = self._begin(raw)
        self._partial = None
        if self._running and (part := self._running.push(raw)):
            self._parts.append(part)
            self.settled_speech = self._speech_with(part)
            self._search = self._search_with(part)

    def partial(self) -> PartialDecoding:
        """The decoding as of the last `catch_up`. The utterance must have begun."""
        if not self._partial:
            assert self._running
            tail = self._running.tail()
            search, speech = self._search_with(tail), self._speech_with(tail)
            self._partial = PartialDecoding(joined([*self._parts, tail]), search, speech)
        return self._partial

    def result(self, seconds: float) -> Result | None:
        """The result if it ended now, or None if it holds no speech."""
        if not self.has_begun or not has_speech(self.partial().scores):
            return None
        scores, search, _ = self.partial()
        space = self.decoder.space
        if search and (paths := search.paths(space.pruning.histories)):
            return self.decoder.result(best_of_paths(scores, space, search.graph, paths), seconds)
        return self.decoder.result(decode(scores, space), seconds)

    def _begin(self, raw: RawFrames) -> RawFrames:
        """Start scoring if the frames hold a sound. Their start is trimmed or padded as that of a file is."""
        engine = self.decoder.engine
        config, count = engine.front_end.config, len(raw.mel)
        if not (span := sounding_span(config.voice_energy(raw.mel))):
            return raw
        self._running = RunningScores(engine, self.feed.frames - count + span.start)
        return raw.padded(range(span.start, count), config)

    def _search_with(self, part: Scores) -> Search | None:
        return self._search.advance(part.for_search(self._search.graph.senones)) if self._search else None

    def _speech_with(self, part: Scores) -> Array:
        return np.concatenate([self.settled_speech, 1 - part.step_posteriors[:, SILENCE]])
