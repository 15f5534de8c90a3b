"""The socket that Wyoming's clients connect to."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from wyoming.error import Error

from asr import limits
from asr.errors import SaysoError
from asr.serving.addresses import Address
from asr.serving.sentences import Sentences
from asr.serving.sharing import Seats
from asr.serving.wyoming.client import Client
from asr.serving.wyoming.protocol import Connection

_log = logging.getLogger("sayso")


@asynccontextmanager
async def listen_for_wyoming(
    address: Address, seats: Seats, sentences: Sentences, fallback: Address | None
) -> AsyncIterator[Address]:
    """Gives the address that it got."""
    clients: set[asyncio.Task[None]] = set()

    async def serve(connection: Connection) -> None:
        try:
            try:
                async with seats.take() as seat:
                    await Client(connection, seat, sentences, fallback).serve()
            except SaysoError as error:
                _log.warning("a client is refused: %s", error)
                await connection.write(Error(str(error), "refused").event())
        except (OSError, UnicodeError) as error:
            _log.warning("a client is gone: %s", error)
        finally:
            connection.close()

    def accept(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        task = asyncio.create_task(serve(Connection(reader, writer)))
        clients.add(task)
        task.add_done_callback(clients.discard)

    server = await asyncio.start_server(accept, address.host, address.port, limit=limits.HEADER_BYTES)
    try:
        yield address.as_bound(server.sockets)
    finally:
        server.close()
        for task in clients:
            task.cancel()
        await asyncio.gather(*clients, return_exceptions=True)
