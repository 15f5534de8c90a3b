"""The front door."""

import copy
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from asr import limits, resources
from asr.acoustic.storage import load_model
from asr.decoding import verdict
from asr.decoding.cues import check_fusion
from asr.decoding.decoder import alternatives
from asr.decoding.engine import Engine
from asr.decoding.search_space import word_graph
from asr.errors import SaysoError
from asr.files import PathLike
from asr.lexicon.dictionary import read_dictionary
from asr.lexicon.lexicon import in_phone_set
from asr.results import Result
from confidence import Options
from confidence.measures import measure_names

if TYPE_CHECKING:
    from asr.streaming.stream import Stream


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
        loaded = load_model(folder)
        check_fusion(loaded.decision.fusion, folder)
        if threshold is not None:
            loaded = replace(loaded, decision=replace(loaded.decision, threshold=float(threshold)))
        names = loaded.acoustics.phones.numbers
        overrides = None if lexicon is None else in_phone_set(read_dictionary(lexicon), names)
        self._engine = Engine.of(graph, loaded, overrides)

    @property
    def threshold(self) -> float:
        return self._engine.model.decision.threshold

    @property
    def notices(self) -> tuple[str, ...]:
        """Words that are pronounced by rule, and entries that sound alike."""
        return self._engine.space.notices

    def with_list(self, words: Iterable[str] | None = None, *, grammar: PathLike | None = None) -> "Recognizer":
        """A recognizer for another list or grammar, which shares this one's model, lexicon and threshold."""
        other = copy.copy(self)
        other._engine = Engine.of(word_graph(words, grammar), self._engine.model, self._engine.overrides)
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
        engine = self._engine
        result, decoding = engine.hear(engine.samples(audio, sample_rate))
        if decoding and nbest:
            ranked = alternatives(decoding, engine.space, nbest)
            result = verdict.with_alternatives(result, ranked, engine.model.decision)
        return verdict.with_measures(result, decoding, names, options) if decoding and names else result

    def stream(
        self,
        sample_rate: int = 16000,
        *,
        pause: float = 0.35,
        no_input_timeout: float | None = None,
        max_speech: float = 15.0,
    ) -> "Stream":
        """For audio that arrives in pieces. All three settings are in seconds.

        pause: the silence that ends an utterance.
        no_input_timeout: after this long with no speech, the stream gives a `no_speech` result.
        max_speech: speech that lasts longer is rejected as `not_in_list`.
        """
        from asr.streaming.stream import Stream

        return Stream(self, sample_rate, pause, no_input_timeout, max_speech)


def engine_of(recognizer: Recognizer) -> Engine:
    """For sayso's own modules. The engine is no part of the public interface."""
    return recognizer._engine
