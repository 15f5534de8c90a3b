import shlex
from pathlib import Path

import click

from asr import resources
from asr.cli.common import ENGINE, PATH, check_new_model, force_option, lexicon_option
from asr.engines.registry import HYBRID
from asr.errors import SaysoError


@click.command("train")
@click.argument("corpora", nargs=-1, required=True, type=PATH, metavar="CORPUS...")
@click.option("--output", required=True, type=PATH, metavar="DIR", help="Where the model goes.")
@lexicon_option
@click.option("--config", type=PATH, metavar="FILE", help="A YAML recipe, or a bundled one: english, tonal.")
@click.option("--engine", type=ENGINE, default=HYBRID, help="gmm trains no network; large adds a head.")
@click.option(
    "--calibrate", type=PATH, metavar="DIR", help="Keep this model's acoustics, and only fit its confidence anew."
)
@click.option("--jobs", type=click.IntRange(1, 256), help="How many cores to use. Default: all.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--work", type=PATH, metavar="DIR", help="Keep the cache here. Default: OUTPUT.work, removed at the end.")
@force_option
def command(
    corpora: tuple[Path, ...],
    output: Path,
    lexicon: Path | None,
    config: Path | None,
    engine: str,
    calibrate: Path | None,
    jobs: int | None,
    scheduler: str | None,
    work: Path | None,
    force: bool,
) -> None:
    """Train a model that recognizes and rejects.

    A corpus is a folder for each word, audio with text beside it, a manifest, or a LibriSpeech, Kaldi or Sphinx
    folder. A run that is stopped resumes with the same command.

    \b
    Example:
      sayso train recordings/ --output my-model
    """
    from asr.acoustic.storage import check_destination, load_model, save_model
    from asr.cli.progress import terminal_progress
    from asr.config import load_config
    from asr.corpora.reading import read_corpora
    from asr.jobs.workspace import open_workspace
    from asr.lexicon.dictionary_file import read_dictionary
    from asr.training.pipeline import recalibrate, skipped_report, train
    from asr.training.recipe import Recipe

    if calibrate and lexicon:
        raise SaysoError("--calibrate takes the model's own lexicon; leave --lexicon out")
    if calibrate:
        check_new_model(output, calibrate, force)
    else:
        check_destination(output, force)
    model = load_model(calibrate) if calibrate else None
    recipe = load_config(Recipe, resources.config_path(config)) if config else Recipe()
    dictionary, utterances = read_dictionary(lexicon) if lexicon else None, read_corpora(corpora)
    folder = work or output.resolve().with_name(output.resolve().name + ".work")
    if folder.resolve().is_relative_to(output.resolve()):
        raise SaysoError(f"{folder}: the cache cannot lie inside the model's folder; choose another --work")
    with terminal_progress() as progress:
        with open_workspace(folder, progress, jobs, scheduler, temporary=work is None) as workspace:
            if model:
                run = recalibrate(workspace, model, utterances, recipe, engine)
            else:
                run = train(workspace, utterances, dictionary, recipe, engine)
            save_model(run.model, output, force, run.notes())
        if run.skipped:
            progress.say(f"{skipped_report(run.skipped)}\nAll are listed in {output / 'training.txt'}.")
        progress.say(run.summary)
        progress.say(f"Next: sayso recognize --model {shlex.quote(str(output))} --words LIST.txt CLIP.wav")
