"""What the columns of a manifest mean, under the names that tools and people give them."""

import json
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from asr.corpora.fields import seconds
from asr.errors import SaysoError

# Of several columns with one meaning, the first that is named here counts.
AUDIO = (
    "audio", "audio_filepath", "audio_path", "path", "file", "filename", "file_name", "wav", "wav_filename",
    "audio_filename", "audio_file", "audio_file_path", "file_path", "filepath", "wav_path", "wav_file",
)  # fmt: skip
TEXT = ("text", "sentence", "transcript", "transcription", "label", "word", "normalized_text")
TEXT_FILE = ("text_filepath",)
SPEAKER = ("speaker", "speaker_id", "client_id", "spk", "spk_id")
ID = ("id", "utt_id", "utterance_id")
CHANNEL = ("channel", "channel_selector")
START = ("offset", "start", "begin", "onset", "from", "tmin", "xmin")
END = ("end", "stop", "finish", "to", "tmax", "xmax")
DURATION = ("duration", "dur")

_IN_SECONDS = dict.fromkeys(("", "s", "sec", "secs", "seconds"), 1.0)
_UNITS = _IN_SECONDS | dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 0.001)
_TIME = re.compile(rf"(?:time|segment)?({'|'.join(START + END + DURATION)})(?:time)?(?:in)?({'|'.join(_UNITS)})")


class Row:
    """A manifest's row. It keeps track of the columns that nobody has asked for."""

    def __init__(self, fields: Mapping[str, Any], where: str) -> None:
        self.where = where
        self._fields = fields
        self._written = {_plain(name): name for name in fields}
        self._used: set[str] = set()

    def has(self, name: str) -> bool:
        return _plain(name) in self._written

    def value(self, names: Iterable[str]) -> Any:
        """That of the first of those columns that is there."""
        present = [self._written[plain] for plain in map(_plain, names) if plain in self._written]
        filled = [name for name in present if self._fields[name] is not None]
        self._used.update(filled[:1])
        return self._fields[filled[0]] if filled else None

    def text(self, names: Iterable[str]) -> str | None:
        value = self.value(names)
        if isinstance(value, dict) and "path" in value:  # as Hugging Face's datasets export audio
            value = value["path"]
        if isinstance(value, list | dict | bool):
            raise SaysoError(f"{self.where}: `{next(iter(names))}` must be text, not {json.dumps(value)[:40]}")
        return None if value is None else str(value).strip()

    def time(self, names: tuple[str, ...]) -> float | None:
        """In seconds. A name may have its unit: `Start (s)`, `end_ms`."""
        for wanted in names:
            for written in self._fields:
                name, unit = _time_column(written)
                if name == wanted and (text := self.text([written])):
                    return seconds(text, self.where) * unit
        return None

    def has_time(self, name: str) -> bool:
        return any(_time_column(written)[0] == name for written in self._fields)

    def unused(self) -> list[str]:
        return [name for name, value in self._fields.items() if name not in self._used and value not in (None, "")]


@lru_cache(maxsize=1000)
def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


@lru_cache(maxsize=1000)
def _time_column(written: str) -> tuple[str, float]:
    """Which time a column holds, if any, and its unit in seconds."""
    found = _TIME.fullmatch(_plain(written))
    return (found[1], _UNITS[found[2]]) if found else ("", 0.0)
