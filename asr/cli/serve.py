from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from asr.cli.common import PATH, collect_garbage_often, list_options, note, threshold_option
from asr.errors import SaysoError, missing_extra


@click.command("serve")
@list_options
@threshold_option
@click.option("--wake", multiple=True, metavar="PHRASE", help="Also detect this wake phrase.")
@click.option(
    "--uri",
    "uris",
    multiple=True,
    default=["tcp://127.0.0.1:10300"],
    show_default=True,
    help="Where to listen: tcp:// for Wyoming, ws:// for Vosk's protocol and the page.",
)
@click.option("--allow-origin", "origins", multiple=True, metavar="ORIGIN", help="Let that site's pages connect.")
@click.option("--fallback", metavar="URI", help="A Wyoming recognizer that gets the audio that is rejected.")
@click.option("--home-assistant", metavar="URL", help="Listen for what its Assist understands.")
@click.option("--no-stock-sentences", is_flag=True, help="With --home-assistant: only your own, and its triggers.")
@click.option("--token-file", type=PATH, metavar="FILE", help="Holds Home Assistant's token. Default: $HASS_TOKEN.")
def command(**options: Any) -> None:
    """Serve speech to text: to Home Assistant over Wyoming, or to telephone systems and browsers over Vosk's protocol.

    A rejection is an empty text. Neither protocol has authentication, so by default this listens on loopback.

    \b
    Example:
      sayso serve --grammar sentences.yaml --fallback tcp://127.0.0.1:10301
      sayso serve --words menu.txt --uri ws://127.0.0.1:2700
    """
    serve(**options)


def serve(
    uris: Sequence[str],
    words: Path | None = None,
    grammar: tuple[Path, ...] = (),
    wake: tuple[str, ...] = (),
    origins: Sequence[str] = (),
    fallback: str | None = None,
    home_assistant: str | None = None,
    no_stock_sentences: bool = False,
    token_file: Path | None = None,
    show_page: Callable[[str], object] | None = None,
    **settings: Any,
) -> None:
    import asyncio

    from asr.grammar.kinds import is_templates

    try:
        from asr.serving.addresses import VOSK, WYOMING, Address
        from asr.serving.home.connection import HomeAssistant
        from asr.serving.sentences import Sentences, Sources
        from asr.serving.server import Server
    except ImportError:
        raise missing_extra("serving", "serve", "wyoming hassil home-assistant-intents websockets") from None

    addresses = [Address.parse(uri, "--uri", WYOMING, VOSK) for uri in uris]
    other = Address.parse(fallback, "--fallback", WYOMING) if fallback else None
    has_wyoming = any(address.scheme == WYOMING for address in addresses)
    if home_assistant and (words or not all(map(is_templates, grammar))):
        raise SaysoError("with --home-assistant, sentences of your own are templates: give --grammar FILE.yaml")
    if (words and grammar) or (has_wyoming and not (words or grammar or home_assistant)):
        raise SaysoError("give either --words FILE or --grammar FILE, or --home-assistant URL")
    if no_stock_sentences and not home_assistant:
        raise SaysoError("--no-stock-sentences goes with --home-assistant")
    if other and (other in addresses or not has_wyoming):
        raise SaysoError("--fallback must be another service than this one, and serves only Wyoming's clients")
    if home_assistant and not settings["judge"]:
        settings["judge"] = "tags"  # Assist acts on the meaning
    home = HomeAssistant(home_assistant, token_file) if home_assistant else None

    _print_the_log()
    collect_garbage_often()
    sentences = Sentences(Sources(words, grammar, home, not no_stock_sentences), wake, settings)
    asyncio.run(Server(sentences, other, origins, show_page).run(addresses))


def _print_the_log() -> None:
    import logging

    class Printer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            note(record.getMessage())

    logging.getLogger("sayso").addHandler(Printer())
    logging.getLogger("sayso").setLevel(logging.INFO)
