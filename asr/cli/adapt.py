from pathlib import Path

import click

from asr.cli.common import PATH, announce_compiling, check_new_model, force_option, lexicon_option, model_option, note


@click.command("adapt")
@click.argument("corpora", nargs=-1, required=True, type=PATH, metavar="CORPUS...")
@click.option("--output", required=True, type=PATH, metavar="DIR", help="Where the adapted model goes.")
@model_option
@lexicon_option
@force_option
def command(corpora: tuple[Path, ...], output: Path, model: Path | None, lexicon: Path | None, force: bool) -> None:
    """Adapt a model to one speaker or room from a few transcribed clips.

    \b
    Example:
      sayso adapt my-clips.jsonl --output my-voice
    """
    from asr.acoustic.storage import save_model
    from asr.corpora.reading import read_corpora
    from asr.decoding.opening import open_lexicon, open_model
    from asr.training.gmm.adaptation import adapt

    check_new_model(output, model, force)
    announce_compiling()
    original = open_model(model)
    overrides = open_lexicon(lexicon, original)
    adapted, problems = adapt(original, read_corpora(corpora), overrides)
    for problem in problems:
        note(f"skipped {problem}")
    save_model(adapted, output, force)
    note(f"saved; use it with --model {output}")
