"""Chunks of any size in, results out."""

from collections import deque
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from asr import limits
from asr.arrays import Array
from asr.audio.samples import as_floats, check_format
from asr.decoding.verdict import ends_in_silence
from asr.errors import AudioError, SaysoError
from asr.recognizer import Recognizer, engine_of
from asr.results import Reason, Result
from asr.streaming.endpointer import BLOCK_RATE, Endpointer, block_levels

_LEAD_BLOCKS = 15  # kept from before a sound's start
_LULL_CONTEXT_BLOCKS = 40


class Stream:
    """Made by `Recognizer.stream`. Assign to `recognizer` to change the list; it applies from the next result.

    The audio is handled in blocks of fixed length, so results do not depend on the size of the chunks.
    """

    def __init__(
        self,
        recognizer: Recognizer,
        sample_rate: int,
        pause: float,
        no_input_timeout: float | None,
        max_speech: float,
    ) -> None:
        check_format(sample_rate, 1, "stream")
        _check_seconds("pause", pause, 10)
        _check_seconds("max_speech", max_speech, limits.CLIP_SECONDS - 20)
        _check_seconds("no_input_timeout", 1 if no_input_timeout is None else no_input_timeout, 1e9)
        self.recognizer = recognizer
        self._rate, self._block = sample_rate, round(sample_rate / BLOCK_RATE)
        self._pause = round(pause * BLOCK_RATE)
        self._longest = round(max_speech * BLOCK_RATE) + self._pause
        self._patience = np.inf if no_input_timeout is None else round(no_input_timeout * BLOCK_RATE)
        self._endpointer = Endpointer(self._pause)
        self._blocks: deque[Array] = deque()
        self._rest, self._odd_byte = np.zeros((0, 1), np.float32), b""
        self._now = self._waiting_since = 0  # in blocks
        self._started: int | None = None
        self._too_long = False

    def feed(self, chunk: Any) -> list[Result]:
        """Samples, or 16-bit little-endian mono bytes. Returns the utterances that ended, with times in the stream."""
        if isinstance(chunk, bytes | bytearray | memoryview):
            data = self._odd_byte + bytes(chunk)
            chunk, self._odd_byte = data[: len(data) // 2 * 2], data[len(data) // 2 * 2 :]
        floats = as_floats(chunk, "stream")
        check_format(self._rate, floats.shape[1], "stream")
        if (self._now or len(self._rest)) and floats.shape[1] != self._rest.shape[1]:
            raise AudioError(f"stream: {floats.shape[1]} channels after {self._rest.shape[1]}")
        samples = np.concatenate([self._rest, floats]) if len(self._rest) else floats
        whole = len(samples) // self._block * self._block
        self._rest, results = samples[whole:].copy(), list[Result]()
        for first in range(0, whole, BLOCK_RATE * self._block):
            blocks = (
                samples[first : min(first + BLOCK_RATE * self._block, whole)]
                .reshape(-1, self._block, floats.shape[1])
                .copy()
            )
            steps = map(self._step, blocks, block_levels(blocks, self._rate))
            results += filter(None, steps)
        return results

    def finish(self) -> list[Result]:
        """Judge an utterance that the end of the audio cut short. The stream can then be fed again."""
        self._endpointer.close()
        result = None if self._started is None else self._end()
        return [result] if result else []

    def _step(self, block: Array, level: float) -> Result | None:
        self._blocks.append(block)
        self._now += 1
        event = self._endpointer.step(level)
        if event == "start":
            self._started = self._now
        elif event == "lull" and self._sounds_like_silence():
            self._endpointer.close()
            return self._end()
        elif event == "end":
            return self._end()
        if self._started is None:
            self._keep(_LEAD_BLOCKS)
            if self._now - self._waiting_since >= self._patience:
                return self._timeout("no_speech", self._waiting_since)
        elif self._too_long:
            self._keep(self._pause + _LULL_CONTEXT_BLOCKS)
        elif self._now - self._started > self._longest:
            self._too_long = True
            return self._timeout("not_in_list", self._started)
        return None

    def _keep(self, blocks: int) -> None:
        while len(self._blocks) > blocks:
            self._blocks.popleft()

    def _sounds_like_silence(self) -> bool:
        recent = np.concatenate(list(self._blocks)[-self._pause - _LULL_CONTEXT_BLOCKS :])
        engine = engine_of(self.recognizer)
        return ends_in_silence(engine.model.acoustics, engine.samples(recent, self._rate), self._pause / BLOCK_RATE)

    def _end(self) -> Result | None:
        """Sounds that are not speech give no result."""
        start, skipped = self._seconds(self._now - len(self._blocks)), self._too_long
        result = Result() if skipped else self.recognizer.recognize(np.concatenate(self._blocks), self._rate)
        self._started, self._too_long = None, False
        self._keep(min(_LEAD_BLOCKS, self._pause))
        if result.reason != "no_speech":
            self._waiting_since = self._now
        return None if skipped or result.reason == "no_speech" else _shifted(result, start)

    def _timeout(self, reason: Reason, since: int) -> Result:
        self._waiting_since = self._now
        return Result(reason=reason, start=self._seconds(since), end=self._seconds(self._now))

    def _seconds(self, blocks: int) -> float:
        return round(blocks * self._block / self._rate, 3)


def _check_seconds(name: str, seconds: Any, most: float) -> None:
    if not (isinstance(seconds, Real) and 0.1 <= float(seconds) <= most):
        raise SaysoError(f"{name} must be from 0.1 to {most:g} seconds, not {seconds!r}")


def _shifted(timed: Any, seconds: float) -> Any:
    """A result, word or phone, with all of its times later."""
    parts = {
        name: [_shifted(part, seconds) for part in getattr(timed, name)]
        for name in ("words", "phones")
        if hasattr(timed, name)
    }
    return replace(timed, start=round(timed.start + seconds, 3), end=round(timed.end + seconds, 3), **parts)
