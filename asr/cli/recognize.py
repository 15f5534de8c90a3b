import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from asr import limits
from asr.cli.common import PATH, json_option, list_options, open_for_list, result_line, threshold_option
from asr.errors import AudioError
from asr.results import shifted

if TYPE_CHECKING:
    from asr.corpora.utterance import Utterance
    from asr.decoding.decoder import Decoder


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
    from asr.config import load_config
    from asr.corpora.inputs import expand_inputs
    from asr.decoding.decoder import checked_measures
    from asr.decoding.opening import open_decoder
    from asr.jobs.executors import map_shared
    from confidence import Options

    names = checked_measures(measures)
    options = load_config(Options, config) if config else None
    utterances = expand_inputs(inputs)
    decoder = open_for_list(open_decoder, **settings)
    any_failed = False
    task = partial(_line, decoder, as_json, {"alternatives": nbest, "measures": names, "options": options})
    for text, failed in map_shared(task, utterances, jobs):
        click.echo(text, err=failed and not as_json)
        any_failed |= failed
    sys.exit(int(any_failed))


def _line(decoder: "Decoder", as_json: bool, wanted: dict[str, Any], utterance: "Utterance") -> tuple[str, bool]:
    """What to print, and whether it is an error."""
    try:
        result = shifted(decoder.recognize(utterance.samples(decoder.sample_rate), **wanted), utterance.start)
    except AudioError as error:
        return result_line(str(utterance.audio), error, as_json), True
    return result_line(str(utterance.audio), result, as_json, utterance.name), False
