"""The listening socket, its clients, and a clean end."""

import asyncio
import ipaddress
import logging
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from wyoming.error import Error

from asr import limits
from asr.errors import SaysoError
from asr.jobs.executors import available_cores
from asr.serving.client import Client
from asr.serving.protocol import Connection
from asr.serving.sentences import Sentences
from asr.serving.sharing import Seats

_log = logging.getLogger("sayso")


class Server:
    """The Wyoming service."""

    def __init__(self, sentences: Sentences, fallback: tuple[str, int] | None) -> None:
        self._sentences = sentences
        self._fallback = fallback
        self._seats = Seats()
        self._clients: set[asyncio.Task[None]] = set()

    async def run(self, host: str, port: int) -> None:
        """Serve until SIGTERM or Ctrl-C. It listens before the sentences are loaded, so `describe` never waits."""
        loop, stopping = asyncio.get_running_loop(), asyncio.Event()
        loop.set_default_executor(ThreadPoolExecutor(available_cores() + 2))  # the workers, and one for loading
        for number in (signal.SIGTERM, signal.SIGINT):
            with suppress(NotImplementedError):  # Windows
                loop.add_signal_handler(number, stopping.set)
        try:
            server = await asyncio.start_server(self._accept, host, port, limit=limits.HEADER_BYTES)
        except OSError as cause:
            raise SaysoError(f"cannot listen on {host}:{port}: {cause.strerror}") from None
        address, port = server.sockets[0].getsockname()[:2]
        _log.info("listening on tcp://%s:%d", f"[{address}]" if ":" in address else address, port)
        if not ipaddress.ip_address(address).is_loopback:
            _log.warning("Wyoming has no authentication: whoever can reach this address can use the service")

        following, waiting = asyncio.create_task(self._sentences.follow()), asyncio.create_task(stopping.wait())
        try:
            await asyncio.wait([following, waiting], return_when=asyncio.FIRST_COMPLETED)
            if following.done():
                following.result()
        finally:
            server.close()
            for task in (following, waiting, *self._clients):
                task.cancel()
            await asyncio.gather(following, *self._clients, return_exceptions=True)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        task = asyncio.create_task(self._serve(Connection(reader, writer)))
        self._clients.add(task)
        task.add_done_callback(self._clients.discard)

    async def _serve(self, connection: Connection) -> None:
        try:
            try:
                async with self._seats.take() as seat:
                    await Client(connection, seat, self._sentences, self._fallback).serve()
            except SaysoError as error:
                _log.warning("a client is refused: %s", error)
                await connection.write(Error(str(error), "refused").event())
        except (OSError, UnicodeError) as error:
            _log.warning("a client is gone: %s", error)
        finally:
            connection.close()
