"""An experiment's output: one self-contained page, its tables as CSV, its figures, and every trial's scores."""

import base64
import csv
import io
import json
import math
from collections.abc import Sequence
from html import escape
from importlib.metadata import version
from pathlib import Path

import numpy as np

from asr.config import dump_config
from asr.experiments.analysis import FAILS, HOLDS, METRIC_NAMES, Estimate, TaskResult, Verdict, goal_of, sign
from asr.experiments.config import Experiment, Table
from asr.experiments.figures import draw_figure
from asr.files import write_text

Cell = str | float | Estimate
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 75rem; margin: 2rem auto; padding: 0 1rem; color: #222 }
h2 { margin-top: 2.2rem; font-size: 1.15rem } img { max-width: 100% } div { overflow-x: auto }
table { border-collapse: collapse } th, td { padding: .25rem .7rem; text-align: left; border-bottom: 1px solid #ddd }
.number { white-space: nowrap; font-variant-numeric: tabular-nums } small { color: #666 }
.holds { color: #0072b2; font-weight: 600 } .fails { color: #b34700; font-weight: 600 }
"""
_METHOD = (
    "Figures are percentages on the test parts, with 95% bootstrap intervals by speaker. Options and thresholds were "
    "chosen on the dev parts, for each metric apart; curves use the options with the lowest equal error rate. A "
    "threshold is the strictest that costs less than one point of accuracy on dev. A claim holds if the interval of "
    "each paired difference lies on its side. Published figures come from other corpora."
)


def write_report(
    experiment: Experiment, results: Sequence[TaskResult], verdicts: Sequence[Verdict], output: Path
) -> None:
    def table(name: str, title: str, header: list[str], rows: Sequence[Sequence[Cell]]) -> str:
        write_text(output / "tables" / f"{name}.csv", _csv(header, rows))
        return f"<h2>{escape(title)}</h2>{_html_table(header, rows)}"

    sections = [f"<h1>{escape(experiment.title)}</h1><p>{escape(experiment.about)}</p><p><small>{_METHOD}</small></p>"]
    if verdicts:
        claims = [(v.claim, v.trials, v.outcome, v.closest, v.advantage) for v in verdicts]
        header = ["claim", "task", "verdict", "deciding comparison", "advantage in points"]
        sections.append(table("verdicts", "Claims", header, claims))
    header = ["task", "entries", "dev trials", "test trials", "listed", "unlisted", "accuracy without rejection"]
    sections.append(table("tasks", "Tasks", header, list(map(_task_row, results))))
    for number, wanted in enumerate(experiment.tables, 1):
        sections.append(table(f"table-{number}", wanted.title, *_results_table(experiment, wanted, results)))
    for number, figure in enumerate(experiment.figures, 1):
        path, title = output / "figures" / f"figure-{number}.png", escape(figure.title)
        draw_figure(experiment, figure, results, path)
        source = base64.b64encode(path.read_bytes()).decode()
        sections.append(f'<h2>{title}</h2><img alt="{title}" src="data:image/png;base64,{source}">')
    if tuned := _tuned_options(experiment, results):
        sections.append(table("options", "Options chosen on dev", ["measure", "for", *experiment.tasks], tuned))
    record = f"# sayso {version('sayso')}\n{dump_config(experiment)}"
    sections.append(f"<details><summary>sayso {version('sayso')}, seed {experiment.seed}: the whole config</summary>")
    sections.append(f"<pre>{escape(record)}</pre></details>")
    write_text(output / "config.yaml", record)
    write_text(output / "trials.jsonl", "".join(line for result in results for line in _trial_lines(result)))
    head = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(experiment.title)}</title>'
    write_text(output / "report.html", "\n".join([head, f"<style>{_STYLE}</style>", *sections, "</html>"]))


def _task_row(result: TaskResult) -> list[Cell]:
    right, listed, unlisted = result.test.kinds.sum(axis=1)
    counts = (result.entries, len(result.dev.trials), len(result.test.trials), listed, unlisted)
    return [result.name, *map(str, counts), float(100 * right / max(listed, 1))]


def _results_table(
    experiment: Experiment, table: Table, results: Sequence[TaskResult]
) -> tuple[list[str], list[list[Cell]]]:
    def merit(row: str) -> float:
        return float(-sign(table.metrics[0]) * np.nansum([r.estimate(row, table.metrics[0]).value for r in results]))

    names = table.rows or sorted(experiment.measures, key=merit)
    header, rows = ["measure", "metric", "published", *experiment.tasks], list[list[Cell]]()
    for metric in table.metrics:
        for name in names:
            published = experiment.measures[name].published.get(metric, math.nan)
            rows.append([name, METRIC_NAMES[metric], published, *(result.estimate(name, metric) for result in results)])
    return header, rows


def _tuned_options(experiment: Experiment, results: Sequence[TaskResult]) -> list[list[Cell]]:
    rows = list[list[Cell]]()
    for name, row in experiment.measures.items():
        free = [option for option, value in row.options.items() if isinstance(value, list)]
        shown = [metric for table in experiment.tables if name in (table.rows or [name]) for metric in table.metrics]
        for goal in dict.fromkeys(map(goal_of, ["eer", *shown])) if free else ():
            chosen = (result.tuned(name, goal).options for result in results)
            cells = (", ".join(f"{key} {getattr(options, key)}" for key in free) for options in chosen)
            rows.append([name, METRIC_NAMES[goal], *cells])
    return rows


def _trial_lines(result: TaskResult) -> list[str]:
    lines = []
    for label, part in (("dev", result.dev), ("test", result.test)):
        for index, trial in enumerate(part.trials):
            scores = {row: part.scores[row][result.tuned(row).point, index] for row in part.scores if trial.hypothesis}
            said = trial.utterance
            line = {
                "task": result.name,
                "part": label,
                "audio": str(said.audio),
                "speaker": said.speaker,
                "text": said.text,
            }
            verdict = {"hypothesis": trial.hypothesis, "listed": trial.listed, "right": trial.right}
            lines.append(json.dumps({**line, **verdict, "altered": trial.altered, "scores": scores}) + "\n")
    return lines


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:z.1f}"


def _html_table(header: list[str], rows: Sequence[Sequence[Cell]]) -> str:
    def cell(value: Cell) -> str:
        if isinstance(value, str):
            return (
                f'<td class="{"holds" if value == HOLDS else "fails" if value == FAILS else ""}">{escape(value)}</td>'
            )
        if isinstance(value, float):
            return f'<td class="number">{_number(value)}</td>'
        interval = "" if math.isnan(value.low) else f" <small>{_number(value.low)} to {_number(value.high)}</small>"
        return f'<td class="number">{_number(value.value)}{interval}</td>'

    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f"<div><table><tr>{''.join(f'<th>{escape(name)}</th>' for name in header)}</tr>{body}</table></div>"


def _csv(header: list[str], rows: Sequence[Sequence[Cell]]) -> str:
    def cells(value: Cell) -> list[str]:
        if isinstance(value, str):
            # A spreadsheet would run text that begins like a formula.
            return ["'" * value.lstrip().startswith(("=", "+", "-", "@")) + value]
        return list(map(_number, value)) if isinstance(value, Estimate) else [_number(value)]

    names = []
    for name, sample in zip(header, rows[0], strict=True):
        names += [name, f"{name} low", f"{name} high"] if isinstance(sample, Estimate) else [name]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [part for value in row for part in cells(value)] for row in [names, *rows]
    )
    return text.getvalue()
