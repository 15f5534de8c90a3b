"""What recognition returns. The fields are those of the JSON."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

Reason = Literal["no_speech", "not_in_list", "ambiguous", "poor_audio"]


@dataclass(frozen=True)
class Phone:
    """One phone of a word, with its times in seconds."""

    text: str
    start: float
    end: float
    confidence: float  # the mean posterior of this phone over its frames


@dataclass(frozen=True)
class Word:
    """One word of a hypothesis, with its times in seconds and the probability that it is right."""

    text: str
    start: float
    end: float
    confidence: float
    phones: list[Phone]
    measures: dict[str, float] = field(default_factory=dict)
    rival: str | None = None  # what it may have been instead: another word, "" for nothing, or None if nothing is near


@dataclass(frozen=True)
class Alternative:
    """One item of an N-best list."""

    text: str
    confidence: float
    tags: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Event:
    """Something that happens in a stream, at a `time` in seconds from its start.

    `text` is the phrase of a `wake`, or the words so far of a `partial`, which have not been judged.
    """

    kind: Literal["wake", "speech", "partial", "sleep"]
    time: float
    text: str | None = None


@dataclass(frozen=True)
class Result:
    """The answer for one utterance.

    `text` is None unless accepted. `confidence` is the probability that `hypothesis` is what was said.
    """

    text: str | None = None
    hypothesis: str | None = None
    accepted: bool = False
    confidence: float = 0.0
    reason: Reason | None = None
    start: float = 0.0  # of the audio that was judged, in seconds from the start of the clip or stream
    end: float = 0.0
    words: list[Word] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    alternatives: list[Alternative] = field(default_factory=list)
    measures: dict[str, float] = field(default_factory=dict)


_Timed = TypeVar("_Timed", Result, Word, Phone)


def shifted(timed: _Timed, seconds: float) -> _Timed:
    """A copy with all of its times later."""
    parts: dict[str, Any] = {
        name: [shifted(part, seconds) for part in getattr(timed, name)]
        for name in ("words", "phones")
        if hasattr(timed, name)
    }
    return replace(timed, start=round(timed.start + seconds, 3), end=round(timed.end + seconds, 3), **parts)


def most_doubtful(words: Iterable[Word]) -> Word | None:
    """The least sure of the words that have a rival."""
    return min((word for word in words if word.rival is not None), key=_sureness, default=None)


def _sureness(word: Word) -> tuple[float, float]:
    """Two words beside one doubtful gap are equally sure, and then their phones decide."""
    return word.confidence, sum(phone.confidence for phone in word.phones) / len(word.phones)
