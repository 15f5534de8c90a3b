from pathlib import Path

import click

from asr.cli.common import PATH, announce_compiling, check_new_model, force_option, model_option, note


@click.command("enrol")
@click.argument("corpora", nargs=-1, required=True, type=PATH, metavar="CORPUS...")
@click.option("--output", required=True, type=PATH, metavar="DIR", help="Where the new model goes.")
@model_option
@force_option
def command(corpora: tuple[Path, ...], output: Path, model: Path | None, force: bool) -> None:
    """Teach a model words or phrases, in any language, from about three recordings of each.

    The new model also knows all that the old one knew.

    \b
    Example:
      sayso enrol my-words/ --output my-model
    """
    from asr.acoustic.storage import save_model
    from asr.corpora.reading import read_corpora
    from asr.decoding.opening import open_model
    from asr.training.enrolment.enrolling import enrol

    check_new_model(output, model, force)
    announce_compiling()
    enrolled, takes = enrol(open_model(model), read_corpora(corpora))
    save_model(enrolled, output, force)
    note("enrolled " + ", ".join(f"{word} ({count})" for word, count in takes.items()))
    note(f"saved; put them in a list or grammar, and use it with --model {output}")
