"""The one reader of spreadsheets saved as text."""

import csv
import io
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from asr.errors import SaysoError
from asr.files import PathLike
from asr.notices import notice, notice_first

TABLE_SUFFIXES = (".csv", ".tsv")
_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r"""\s*"?sep=(.)"?[,;\t]*\n""", re.IGNORECASE)  # as Excel reads and writes it
_QUOTED = re.compile(r'"[^"]*"')
_NO_DELIMITER = "\x1f"  # no text holds it
_AS_IN_TEXT = re.compile(r"[,;] |(?<=\d),(?=\d{3}\b)")  # `yes, please`, `1,000 dollars`
_BESIDE_A_NUMBER = re.compile(r"^\d+[,;] |\D[,;] [\d.]+$")  # `1, yes`, `yes, 0.5`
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
    delimiter = declared[1] if declared else _delimiter(path, text, names)
    rows = _rows(path, text, delimiter, error)
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        header = list(map(column_name, row.cells))
        # In a single column, only an empty line tells a title from an entry.
        stands_out = not index or _filled(row) > 1 or row.number > rows[index - 1].number + 1
        if stands_out and any(name in names for name in header):
            notice_first([f"{path}:{title.number}: {title.cells[0]!r} is taken as a title" for title in rows[:index]])
            if repeated := [name for name in header if name in names and header.count(name) > 1]:
                raise error(f"{path}:{row.number}: two columns are headed {repeated[0]!r}; rename one")
            return Table(header, rows[index + 1 :])
        is_merged = len(set(row.cells) - {""}) == 1  # some programs repeat a title in each of its cells
        if not is_merged and rows[index + 1 :] and _filled(row) >= _filled(rows[-1]):
            break
    return Table([], rows)


def _delimiter(path: PathLike, text: str, names: Collection[str]) -> str:
    """The header's; or else the one that most lines have, where a comma is the likeliest to be part of the text."""
    lines = [line for line in text[:100_000].split("\n") if line.strip()][:_SAMPLE_LINES]
    for line in lines[:_TITLE_ROWS]:
        for delimiter in _DELIMITERS:
            if delimiter in line and any(column_name(cell.strip(' "')) in names for cell in line.split(delimiter)):
                return delimiter
    bare = _QUOTED.sub("", "\n".join(lines)).split("\n")
    shares = {delimiter: sum(delimiter in line for line in bare) for delimiter in _DELIMITERS[:-1]}
    commonest = max(shares, key=shares.__getitem__)
    if not shares[commonest]:
        return "\t" if "\t" in text else _NO_DELIMITER
    if commonest == "\t":
        return commonest
    if column_name(lines[0].strip(' "')) in names:
        return _NO_DELIMITER
    if _is_punctuation(commonest, bare):
        notice(f"{path}: taken as one column, whose text holds {commonest!r}; if it has several, give it a header")
        return _NO_DELIMITER
    return commonest


def _is_punctuation(mark: str, lines: list[str]) -> bool:
    """Whether a comma or semicolon is part of the text. The lines are without their quoted cells."""
    parted = [line.strip() for line in lines if mark in line]
    if any(line.startswith(mark) or line.endswith(mark) for line in parted):
        return False
    if 2 * len(parted) <= len(lines):  # a spreadsheet gives every row all its cells
        return True
    has_a_column_of_numbers = all(_BESIDE_A_NUMBER.search(line) for line in parted)
    return not has_a_column_of_numbers and all(mark not in _AS_IN_TEXT.sub("", line) for line in parted)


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
