"""Wyoming's events, read and written within limits. The library's own reader would take any size."""

import asyncio
from typing import cast

from wyoming.event import Event, async_read_event, async_write_event

from asr import limits
from asr.serving.sharing import Refusal


class Connection:
    """A socket that carries Wyoming events."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = _LimitedReader(reader)
        self._writer = writer

    async def read(self) -> Event | None:
        """The next event, or None when the other side has left."""
        try:
            event = await async_read_event(cast(asyncio.StreamReader, self._reader))
        except asyncio.IncompleteReadError:
            return None
        except (AttributeError, KeyError, TypeError, RecursionError):
            event = None
        if self._reader.is_at_end:
            return None
        if event is None or not isinstance(event.type, str) or not isinstance(event.data, dict | None):
            raise Refusal("not a Wyoming event")
        return Event(event.type, event.data or {}, event.payload)

    async def write(self, event: Event) -> None:
        try:
            async with asyncio.timeout(limits.WRITE_SECONDS):
                await async_write_event(event, self._writer)
        except TimeoutError:
            self._writer.transport.abort()
            raise ConnectionError(f"nothing was read for {limits.WRITE_SECONDS} s") from None

    def close(self) -> None:
        """What the other side has not taken by now, it may never take."""
        if self._writer.transport.get_write_buffer_size():
            self._writer.transport.abort()
        self._writer.close()


class _LimitedReader:
    def __init__(self, reader: asyncio.StreamReader) -> None:
        self._reader = reader
        self.is_at_end = False

    async def readline(self) -> bytes:
        try:
            line = await self._reader.readline()
        except ValueError:
            raise Refusal(f"an event's first line is longer than {limits.HEADER_BYTES >> 10} kB") from None
        self.is_at_end = not line
        return line

    async def readexactly(self, size: int) -> bytes:
        if size > limits.EVENT_BYTES:
            raise Refusal(f"an event is larger than {limits.EVENT_BYTES >> 20} MB")
        return await self._reader.readexactly(size)
