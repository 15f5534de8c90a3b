"""One recording, or a part of one, with what was said in it."""

import re
from dataclasses import dataclass
from pathlib import Path

from asr.arrays import Array
from asr.audio.reading import read_audio
from asr.errors import AudioError, SaysoError
from asr.lexicon.spelling import is_spoken

_MARKUP = re.compile(r"<[^\s<>]*>|\[[^\[\]]*\]|\+\+\S+\+\+|(?<=\S)\(\d\)")  # <s>, [noise], ++BREATH++, word(2)


@dataclass(frozen=True)
class Utterance:
    audio: Path
    text: str | None  # empty if nobody speaks, None if unknown
    speaker: str = ""
    start: float = 0.0
    end: float | None = None

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(filter(is_spoken, _MARKUP.sub(" ", self.text or "").split()))

    @property
    def name(self) -> str:
        return str(self.audio) if self.end is None else f"{self.audio} at {self.start:g} s"

    def samples(self, rate: int) -> Array:
        return read_audio(self.audio, rate, self.start, self.end)

    def problem(self, error: SaysoError) -> str:
        """The error's message, with the recording named once."""
        return str(error) if isinstance(error, AudioError) else f"{self.name}: {error}"
