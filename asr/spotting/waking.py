"""A stream in which a command counts only just after a wake phrase."""

from collections import deque

import numpy as np

from asr.arrays import Array
from asr.audio.samples import convert
from asr.decoding.decoder import Decoder
from asr.results import Event, Result
from asr.spotting.spotter import Spotter
from asr.streaming.blocks import BLOCK_RATE, BlockCutter
from asr.streaming.endpointing import Rule, Rules, in_blocks
from asr.streaming.listener import Listener
from asr.streaming.processor import StreamProcessor, Tell

_KEPT_BLOCKS = 10 * BLOCK_RATE  # a listener may start in the past
_ADJOINING_SECONDS = 0.1
_SURE_OF_PHRASE = 0.9  # at the usual threshold, a short command is often taken for a part of it
_LEAD_SECONDS = 0.2  # that are heard again before a phrase


class Waker(StreamProcessor):
    """The processor that spots the `wake` phrases all the time, and starts a listener for `commands` after one."""

    def __init__(self, commands: Decoder, wake: Decoder, cutter: BlockCutter, rules: Rules, tell: Tell | None) -> None:
        self._commands = commands
        self._wake = wake
        self._spotter = Spotter(wake, cutter)
        self._cutter = cutter
        self._rules = rules
        self._tell = tell
        self._recent: deque[Array] = deque(maxlen=_KEPT_BLOCKS)
        self._listener: Listener | None = None
        self._phrase: Result | None = None  # the last that was spotted
        self._unheard = 0  # how many of the recent blocks the listener is still to get
        self._now = self._awake_until = self._fell_asleep = 0

    @property
    def notices(self) -> tuple[str, ...]:
        return self._wake.space.notices + self._spotter.notices

    def use(self, decoder: Decoder) -> None:
        self._commands = decoder
        if self._listener:
            self._listener.use(decoder)

    def follow_rules(self, rules: Rules) -> None:
        self._rules = rules
        if self._listener:
            self._listener.follow_rules(rules)

    def step(self, blocks: Array) -> list[Result]:
        results = []
        for block in blocks:
            self._recent.append(block)
            self._now += 1
            self._unheard += 1
            self._wake_if(self._spotter.step(block[None]))
            results += self._listen()
        return results

    def finish(self) -> list[Result]:
        self._wake_if(self._spotter.finish())
        results = self._listen()
        results += self._listener.finish() if self._listener else []
        self._sleep()
        return results

    def reset(self) -> None:
        self._spotter.reset()
        self._sleep()
        self._recent.clear()
        self._fell_asleep = self._now

    def wake_up(self, seconds: float, chunk_start: int) -> None:
        """If it fell asleep in the last chunk, which began at that block, the rest of it may hold the answer."""
        if not self._listener:
            start = self._fell_asleep if self._fell_asleep > chunk_start else self._now
            self._start_listener(start)
            self._announce(Event("wake", self._cutter.seconds(start)))
        self._awake_until = self._now + in_blocks(seconds)

    def _wake_if(self, found: list[Result]) -> None:
        """The command is listened for from the phrase's end, so no audio is lost between the two."""
        if found:
            phrase = self._phrase = found[-1]
            start = min(round(phrase.end * self._cutter.rate / self._cutter.size), self._now - 1)
            self._start_listener(start)
            self._awake_until = start + in_blocks(self._rules[Rule.WAKE_WINDOW])
            self._announce(Event("wake", phrase.end, phrase.text))

    def _start_listener(self, start: int) -> None:
        self._unheard = min(self._now - start, len(self._recent))
        self._listener = Listener(self._commands, self._cutter, self._rules, self._tell, self._now - self._unheard)

    def _listen(self) -> list[Result]:
        """A rejection leaves the rest of the time for another try."""
        kept, deadline = list[Result](), self._cutter.seconds(self._awake_until)
        while self._listener and self._unheard:
            results = self._listener.step(self._recent[-self._unheard][None])
            self._unheard -= 1
            results = [result for result in results if not self._is_tail_of_phrase(result)]
            kept += (result for result in results if not result.words or result.words[0].start <= deadline)
            is_late = self._now - self._unheard >= self._awake_until
            if any(result.accepted for result in results) or (is_late and (results or not self._listener.is_speaking)):
                self._sleep(self._unheard)
        return kept

    def _is_tail_of_phrase(self, result: Result) -> bool:
        """Whether the wake phrase explains a command that adjoins it. Heard alone, a fading vowel may pass for "up"."""
        phrase = self._phrase
        if not (phrase and result.accepted and result.words):
            return False
        if result.words[0].start > phrase.end + _ADJOINING_SECONDS:
            return False
        oldest = self._now - len(self._recent)
        first = max(in_blocks(phrase.start - _LEAD_SECONDS), oldest)
        samples = np.concatenate(list(self._recent)[first - oldest : self._now - self._unheard - oldest])
        whole = self._wake.recognize(convert(samples, self._cutter.rate, self._wake.sample_rate))
        return whole.confidence >= _SURE_OF_PHRASE

    def _sleep(self, blocks_ago: int = 0) -> None:
        if self._listener:
            self._listener = None
            self._fell_asleep = self._now - blocks_ago
            self._announce(Event("sleep", self._cutter.seconds(self._fell_asleep)))

    def _announce(self, event: Event) -> None:
        if self._tell:
            self._tell(event)
