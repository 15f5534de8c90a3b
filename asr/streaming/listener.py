"""Finding the utterances in a stream of blocks, and judging each as it ends."""

from collections import deque
from dataclasses import dataclass
from numbers import Real

import numpy as np

from asr import limits
from asr.arrays import Array
from asr.audio.samples import convert
from asr.decoding.engine import Engine, Hearing
from asr.errors import SaysoError
from asr.results import Reason, Result, shifted
from asr.streaming.blocks import BlockCutter
from asr.streaming.endpointer import BLOCK_RATE, Endpointer, block_levels
from asr.streaming.utterance import OpenUtterance, Standing

# In blocks.
_LEAD = 20  # kept from before a sound's start
_FIRST_CATCH_UP = 75  # a shorter utterance is normalized as a whole, like a file
_CATCH_UP_EVERY = 15
_SOONEST_ASKING = 3

_MOST_BRIDGES = 3
_LONGEST_PAUSE_SECONDS = 10
_LEAST_SECONDS = 0.1


@dataclass(frozen=True)
class Timing:
    """The settings of `Recognizer.stream`, in seconds."""

    pause: float | None
    no_input_timeout: float | None
    max_speech: float

    def __post_init__(self) -> None:
        _check_seconds("max_speech", self.max_speech, limits.CLIP_SECONDS - 2 * _LONGEST_PAUSE_SECONDS)
        if self.pause is not None:
            _check_seconds("pause", self.pause, _LONGEST_PAUSE_SECONDS)
        if self.no_input_timeout is not None:
            _check_seconds("no_input_timeout", self.no_input_timeout, 1e9)


class Listener:
    """Times count blocks from the start of the stream. `engine` may be replaced at any time."""

    def __init__(self, engine: Engine, cutter: BlockCutter, timing: Timing, now: int = 0) -> None:
        self.engine = engine
        self._cutter = cutter
        self._timing = timing
        self._pause = _blocks(timing.pause or Standing.CLOSED.value)
        self._overlap = min(_LEAD, self._pause)  # of the pause between two utterances, which both keep
        self._endpointer = Endpointer()
        self._blocks: deque[Array] = deque()
        self._utterance: OpenUtterance | None = None
        self._bridges: deque[int] = deque(maxlen=_MOST_BRIDGES)  # pauses that followed what seemed a good beginning
        self._is_too_long = False
        self._now = self._waiting_since = self._started = self._next_catch_up = self._next_asking = now

    @property
    def is_speaking(self) -> bool:
        return self._utterance is not None

    def step(self, blocks: Array) -> list[Result]:
        steps = map(self._step, blocks, block_levels(blocks, self._cutter.rate))
        return [result for results in steps for result in results]

    def finish(self) -> list[Result]:
        """Judge an utterance that the end of the audio cut short."""
        results = []
        if self._utterance:
            utterance = self._current()
            if utterance.has_begun:
                utterance.catch_up()
            results = self._end(utterance.hearing() if utterance.has_begun else self._hear(self._first, self._now))
        self._endpointer = Endpointer()
        self._blocks.clear()
        return results

    @property
    def _first(self) -> int:
        """The time of the oldest block that is kept."""
        return self._now - len(self._blocks)

    def _step(self, block: Array, level: float) -> list[Result]:
        self._blocks.append(block)
        self._now += 1
        self._endpointer.step(level)
        if self._utterance:
            self._utterance.feed.add(block)
        elif self._endpointer.is_sounding:
            self._open()
        timeout = self._timing.no_input_timeout
        is_overdue = timeout is not None and self._now - self._waiting_since >= _blocks(timeout)
        if self._utterance and self._is_over(must_ask=is_overdue):
            results = self._end(self._current().hearing())
            if results or not is_overdue:
                return results
        if not self._utterance:
            self._keep(_LEAD)
            return [self._timeout("no_speech", self._waiting_since)] if is_overdue else []
        if self._now - self._started - self._endpointer.subdued > _blocks(self._timing.max_speech):
            return self._give_up()
        return []

    def _open(self) -> None:
        self._utterance = None
        self._bridges.clear()
        self._started = self._now
        self._next_catch_up = self._now + _FIRST_CATCH_UP
        self._current()

    def _current(self) -> OpenUtterance:
        """After a change of list, the utterance is heard again from its start."""
        if not self._utterance or self._utterance.engine is not self.engine:
            self._utterance = OpenUtterance(self.engine, self._cutter.rate)
            self._utterance.feed.add(np.concatenate(self._blocks))
        return self._utterance

    def _is_over(self, must_ask: bool) -> bool:
        """The model is asked only when loudness, or what it has scored for good, points to a pause."""
        endpointer, utterance = self._endpointer, self._current()
        may_ask = self._now >= self._next_asking or endpointer.quiet == self._pause
        asks = may_ask and (must_ask or endpointer.subdued >= self._pause)
        if not asks and self._now < self._next_catch_up:
            return False
        utterance.catch_up()
        self._next_catch_up = self._now + _CATCH_UP_EVERY
        if not utterance.has_begun:
            return True
        if not asks and not (may_ask and utterance.settled_silence()):
            return False
        silence = max(_blocks(utterance.silence()), endpointer.quiet)
        may_wait = silence >= self._pause and self._timing.pause is None and not self._is_too_long
        standing = utterance.standing() if may_wait else None
        needed = _blocks(standing.value) if standing else self._pause
        if self._bridges and self._bridges[-1] > self._now - silence:
            self._bridges.pop()  # it lies in this same pause
        if standing is Standing.BEGUN and silence < needed:
            self._bridges.append(self._now)
        self._next_asking = self._now + max(needed - silence, _SOONEST_ASKING)
        return silence >= needed

    def _end(self, hearing: Hearing) -> list[Result]:
        results = [] if self._is_too_long else self._told(hearing, self._first, self._now)
        if results and not results[0].accepted:
            results = self._after_false_start() or results
        if hearing.has_speech:
            self._waiting_since = self._now
        self._utterance = None
        self._is_too_long = False
        self._endpointer.close(self._pause)
        self._keep(self._overlap if hearing.has_speech else _LEAD)
        return results

    def _after_false_start(self) -> list[Result]:
        """Noise or other talk may have passed for a good beginning. Then what came after the pause stands alone."""
        for bridge in self._bridges:
            start = bridge - self._overlap
            rest = self._told(self._hear(start, self._now), start, self._now)
            if rest and rest[0].accepted:
                return self._told(self._hear(self._first, bridge), self._first, bridge) + rest
        return []

    def _hear(self, start: int, end: int) -> Hearing:
        """As a file is heard."""
        samples = np.concatenate(list(self._blocks)[max(start - self._first, 0) : end - self._first])
        return self.engine.hear(convert(samples, self._cutter.rate, self.engine.sample_rate))

    def _told(self, hearing: Hearing, start: int, end: int) -> list[Result]:
        """Sounds that are not speech give no result."""
        if not hearing.has_speech:
            return []
        return [shifted(self.engine.result(hearing, self._cutter.seconds(end - start)), self._cutter.seconds(start))]

    def _give_up(self) -> list[Result]:
        """Speech that goes on too long gets one result, and the rest of it is skipped."""
        results = [] if self._is_too_long else [self._timeout("not_in_list", self._started)]
        self._is_too_long = True
        self._keep(_FIRST_CATCH_UP)
        self._open()
        return results

    def _keep(self, blocks: int) -> None:
        while len(self._blocks) > blocks:
            self._blocks.popleft()

    def _timeout(self, reason: Reason, since: int) -> Result:
        self._waiting_since = self._now
        return Result(reason=reason, start=self._cutter.seconds(since), end=self._cutter.seconds(self._now))


def _blocks(seconds: float) -> int:
    return round(seconds * BLOCK_RATE)


def _check_seconds(name: str, seconds: object, most: float) -> None:
    if not (isinstance(seconds, Real) and _LEAST_SECONDS <= float(seconds) <= most):
        raise SaysoError(f"{name} must be from {_LEAST_SECONDS} to {most:g} seconds, not {seconds!r}")
