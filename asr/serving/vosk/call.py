"""One client's messages. A `config` gets no reply, and every other message exactly one."""

import asyncio
import json
from contextlib import suppress
from typing import Any

from websockets.asyncio.server import ServerConnection

from asr import limits
from asr.recognizer import Stream, recognizer_of
from asr.results import Event
from asr.serving.sentences import Loaded, Sentences
from asr.serving.sharing import Refusal, Seat
from asr.serving.vosk.config import Config
from asr.serving.vosk.replies import Reply, as_message, final_reply, partial_reply

_SAMPLE_BYTES = 2


class Call:
    """One connection's state. Its stream opens with the first audio, and again after a `config`."""

    def __init__(self, socket: ServerConnection, seat: Seat, sentences: Sentences) -> None:
        self._socket = socket
        self._seat = seat
        self._sentences = sentences
        self._config = Config()
        self._stream: Stream | None = None
        self._opened_with: Loaded | None = None
        self._guess: str | None = None

    async def serve(self) -> None:
        while True:
            async with self._seat.waiting():
                message = await self._socket.recv()
            if isinstance(message, bytes):
                await send(self._socket, await self._hear(message))
            elif "config" in (command := _command(message)):
                self._configure(command["config"])
            else:
                await send(self._socket, await self._finish())
                if "eof" in command:
                    return

    def _configure(self, given: Any) -> None:
        config = self._config.updated(given)
        if config != self._config:
            self._config, self._stream = config, None

    async def _hear(self, audio: bytes) -> Reply:
        stream = await self._current_stream()
        seconds = len(audio) / _SAMPLE_BYTES / self._config.sample_rate
        self._seat.may_idle = True  # a call sends nothing between its questions
        await self._seat.hold(seconds, len(audio))
        results = await self._seat.compute(seconds, lambda: stream.feed(audio))
        self._seat.end_request()
        if not results:
            return partial_reply(self._guess)
        self._guess = None
        return final_reply(results, self._config)

    async def _finish(self) -> Reply:
        self._guess = None
        return final_reply(await self._seat.compute(0.0, self._stream.finish) if self._stream else [], self._config)

    async def _current_stream(self) -> Stream:
        """A call that uses the server's sentences follows their changes."""
        loaded, config = await self._sentences.loaded(), self._config
        if not (config.has_sentences or self._sentences.has_own):
            raise Refusal(
                "this server has no list or grammar of its own; send a phrase_list, list or grammar in config"
            )
        if not self._stream:
            self._stream = await self._seat.compile(lambda: self._open(loaded))
        elif loaded is not self._opened_with and not config.has_sentences:
            self._stream.recognizer = recognizer_of(config.decoder(loaded.commands))
        self._opened_with = loaded
        return self._stream

    def _open(self, loaded: Loaded) -> Stream:
        config = self._config
        return recognizer_of(config.decoder(loaded.commands)).stream(
            config.sample_rate,
            wake=self._sentences.wake or None,
            on_event=self._note if config.guesses else None,
            nbest=config.max_alternatives,
        )

    def _note(self, event: Event) -> None:
        if event.kind == "partial":
            self._guess = event.text


async def send(socket: ServerConnection, reply: Reply) -> None:
    try:
        await asyncio.wait_for(socket.send(as_message(reply)), limits.WRITE_SECONDS)
    except TimeoutError:
        socket.transport.abort()
        raise Refusal(f"nothing was read for {limits.WRITE_SECONDS} s") from None


def _command(message: str) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        command = json.loads(message)
        if isinstance(command, dict) and not command.keys().isdisjoint(("config", "eof", "reset")):
            return command
    raise Refusal("a text message must be JSON with config, eof or reset; audio goes in binary messages")
