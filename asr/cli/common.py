"""Options and output that several commands share."""

import gc
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from asr import resources
from asr.engines.registry import ENGINES
from asr.errors import GrammarError, SaysoError
from asr.results import Result, Word, most_doubtful

if TYPE_CHECKING:
    from asr.decoding.decoder import Decoder
    from asr.recognizer import Recognizer

_Opened = TypeVar("_Opened", "Recognizer", "Decoder")

PATH = click.Path(path_type=Path)
ENGINE = click.Choice(list(ENGINES))
PLUGINS = "sayso.plugins"  # their key in click's context
_MOST_NOTICES = 10
_COLLECT_EVERY = 2000  # objects

model_option = click.option("--model", type=PATH, metavar="DIR", help="A model folder. Default: the bundled English.")
lexicon_option = click.option("--lexicon", type=PATH, metavar="FILE", help="Pronunciations: `word PHONE PHONE ...`.")
force_option = click.option("--force", is_flag=True, help="Replace a model that is already at --output.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object for each utterance.")
threshold_option = click.option("--threshold", type=float, metavar="P", help="The least confidence to accept.")
grammar_option = click.option(
    "--grammar",
    type=PATH,
    multiple=True,
    metavar="FILE",
    help="JSGF, SRGS, sentences.ini, builtin:TYPE, or Home Assistant's templates, of which several are merged.",
)
engine_option = click.option(
    "--engine",
    type=ENGINE,
    help="large hears best, and needs a download; gmm uses no network. Default: hybrid, if the model has one.",
)


def decide_by_option(command: Callable[..., None]) -> Callable[..., None]:
    """`--decide-by`, and `--plugin`, whose files are loaded at once."""
    help_text = "The measure that gives the confidence. Default: the fusion."
    decide_by = click.option("--decide-by", default="fusion", metavar="NAME", help=help_text)
    plugin = click.option(
        "--plugin",
        multiple=True,
        type=PATH,
        metavar="FILE.py",
        expose_value=False,
        callback=_load_plugins,
        help="Run this file, which registers measures of your own.",
    )
    return decide_by(plugin(command))


def _load_plugins(context: click.Context, _: click.Parameter, paths: tuple[Path, ...]) -> None:
    if paths:
        from asr.plugins import Plugin, load_plugins

        context.meta[PLUGINS] = tuple(map(Plugin.read, paths))
        load_plugins(context.meta[PLUGINS])


def list_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options that `open_for_list` takes."""
    words = click.option("--words", type=PATH, metavar="FILE", help="A list: one word or phrase on each line.")
    judge = click.option(
        "--judge",
        type=click.Choice(["words", "tags"]),
        help="What the confidence is about: the exact words, or the grammar's tags. Default: words, but for builtin:.",
    )
    return words(grammar_option(model_option(lexicon_option(engine_option(decide_by_option(judge(command)))))))


def open_for_list(
    opener: Callable[..., _Opened], words: Path | None, grammar: Sequence[Path], **settings: Any
) -> _Opened:
    """A recognizer or decoder for a command's options.

    `opener` is `Recognizer` or `open_decoder`. Its notices are printed.
    """
    if bool(words) == bool(grammar):
        raise SaysoError("give either --words FILE or --grammar FILE")
    from asr.grammar.kinds import name_of_grammar
    from asr.grammar.list_file import read_word_list

    announce_compiling()
    entries = read_word_list(words) if words else None
    try:
        opened = opener(entries, grammar=grammar or None, **settings)
    except GrammarError as error:
        names_a_file = any(str(path) in str(error) for path in (*grammar, settings.get("lexicon")) if path)
        raise error if names_a_file else GrammarError(f"{words or name_of_grammar(grammar)}: {error}") from None
    note_some(opened.notices)
    return opened


def note_some(notices: Sequence[str]) -> None:
    for notice in notices[:_MOST_NOTICES]:
        note(notice)
    if len(notices) > _MOST_NOTICES:
        note(f"and {len(notices) - _MOST_NOTICES} more such notices")


def check_new_model(output: Path, original: Path | None, force: bool) -> None:
    from asr.acoustic.storage import check_destination

    if output.resolve() == (original or resources.ENGLISH_MODEL).resolve():
        raise SaysoError(f"{output}: the original model is never changed; choose another --output")
    check_destination(output, force)


def announce_compiling() -> None:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _: Any) -> None:
            if not self.announced:
                self.announced = True
                note("compiling for this machine; later runs start quickly")

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Announcer())


def note(message: str) -> None:
    click.echo(f"sayso: {printable(message)}", err=True)


def printable(text: str) -> str:
    """The text with its control characters escaped. Users' text must not steer the terminal."""
    return "".join(c if c >= " " and not "\x7f" <= c <= "\x9f" or c == "\n" else repr(c)[1:-1] for c in text)


def result_line(audio: str, result: Result | SaysoError, as_json: bool, label: str | None = None, **more: Any) -> str:
    """`more` are further fields of the JSON."""
    if as_json:
        fields = {"error": str(result)} if isinstance(result, SaysoError) else vars(result)
        return json.dumps({"audio": audio, **fields, **more}, default=vars)
    if isinstance(result, SaysoError):
        return printable(f"{label or audio}  error: {str(result).removeprefix(f'{audio}: ')}")
    if result.accepted:
        verdict = f"{result.text}  ({result.confidence:.2f})" + "".join(f"  {{{tag}}}" for tag in result.tags)
    else:
        nearest = f"; nearest: {result.hypothesis}, {result.confidence:.2f}" if result.hypothesis else ""
        verdict = f"rejected ({result.reason}{nearest}{_doubt(result.words)})"
    lines = [f"{label or audio}  {verdict}"]
    lines += (
        f"    {rank}. {other.text}  ({other.confidence:.2f})" for rank, other in enumerate(result.alternatives, 1)
    )
    lines += (f"    {name} {value:.4f}" for name, value in result.measures.items())
    return printable("\n".join(lines))


def _doubt(words: Sequence[Word]) -> str:
    if not (word := most_doubtful(words)):
        return ""
    return f'; "{word.text}" may have been "{word.rival}"' if word.rival else f'; "{word.text}" may not have been said'


def collect_garbage_often() -> None:
    """Make the garbage collector run often.

    For commands that run for days. The others collect seldom, to start quickly.
    """
    gc.set_threshold(_COLLECT_EVERY)
