"""Forced alignment: where the words of a known transcript lie."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from asr import limits
from asr.acoustic.model import Model
from asr.arrays import Array
from asr.decoding.engine import Engine, Hearing
from asr.decoding.search_space import build_search_space
from asr.errors import SaysoError
from asr.grammar.graph import WordGraph, sentence_graph
from asr.lexicon.context import spoken_tokens
from asr.lexicon.dictionary import Dictionary
from asr.results import Result, Word, shifted
from confidence.decision import FUSION

_WIDER_BEAM = 10
_WINDOW_SECONDS = limits.CLIP_SECONDS / 2
_UNSETTLED_SECONDS = 10.0  # at a window's end, where the words may still move
_MOST_WORDS_A_SECOND = 7

Reader = Callable[[float, float], Array]  # from two times to the samples between them, or up to the end


class ForcedAligner:
    def __init__(self, model: Model, overrides: Dictionary | None, decide_by: str = FUSION) -> None:
        self._model = replace(model, search=replace(model.search, beam=_WIDER_BEAM * model.search.beam))
        self._overrides = overrides
        self._decide_by = decide_by
        self.sample_rate = model.acoustics.front_end.config.sample_rate

    def hear(self, words: Sequence[str], samples: Array) -> Hearing:
        """It always has a decoding."""
        return self._hear_all(_tokens(words), samples)[1]

    def align(self, words: Sequence[str], read: Reader) -> Result:
        """Audio of any length, a window at a time. Each takes as many of the words as it holds."""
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
            engine, hearing = self._hear_all(tokens[len(aligned) :], samples)
            aligned += shifted(engine.result(hearing, len(samples) / self.sample_rate), start).words
        while not is_last:
            start += len(samples) / self.sample_rate
            samples = read(start, start + _WINDOW_SECONDS)
            is_last = not len(samples)
        return Result(words=aligned, end=round(start + len(samples) / self.sample_rate, 3))

    def _hear_all(self, tokens: list[str], samples: Array) -> tuple[Engine, Hearing]:
        engine = self._engine(sentence_graph(tokens))
        hearing = engine.hear(samples, insist=True)
        if not hearing.decoding:
            raise SaysoError("the audio is silent, or too short for its transcript")
        return engine, hearing

    def _settled(self, tokens: list[str], samples: Array) -> tuple[list[Word], float]:
        """The words up to the longest pause in the later part of the window, and the time of that pause."""
        graph = sentence_graph(tokens[: int(_MOST_WORDS_A_SECOND * _WINDOW_SECONDS)])
        graph.final[:] = 0
        engine, latest = self._engine(graph), _WINDOW_SECONDS - _UNSETTLED_SECONDS
        words = engine.result(engine.hear(samples), _WINDOW_SECONDS).words
        ends, starts = [0.0, *(word.end for word in words)], [*(word.start for word in words), _WINDOW_SECONDS]
        pauses = [(end, min(start, latest), count) for count, (end, start) in enumerate(zip(ends, starts, strict=True))]
        later = [pause for pause in pauses if latest / 2 < pause[1] and pause[0] <= latest] or pauses[-1:]
        end, start, count = max(later, key=lambda pause: pause[1] - pause[0])
        return words[:count], round(max((end + start) / 2, start - 1, end, 1), 2)

    def _engine(self, graph: WordGraph) -> Engine:
        space = build_search_space(graph, self._model, self._overrides)
        return Engine(self._model, self._overrides, space, self._decide_by)


def _tokens(words: Sequence[str]) -> list[str]:
    if not words:
        raise SaysoError("no transcript")
    return spoken_tokens(" ".join(words))
