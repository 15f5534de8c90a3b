"""The socket that Vosk's clients and browsers connect to."""

import asyncio
import logging
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress

from websockets.asyncio.server import ServerConnection, serve
from websockets.exceptions import ConnectionClosed
from websockets.frames import CloseCode
from websockets.typing import Subprotocol

from asr import limits
from asr.errors import SaysoError
from asr.serving.addresses import Address
from asr.serving.sentences import Sentences
from asr.serving.sharing import Seats
from asr.serving.vosk.call import Call, send
from asr.serving.vosk.site import Site

_ASTERISKS = Subprotocol("ws")
_CLOSING_SECONDS = 1  # FreeSWITCH never confirms
_log = logging.getLogger("sayso")
_library_log = logging.Logger("websockets", logging.CRITICAL)  # it gives a traceback for each stray connection


@asynccontextmanager
async def listen_for_vosk(
    address: Address, seats: Seats, sentences: Sentences, origins: Sequence[str]
) -> AsyncIterator[Address]:
    """Gives the address that it got."""

    async def answer(socket: ServerConnection) -> None:
        with suppress(ConnectionClosed):
            try:
                async with seats.take() as seat:
                    await Call(socket, seat, sentences).serve()
            except SaysoError as error:
                _log.warning("a client is refused: %s", error)
                await send(socket, {"text": "", "error": str(error)})
                await socket.close(CloseCode.POLICY_VIOLATION)

    server = await serve(
        answer,
        address.host,
        address.port,
        process_request=Site(address, sentences, origins).respond,
        select_subprotocol=lambda _, offered: _ASTERISKS if _ASTERISKS in offered else None,
        compression=None,
        ping_interval=None,  # Asterisk's module would block in reading one, until the next reply
        close_timeout=_CLOSING_SECONDS,
        max_size=limits.EVENT_BYTES,
        max_queue=1,
        server_header=None,
        logger=_library_log,
    )
    try:
        yield address.as_bound(server.sockets)
    finally:
        server.close()
        with suppress(TimeoutError):  # a call may be waiting for sentences that will never load
            await asyncio.wait_for(server.wait_closed(), 2 * _CLOSING_SECONDS)
