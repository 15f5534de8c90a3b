import sys
from pathlib import Path

import click

from asr.cli.common import PATH, printable

_SAMPLES = 10


@click.command("grammar")
@click.argument("files", type=PATH, nargs=-1, required=True, metavar="FILE...")
@click.option("--accepts", metavar="TEXT", help="Exit with 0 if the grammar accepts this sentence, and with 1 if not.")
def command(files: tuple[Path, ...], accepts: str | None) -> None:
    """Check a grammar (JSGF, SRGS, sentences.ini or sentence templates), and show sentences that it accepts.

    \b
    Example:
      sayso grammar menu.jsgf --accepts "billing please"
    """
    from asr.grammar.kinds import grammar_graph, name_of_grammar
    from asr.grammar.sentences import match, sample_sentences

    graph = grammar_graph(files)
    if accepts is None:
        samples = sample_sentences(graph, _SAMPLES) if graph.words else []
        summary = f"{name_of_grammar(files)}: {len(graph.words)} words, {len(graph.word)} arcs. "
        click.echo(
            printable("\n  ".join([summary + ("It accepts, for example:" if samples else "No samples."), *samples]))
        )
    elif (arcs := match(graph, accepts)) is None:
        click.echo("not accepted")
        sys.exit(1)
    else:
        click.echo(printable("accepted" + "".join(f"  {{{tag}}}" for tag in graph.tags(arcs))))
