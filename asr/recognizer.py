"""The public classes: `Recognizer` for clips, and `Stream` for audio that arrives in pieces."""

import copy
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

from asr import limits
from asr.audio.reading import samples_of
from asr.audio.telephone import TELEPHONE_RATE
from asr.decoding.decoder import Decoder, checked_measures
from asr.decoding.opening import for_wake_phrases, open_decoder, with_other_words
from asr.errors import GrammarError, SaysoError
from asr.files import PathLike
from asr.grammar.kinds import Grammar, GrammarText
from asr.results import Event, Result
from asr.spotting.spotter import Spotter
from asr.spotting.waking import Waker
from asr.streaming.blocks import BlockCutter
from asr.streaming.endpointing import check_seconds, endpoint_rules
from asr.streaming.listener import Listener
from asr.streaming.processor import StreamProcessor
from confidence import Evidence, Options

_USUAL_RATE = 16000


class Recognizer:
    """A recognizer of one list or grammar. It says which entry or sentence was spoken, or that none was.

    It never changes once made, so threads may share one.

    words: the entries, each a word or a phrase. Give this, `grammar` or `grammar_text`.
    grammar: the path of a JSGF or SRGS file; or of sentence templates, of a folder of them, or a list of such paths;
        or the name of a built-in grammar, such as "builtin:date".
    grammar_text: a grammar as a string. It can refer to built-in grammars, but to no file.
    model: a model folder; by default the bundled English one.
    lexicon: the path of a dictionary whose pronunciations override the model's.
    threshold: the least confidence that is accepted; by default the model's.
    engine: "hybrid", the default where the model has a network; "gmm", which loads none; or "large", which adds a
        pretrained encoder, and downloads it the first time.
    decide_by: "fusion", or the name of the one measure that gives the confidence.
    judge: what the confidence is about: the exact "words", or the grammar's "tags". By default the words, but the
        value of a built-in grammar.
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
        judge: str | None = None,
        grammar_text: str | None = None,
    ) -> None:
        self._decoder = open_decoder(
            words,
            grammar=_grammar(grammar, grammar_text),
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

    def with_list(
        self,
        words: Iterable[str] | None = None,
        *,
        grammar: Grammar | None = None,
        grammar_text: str | None = None,
        judge: str | None = None,
        threshold: float | None = None,
    ) -> "Recognizer":
        """A recognizer for another list or grammar. It shares this one's model and lexicon, and its other settings."""
        other = copy.copy(self)
        other._decoder = with_other_words(self._decoder, words, _grammar(grammar, grammar_text), judge, threshold)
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
        _check_nbest(nbest)
        names = checked_measures(measures)
        return self._decoder.recognize(samples_of(audio, sample_rate, self._decoder.sample_rate), nbest, names, options)

    def evidence(self, audio: Any, sample_rate: int | None = None) -> Evidence | None:
        """What the measures see of the utterance that `recognize` would judge. None if there is no hypothesis."""
        _, evidence = self._decoder.recognize_with_evidence(samples_of(audio, sample_rate, self._decoder.sample_rate))
        return evidence

    def stream(
        self,
        sample_rate: int | None = None,
        *,
        pause: float | None = None,
        no_input_timeout: float | None = None,
        max_speech: float = 15.0,
        spot: bool = False,
        wake: str | Sequence[str] | None = None,
        on_event: Callable[[Event], object] | None = None,
        nbest: int = 0,
        encoding: str | None = None,
    ) -> "Stream":
        """A stream, for audio that arrives in pieces. Times are in seconds.

        sample_rate: by default 16,000 Hz, or 8,000 with an `encoding`.
        pause: the silence that ends an utterance. By default it is short after a whole sentence, and long within one.
        no_input_timeout: after this long with no speech, the stream gives a `no_speech` result.
        max_speech: speech that lasts longer is rejected as `not_in_list`.
        spot: find the entries inside running speech. Only those that are accepted give a result.
        wake: an entry counts only in the same breath as this phrase, or one of these, or in the few seconds after it.
        on_event: is called from `feed` with each `Event`: `wake`, `speech`, `partial` and `sleep`.
        nbest: how many entries to list in each result's `alternatives`.
        encoding: "mulaw" or "alaw", if bytes are telephone samples and not 16-bit ones.
        """
        rate = (TELEPHONE_RATE if encoding else _USUAL_RATE) if sample_rate is None else sample_rate
        return Stream(self, rate, pause, no_input_timeout, max_speech, spot, wake, on_event, nbest, encoding)


class Stream:
    """The recognition of one source of live audio, made by `Recognizer.stream`. Results have times in the stream.

    For the next question of a dialogue, assign to `recognizer`, `pause` or `no_input_timeout`. No audio is lost.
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
        wake: str | Sequence[str] | None = None,
        on_event: Callable[[Event], object] | None = None,
        nbest: int = 0,
        encoding: str | None = None,
    ) -> None:
        _check_nbest(nbest)
        if spot and wake is not None:
            raise SaysoError("spotting and a wake phrase do not go together; choose one")
        if spot and nbest:
            raise SaysoError("spotting finds one entry at a time, so it has no alternatives")
        if on_event is not None and not callable(on_event):
            raise SaysoError(f"on_event must be a function that takes an event, not {on_event!r}")
        self.recognizer = self._heard_by = recognizer
        self._pause, self._no_input_timeout, self._max_speech = pause, no_input_timeout, max_speech
        self._nbest = nbest
        self._on_event = on_event
        self._events: deque[Event] = deque()
        self._cutter = BlockCutter(sample_rate, encoding)
        self._now = self._chunk_start = 0  # in blocks
        self._processor: StreamProcessor
        decoder, rules = self._decoder(), endpoint_rules(pause, no_input_timeout, max_speech)
        tell = self._events.append if on_event else None
        if spot:
            self._processor = Spotter(decoder, self._cutter)
        elif wake is not None:
            self._processor = Waker(decoder, for_wake_phrases(decoder, wake), self._cutter, rules, tell)
        else:
            self._processor = Listener(decoder, self._cutter, rules, tell)
        self.notices = self._processor.notices

    @property
    def pause(self) -> float | None:
        return self._pause

    @pause.setter
    def pause(self, seconds: float | None) -> None:
        self._processor.follow_rules(endpoint_rules(seconds, self._no_input_timeout, self._max_speech))
        self._pause = seconds

    @property
    def no_input_timeout(self) -> float | None:
        """It counts from the last speech, or from when it or `pause` was assigned."""
        return self._no_input_timeout

    @no_input_timeout.setter
    def no_input_timeout(self, seconds: float | None) -> None:
        self._processor.follow_rules(endpoint_rules(self._pause, seconds, self._max_speech))
        self._no_input_timeout = seconds

    def feed(self, chunk: Any) -> list[Result]:
        """Take samples, or 16-bit little-endian mono bytes, and return the utterances that ended."""
        results, self._chunk_start = list[Result](), self._now
        self._follow_recognizer()
        for blocks in self._cutter.cut(chunk):
            # What the caller does about an event takes effect from the very next block.
            for part in blocks[:, None] if self._on_event else [blocks]:
                results += self._processor.step(part)
                self._now += len(part)
                self._tell_events()
                self._follow_recognizer()
        return results

    def finish(self) -> list[Result]:
        """Judge an utterance that the end of the audio cut short. The stream can then be fed again."""
        self._follow_recognizer()
        results = self._processor.finish()
        self._tell_events()
        return results

    def wake_up(self, seconds: float = 5) -> None:
        """Listen for that long, as if the wake phrase had just been said. With no wake phrase, it always listens."""
        check_seconds("seconds", seconds)
        if isinstance(self._processor, Waker):
            self._processor.wake_up(seconds, self._chunk_start)
        self._tell_events()

    def reset(self) -> None:
        """Drop what was heard so far, end a waking, and restart the timers. The clock runs on."""
        self._processor.reset()
        self._tell_events()

    def _tell_events(self) -> None:
        while self._on_event and self._events:
            self._on_event(self._events.popleft())

    def _decoder(self) -> Decoder:
        decoder = self.recognizer._decoder
        return replace(decoder, alternatives=self._nbest) if self._nbest else decoder

    def _follow_recognizer(self) -> None:
        if self.recognizer is not self._heard_by:
            self._processor.use(self._decoder())
            self._heard_by = self.recognizer


def recognizer_of(decoder: Decoder) -> Recognizer:
    """The recognizer around a decoder that the package itself has opened or changed."""
    recognizer = Recognizer.__new__(Recognizer)
    recognizer._decoder = decoder
    return recognizer


def _check_nbest(nbest: object) -> None:
    if not (isinstance(nbest, Integral) and 0 <= int(nbest) <= limits.ALTERNATIVES):
        raise SaysoError(f"nbest must be a whole number from 0 to {limits.ALTERNATIVES}, not {nbest!r}")


def _grammar(grammar: Grammar | None, text: str | None) -> Grammar | None:
    if text is None:
        return grammar
    if grammar is not None or not isinstance(text, str):
        raise GrammarError("give either the path of a grammar as `grammar`, or its text as `grammar_text`")
    return GrammarText(text)
