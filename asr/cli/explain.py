import sys
from pathlib import Path
from typing import Any

import click

from asr.cli.common import PATH, list_options, open_for_list, result_line, threshold_option
from asr.errors import AudioError


@click.command("explain")
@click.argument("audio", type=PATH)
@list_options
@threshold_option
@click.option("--output", required=True, type=PATH, metavar="PICTURE", help="A .png, .svg or .pdf file.")
def command(audio: Path, output: Path, **settings: Any) -> None:
    """Draw why a clip was accepted or rejected.

    \b
    Example:
      sayso explain clip.wav --words commands.txt --output why.png
    """
    from asr.decoding.opening import open_decoder
    from asr.pictures.explanation import draw_explanation

    try:
        result = draw_explanation(open_for_list(open_decoder, **settings), audio, output)
    except AudioError as error:
        click.echo(result_line(str(audio), error, as_json=False), err=True)
        sys.exit(1)
    click.echo(result_line(str(audio), result, as_json=False))
