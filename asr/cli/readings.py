from pathlib import Path

import click

from asr.cli.common import PATH, lexicon_option, model_option, printable
from asr.engines.registry import GMM
from asr.errors import SaysoError


@click.command("readings")
@click.argument("texts", nargs=-1, metavar="[TEXT]...")
@click.option("--words", type=PATH, metavar="FILE", help="Show every entry of this list.")
@click.option("--grammar", type=PATH, multiple=True, metavar="FILE", help="Show every word of this grammar.")
@model_option
@lexicon_option
def command(
    texts: tuple[str, ...], words: Path | None, grammar: tuple[Path, ...], model: Path | None, lexicon: Path | None
) -> None:
    """Show how each entry will be heard: as which words, or as which phones.

    \b
    Example:
      sayso readings 'May 2, 1965' '$1.50'
    """
    from asr.decoding.opening import open_engine, open_lexicon, word_graph
    from asr.grammar.graph import GARBAGE
    from asr.grammar.list_file import read_word_list
    from asr.lexicon.context import as_typed, spoken_tokens
    from asr.lexicon.lexicon import Lexicon

    if not (texts or words or grammar):
        raise SaysoError("give some text, --words FILE or --grammar FILE")
    loaded = open_engine(model, GMM).model  # the quickest to load
    describe = Lexicon(loaded.units, loaded.dictionary, open_lexicon(lexicon, loaded)).describe
    entries = [*texts, *(read_word_list(words) if words else [])]
    for entry in word_graph(entries, None).entries.values() if entries else ():
        lines = (f"    {as_typed(token)}: {describe(token)}" for token in spoken_tokens(entry))
        click.echo(printable("\n".join([entry, *lines])))
    for token in word_graph(None, grammar).words if grammar else ():
        if token != GARBAGE:
            click.echo(printable(f"{as_typed(token)}: {describe(token)}"))
