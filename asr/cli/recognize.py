import sys
from pathlib import Path
from typing import Any

import click

from asr import limits
from asr.cli.common import PATH, json_option, list_options, open_recognizer, result_line, threshold_option
from asr.errors import AudioError, SaysoError


@click.command("recognize")
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="AUDIO|FOLDER|MANIFEST...")
@list_options
@threshold_option
@click.option("--nbest", type=click.IntRange(0, limits.ALTERNATIVES), default=0, help="List the N best entries.")
@click.option("--measures", default="", metavar="all|NAME,...", help="Add raw confidence measures.")
@click.option("--config", type=PATH, metavar="FILE", help="The measures' options, as YAML.")
@click.option("--jobs", type=click.IntRange(1, 256), default=1, help="How many cores to use.")
@json_option
def command(
    inputs: tuple[Path, ...], nbest: int, measures: str, config: Path | None, jobs: int, as_json: bool, **settings: Any
) -> None:
    """Say which entry each recording holds, or reject it.

    \b
    Example:
      sayso recognize --words commands.txt --json recordings/
    """
    from asr.batch import expand_inputs, map_files
    from asr.config import load_config
    from confidence import Options
    from confidence.measures import measure_names

    try:
        names = measure_names(measures)
    except ValueError as cause:
        raise SaysoError(str(cause)) from None
    options, files = load_config(Options, config) if config else None, expand_inputs(inputs)
    recognizer = open_recognizer(**settings)

    def line(path: Path) -> tuple[str, bool]:
        try:
            result = recognizer.recognize(path, nbest=nbest, measures=names, options=options)
        except AudioError as error:
            return result_line(str(path), error, as_json), True
        return result_line(str(path), result, as_json), False

    any_failed = False
    for text, failed in map_files(line, files, jobs):
        click.echo(text, err=failed and not as_json)
        any_failed |= failed
    sys.exit(int(any_failed))
