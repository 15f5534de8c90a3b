"""The front door."""

import copy
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from asr import limits
from asr.audio.reading import samples_of
from asr.decoding.opening import open_engine, with_other_words
from asr.errors import SaysoError
from asr.files import PathLike
from asr.results import Result
from asr.spotting.spotter import Spotter, for_spotting, spotting_notices
from asr.spotting.waking import Waker, wake_engine
from asr.streaming.blocks import BlockCutter
from asr.streaming.listener import Listener, Timing
from confidence import Options
from confidence.registry import measure_names


class Recognizer:
    """Says which entry of a list, or which sentence of a grammar, was spoken, or that none was.

    It never changes once made, so threads may share one.

    words: the entries, each a word or a phrase. Give this or `grammar`.
    grammar: the path of a JSGF or SRGS file.
    model: a model folder; by default the bundled English one.
    lexicon: the path of a dictionary whose pronunciations override the model's.
    threshold: the least confidence that is accepted; by default the model's.
    engine: "hybrid", the default where the model has a network; or "gmm", which loads none.
    decide_by: "fusion", or the name of the one measure that gives the confidence.
    judge: what the confidence is about: the exact "words", or the grammar's "tags".
    """

    def __init__(
        self,
        words: Iterable[str] | None = None,
        *,
        grammar: PathLike | None = None,
        model: PathLike | None = None,
        lexicon: PathLike | None = None,
        threshold: float | None = None,
        engine: str | None = None,
        decide_by: str = "fusion",
        judge: str = "words",
    ) -> None:
        self._engine = open_engine(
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
        return self._engine.judge.tuning.threshold

    @property
    def notices(self) -> tuple[str, ...]:
        """What was not read as it stands, words that are pronounced by rule, and entries that sound alike."""
        return self._engine.notices

    def with_list(self, words: Iterable[str] | None = None, *, grammar: PathLike | None = None) -> "Recognizer":
        """A recognizer for another list or grammar, which shares this one's model, lexicon and settings."""
        other = copy.copy(self)
        other._engine = with_other_words(self._engine, words, grammar)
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
        try:
            names = measure_names(measures)
        except ValueError as cause:
            raise SaysoError(str(cause)) from None
        return self._engine.recognize(samples_of(audio, sample_rate, self._engine.sample_rate), nbest, names, options)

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
        """For audio that arrives in pieces. Times are in seconds.

        pause: the silence that ends an utterance. By default it is short after a whole sentence, and long within one.
        no_input_timeout: after this long with no speech, the stream gives a `no_speech` result.
        max_speech: speech that lasts longer is rejected as `not_in_list`.
        spot: find the entries inside running speech. Only those that are accepted give a result.
        wake: an entry counts only in the same breath as this phrase, or in the few seconds after it.
        """
        return Stream(self, sample_rate, pause, no_input_timeout, max_speech, spot, wake)


class Stream:
    """Made by `Recognizer.stream`. Assign to `recognizer` to change the list; it applies from the next result.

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
        self.notices: tuple[str, ...] = ()
        self._cutter = BlockCutter(sample_rate)
        self._hearer: Listener | Spotter | Waker
        engine, timing = recognizer._engine, Timing(pause, no_input_timeout, max_speech)
        if spot:
            self._hearer = Spotter(for_spotting(engine), self._cutter)
            self.notices = tuple(spotting_notices(self._hearer.engine))
        elif wake is not None:
            phrase = wake_engine(engine, wake)
            self._hearer = Waker(engine, phrase, self._cutter, timing)
            self.notices = (*phrase.space.notices, *spotting_notices(phrase))
        else:
            self._hearer = Listener(engine, self._cutter, timing)

    def feed(self, chunk: Any) -> list[Result]:
        """Samples, or 16-bit little-endian mono bytes. Returns the utterances that ended, with times in the stream."""
        self._follow_recognizer()
        return [result for blocks in self._cutter.cut(chunk) for result in self._hearer.step(blocks)]

    def finish(self) -> list[Result]:
        """Judge an utterance that the end of the audio cut short. The stream can then be fed again."""
        self._follow_recognizer()
        return self._hearer.finish()

    def _follow_recognizer(self) -> None:
        if self.recognizer is not self._heard_by:
            engine = self.recognizer._engine
            self._hearer.engine = for_spotting(engine) if isinstance(self._hearer, Spotter) else engine
            self._heard_by = self.recognizer
