"""Forced alignment: where the words of a known transcript lie."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from asr import limits
from asr.arrays import Array
from asr.decoding.decoder import Decoder
from asr.decoding.hypothesis import Hypothesis
from asr.decoding.search_space import build_search_space
from asr.engines.engine import Engine
from asr.errors import SaysoError
from asr.grammar.graph import WordGraph, sentence_graph
from asr.lexicon.context import spoken_tokens
from asr.lexicon.dictionary import Dictionary
from asr.results import Result, Word, shifted
from confidence.rules import BY_FUSION, DecisionRule

_WIDER_BEAM = 10
_WINDOW_SECONDS = limits.CLIP_SECONDS / 2
_UNSETTLED_SECONDS = 10.0  # at a window's end, where the words may still move
_MOST_WORDS_A_SECOND = 7

Reader = Callable[[float, float], Array]  # from two times to the samples between them, or up to the end


class _Pause(NamedTuple):
    start: float
    end: float
    words_before: int


class ForcedAligner:
    """A decoder of transcripts, with a beam wide enough never to lose them."""

    def __init__(self, engine: Engine, overrides: Dictionary | None, rule: DecisionRule = BY_FUSION) -> None:
        search = replace(engine.model.search, beam=_WIDER_BEAM * engine.model.search.beam)
        self._engine = replace(engine, model=replace(engine.model, search=search))
        self._overrides = overrides
        self._rule = rule
        self.sample_rate = engine.sample_rate

    def hypothesis(self, words: Sequence[str], samples: Array) -> Hypothesis:
        """The alignment of one clip, or an error."""
        return _aligned(self._decoder(sentence_graph(_tokens(words))), samples)

    def align(self, words: Sequence[str], read: Reader) -> Result:
        """The alignment of audio of any length, a window at a time. Each takes as many of the words as it holds."""
        tokens, start, aligned = _tokens(words), 0.0, list[Word]()
        samples = read(start, limits.CLIP_SECONDS - 1)
        is_last = len(samples) < (limits.CLIP_SECONDS - 2) * self.sample_rate
        while not is_last and len(aligned) < len(tokens):
            settled, length = self._settled(tokens[len(aligned) :], samples[: int(_WINDOW_SECONDS * self.sample_rate)])
            aligned += (shifted(word, start) for word in settled)
            start += length
            samples = read(start, start + _WINDOW_SECONDS + 1)
            is_last = len(samples) < _WINDOW_SECONDS * self.sample_rate
        if len(aligned) < len(tokens):
            decoder = self._decoder(sentence_graph(tokens[len(aligned) :]))
            result = decoder.result(_aligned(decoder, samples), len(samples) / self.sample_rate)
            aligned += shifted(result, start).words
        while not is_last:
            start += len(samples) / self.sample_rate
            samples = read(start, start + _WINDOW_SECONDS)
            is_last = not len(samples)
        return Result(words=aligned, end=round(start + len(samples) / self.sample_rate, 3))

    def _settled(self, tokens: list[str], samples: Array) -> tuple[list[Word], float]:
        """The words up to the longest pause in the later part of the window, and the time of that pause."""
        graph = sentence_graph(tokens[: int(_MOST_WORDS_A_SECOND * _WINDOW_SECONDS)])
        graph.final[:] = 0
        decoder, latest = self._decoder(graph), _WINDOW_SECONDS - _UNSETTLED_SECONDS
        words = decoder.result(decoder.hypothesis(samples), _WINDOW_SECONDS).words
        starts = [0.0, *(word.end for word in words)]
        ends = [min(time, latest) for time in (*(word.start for word in words), _WINDOW_SECONDS)]
        pauses = list(map(_Pause, starts, ends, range(len(starts))))
        later = [pause for pause in pauses if latest / 2 < pause.end and pause.start <= latest] or pauses[-1:]
        start, end, count = max(later, key=lambda pause: pause.end - pause.start)
        return words[:count], round(max((start + end) / 2, end - 1, start, 1), 2)

    def _decoder(self, graph: WordGraph) -> Decoder:
        return Decoder(build_search_space(graph, self._engine, self._overrides), self._overrides, self._rule)


def _aligned(decoder: Decoder, samples: Array) -> Hypothesis:
    """The alignment of a clip to the decoder's transcript.

    The transcript says that there is speech, so the phone loop is not asked.
    """
    hypothesis = decoder.forced_hypothesis(samples)
    if not hypothesis:
        raise SaysoError("the audio is silent, or too short for its transcript")
    return hypothesis


def _tokens(words: Sequence[str]) -> list[str]:
    if not words:
        raise SaysoError("no transcript")
    return spoken_tokens(" ".join(words))
