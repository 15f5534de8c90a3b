"""Finding the utterances in a stream of blocks, and judging each as it ends."""

from collections import deque

import numpy as np

from asr.arrays import Array
from asr.audio.samples import convert
from asr.decoding.decoder import Decoder
from asr.decoding.searching import decode
from asr.decoding.speech import find_speech
from asr.features.spectrum import FRAME_RATE
from asr.grammar.graph import as_spoken
from asr.results import Reason, Result, shifted
from asr.streaming.blocks import BlockCutter
from asr.streaming.endpointing import FIRST_CATCH_UP, Endpointer, Rules, in_blocks
from asr.streaming.preview import Preview
from asr.streaming.processor import StreamProcessor, Tell
from asr.streaming.utterance import OpenUtterance
from asr.streaming.vad import block_levels

_LEAD = 20  # blocks that are kept from before a sound's start


class Listener(StreamProcessor):
    """The processor that gives a result for each utterance. Times count blocks from the start of the stream."""

    def __init__(self, decoder: Decoder, cutter: BlockCutter, rules: Rules, tell: Tell | None, now: int = 0) -> None:
        self._decoder = decoder
        self._cutter = cutter
        self._endpointer = Endpointer(rules, now)
        self._preview = Preview(tell, cutter) if tell else None
        self._blocks: deque[Array] = deque()
        self._utterance: OpenUtterance | None = None

    @property
    def notices(self) -> tuple[str, ...]:
        return ()

    @property
    def is_speaking(self) -> bool:
        return self._utterance is not None

    def use(self, decoder: Decoder) -> None:
        self._decoder = decoder

    def follow_rules(self, rules: Rules) -> None:
        self._endpointer.follow_rules(rules)

    def reset(self) -> None:
        self._end(None)
        self._blocks.clear()
        self._endpointer.restart_wait()

    def step(self, blocks: Array) -> list[Result]:
        steps = map(self._step, blocks, block_levels(blocks, self._cutter.rate))
        return [result for results in steps for result in results]

    def finish(self) -> list[Result]:
        results = []
        if self._utterance:
            utterance = self._current()
            if utterance.has_begun:
                utterance.catch_up()
            results = self._end(self._result() if utterance.has_begun else self._as_a_file(self._first, self._now))
        self._endpointer.forget_levels()
        self._blocks.clear()
        return results

    @property
    def _now(self) -> int:
        return self._endpointer.now

    @property
    def _overlap(self) -> int:
        """How much of a pause both its utterances keep."""
        return min(_LEAD, self._endpointer.shortest_pause)

    @property
    def _first(self) -> int:
        """The time of the oldest block that is kept."""
        return self._now - len(self._blocks)

    def _step(self, block: Array, level: float) -> list[Result]:
        endpointer = self._endpointer
        self._blocks.append(block)
        endpointer.step(level)
        if self._utterance:
            self._utterance.feed.add(block)
        elif endpointer.is_sounding:
            self._open()
        is_overdue = endpointer.has_waited_too_long
        if self._utterance and endpointer.is_over(self._current()):
            results = self._end(self._result())
            if results or not is_overdue:
                return results
        if not self._utterance:
            self._keep(_LEAD)
            return [self._timeout("no_speech", endpointer.waiting_since)] if is_overdue else []
        if self._preview and not endpointer.is_skipping:
            self._preview.follow(self._decoder, self._blocks, self._first)
        return self._give_up() if endpointer.has_spoken_too_long else []

    def _open(self) -> None:
        self._endpointer.open()
        self._utterance = None
        self._current()

    def _current(self) -> OpenUtterance:
        """The open utterance. After a change of list, the utterance is heard again from its start."""
        if not self._utterance or self._utterance.decoder is not self._decoder:
            self._utterance = OpenUtterance(self._decoder, self._cutter.rate)
            self._utterance.feed.add(np.concatenate(self._blocks))
        return self._utterance

    def _result(self) -> Result | None:
        """The result of the open utterance. Sounds that are not speech give none."""
        result = self._current().result(self._cutter.seconds(len(self._blocks)))
        return result and shifted(result, self._cutter.seconds(self._first))

    def _as_a_file(self, start: int, end: int) -> Result | None:
        """The same for the blocks between those times, heard on their own."""
        decoder = self._decoder
        samples = np.concatenate(list(self._blocks)[max(start - self._first, 0) : end - self._first])
        scores = find_speech(decoder.engine, convert(samples, self._cutter.rate, decoder.sample_rate))
        if not scores:
            return None
        result = decoder.result(decode(scores, decoder.space), self._cutter.seconds(end - start))
        return shifted(result, self._cutter.seconds(start))

    def _end(self, result: Result | None) -> list[Result]:
        results = []
        if result and not self._endpointer.is_skipping:
            results = [result] if result.accepted else self._after_false_start() or [result]
        if self._preview:
            self._preview.close(results[0] if results else None)
        self._keep(self._overlap if result else self._lead_after_noise())
        self._utterance = None
        self._endpointer.close(had_speech=result is not None)
        return results

    def _lead_after_noise(self) -> int:
        """How many blocks to keep of a sound that was no speech. Cut off from its start, a noise may pass for some."""
        noise_end = self._utterance.noise_end if self._utterance else 0
        return min(_LEAD, max(len(self._blocks) - in_blocks(noise_end / FRAME_RATE), 0))

    def _after_false_start(self) -> list[Result]:
        """The results of an utterance split at a bridged pause, if its later part is accepted.

        Noise, other talk or a false start may have passed for a good beginning. Then what came after the pause stands
        alone, unless it goes on from that beginning: the last seven digits of ten are no number of seven.
        """
        for pause in self._endpointer.bridged:
            rest = self._as_a_file(pause.time - self._overlap, self._now)
            if rest and rest.accepted and rest.words[0].text not in map(as_spoken, pause.next_words):
                before = self._as_a_file(self._first, pause.time)
                return [before, rest] if before else [rest]
        return []

    def _give_up(self) -> list[Result]:
        """Reject speech that goes on too long. It gets one result, and the rest of it is skipped."""
        endpointer = self._endpointer
        results = [] if endpointer.is_skipping else [self._timeout("not_in_list", endpointer.started)]
        endpointer.is_skipping = True
        self._keep(FIRST_CATCH_UP)
        self._open()
        return results

    def _keep(self, blocks: int) -> None:
        while len(self._blocks) > blocks:
            self._blocks.popleft()

    def _timeout(self, reason: Reason, since: int) -> Result:
        self._endpointer.restart_wait()
        return Result(reason=reason, start=self._cutter.seconds(since), end=self._cutter.seconds(self._now))
