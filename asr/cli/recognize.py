import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from asr import limits
from asr.cli.common import PATH, PLUGINS, json_option, list_options, open_for_list, result_line, threshold_option
from asr.errors import AudioError
from asr.results import shifted

if TYPE_CHECKING:
    from asr.corpora.utterance import Utterance
    from asr.decoding.decoder import Decoder
    from asr.plugins import Plugin


@click.command("recognize")
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="AUDIO|CORPUS...")
@list_options
@threshold_option
@click.option("--nbest", type=click.IntRange(0, limits.ALTERNATIVES), default=0, help="List the N best entries.")
@click.option("--measures", default="", metavar="all|NAME,...", help="Add raw confidence measures.")
@click.option("--config", type=PATH, metavar="FILE", help="The measures' options, as YAML.")
@click.option("--jobs", type=click.IntRange(1, 256), default=1, help="How many cores to use.")
@click.option("--arrays", type=PATH, metavar="DIR", help="Save what the measures see, as an .npz for each recording.")
@json_option
def command(
    inputs: tuple[Path, ...],
    nbest: int,
    measures: str,
    config: Path | None,
    jobs: int,
    arrays: Path | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Say which entry each recording holds, or reject it.

    \b
    Example:
      sayso recognize --words commands.txt --json recordings/
    """
    from asr.config import load_config
    from asr.corpora.reading import read_recordings
    from asr.decoding.arrays import array_paths, save_phones
    from asr.decoding.decoder import checked_measures
    from asr.decoding.opening import open_decoder
    from confidence import Options

    names = checked_measures(measures)
    options = load_config(Options, config) if config else None
    utterances = read_recordings(inputs)
    decoder = open_for_list(open_decoder, **settings)
    paths: Sequence[Path | None] = [None] * len(utterances)
    if arrays:
        save_phones(decoder.engine.acoustics.phones.names, arrays)
        paths = array_paths(arrays, [utterance.audio for utterance in utterances])
    plugins = click.get_current_context().meta.get(PLUGINS, ())
    task = partial(_line, decoder, plugins, as_json, {"alternatives": nbest, "measures": names, "options": options})
    any_failed = False
    for text, failed in _mapped(task, list(zip(utterances, paths, strict=True)), jobs):
        click.echo(text, err=failed and not as_json)
        any_failed |= failed
    sys.exit(int(any_failed))


def _mapped(task: Callable[[Any], tuple[str, bool]], items: list[Any], jobs: int) -> Iterator[tuple[str, bool]]:
    if jobs == 1:
        return map(task, items)
    from asr.jobs.executors import map_shared  # a short run would notice its imports

    return map_shared(task, items, jobs)


def _line(
    decoder: "Decoder",
    plugins: "tuple[Plugin, ...]",
    as_json: bool,
    wanted: dict[str, Any],
    job: "tuple[Utterance, Path | None]",
) -> tuple[str, bool]:
    """What to print, and whether it is an error. The job is a recording, and where its arrays go."""
    from asr.decoding.arrays import save_arrays
    from asr.plugins import load_plugins

    load_plugins(plugins)  # a worker that was not forked lacks them
    utterance, arrays = job
    try:
        result, evidence = decoder.recognize_with_evidence(utterance.samples(decoder.sample_rate), **wanted)
    except AudioError as error:
        return result_line(str(utterance.audio), error, as_json), True
    if arrays and evidence:
        save_arrays(evidence, arrays)
    more = {"arrays": evidence and str(arrays)} if arrays else {}
    return result_line(str(utterance.audio), shifted(result, utterance.start), as_json, utterance.name, **more), False
