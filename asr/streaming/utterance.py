"""An utterance that is still being spoken: searched as it arrives, and asked whether it is over."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from asr.acoustic.network import STRIDE
from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.decoding.decoder import best_of, candidates
from asr.decoding.engine import Engine, Hearing, hear
from asr.decoding.scores import Scores
from asr.features.loudness import padded_span, sounding_span
from asr.features.spectrum import FRAME_RATE
from asr.search.alignment import ended_arcs
from asr.search.state_graph import COLUMN
from asr.search.viterbi import Search
from asr.streaming.frames import FrameFeed
from asr.streaming.running import RunningScores

_SPEECH_STEPS = 3  # a shorter blip does not break a pause
_COMPLETE_WITHIN = 10.0  # of the leading path's score
_PLAUSIBLE_FIT = -4.5  # for each frame of speech


class Standing(Enum):
    """How far an utterance has come, and the seconds of silence that then end it."""

    CLOSED = 0.35  # it is complete and cannot go on, or it begins nothing that is listed
    OPEN = 0.8  # it is complete, and may go on
    BEGUN = 1.6  # it is a good beginning


class _SoFar(NamedTuple):
    """The utterance as it would be if it ended now."""

    scores: Scores
    search: Search | None


class OpenUtterance:
    def __init__(self, engine: Engine, rate: float) -> None:
        space = engine.space
        self.engine = engine
        self.feed = FrameFeed(engine.model.acoustics.front_end.config, rate)
        self._running: RunningScores | None = None
        self._parts: list[Scores] = []
        self._speech = np.zeros(0, np.float32)  # P(speech) of each step of the parts
        self._so_far: _SoFar | None = None
        # A long list is searched at the end, from its shortlist. Its entries are short.
        self._search = Search(space.whole, space.pruning, space.effects_in(space.whole)) if space.whole else None

    @property
    def has_begun(self) -> bool:
        """False as long as loudness alone shows that nobody speaks."""
        return self._running is not None

    def catch_up(self) -> None:
        """Score and search what has arrived, as far as later audio cannot change it."""
        analysis = self.feed.take()
        if not self._running:
            analysis = self._begin(analysis)
        self._so_far = None
        if self._running and (part := self._running.push(analysis)):
            self._parts.append(part)
            self._speech = np.concatenate([self._speech, 1 - part.step_posteriors[:, SILENCE]])
            self._search = self._advanced(part)

    def settled_silence(self) -> float:
        """Seconds of silence at the end of what is scored for good."""
        return _final_silence(self._speech)

    def silence(self) -> float:
        """Seconds of silence at the very end."""
        return _final_silence(1 - self._ended().scores.step_posteriors[:, SILENCE])

    def standing(self) -> Standing:
        scores, search = self._ended()
        if not search or not scores.has_speech:
            return Standing.CLOSED
        graph, leading, complete = search.graph, search.leading_path(), search.paths(1)
        is_complete = bool(complete) and complete[0].score > leading.score - _COMPLETE_WITHIN
        path = complete[0].states if is_complete else leading.states
        arcs = ended_arcs(graph, path)
        if not arcs or not graph.words.may_go_on(arcs):
            return Standing.CLOSED
        if is_complete:
            return Standing.OPEN
        misfit = scores.aligned_scores(graph.senones[graph.states[path, COLUMN]]) - scores.best_scores
        speech = scores.speech_posteriors
        return Standing.CLOSED if misfit @ speech < _PLAUSIBLE_FIT * speech.sum() else Standing.BEGUN

    def hearing(self) -> Hearing:
        if not self.has_begun:
            return Hearing(has_speech=False)
        (scores, search), space = self._ended(), self.engine.space
        if search and scores.has_speech and (paths := search.paths(space.pruning.histories)):
            return Hearing(True, best_of(scores, candidates(scores, space, search.graph, paths)), space.by_tags)
        return hear(scores, space)

    def _begin(self, analysis: Array) -> Array:
        """The start is trimmed or padded as that of a file is."""
        acoustics = self.engine.model.acoustics
        energy = acoustics.front_end.config.voice_energy(analysis)
        if not (span := sounding_span(energy)):
            return analysis
        self._running = RunningScores(acoustics, self.feed.frames - len(analysis) + span.start)
        return padded_span(analysis, energy, range(span.start, len(analysis)), acoustics.front_end.config.bands)

    def _advanced(self, part: Scores) -> Search | None:
        if not self._search:
            return None
        return self._search.advance(part.for_search(self._search.graph.senones, self.engine.space.config))

    def _ended(self) -> _SoFar:
        if not self._so_far:
            assert self._running
            tail = self._running.tail()
            assert tail
            search = self._advanced(tail)
            tail.step_posteriors  # noqa: B018  (so that the parts' own are joined, not computed again)
            self._so_far = _SoFar(Scores.joined([*self._parts, tail]), search)
        return self._so_far


def _final_silence(speech: Array) -> float:
    """From each step's P(speech). Speech that has only just begun counts too."""
    if not len(speech) or speech[-1] > 0.5:
        return 0.0
    is_speech: Array = np.append(np.ones(_SPEECH_STEPS), speech > 0.5)
    run_ends = np.flatnonzero(np.convolve(is_speech, np.ones(_SPEECH_STEPS), "valid") == _SPEECH_STEPS)
    return float((len(speech) - run_ends[-1]) * STRIDE / FRAME_RATE)
