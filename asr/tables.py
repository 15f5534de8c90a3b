"""The one reader of spreadsheets saved as text."""

import csv
import io
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from asr.errors import SaysoError
from asr.files import PathLike
from asr.notices import notice_first

TABLE_SUFFIXES = (".csv", ".tsv")
_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r"""\s*"?sep=(.)"?[,;\t]*\n""", re.IGNORECASE)  # as Excel reads and writes it
_QUOTED = re.compile(r'"[^"]*"')
_TITLE_ROWS = 10
_SAMPLE_LINES = 50


class Row(NamedTuple):
    """One row of a table."""

    number: int  # of its first line
    cells: list[str]


class Table(NamedTuple):
    """A spreadsheet's header and rows."""

    header: list[str]  # by `column_name`; empty if there is none
    rows: list[Row]  # without empty ones and comments


def is_table(path: PathLike, text: str) -> bool:
    return Path(path).suffix.lower() in TABLE_SUFFIXES or bool(_DECLARED.match(text))


def column_name(written: str) -> str:
    return "_".join(written.lower().split())


def parse_table(path: PathLike, text: str, names: Collection[str], error: type[SaysoError] = SaysoError) -> Table:
    """A table's header and rows.

    A row near the top is the header if it holds one of `names`, and only titles stand above it.
    """
    if declared := _DECLARED.match(text):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(text, names)
    rows = _rows(path, text, delimiter, error)
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        header = list(map(column_name, row.cells))
        # In a single column, only an empty line tells a title from an entry.
        stands_out = not index or _filled(row) > 1 or row.number > rows[index - 1].number + 1
        if stands_out and any(name in names for name in header):
            notice_first([f"{path}:{title.number}: {title.cells[0]!r} is taken as a title" for title in rows[:index]])
            return Table(header, rows[index + 1 :])
        if _filled(row) > 1 and rows[index + 1 :] and _filled(row) >= _filled(rows[-1]):
            break
    return Table([], rows)


def _delimiter(text: str, names: Collection[str]) -> str:
    """The header's; or else the one that most lines have, where a comma is the likeliest to be part of the text."""
    lines = [line for line in text[:100_000].split("\n") if line.strip()][:_SAMPLE_LINES]
    for line in lines[:_TITLE_ROWS]:
        for delimiter in _DELIMITERS:
            if delimiter in line and any(column_name(cell.strip(' "')) in names for cell in line.split(delimiter)):
                return delimiter
    bare = _QUOTED.sub("", "\n".join(lines)).split("\n")
    shares = {delimiter: sum(delimiter in line for line in bare) for delimiter in _DELIMITERS[:-1]}
    return max(shares, key=shares.__getitem__) if any(shares.values()) else ","


def _rows(path: PathLike, text: str, delimiter: str, error: type[SaysoError]) -> list[Row]:
    # Common Voice's sentences hold quotation marks that were never escaped.
    quoting: Any = csv.QUOTE_NONE if text.startswith("client_id\t") else csv.QUOTE_MINIMAL
    lines = io.StringIO(re.sub(rf'(?m)(?<=") +(?=$|{re.escape(delimiter)})', "", text))
    rows, number = [], 1
    try:
        reader = csv.reader(lines, delimiter=delimiter, quoting=quoting, skipinitialspace=True, strict=True)
        for written in reader:
            cells = [re.sub(r"\s*\n\s*", " ", cell.strip()) for cell in written]
            if any(cells) and not cells[0].startswith("# "):
                rows.append(Row(number, cells))
            number = reader.line_num + 1
    except (csv.Error, ValueError, TypeError) as cause:
        raise error(f"{path}:{number}: not a valid row ({cause}); check its quotation marks") from None
    return rows


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))
