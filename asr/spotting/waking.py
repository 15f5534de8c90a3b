"""A stream in which a command counts only just after a wake phrase."""

from collections import deque
from dataclasses import replace

import numpy as np

from asr.arrays import Array
from asr.decoding.engine import Engine
from asr.errors import GrammarError
from asr.grammar.word_list import list_graph
from asr.results import Result
from asr.spotting.spotter import Spotter, for_spotting
from asr.streaming.blocks import BlockCutter
from asr.streaming.endpointer import BLOCK_RATE
from asr.streaming.listener import Listener, Timing
from confidence.decision import FUSION

_AWAKE_SECONDS = 5.0  # within which a command must begin
_KEPT_BLOCKS = 2 * BLOCK_RATE  # the phrase is found a little after its end


def wake_engine(engine: Engine, phrase: object) -> Engine:
    """The phrase has the model's own threshold, whatever is set for the commands."""
    if not isinstance(phrase, str):
        raise GrammarError(f"the wake phrase must be text, not {phrase!r}")
    return for_spotting(replace(engine.with_words(list_graph([phrase])), decide_by=FUSION, threshold=None))


class Waker:
    """`engine` hears the commands, and may be replaced at any time."""

    def __init__(self, engine: Engine, wake: Engine, cutter: BlockCutter, timing: Timing) -> None:
        self.engine = engine
        self._spotter = Spotter(wake, cutter)
        self._cutter = cutter
        self._timing = timing
        self._recent: deque[Array] = deque(maxlen=_KEPT_BLOCKS)
        self._listener: Listener | None = None
        self._now = self._awake_until = 0

    def step(self, blocks: Array) -> list[Result]:
        results = []
        for block in blocks:
            self._recent.append(block)
            self._now += 1
            woken = self._spotter.step(block[None])
            results += self._wake(woken[-1]) if woken else self._listen(block[None])
        return results

    def finish(self) -> list[Result]:
        woken = self._spotter.finish()
        results = self._wake(woken[-1]) if woken else []
        listener, self._listener = self._listener, None
        return results + (listener.finish() if listener else [])

    def _wake(self, phrase: Result) -> list[Result]:
        """The command is listened for from the phrase's end, so no audio is lost between the two."""
        since = int(
            np.clip(self._now - round(phrase.end * self._cutter.rate / self._cutter.size), 1, len(self._recent))
        )
        self._listener = Listener(self.engine, self._cutter, self._timing, self._now - since)
        self._awake_until = self._now - since + round(_AWAKE_SECONDS * BLOCK_RATE)
        return self._listen(np.array(list(self._recent)[-since:]))

    def _listen(self, blocks: Array) -> list[Result]:
        """A rejection leaves the rest of the time for another try."""
        if not self._listener:
            return []
        self._listener.engine = self.engine
        results = self._listener.step(blocks)
        is_late = self._now >= self._awake_until
        if any(result.accepted for result in results) or (is_late and (results or not self._listener.is_speaking)):
            self._listener = None
        return [result for result in results if not result.words or result.words[0].start <= self._deadline]

    @property
    def _deadline(self) -> float:
        return self._cutter.seconds(self._awake_until)
