"""The events of an utterance that is still being spoken."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from asr.arrays import Array
from asr.decoding.decoder import Decoder
from asr.decoding.searching import decode
from asr.decoding.speech import has_speech, speech_frames
from asr.features.spectrum import FRAME_RATE
from asr.results import Event, Result
from asr.search.alignment import ended_arcs
from asr.streaming.blocks import BlockCutter
from asr.streaming.processor import Tell
from asr.streaming.utterance import OpenUtterance, PartialDecoding

_BLOCKS_AT_A_TIME = 8


class Preview:
    """Tells when speech has begun, and its words so far. It decodes a copy, so that asking changes no result."""

    def __init__(self, tell: Tell, cutter: BlockCutter) -> None:
        self._tell = tell
        self._cutter = cutter
        self._utterance: OpenUtterance | None = None
        self._heard = 0  # blocks
        self._has_told_speech = False
        self._text = ""

    def follow(self, decoder: Decoder, blocks: Sequence[Array], first: int) -> None:
        """`blocks` are those of the open utterance so far, and `first` is the time of the first."""
        if not self._utterance or self._utterance.decoder is not decoder:
            self._utterance = OpenUtterance(decoder, self._cutter.rate)
            self._heard = 0
        if len(blocks) < self._heard + _BLOCKS_AT_A_TIME:
            return
        self._utterance.feed.add(np.concatenate(list(islice(blocks, self._heard, None))))
        self._utterance.catch_up()
        self._heard = len(blocks)
        if not self._utterance.has_begun or not has_speech((partial := self._utterance.partial()).scores):
            return
        onset = (partial.scores.frames.first + speech_frames(partial.scores).start) / FRAME_RATE
        self._tell_speech(self._cutter.seconds(first) + max(onset, 0))
        text = _text_so_far(decoder, partial)
        if text and text != self._text:
            self._text = text
            self._tell(Event("partial", self._cutter.seconds(first + len(blocks)), text))

    def close(self, result: Result | None) -> None:
        """Note the utterance's end. One that was too short for a look gets its event now."""
        if result:
            self._tell_speech(result.words[0].start if result.words else result.start)
        self._utterance = None
        self._has_told_speech = False
        self._text = ""

    def _tell_speech(self, time: float) -> None:
        if not self._has_told_speech:
            self._has_told_speech = True
            self._tell(Event("speech", round(time, 3)))


def _text_so_far(decoder: Decoder, partial: PartialDecoding) -> str:
    if not partial.search:  # a long list has no search that runs along
        hypothesis = decode(partial.scores, decoder.space)
        return hypothesis.text if hypothesis else ""
    graph = partial.search.graph
    return " ".join(graph.words.spoken(ended_arcs(graph, partial.search.leading_path().states)))
