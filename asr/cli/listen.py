import contextlib
import json
import os
import sys
from functools import partial
from pathlib import Path
from typing import Any, cast

import click

from asr import resources
from asr.cli.common import (
    PATH,
    collect_garbage_often,
    json_option,
    list_options,
    note,
    note_some,
    open_for_list,
    printable,
    result_line,
    threshold_option,
)
from asr.errors import AudioError, SaysoError
from asr.results import Event, Result


@click.command("listen")
@click.argument("source", required=False, type=PATH, metavar="[AUDIO | -]")
@list_options
@threshold_option
@click.option(
    "--rate", type=int, metavar="HZ", help="Of raw 16-bit mono samples on standard input, or of the microphone."
)
@click.option(
    "--pause",
    type=float,
    metavar="SECONDS",
    help="The silence that ends an utterance. Default: as the grammar suggests.",
)
@click.option("--device", metavar="NAME", help="The microphone: a part of its name, or its number.")
@click.option("--spot", is_flag=True, help="Find the entries inside running speech.")
@click.option("--wake", multiple=True, metavar="PHRASE", help="A command counts only just after one of these phrases.")
@click.option("--no-input-timeout", type=float, metavar="SECONDS", help="Give `no_speech` after so long without any.")
@click.option("--events", is_flag=True, help="Also print `wake`, `speech`, `partial` and `sleep` as they happen.")
@click.option("--nbest", type=int, default=0, metavar="N", help="List the N best entries.")
@click.option("--encoding", type=click.Choice(["mulaw", "alaw"]), help="Standard input has telephone bytes, at 8 kHz.")
@json_option
def command(
    source: Path | None,
    rate: int | None,
    pause: float | None,
    device: str | None,
    spot: bool,
    wake: tuple[str, ...],
    no_input_timeout: float | None,
    events: bool,
    nbest: int,
    encoding: str | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Find and recognize utterances in live audio or a long recording.

    With no source, listens to the microphone until Ctrl-C.

    \b
    Example:
      arecord -f S16_LE -r 16000 -t raw | sayso listen --words commands.txt - --rate 16000
    """
    from asr.audio import live
    from asr.audio.telephone import TELEPHONE_RATE
    from asr.recognizer import Recognizer

    if device is not None and source is not None:
        raise SaysoError("--device chooses a microphone, so give no other source")
    if encoding and source is None:
        raise SaysoError("--encoding is that of raw bytes, so give a file of them, or - for standard input")
    if str(source) == "-":
        opened = live.piped(cast(Any, sys.stdin.buffer), rate or (TELEPHONE_RATE if encoding else None))
    elif source and encoding:
        opened = live.raw_recording(source, rate or TELEPHONE_RATE)
    else:
        opened = live.recording(source) if source else live.microphone(rate, device)

    def show(results: list[Result]) -> None:
        for result in results:
            click.echo(
                result_line(str(source or "microphone"), result, as_json, f"{result.start:.2f}-{result.end:.2f} s")
            )

    def show_event(event: Event) -> None:
        line = f"{event.time:.2f} s  {event.kind}  {event.text or ''}".rstrip()
        click.echo(json.dumps(vars(event)) if as_json else printable(line))

    recognizer = open_for_list(Recognizer, **settings)
    open_stream = partial(
        recognizer.stream, pause=pause, no_input_timeout=no_input_timeout, spot=spot, wake=wake or None, nbest=nbest
    )
    rehearsal = open_stream()
    note_some(rehearsal.notices)
    if source is None:
        # A first run compiles for seconds, which must be over before anyone is told to speak.
        recognizer.recognize(resources.REHEARSAL)
        rehearsal.feed(resources.REHEARSAL.read_bytes() + bytes(resources.REHEARSAL.stat().st_size))
    collect_garbage_often()
    try:
        with opened as (sample_rate, chunks):
            stream = open_stream(sample_rate, on_event=show_event if events else None, encoding=encoding)
            if source is None:
                note("listening; Ctrl-C stops")
            with contextlib.suppress(KeyboardInterrupt):
                for chunk in chunks:
                    show(stream.feed(chunk))
            show(stream.finish())
    except BrokenPipeError:
        # The reader has gone. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except AudioError as error:
        if source is None or str(source) == "-":
            raise
        click.echo(result_line(str(source), error, as_json), err=not as_json)
        sys.exit(1)
