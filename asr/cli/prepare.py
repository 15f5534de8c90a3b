from pathlib import Path

import click

from asr.cli.common import PATH, printable
from asr.datasets.catalogue import DATASETS

_LISTING = "\n".join(f"  {name:18}{', '.join(own.makes) or 'more for train/noise'}" for name, own in DATASETS.items())


@click.command("prepare", epilog=f"\b\nNAME, and what it makes:\n{_LISTING}")
@click.argument("name", type=click.Choice(list(DATASETS)), metavar="NAME")
@click.option(
    "--from", "origin", metavar="FOLDER", help="Your own copy: a folder, an archive, or an archive's address."
)
@click.option("--output", required=True, type=PATH, metavar="SPEECH", help="The folder of corpora, which all share.")
@click.option("--force", is_flag=True, help="Replace tasks that are there already, with other content.")
def command(name: str, origin: str | None, output: Path, force: bool) -> None:
    """Make a public corpus into tasks for training and experiments.

    Without --from it is downloaded from its makers. A download that breaks off goes on with the same command.

    \b
    Example:
      sayso prepare an4 --output speech
    """
    from asr.cli.progress import terminal_progress
    from asr.datasets.preparing import prepare

    with terminal_progress() as progress:
        plan = prepare(DATASETS[name], origin, output, force, progress)
    for manifest, rows in plan.counts.items():
        click.echo(printable(f"{output / manifest}: {rows:,} recordings"))
