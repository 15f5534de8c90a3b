"""The public classes: `Recognizer` for clips, and `Stream` for audio that arrives in pieces."""

import copy
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from asr import limits
from asr.audio.reading import samples_of
from asr.decoding.decoder import Decoder, checked_measures
from asr.decoding.opening import for_wake_phrase, open_decoder, with_other_words
from asr.errors import SaysoError
from asr.files import PathLike
from asr.grammar.kinds import Grammar
from asr.results import Result
from asr.spotting.spotter import Spotter
from asr.spotting.waking import Waker
from asr.streaming.blocks import BlockCutter
from asr.streaming.endpointing import endpoint_rules
from asr.streaming.listener import Listener
from asr.streaming.processor import StreamProcessor
from confidence import Evidence, Options


class Recognizer:
    """A recognizer of one list or grammar. It says which entry or sentence was spoken, or that none was.

    It never changes once made, so threads may share one.

    words: the entries, each a word or a phrase. Give this or `grammar`.
    grammar: the path of a JSGF or SRGS file; or of sentence templates, of a folder of them, or a list of such paths.
    model: a model folder; by default the bundled English one.
    lexicon: the path of a dictionary whose pronunciations override the model's.
    threshold: the least confidence that is accepted; by default the model's.
    engine: "hybrid", the default where the model has a network; "gmm", which loads none; or "large", which adds a
        pretrained encoder, and downloads it the first time.
    decide_by: "fusion", or the name of the one measure that gives the confidence.
    judge: what the confidence is about: the exact "words", or the grammar's "tags".
    """

    def __init__(
        self,
        words: Iterable[str] | None = None,
        *,
        grammar: Grammar | None = None,
        model: PathLike | None = None,
        lexicon: PathLike | None = None,
        threshold: float | None = None,
        engine: str | None = None,
        decide_by: str = "fusion",
        judge: str = "words",
    ) -> None:
        self._decoder = open_decoder(
            words,
            grammar=grammar,
            model=model,
            lexicon=lexicon,
            threshold=threshold,
            engine=engine,
            decide_by=decide_by,
            judge=judge,
        )

    @property
    def threshold(self) -> float:
        return self._decoder.judge.tuning.threshold

    @property
    def notices(self) -> tuple[str, ...]:
        """What was not read as it stands, words that are pronounced by rule, and entries that sound alike."""
        return self._decoder.notices

    def with_list(self, words: Iterable[str] | None = None, *, grammar: Grammar | None = None) -> "Recognizer":
        """A recognizer for another list or grammar, which shares this one's model, lexicon and settings."""
        other = copy.copy(self)
        other._decoder = with_other_words(self._decoder, words, grammar)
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
        """Judge one utterance: a file (a path, open, or as bytes), or samples with their rate.

        nbest: how many entries to list in `alternatives`, the hypothesis first.
        measures: "all", or the names of the raw measures to add; `options` has their free parameters.
        """
        if not (isinstance(nbest, Integral) and 0 <= nbest <= limits.ALTERNATIVES):
            raise SaysoError(f"nbest must be a whole number from 0 to {limits.ALTERNATIVES}, not {nbest!r}")
        names = checked_measures(measures)
        return self._decoder.recognize(samples_of(audio, sample_rate, self._decoder.sample_rate), nbest, names, options)

    def evidence(self, audio: Any, sample_rate: int | None = None) -> Evidence | None:
        """What the measures see of the utterance that `recognize` would judge. None if there is no hypothesis."""
        _, evidence = self._decoder.recognize_with_evidence(samples_of(audio, sample_rate, self._decoder.sample_rate))
        return evidence

    def stream(
        self,
        sample_rate: int = 16000,
        *,
        pause: float | None = None,
        no_input_timeout: float | None = None,
        max_speech: float = 15.0,
        spot: bool = False,
        wake: str | None = None,
    ) -> "Stream":
        """A stream, for audio that arrives in pieces. Times are in seconds.

        pause: the silence that ends an utterance. By default it is short after a whole sentence, and long within one.
        no_input_timeout: after this long with no speech, the stream gives a `no_speech` result.
        max_speech: speech that lasts longer is rejected as `not_in_list`.
        spot: find the entries inside running speech. Only those that are accepted give a result.
        wake: an entry counts only in the same breath as this phrase, or in the few seconds after it.
        """
        return Stream(self, sample_rate, pause, no_input_timeout, max_speech, spot, wake)


class Stream:
    """The recognition of one source of live audio, made by `Recognizer.stream`. Results have times in the stream.

    Assign to `recognizer` to change the list; it applies from the next result.
    `notices` names the phrases that cannot be spotted with few false alarms.
    """

    def __init__(
        self,
        recognizer: Recognizer,
        sample_rate: int,
        pause: float | None,
        no_input_timeout: float | None,
        max_speech: float,
        spot: bool = False,
        wake: str | None = None,
    ) -> None:
        if spot and wake is not None:
            raise SaysoError("spotting and a wake phrase do not go together; choose one")
        self.recognizer = self._heard_by = recognizer
        self._cutter = BlockCutter(sample_rate)
        self._processor: StreamProcessor
        decoder, rules = recognizer._decoder, endpoint_rules(pause, no_input_timeout, max_speech)
        if spot:
            self._processor = Spotter(decoder, self._cutter)
        elif wake is not None:
            self._processor = Waker(decoder, for_wake_phrase(decoder, wake), self._cutter, rules)
        else:
            self._processor = Listener(decoder, self._cutter, rules)
        self.notices = self._processor.notices

    def feed(self, chunk: Any) -> list[Result]:
        """Take samples, or 16-bit little-endian mono bytes, and return the utterances that ended."""
        self._follow_recognizer()
        return [result for blocks in self._cutter.cut(chunk) for result in self._processor.step(blocks)]

    def finish(self) -> list[Result]:
        """Judge an utterance that the end of the audio cut short. The stream can then be fed again."""
        self._follow_recognizer()
        return self._processor.finish()

    def _follow_recognizer(self) -> None:
        if self.recognizer is not self._heard_by:
            self._processor.use(self.recognizer._decoder)
            self._heard_by = self.recognizer


def recognizer_of(decoder: Decoder) -> Recognizer:
    """The recognizer around a decoder that the package itself has opened or changed."""
    recognizer = Recognizer.__new__(Recognizer)
    recognizer._decoder = decoder
    return recognizer
