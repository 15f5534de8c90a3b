"""Corpora that are one file with a row for each recording: JSON Lines, as NeMo and Lhotse write it too, and tables."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from asr.corpora.fields import channel_number, locate, seconds
from asr.corpora.lhotse import flattened
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import content_lines, read_text
from asr.tables import TABLE_SUFFIXES, column_name, parse_table

_JSON_SUFFIXES = (".jsonl", ".json", ".ndjson", ".jsonl.gz", ".json.gz")
_AUDIO = ("audio", "audio_filepath", "audio_path", "path", "file", "filename", "file_name", "wav", "wav_filename")
TEXT_NAMES = ("text", "sentence", "transcript", "transcription", "label", "word")
_SPEAKER = ("speaker", "speaker_id", "client_id", "spk")
_ID = ("id", "utt_id", "utterance_id")
_START = ("offset", "start", "start_time")
_END = ("end", "end_time")
_CHANNEL = ("channel", "channel_selector")

_Rows = Iterator[tuple[int, dict[str, Any]]]


class NoManifest(SaysoError):
    """The error for a file that does not begin like a manifest, so it may be something else altogether."""


def is_manifest(path: Path) -> bool:
    return path.name.lower().endswith(_JSON_SUFFIXES + TABLE_SUFFIXES)


def read_manifest(path: Path) -> list[Utterance]:
    rows = _table_rows(path) if path.suffix.lower() in TABLE_SUFFIXES else flattened(path, _json_rows)
    utterances: list[Utterance] = []
    for number, row in rows:
        fields = {column_name(name): value for name, value in row.items()}
        if not _text(fields, _AUDIO, f"{path}:{number}"):
            raise (SaysoError if utterances else NoManifest)(f"{path}:{number}: no `audio` path in this row")
        utterances.append(_utterance(path.parent, fields, f"{path}:{number}"))
    if not utterances:
        raise NoManifest(f"{path}: lists no recordings")
    return utterances


def _utterance(folder: Path, fields: Mapping[str, Any], where: str) -> Utterance:
    """The utterance of one row. A duration counts only with a start: alone, it is the rounded length of the file."""
    offset, ending, duration = (_text(fields, names, where) for names in (_START, _END, ("duration",)))
    start = seconds(offset, where) if offset else 0.0
    end = seconds(ending, where) if ending else start + seconds(duration, where) if offset and duration else None
    if end is not None and end <= start:
        raise SaysoError(f"{where}: this stretch ends before it starts")
    said = _text(fields, TEXT_NAMES, where)
    return Utterance(
        audio=locate(folder, _text(fields, _AUDIO, where) or ""),
        text=said and " ".join(said.split()),
        speaker=_text(fields, _SPEAKER, where) or "",
        start=start,
        end=end,
        channel=channel_number(next((fields[name] for name in _CHANNEL if name in fields), None), where),
        id=_text(fields, _ID, where) or "",
    )


def _text(fields: Mapping[str, Any], names: tuple[str, ...], where: str) -> str | None:
    """The first of those fields that is there."""
    for name in names:
        value = fields.get(name)
        if isinstance(value, dict) and "path" in value:  # as Hugging Face's datasets export audio
            value = value["path"]
        if isinstance(value, list | dict | bool):
            raise SaysoError(f"{where}: `{name}` must be text, not {json.dumps(value)[:40]}")
        if value is not None:
            return str(value).strip()
    return None


def _json_rows(path: Path) -> _Rows:
    """A row on each line, or one array of them."""
    text, is_first = read_text(path), True
    for number, line in [(1, text)] if text.lstrip().startswith("[") else content_lines(text):
        error = NoManifest if is_first else SaysoError
        try:
            parsed = json.loads(line, parse_int=str, parse_float=str)
        except (ValueError, RecursionError) as cause:
            raise error(f"{path}:{number}: not valid JSON: {getattr(cause, 'msg', 'nested too deep')}") from None
        for row in parsed if isinstance(parsed, list) else [parsed]:
            if not isinstance(row, dict):
                raise error(f"{path}:{number}: expected an object with `audio` and `text`")
            yield number, row
        is_first = False


def _table_rows(path: Path) -> _Rows:
    header, rows = parse_table(path, read_text(path), _AUDIO)
    if not header:
        raise NoManifest(f"{path}: no header row that names the audio column ({', '.join(_AUDIO[:5])}, ...)")
    for number, cells in rows:
        if any(cells[len(header) :]):
            raise SaysoError(f"{path}:{number}: more cells than the header has; quote text that holds the separator")
        yield number, dict(zip(header, cells, strict=False))
