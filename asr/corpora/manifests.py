"""Corpora that are one file with a row for each recording: JSON Lines, as NeMo and Lhotse write it too, and tables."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from asr.corpora import columns
from asr.corpora.fields import channel_number, locate
from asr.corpora.lhotse import flattened
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import content_lines, read_text
from asr.notices import notice
from asr.tables import TABLE_SUFFIXES, parse_table

_JSON_SUFFIXES = (".jsonl", ".json", ".ndjson", ".jsonl.gz", ".json.gz")
_ROUNDING = 1.0  # seconds by which a stretch may exceed the duration beside it
_ESCAPED = frozenset("\b\f\n\r\t")  # what JSON makes of a backslash before those letters
_BACKSLASH_ADVICE = "in a path, write / for each backslash"

_Rows = Iterator[tuple[int, dict[str, Any]]]


class NoManifest(SaysoError):
    """The error for a file that does not begin like a manifest, so it may be something else altogether."""


def is_manifest(path: Path) -> bool:
    return path.name.lower().endswith(_JSON_SUFFIXES + TABLE_SUFFIXES)


def read_manifest(path: Path, may_be_results: bool = True) -> list[Utterance]:
    """What `recognize --json` printed has a manifest's keys, and is read as one only if it `may_be_results`."""
    rows = _table_rows(path) if path.suffix.lower() in TABLE_SUFFIXES else flattened(path, _json_rows)
    utterances: list[Utterance] = []
    unused: dict[str, None] = {}
    for number, fields in rows:
        row = columns.Row(fields, f"{path}:{number}")
        if not may_be_results and row.has("accepted") and row.has("hypothesis"):
            raise NoManifest(f"{path}: holds results")
        if not (audio := row.text(columns.AUDIO)):
            raise (SaysoError if utterances else NoManifest)(f"{row.where}: no `audio` path in this row")
        utterances.append(_utterance(_located(path.parent, audio, row), row, path.parent))
        unused |= dict.fromkeys(row.unused())
    if not utterances:
        raise NoManifest(f"{path}: lists no recordings")
    if unused:
        notice(f"{path}: these columns are left unused: {', '.join(unused)[:500]}")
    return utterances


def _located(folder: Path, written: str, row: columns.Row) -> Path:
    """A Windows path that was pasted into JSON may still parse, with its backslashes taken for escapes."""
    path = locate(folder, written)
    if not _ESCAPED.isdisjoint(written) and not os.path.exists(path):
        raise SaysoError(f"{row.where}: there is no file {written!r}; {_BACKSLASH_ADVICE}")
    return path


def _utterance(audio: Path, row: columns.Row, folder: Path) -> Utterance:
    said = row.text(columns.TEXT)
    if said is None and (text_file := row.text(columns.TEXT_FILE)):
        said = read_text(_located(folder, text_file, row))
    start, end = _stretch(row)
    return Utterance(
        audio=audio,
        text=said and " ".join(said.split()),
        speaker=row.text(columns.SPEAKER) or "",
        start=start,
        end=end,
        channel=channel_number(row.value(columns.CHANNEL), row.where),
        id=row.text(columns.ID) or "",
    )


def _stretch(row: columns.Row) -> tuple[float, float | None]:
    """A duration counts only with a start: alone, it is the rounded length of the file."""
    if row.has_time("onset"):  # to a phonetician, an offset is an end
        start, end = row.time(("onset",)), row.time((*columns.END, "offset"))
    else:
        start, end = row.time(columns.START), row.time(columns.END)
    duration = row.time(columns.DURATION)
    if end is None and start is not None and duration is not None:
        end = start + duration
    start = start or 0.0
    if end is not None and end <= start:
        raise SaysoError(f"{row.where}: this stretch ends before it starts")
    if end is not None and duration and end - start > duration + _ROUNDING:
        raise SaysoError(f"{row.where}: from {start:g} to {end:g} is more than the duration; give times in seconds")
    return start, end


def _json_rows(path: Path) -> _Rows:
    """A row on each line, or one array of them."""
    text, is_first = read_text(path), True
    for number, line in [(1, text)] if text.lstrip().startswith("[") else content_lines(text):
        error = NoManifest if is_first else SaysoError
        try:
            parsed = _JSON.decode(line)
        except (ValueError, RecursionError) as cause:
            raise error(f"{path}:{number}: not valid JSON: {_explained(cause)}") from None
        except KeyError as key:
            raise SaysoError(f"{path}:{number}: the key {key} stands twice in one row") from None
        for row in parsed if isinstance(parsed, list) else [parsed]:
            if not isinstance(row, dict):
                raise error(f"{path}:{number}: expected an object with `audio` and `text`")
            yield number, row
        is_first = False


def _explained(cause: Exception) -> str:
    message: str = getattr(cause, "msg", "nested too deep")
    return f"{message}; {_BACKSLASH_ADVICE}" if "escape" in message else message


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise KeyError(key)
        fields[key] = value
    return fields


_JSON = json.JSONDecoder(parse_int=str, parse_float=str, object_pairs_hook=_without_repeats)


def _table_rows(path: Path) -> _Rows:
    header, rows = parse_table(path, read_text(path), columns.AUDIO)
    if not header:
        raise NoManifest(f"{path}: no header row that names the audio column ({', '.join(columns.AUDIO[:5])}, ...)")
    # A column with no name, or with that of an earlier one, is left unused under its number.
    names = [name if name and name not in header[:at] else f"number {at + 1}" for at, name in enumerate(header)]
    for number, cells in rows:
        if any(cells[len(header) :]):
            raise SaysoError(f"{path}:{number}: more cells than the header has; quote text that holds the separator")
        yield number, dict(zip(names, cells, strict=False))
