"""A stream in which a command counts only just after a wake phrase."""

from collections import deque

import numpy as np

from asr.arrays import Array
from asr.decoding.decoder import Decoder
from asr.results import Result
from asr.spotting.spotter import Spotter
from asr.streaming.blocks import BLOCK_RATE, BlockCutter
from asr.streaming.endpointing import Rule, Rules, in_blocks
from asr.streaming.listener import Listener
from asr.streaming.processor import StreamProcessor

_KEPT_BLOCKS = 2 * BLOCK_RATE  # the phrase is found a little after its end


class Waker(StreamProcessor):
    """The processor that spots the `wake` phrase all the time, and starts a listener for `commands` after it."""

    def __init__(self, commands: Decoder, wake: Decoder, cutter: BlockCutter, rules: Rules) -> None:
        self._commands = commands
        self._wake_notices = wake.space.notices
        self._spotter = Spotter(wake, cutter)
        self._cutter = cutter
        self._rules = rules
        self._recent: deque[Array] = deque(maxlen=_KEPT_BLOCKS)
        self._listener: Listener | None = None
        self._now = self._awake_until = 0

    @property
    def notices(self) -> tuple[str, ...]:
        return self._wake_notices + self._spotter.notices

    def use(self, decoder: Decoder) -> None:
        self._commands = decoder
        if self._listener:
            self._listener.use(decoder)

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
        """Start a listener. The command is listened for from the phrase's end, so no audio is lost between the two."""
        phrase_end = round(phrase.end * self._cutter.rate / self._cutter.size)
        since = int(np.clip(self._now - phrase_end, 1, len(self._recent)))
        self._listener = Listener(self._commands, self._cutter, self._rules, self._now - since)
        self._awake_until = self._now - since + in_blocks(self._rules[Rule.WAKE_WINDOW])
        return self._listen(np.array(list(self._recent)[-since:]))

    def _listen(self, blocks: Array) -> list[Result]:
        """A rejection leaves the rest of the time for another try."""
        if not self._listener:
            return []
        results = self._listener.step(blocks)
        is_late = self._now >= self._awake_until
        if any(result.accepted for result in results) or (is_late and (results or not self._listener.is_speaking)):
            self._listener = None
        deadline = self._cutter.seconds(self._awake_until)
        return [result for result in results if not result.words or result.words[0].start <= deadline]
