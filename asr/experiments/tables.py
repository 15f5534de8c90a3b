"""A table of results as HTML, CSV and LaTeX. Text stays text in each."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from html import escape

from asr.experiments.resampling import Estimate
from asr.experiments.verdicts import FAILS, HOLDS, NO_GAIN

Cell = str | float | Estimate
_CLASSES = {HOLDS: "holds", FAILS: "fails", NO_GAIN: "tie"}
_FORMULA_SIGNS = ("=", "+", "-", "@")
_LATEX_ESCAPES = str.maketrans(
    {sign: "\\" + sign for sign in "#$%&_{}"}
    | {sign: f"{{{sign}}}" for sign in "[*"}  # after the end of a line, these would be its arguments
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def as_html(header: list[str], rows: Sequence[Sequence[Cell]]) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join(f"<tr>{''.join(map(_html_cell, row))}</tr>" for row in rows)
    return f"<div><table><tr>{head}</tr>{body}</table></div>"


def as_csv(header: list[str], rows: Sequence[Sequence[Cell]]) -> str:
    """A table as CSV. An estimate takes three columns."""
    names = []
    for name, sample in zip(header, rows[0], strict=True):
        names += [name, f"{name} low", f"{name} high"] if isinstance(sample, Estimate) else [name]
    cells = ([part for value in row for part in _csv_cells(value)] for row in [names, *rows])
    return csv_text(cells)


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """A spreadsheet would run text that begins like a formula, so that gets a quote before it."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        ["'" + cell if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_SIGNS) else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def as_latex(header: list[str], rows: Sequence[Sequence[Cell]]) -> str:
    """A `tabular` for the package `booktabs`."""
    columns = "".join("l" if isinstance(sample, str) else "r" for sample in rows[0])
    head, *body = (" & ".join(map(_latex_cell, row)) + r" \\" for row in [header, *rows])
    lines = [
        rf"\begin{{tabular}}{{{columns}}}",
        r"\toprule",
        head,
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:z.1f}"


def _html_cell(value: Cell) -> str:
    if isinstance(value, str):
        return f'<td class="{_CLASSES.get(value, "")}">{escape(value)}</td>'
    if not isinstance(value, Estimate):
        return f'<td class="number">{_number(value)}</td>'
    interval = "" if math.isnan(value.low) else f" <small>{_number(value.low)} to {_number(value.high)}</small>"
    return f'<td class="number">{_number(value.value)}{interval}</td>'


def _csv_cells(value: Cell) -> list[str | float]:
    if isinstance(value, str):
        return [value]
    numbers = [value.value, value.low, value.high] if isinstance(value, Estimate) else [value]
    return [float(text) if text else "" for text in map(_number, numbers)]


def _latex_cell(value: Cell) -> str:
    if isinstance(value, str):
        return " ".join(value.split()).translate(_LATEX_ESCAPES)
    if not isinstance(value, Estimate):
        return "" if math.isnan(value) else f"${_number(value)}$"
    if math.isnan(value.value):
        return ""
    return rf"{_latex_cell(value.value)} {{\scriptsize ({_latex_cell(value.low)} to {_latex_cell(value.high)})}}"
