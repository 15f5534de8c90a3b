"""Options and output that several commands share."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from asr import resources
from asr.errors import SaysoError
from asr.results import Result

if TYPE_CHECKING:
    from asr.acoustic.model import Model
    from asr.lexicon.dictionary import Dictionary
    from asr.recognizer import Recognizer

PATH = click.Path(path_type=Path)
_MOST_NOTICES = 10

model_option = click.option("--model", type=PATH, metavar="DIR", help="A model folder. Default: the bundled English.")
lexicon_option = click.option("--lexicon", type=PATH, metavar="FILE", help="Pronunciations: `word PHONE PHONE ...`.")
force_option = click.option("--force", is_flag=True, help="Replace a model that is already at --output.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object for each utterance.")
threshold_option = click.option("--threshold", type=float, metavar="P", help="The least confidence to accept.")


def list_options(command: Callable[..., None]) -> Callable[..., None]:
    """--words, --grammar, --model and --lexicon, which `open_recognizer` takes."""
    words = click.option("--words", type=PATH, metavar="FILE", help="A list: one word or phrase on each line.")
    grammar = click.option("--grammar", type=PATH, metavar="FILE", help="A JSGF or SRGS grammar.")
    return words(grammar(model_option(lexicon_option(command))))


def open_recognizer(words: Path | None, grammar: Path | None, **settings: Any) -> "Recognizer":
    if (words is None) == (grammar is None):
        raise SaysoError("give either --words FILE or --grammar FILE")
    from asr.errors import GrammarError
    from asr.grammar.word_list import read_word_list
    from asr.recognizer import Recognizer

    announce_compiling()
    entries = read_word_list(words) if words else None
    try:
        recognizer = Recognizer(entries, grammar=grammar, **settings)
    except GrammarError as error:
        names_a_file = any(str(path) in str(error) for path in (grammar, settings.get("lexicon")) if path)
        raise error if names_a_file else GrammarError(f"{words or grammar}: {error}") from None
    for notice in recognizer.notices[:_MOST_NOTICES]:
        note(notice)
    if len(recognizer.notices) > _MOST_NOTICES:
        note(f"and {len(recognizer.notices) - _MOST_NOTICES} more such notices")
    return recognizer


def open_model(folder: Path | None, lexicon: Path | None) -> "tuple[Model, Dictionary | None]":
    from asr.acoustic.storage import load_model
    from asr.lexicon.dictionary import read_dictionary
    from asr.lexicon.lexicon import in_phone_set

    announce_compiling()
    model = load_model(folder or resources.ENGLISH_MODEL)
    return model, in_phone_set(read_dictionary(lexicon), model.acoustics.phones.numbers) if lexicon else None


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
    """Users' text must not steer the terminal."""
    return "".join(c if c >= " " and not "\x7f" <= c <= "\x9f" or c == "\n" else repr(c)[1:-1] for c in text)


def result_line(audio: str, result: Result | SaysoError, as_json: bool, label: str | None = None) -> str:
    if as_json:
        fields = {"error": str(result)} if isinstance(result, SaysoError) else vars(result)
        return json.dumps({"audio": audio, **fields}, default=vars)
    if isinstance(result, SaysoError):
        return printable(f"{label or audio}  error: {str(result).removeprefix(f'{audio}: ')}")
    if result.accepted:
        verdict = f"{result.text}  ({result.confidence:.2f})" + "".join(f"  {{{tag}}}" for tag in result.tags)
    else:
        nearest = f"; nearest: {result.hypothesis}, {result.confidence:.2f}" if result.hypothesis else ""
        verdict = f"rejected ({result.reason}{nearest})"
    lines = [f"{label or audio}  {verdict}"]
    lines += (
        f"    {rank}. {other.text}  ({other.confidence:.2f})" for rank, other in enumerate(result.alternatives, 1)
    )
    lines += (f"    {name} {value:.4f}" for name, value in result.measures.items())
    return printable("\n".join(lines))
