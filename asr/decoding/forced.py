"""Forced alignment: where the words of a known transcript lie."""

from dataclasses import replace

from asr.acoustic.model import Model
from asr.audio.reading import read_audio
from asr.corpora.utterance import Utterance
from asr.decoding.decoder import Decoding, decode
from asr.decoding.scores import score_clip
from asr.decoding.search_space import build_search_space
from asr.decoding.verdict import judge
from asr.errors import GrammarError, SaysoError
from asr.grammar.graph import sentence_graph
from asr.lexicon.dictionary import Dictionary
from asr.results import Result

_WIDER_BEAM = 10


def align_utterance(model: Model, utterance: Utterance, overrides: Dictionary | None) -> Result:
    decoding, seconds = force_alignment(model, utterance, overrides)
    return judge(model, decoding, Result(end=seconds))


def force_alignment(model: Model, utterance: Utterance, overrides: Dictionary | None) -> tuple[Decoding, float]:
    """The decoding, and the length of the audio in seconds."""
    if not utterance.words:
        raise SaysoError(f"{utterance.name}: no transcript")
    search = replace(model.search, beam=_WIDER_BEAM * model.search.beam)
    try:
        space = build_search_space(sentence_graph(utterance.words), replace(model, search=search), overrides)
    except GrammarError as error:
        raise GrammarError(f"{utterance.name}: {error}") from None
    rate = model.acoustics.front_end.config.sample_rate
    samples = read_audio(utterance.audio, rate, utterance.start, utterance.end)
    scores = score_clip(model.acoustics, samples)
    decoding = decode(scores, space) if scores else None
    if not decoding:
        raise SaysoError(f"{utterance.name}: the audio is silent, or too short for its transcript")
    return decoding, round(len(samples) / rate, 3)
