from pathlib import Path
from typing import Any

import click

from asr.cli.common import PATH, collect_garbage_often, list_options, note, threshold_option
from asr.errors import SaysoError, missing_extra


@click.command("serve")
@list_options
@threshold_option
@click.option("--wake", metavar="PHRASE", help="Also detect this wake phrase.")
@click.option("--uri", default="tcp://127.0.0.1:10300", show_default=True, help="Where to listen.")
@click.option("--fallback", metavar="URI", help="A Wyoming recognizer that gets the audio that is rejected.")
@click.option("--home-assistant", metavar="URL", help="Listen for what its Assist understands.")
@click.option("--no-stock-sentences", is_flag=True, help="With --home-assistant: only your own, and its triggers.")
@click.option("--token-file", type=PATH, metavar="FILE", help="Holds Home Assistant's token. Default: $HASS_TOKEN.")
def command(
    words: Path | None,
    grammar: tuple[Path, ...],
    wake: str | None,
    uri: str,
    fallback: str | None,
    home_assistant: str | None,
    no_stock_sentences: bool,
    token_file: Path | None,
    **settings: Any,
) -> None:
    """Serve speech to text and a wake phrase over Wyoming, Home Assistant's protocol.

    A rejection is an empty transcript. Wyoming has no authentication, so by default this listens on loopback.

    \b
    Example:
      sayso serve --grammar sentences.yaml --fallback tcp://127.0.0.1:10301
    """
    import asyncio
    import logging

    from asr.grammar.kinds import is_templates

    try:
        from asr.serving.home.connection import HomeAssistant
        from asr.serving.protocol import host_and_port
        from asr.serving.sentences import Sentences, Sources
        from asr.serving.server import Server
    except ImportError:
        raise missing_extra("serving", "serve", "wyoming hassil home-assistant-intents websockets") from None

    if home_assistant and (words or not all(map(is_templates, grammar))):
        raise SaysoError("with --home-assistant, sentences of your own are templates: give --grammar FILE.yaml")
    if not home_assistant and bool(words) == bool(grammar):
        raise SaysoError("give either --words FILE or --grammar FILE, or --home-assistant URL")
    if no_stock_sentences and not home_assistant:
        raise SaysoError("--no-stock-sentences goes with --home-assistant")
    if home_assistant and not settings["judge"]:
        settings["judge"] = "tags"  # Assist acts on the meaning
    address, other = host_and_port(uri, "--uri"), host_and_port(fallback, "--fallback") if fallback else None
    if other == address:
        raise SaysoError("--fallback must be another service than this one")
    home = HomeAssistant(home_assistant, token_file) if home_assistant else None

    class Printer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            note(record.getMessage())

    logging.getLogger("sayso").addHandler(Printer())
    logging.getLogger("sayso").setLevel(logging.INFO)
    collect_garbage_often()
    sources = Sources(words, grammar, home, not no_stock_sentences)
    asyncio.run(Server(Sentences(sources, wake, settings), other).run(*address))
