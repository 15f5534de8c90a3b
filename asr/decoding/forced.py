"""Forced alignment: where the words of a known transcript lie."""

from collections.abc import Sequence
from dataclasses import replace

from asr.acoustic.model import Model
from asr.arrays import Array
from asr.decoding.engine import Engine, Hearing
from asr.decoding.search_space import build_search_space
from asr.errors import SaysoError
from asr.grammar.graph import sentence_graph
from asr.lexicon.dictionary import Dictionary

_WIDER_BEAM = 10


def transcript_engine(model: Model, words: Sequence[str], overrides: Dictionary | None) -> Engine:
    if not words:
        raise SaysoError("no transcript")
    wide = replace(model, search=replace(model.search, beam=_WIDER_BEAM * model.search.beam))
    return Engine(wide, overrides, build_search_space(sentence_graph(words), wide, overrides))


def force_alignment(engine: Engine, samples: Array) -> Hearing:
    """It always has a decoding."""
    hearing = engine.hear(samples, insist=True)
    if not hearing.decoding:
        raise SaysoError("the audio is silent, or too short for its transcript")
    return hearing
