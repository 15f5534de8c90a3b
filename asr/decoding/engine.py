"""A model with a list or grammar: what `Recognizer` hides, and what streams, pictures and tuning look into."""

import os
from dataclasses import dataclass, replace
from typing import Any

from asr.acoustic.model import Model
from asr.arrays import Array
from asr.audio.reading import read_audio
from asr.audio.samples import convert
from asr.decoding import verdict
from asr.decoding.decoder import Decoding, decode
from asr.decoding.scores import score_clip
from asr.decoding.search_space import SearchSpace, build_search_space
from asr.errors import AudioError
from asr.grammar.graph import WordGraph
from asr.lexicon.dictionary import Dictionary
from asr.results import Result


@dataclass(frozen=True)
class Engine:
    model: Model
    overrides: Dictionary | None
    space: SearchSpace

    @classmethod
    def of(cls, words: WordGraph, model: Model, overrides: Dictionary | None) -> "Engine":
        return cls(model, overrides, build_search_space(words, model, overrides))

    @property
    def sample_rate(self) -> int:
        return self.model.acoustics.front_end.config.sample_rate

    def samples(self, audio: Any, sample_rate: int | None = None) -> Array:
        """A file or an array, as mono at the model's rate."""
        if isinstance(audio, str | os.PathLike):
            return read_audio(audio, self.sample_rate)
        if sample_rate is None:
            raise AudioError("samples need their rate: recognize(samples, sample_rate=16000)")
        return convert(audio, sample_rate, self.sample_rate)

    def hear(self, samples: Array) -> tuple[Result, Decoding | None]:
        """There is no decoding if nobody speaks, or if no entry fits."""
        blank = Result(end=round(len(samples) / self.sample_rate, 3))
        scores = score_clip(self.model.acoustics, samples)
        if not scores or not verdict.has_speech(scores):
            return replace(blank, reason="no_speech"), None
        if decoding := decode(scores, self.space):
            return verdict.judge(self.model, decoding, blank), decoding
        return replace(blank, reason="not_in_list"), None
