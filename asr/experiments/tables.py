"""A table of results as HTML and as CSV. Text stays text in both."""

import csv
import io
import math
from collections.abc import Sequence
from html import escape

from asr.experiments.resampling import Estimate
from asr.experiments.verdicts import FAILS, HOLDS, NO_GAIN

Cell = str | float | Estimate
_CLASSES = {HOLDS: "holds", FAILS: "fails", NO_GAIN: "tie"}
_FORMULA_SIGNS = ("=", "+", "-", "@")


def as_html(header: list[str], rows: Sequence[Sequence[Cell]]) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join(f"<tr>{''.join(map(_html_cell, row))}</tr>" for row in rows)
    return f"<div><table><tr>{head}</tr>{body}</table></div>"


def as_csv(header: list[str], rows: Sequence[Sequence[Cell]]) -> str:
    """A table as CSV. An estimate takes three columns."""
    names = []
    for name, sample in zip(header, rows[0], strict=True):
        names += [name, f"{name} low", f"{name} high"] if isinstance(sample, Estimate) else [name]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in [names, *rows]:
        writer.writerow(part for value in row for part in _csv_cells(value))
    return text.getvalue()


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:z.1f}"


def _html_cell(value: Cell) -> str:
    if isinstance(value, str):
        return f'<td class="{_CLASSES.get(value, "")}">{escape(value)}</td>'
    if not isinstance(value, Estimate):
        return f'<td class="number">{_number(value)}</td>'
    interval = "" if math.isnan(value.low) else f" <small>{_number(value.low)} to {_number(value.high)}</small>"
    return f'<td class="number">{_number(value.value)}{interval}</td>'


def _csv_cells(value: Cell) -> list[str]:
    if isinstance(value, str):
        # A spreadsheet would run text that begins like a formula.
        return ["'" * value.lstrip().startswith(_FORMULA_SIGNS) + value]
    if isinstance(value, Estimate):
        return [_number(value.value), _number(value.low), _number(value.high)]
    return [_number(value)]
