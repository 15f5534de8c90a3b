"""One recording, or a part of one, with what was said in it."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from asr.arrays import Array
from asr.audio.reading import read_audio
from asr.errors import AudioError, SaysoError
from asr.lexicon.spelling import fold, is_spoken

_EVENTS = (
    "laugh|chuckl|giggl|cough|sneez|sigh|breath|sniff|gasp|clears? throat|throat|lipsmack|noise|music|applause"
    "|silence|pause|inaudible|unintelligible|crosstalk|static|beep|click"
)
_MARKUP = re.compile(
    r"<[^\s<>]*>|\[[^\[\]]*\]|\{[^{}]*\}|\+\+\S+\+\+|!SIL\b"  # <s>, [noise], {LG}, ++BREATH++
    r"|(?<=\S)\(\d\)"  # Sphinx's word(2)
    rf"|[(*<]+(?i:(\w+ )?({_EVENTS})\w*( \w+)?)[)*>]+"  # other words in brackets are speech
)


@dataclass(frozen=True)
class Utterance:
    """A recording, or a part of one, with its transcript and speaker."""

    audio: Path
    text: str | None  # empty if nobody speaks, None if unknown
    speaker: str = ""
    start: float = 0.0
    end: float | None = None
    channel: int | None = None  # from 0; None mixes them all
    id: str = ""  # if the corpus gives it one

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(filter(is_spoken, _MARKUP.sub(" ", self.text or "").split()))

    @property
    def is_part(self) -> bool:
        return self.start > 0 or self.end is not None

    @property
    def name(self) -> str:
        channel = "" if self.channel is None else f", channel {self.channel}"
        return f"{self.audio}{channel}" + f" at {self.start:g} s" * self.is_part

    def without(self, non_speech: Collection[str]) -> "Utterance":
        """The utterance without the words that a lexicon calls silence or noise."""
        if not non_speech or not self.text:
            return self
        return replace(
            self, text=" ".join("[noise]" if fold(word) in non_speech else word for word in self.text.split())
        )

    def samples(self, rate: int) -> Array:
        return read_audio(self.audio, rate, self.start, self.end, self.channel)

    def problem(self, error: SaysoError) -> str:
        """The error's message, with the recording named once."""
        return str(error) if isinstance(error, AudioError) else f"{self.name}: {error}"
