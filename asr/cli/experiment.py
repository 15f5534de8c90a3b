from pathlib import Path

import click

from asr import resources
from asr.cli.common import PATH, printable


@click.command("experiment")
@click.argument("config", type=PATH)
@click.option("--output", required=True, type=PATH, metavar="DIR", help="Gets report.html, tables, figures and scores.")
@click.option("--data", type=PATH, metavar="DIR", help="The folder that the config's paths start from.")
@click.option("--work", type=PATH, metavar="DIR", help="The cache, which experiments may share. Default: OUTPUT/cache.")
@click.option("--jobs", type=click.IntRange(1, 256), help="How many cores to use. Default: all.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
def command(
    config: Path, output: Path, data: Path | None, work: Path | None, jobs: int | None, scheduler: str | None
) -> None:
    """Train, decode, tune measures on dev, and report on test.

    CONFIG is a YAML file, or a bundled one: tiny, an4, entropy, priors, state-llr, non-target, phone-confidence or
    all-measures.

    \b
    Example:
      sayso experiment tiny --output results
    """
    from asr.cli.progress import terminal_progress
    from asr.experiments.config import load_experiment
    from asr.experiments.report import write_report
    from asr.experiments.runner import run_experiment
    from asr.jobs.workspace import open_workspace

    experiment = load_experiment(resources.config_path(config), data)
    cache = work or output / "cache"
    with terminal_progress() as progress, open_workspace(cache, progress, jobs, scheduler) as workspace:
        findings = run_experiment(experiment, workspace)
    write_report(experiment, findings, output)
    for verdict in findings.verdicts:
        click.echo(printable(f"{', '.join(verdict.tasks)}: {verdict.claim}: {verdict.outcome}"))
    click.echo(f"The report is {output / 'report.html'}")
