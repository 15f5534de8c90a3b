"""The front door."""

import copy
import os
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from asr import limits, resources
from asr.acoustic.storage import load_model
from asr.arrays import Array
from asr.audio.reading import read_audio
from asr.audio.samples import convert
from asr.decoding import verdict
from asr.decoding.cues import Cues, check_fusion
from asr.decoding.decoder import Decoding, alternatives, decode
from asr.decoding.evidence import gather_evidence
from asr.decoding.scores import Scores, score_clip
from asr.decoding.search_space import build_search_space, word_graph
from asr.errors import AudioError, SaysoError
from asr.files import PathLike
from asr.lexicon.dictionary import read_dictionary
from asr.lexicon.lexicon import in_phone_set
from asr.results import Alternative, Result
from asr.streaming.stream import Stream
from confidence import Options, measure
from confidence.measures import measure_names


class Recognizer:
    """Says which entry of a list, or which sentence of a grammar, was spoken, or that none was.

    It never changes once made, so threads may share one.

    words: the entries, each a word or a phrase. Give this or `grammar`.
    grammar: the path of a JSGF or SRGS file.
    model: a model folder; by default the bundled English one.
    lexicon: the path of a dictionary whose pronunciations override the model's.
    threshold: the least confidence that is accepted; by default the model's.
    """

    def __init__(
        self,
        words: Iterable[str] | None = None,
        *,
        grammar: PathLike | None = None,
        model: PathLike | None = None,
        lexicon: PathLike | None = None,
        threshold: float | None = None,
    ) -> None:
        graph, folder = word_graph(words, grammar), resources.ENGLISH_MODEL if model is None else model
        if threshold is not None and not (isinstance(threshold, Real) and 0 <= threshold <= 1):
            raise SaysoError(f"the threshold is a probability from 0 to 1, not {threshold!r}")
        self._model = load_model(folder)
        check_fusion(self._model.decision.fusion, folder)
        if threshold is not None:
            self._model = replace(self._model, decision=replace(self._model.decision, threshold=float(threshold)))
        names = self._model.acoustics.phones.numbers
        self._overrides = None if lexicon is None else in_phone_set(read_dictionary(lexicon), names)
        self._space = build_search_space(graph, self._model, self._overrides)

    @property
    def threshold(self) -> float:
        return self._model.decision.threshold

    @property
    def notices(self) -> tuple[str, ...]:
        """Words that are pronounced by rule, and entries that sound alike."""
        return self._space.notices

    def with_list(self, words: Iterable[str] | None = None, *, grammar: PathLike | None = None) -> "Recognizer":
        """A recognizer for another list or grammar, which shares this one's model, lexicon and threshold."""
        other = copy.copy(self)
        other._space = build_search_space(word_graph(words, grammar), self._model, self._overrides)
        return other

    def recognize(
        self,
        audio: Any,
        sample_rate: int | None = None,
        *,
        nbest: int = 0,
        measures: str | Iterable[str] = (),
        options: Options | None = None,
    ) -> Result:
        """Judge one utterance: a path, or samples (frames, or frames by channels) with their rate.

        nbest: how many entries to list in `alternatives`, the hypothesis first.
        measures: "all", or the names of the raw measures to add; `options` has their free parameters.
        """
        if not (isinstance(nbest, Integral) and 0 <= nbest <= limits.ALTERNATIVES):
            raise SaysoError(f"nbest must be a whole number from 0 to {limits.ALTERNATIVES}, not {nbest!r}")
        try:
            names = measure_names(measures)
        except ValueError as cause:
            raise SaysoError(str(cause)) from None
        samples = self._samples(audio, sample_rate)
        scores, decoding = self._decode(samples)
        whole = Result(end=round(len(samples) / self._model.acoustics.front_end.config.sample_rate, 3))
        if not scores or not decoding:
            return replace(whole, reason="not_in_list" if scores else "no_speech")
        result = verdict.judge(self._model, decoding, whole)
        if nbest:
            result = replace(result, alternatives=self._alternatives(decoding, result, nbest))
        return _with_measures(result, decoding, names, options) if names else result

    def stream(
        self,
        sample_rate: int = 16000,
        *,
        pause: float = 0.35,
        no_input_timeout: float | None = None,
        max_speech: float = 15.0,
    ) -> Stream:
        """For audio that arrives in pieces. All three settings are in seconds.

        pause: the silence that ends an utterance.
        no_input_timeout: after this long with no speech, the stream gives a `no_speech` result.
        max_speech: speech that lasts longer is rejected as `not_in_list`.
        """
        return Stream(self, sample_rate, pause, no_input_timeout, max_speech)

    def _samples(self, audio: Any, sample_rate: int | None) -> Array:
        rate = self._model.acoustics.front_end.config.sample_rate
        if isinstance(audio, str | os.PathLike):
            return read_audio(audio, rate)
        if sample_rate is None:
            raise AudioError("samples need their rate: recognize(samples, sample_rate=16000)")
        return convert(audio, sample_rate, rate)

    def _decode(self, samples: Array) -> tuple[Scores | None, Decoding | None]:
        """No scores if nobody speaks; no decoding if no entry fits."""
        scores = score_clip(self._model.acoustics, samples)
        if not scores or not verdict.has_speech(scores):
            return None, None
        return scores, decode(scores, self._space)

    def _ends_in_silence(self, samples: Array, sample_rate: int, seconds: float) -> bool:
        return verdict.ends_in_silence(self._model.acoustics, self._samples(samples, sample_rate), seconds)

    def _alternatives(self, decoding: Decoding, result: Result, count: int) -> list[Alternative]:
        best, *others = alternatives(decoding, self._space, count)
        listed = [Alternative(best.text, result.confidence)]
        for other in others:
            own = verdict.probability(self._model.decision, Cues(other).of(verdict.spoken_words(other)))
            # Entries that sound alike are one sound, with one confidence. Others share what the best leaves.
            left = result.confidence if other.best.sound == best.best.sound else 1 - result.confidence
            listed.append(Alternative(other.text, min(own, round(left, 6), listed[-1].confidence)))
        return listed


def _with_measures(result: Result, decoding: Decoding, names: tuple[str, ...], options: Options | None) -> Result:
    evidence = gather_evidence(decoding.scores, decoding.alignment, decoding.nbest_scores)
    whole = measure(evidence, names, options)
    per_word = [
        measure(evidence, names, options, i) if evidence.word_count > 1 else whole
        for i in verdict.spoken_words(decoding)
    ]
    words = [replace(word, measures=values) for word, values in zip(result.words, per_word, strict=True)]
    return replace(result, measures=whole, words=words)
