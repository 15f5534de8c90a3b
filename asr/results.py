"""What recognition returns. The fields are those of the JSON."""

from dataclasses import dataclass, field
from typing import Literal

Reason = Literal["no_speech", "not_in_list", "ambiguous", "poor_audio"]


@dataclass(frozen=True)
class Phone:
    text: str
    start: float
    end: float
    confidence: float  # the network's mean posterior of this phone over its frames


@dataclass(frozen=True)
class Word:
    text: str
    start: float
    end: float
    confidence: float
    phones: list[Phone]
    measures: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Alternative:
    text: str
    confidence: float


@dataclass(frozen=True)
class Result:
    """`text` is None unless accepted. `confidence` is the probability that `hypothesis` is what was said."""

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
