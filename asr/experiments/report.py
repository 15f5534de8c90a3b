"""An experiment's output: one self-contained page, its tables as CSV, its figures, and every trial's scores."""

import base64
import json
import math
from collections.abc import Sequence
from html import escape
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr.atomic import write_text
from asr.config import dump_config
from asr.experiments.analysis import TaskResult, goal_of
from asr.experiments.config import Experiment, Row, Table
from asr.experiments.figures import write_figure
from asr.experiments.provenance import provenance
from asr.experiments.resampling import has_many_speakers
from asr.experiments.tables import Cell, as_csv, as_html, as_latex
from asr.experiments.verdicts import Verdict
from confidence import Options
from confidence.task_metrics import METRIC_NAMES, sign

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 85rem; margin: 2rem auto; padding: 0 1rem; color: #222 }
h2 { margin-top: 2.2rem; font-size: 1.15rem } img { max-width: 100% } div { overflow-x: auto }
table { border-collapse: collapse } th, td { padding: .25rem .7rem; text-align: left; border-bottom: 1px solid #ddd }
.number { white-space: nowrap; font-variant-numeric: tabular-nums } small { color: #666 }
.holds, .fails, .tie { font-weight: 600; white-space: nowrap } .holds { color: #0072b2 } .fails { color: #b34700 }
.warning { border-left: .3rem solid #b34700; background: #fff4ec; padding: .5rem .8rem; overflow-wrap: anywhere }
"""
_METHOD = (
    "Figures are percentages on the test parts, with 95% intervals from resampling; the table of tasks says what was "
    "resampled. Options and thresholds were chosen on the dev parts, for each task and metric apart; curves use the "
    "options with the lowest equal error rate. A threshold is the strictest that costs less than one point of accuracy "
    "on dev. Each claim has one test, on the paired difference pooled over its tasks. It holds if the interval lies on "
    "its side, does not hold if it lies on the other, and is no gain if it lies below the gain that would matter. "
    "The detectable effect is the smallest that these trials would find four times in five. Published figures come "
    "from other corpora."
)
_CLAIM_COLUMNS = ["claim", "task", "verdict", "deciding comparison", "advantage in points"]
_CLAIM_COLUMNS += ["detectable", "wins", "trials", "trials needed"]
_TASK_COLUMNS = ["task", "entries", "dev trials", "test trials", "listed", "unlisted", "accuracy without rejection"]
_TASK_COLUMNS += ["different texts", "speakers", "resampled by", "trials are"]
_FEWEST_FOR_AN_EDGE = 3
_NATURAL_BOUNDS = (0, 1)  # of shares and weights, beyond which no grid can go


class Findings(NamedTuple):
    """All that an experiment has to report."""

    results: list[TaskResult]
    verdicts: list[Verdict]
    warnings: list[str]
    checksums: str  # of the files that it read


def write_report(experiment: Experiment, findings: Findings, output: Path) -> None:
    results, verdicts, warnings, checksums = findings

    def table(name: str, title: str, header: list[str], rows: Sequence[Sequence[Cell]]) -> str:
        write_text(output / "tables" / f"{name}.csv", as_csv(header, rows))
        write_text(output / "tables" / f"{name}.tex", as_latex(header, rows))
        return f"<h2>{escape(title)}</h2>{as_html(header, rows)}"

    sections = [f"<h1>{escape(experiment.title)}</h1>"]
    sections += (f'<p class="warning" role="alert"><b>Warning.</b> {escape(warning)}</p>' for warning in warnings)
    sections.append(f"<p>{escape(experiment.about)}</p><p><small>{_METHOD}</small></p>")
    if verdicts:
        sections.append(table("verdicts", "Claims", _CLAIM_COLUMNS, list(map(_claim_row, verdicts))))
    sections.append(table("tasks", "Tasks", _TASK_COLUMNS, [_task_row(experiment, result) for result in results]))
    for number, wanted in enumerate(experiment.tables, 1):
        sections.append(table(f"table-{number}", wanted.title, *_results_table(experiment, wanted, results)))
    for number, figure in enumerate(experiment.figures, 1):
        path, title = output / "figures" / f"figure-{number}.png", escape(figure.title)
        write_figure(experiment, figure, results, path)
        source = base64.b64encode(path.read_bytes()).decode()
        sections.append(f'<h2>{title}</h2><img alt="{title}" src="data:image/png;base64,{source}">')
    if compared := [(v.claim, *comparison) for v in verdicts for comparison in v.comparisons]:
        header = ["claim", "task", "comparison", "advantage in points"]
        sections.append(table("comparisons", "Claims, task by task", header, compared))
    if tuned := _tuned_options(experiment, results):
        sections.append(table("options", "Options chosen on dev", ["measure", "for", *experiment.tasks], tuned))
    origin = provenance(checksums)
    sections.append(f"<h2>Where this came from</h2>{as_html(['what', 'which'], list(origin.items()))}")
    write_text(output / "provenance.json", json.dumps(origin, indent=2) + "\n")
    write_text(output / "data.sha256", checksums)
    record = f"# sayso {version('sayso')}\n{dump_config(experiment)}"
    sections.append(f"<details><summary>sayso {version('sayso')}, seed {experiment.seed}: the whole config</summary>")
    sections.append(f"<pre>{escape(record)}</pre></details>")
    write_text(output / "config.yaml", record)
    write_text(output / "trials.jsonl", "".join(line for result in results for line in _trial_lines(result)))
    head = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(experiment.title)}</title>'
    write_text(output / "report.html", "\n".join([head, f"<style>{_STYLE}</style>", *sections, "</html>"]))


def _claim_row(verdict: Verdict) -> list[Cell]:
    found: list[Cell] = [verdict.outcome, verdict.deciding, verdict.advantage, verdict.detectable, verdict.wins]
    return [verdict.claim, "; ".join(verdict.tasks), *found, str(verdict.trials), str(verdict.needed or "")]


def _task_row(experiment: Experiment, result: TaskResult) -> list[Cell]:
    trials = result.test.trials
    right, listed, oov = (int(kind.sum()) for kind in result.test.outcomes)
    counts = result.entries, len(result.dev.trials), len(trials), listed, oov
    variety = len({trial.reference for trial in trials}), len({trial.speaker for trial in trials})
    method = "speaker and word" if has_many_speakers(trials) else "word alone: too few speakers"
    description = experiment.tasks[result.name].description
    return [result.name, *map(str, counts), 100 * right / max(listed, 1), *map(str, variety), method, description]


def _results_table(
    experiment: Experiment, table: Table, results: Sequence[TaskResult]
) -> tuple[list[str], list[list[Cell]]]:
    def rank(row: str) -> float:
        return float(-sign(table.metrics[0]) * np.nansum([r.estimate(row, table.metrics[0]).value for r in results]))

    names = table.rows or sorted(experiment.measures, key=rank)
    header, rows = ["measure", "metric", "published", *experiment.tasks], list[list[Cell]]()
    for metric in table.metrics:
        for name in names:
            published = experiment.measures[name].published.get(metric, math.nan)
            rows.append([name, METRIC_NAMES[metric], published, *(result.estimate(name, metric) for result in results)])
    return header, rows


def _tuned_options(experiment: Experiment, results: Sequence[TaskResult]) -> list[list[Cell]]:
    rows = list[list[Cell]]()
    for name, row in experiment.measures.items():
        shown = [metric for table in experiment.tables if name in (table.rows or [name]) for metric in table.metrics]
        for goal in dict.fromkeys(map(goal_of, ["eer", *shown])) if len(row.grid()) > 1 else ():
            cells = (_chosen(row, result.tuned(name, goal).options) for result in results)
            rows.append([name, METRIC_NAMES[goal], *cells])
    return rows


def _chosen(row: Row, options: Options) -> str:
    """The tuned options as text. A value at the edge of its grid is marked, since a better one may lie beyond."""
    parts = []
    for key in (key for key, given in row.options.items() if isinstance(given, list)):
        value = getattr(options, key)
        tried = {getattr(point, key) for point in row.grid()}
        is_range = len(tried) >= _FEWEST_FOR_AN_EDGE and all(isinstance(one, int | float) for one in tried)
        is_edge = is_range and value in (min(tried), max(tried)) and value not in _NATURAL_BOUNDS
        parts.append(f"{key} {value}" + " (edge)" * is_edge)
    return ", ".join(parts)


def _trial_lines(result: TaskResult) -> list[str]:
    lines = []
    for label, part in (("dev", result.dev), ("test", result.test)):
        tuned = {row: part.scores[row][result.tuned(row).point].tolist() for row in part.scores}
        for index, (trial, origin) in enumerate(zip(part.trials, part.origins, strict=True)):
            said = origin.utterance
            line = {
                "task": result.name,
                "part": label,
                "list": origin.list_number,
                "audio": str(said.audio),
                "start": said.start,
                "end": said.end,
                "speaker": said.speaker,
                "text": said.text,
                "hypothesis": trial.hypothesis,
                "listed": trial.outcome.is_in_vocabulary,
                "right": trial.is_correct,
                "altered": origin.altered,
                "scores": {row: scores[index] for row, scores in tuned.items() if trial.hypothesis},
            }
            lines.append(json.dumps(line) + "\n")
    return lines
