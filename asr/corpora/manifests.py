"""Corpora that are one file with a row for each recording: JSON Lines, CSV and TSV."""

import csv
import io
import json
import os
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import content_lines, read_text

_JSON_SUFFIXES = (".jsonl", ".json", ".ndjson")
_TABLE_SUFFIXES = (".csv", ".tsv")
_AUDIO = ("audio", "audio_filepath", "audio_path", "path", "file", "filename", "file_name", "wav", "wav_filename")
_TEXT = ("text", "sentence", "transcript", "transcription", "label", "word")
_SPEAKER = ("speaker", "speaker_id", "client_id", "spk")
_TITLE_LINES = 10


def is_manifest(path: Path) -> bool:
    return path.suffix.lower() in _JSON_SUFFIXES + _TABLE_SUFFIXES


def read_manifest(path: Path) -> list[Utterance]:
    text = read_text(path)
    rows = _table_rows(path, text) if path.suffix.lower() in _TABLE_SUFFIXES else _json_rows(path, text)
    utterances = []
    for number, row in rows:
        fields = {_header(name): value for name, value in row.items()}
        audio, said, speaker = (_first(fields, names) for names in (_AUDIO, _TEXT, _SPEAKER))
        if not audio:
            raise SaysoError(f"{path}:{number}: no `audio` path in this row")
        utterances.append(Utterance(locate(path.parent, audio), said and " ".join(said.split()), speaker or ""))
    if not utterances:
        raise SaysoError(f"{path}: lists no recordings")
    return utterances


def locate(folder: Path, written: str) -> Path:
    """A path as a manifest writes it, perhaps on another system. Common Voice keeps its audio in `clips`."""
    plain = written.replace("\\", "/")
    forms = (written, plain, unicodedata.normalize("NFD", plain), f"clips/{plain}")
    return next((folder / form for form in forms if os.path.exists(folder / form)), folder / plain)


def _header(name: str) -> str:
    return name.strip().lower().replace(" ", "_")


def _first(fields: Mapping[str, Any], names: tuple[str, ...]) -> str | None:
    return next((str(fields[name]).strip() for name in names if fields.get(name) is not None), None)


def _json_rows(path: Path, text: str) -> Iterator[tuple[int, dict[str, Any]]]:
    for number, line in [(1, text)] if text.lstrip().startswith("[") else content_lines(text):
        try:
            parsed = json.loads(line, parse_int=str, parse_float=str)
        except (ValueError, RecursionError) as cause:
            raise SaysoError(f"{path}:{number}: not valid JSON: {getattr(cause, 'msg', 'nested too deep')}") from None
        for row in parsed if isinstance(parsed, list) else [parsed]:
            if not isinstance(row, dict):
                raise SaysoError(f"{path}:{number}: expected an object with `audio` and `text`")
            yield number, row


def _table_rows(path: Path, text: str) -> Iterator[tuple[int, dict[str, Any]]]:
    lines = text.split("\n")
    for skipped, line in enumerate(lines[:_TITLE_LINES]):
        delimiter = max(",;\t|", key=line.count)
        header = [_header(name.strip().strip('"')) for name in line.split(delimiter)]
        if not set(header).isdisjoint(_AUDIO):
            yield from _rows_below(path, header, delimiter, lines, skipped + 1)
            return
    raise SaysoError(f"{path}: no header row that names the audio column ({', '.join(_AUDIO[:5])}, ...)")


def _rows_below(
    path: Path, header: list[str], delimiter: str, lines: list[str], first: int
) -> Iterator[tuple[int, dict[str, Any]]]:
    # Common Voice's sentences hold quotation marks that were never escaped.
    quoting: Any = csv.QUOTE_NONE if "client_id" in header and delimiter == "\t" else csv.QUOTE_MINIMAL
    reader = csv.reader(
        io.StringIO("\n".join(lines[first:])), delimiter=delimiter, quoting=quoting, skipinitialspace=True
    )
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells[len(header) :]):
                raise csv.Error(f"more cells than the header has; quote text that holds {delimiter!r}")
            if "".join(cells).strip() and not cells[0].startswith("# "):
                yield first + reader.line_num, dict(zip(header, cells + [""] * len(header), strict=False))
    except csv.Error as cause:
        raise SaysoError(f"{path}:{first + reader.line_num}: {cause}") from None
