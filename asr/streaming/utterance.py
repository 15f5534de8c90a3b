"""An utterance that is still being spoken, scored and searched as it arrives."""

from typing import NamedTuple

import numpy as np

from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.decoding.decoder import Decoder
from asr.decoding.searching import best_of_paths, decode
from asr.decoding.speech import MOST_MUTED_SOUNDS, has_speech, loud_noise
from asr.engines.engine import Scores
from asr.engines.excerpts import joined
from asr.features.frames import RawFrames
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
        self.decoder = decoder
        self.feed = FrameFeed(decoder.engine, rate)
        self._heard: list[RawFrames] = []
        self._muted_sounds = 0
        self.noise_end = 0  # the frame at which the loudest muted noise was over, if there is one
        self._partial: PartialDecoding | None = None
        self._forget_scores()

    @property
    def has_begun(self) -> bool:
        """Whether scoring has begun. It waits as long as loudness alone shows that nobody speaks."""
        return self._running is not None

    def catch_up(self) -> None:
        """Score and search what has arrived, as far as later audio cannot change it."""
        self._heard.append(self.feed.take())
        self._push(self._heard[-1])

    def partial(self) -> PartialDecoding:
        """The decoding as of the last `catch_up`. The utterance must have begun."""
        while not self._partial:
            assert self._running
            tail = self._running.tail()
            scores = joined([*self._parts, tail])
            if not self._starts_again(scores):
                self._partial = PartialDecoding(scores, self._search_with(tail), self._speech_with(tail))
        return self._partial

    def result(self, seconds: float) -> Result | None:
        """The result if it ended now, or None if it holds no speech."""
        if not self.has_begun or not has_speech(self.partial().scores):
            return None
        scores, search, _ = self.partial()
        space, deciding = self.decoder.space, self.decoder.engine.second_pass(scores)
        if deciding is scores and search and (paths := search.paths(space.pruning.histories)):
            return self.decoder.result(best_of_paths(scores, space, search.graph, paths), seconds)
        return self.decoder.result(decode(deciding, space), seconds)

    def _forget_scores(self) -> None:
        space = self.decoder.space
        self.settled_speech = np.zeros(0, np.float32)  # the P(speech) of each step that is scored for good
        self._running: RunningScores | None = None
        self._parts: list[Scores] = []
        self._partial = None
        # A long list is searched at the end, from its shortlist. Its entries are short.
        self._search = Search(space.whole, space.pruning, space.effects_in(space.whole)) if space.whole else None

    def _push(self, raw: RawFrames) -> None:
        if not self._running:
            raw = self._begin(raw)
        self._partial = None
        if self._running and (part := self._running.push(raw)):
            self._parts.append(part)
            self.settled_speech = self._speech_with(part)
            self._search = self._search_with(part)

    def _starts_again(self, scores: Scores) -> bool:
        """If a noise has set the level, and something else has sounded, mute the noise and score everything anew."""
        if self._muted_sounds == MOST_MUTED_SOUNDS or not (noise := loud_noise(scores)):
            return False
        config = self.decoder.engine.front_end.config
        raw = RawFrames(*map(np.concatenate, zip(*self._heard, strict=True))).muted(noise, config)
        if not raw.sounding_span(config):
            return False
        if not self._muted_sounds and noise.stop < len(raw.mel):  # one that goes on may yet be a word
            self.noise_end = noise.stop
        self._heard = [raw]
        self._muted_sounds += 1
        self._forget_scores()
        self._push(raw)
        return True

    def _begin(self, raw: RawFrames) -> RawFrames:
        """Start scoring if the frames hold a sound. Their start is trimmed or padded as that of a file is."""
        engine = self.decoder.engine
        config, count = engine.front_end.config, len(raw.mel)
        if not (span := raw.sounding_span(config)):
            return raw
        self._running = RunningScores(engine, self.feed.frames - count + span.start)
        return raw.padded(range(span.start, count), config)

    def _search_with(self, part: Scores) -> Search | None:
        return self._search.advance(part.for_search(self._search.graph.senones)) if self._search else None

    def _speech_with(self, part: Scores) -> Array:
        return np.concatenate([self.settled_speech, 1 - part.step_posteriors[:, SILENCE]])
