"""The service: its sockets, its sentences, and a clean end."""

import asyncio
import logging
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass, field

from asr.errors import SaysoError
from asr.jobs.executors import available_cores
from asr.serving.addresses import WYOMING, Address, is_loopback
from asr.serving.sentences import Sentences
from asr.serving.sharing import Seats
from asr.serving.vosk.listening import listen_for_vosk
from asr.serving.wyoming.listening import listen_for_wyoming

_log = logging.getLogger("sayso")


@dataclass
class Server:
    """`origins` are those of other sites whose pages may connect. `show_page` gets the URL of our own, once ready."""

    sentences: Sentences
    fallback: Address | None = None
    origins: Sequence[str] = ()
    show_page: Callable[[str], object] | None = None
    _seats: Seats = field(default_factory=Seats)

    async def run(self, addresses: Sequence[Address]) -> None:
        """Serve until SIGTERM or Ctrl-C. It listens before the sentences are loaded, so `describe` never waits."""
        loop, stopping = asyncio.get_running_loop(), asyncio.Event()
        loop.set_default_executor(ThreadPoolExecutor(available_cores() + 2))  # the workers, and one for loading
        for number in (signal.SIGTERM, signal.SIGINT):
            with suppress(NotImplementedError):  # Windows
                loop.add_signal_handler(number, stopping.set)
        async with AsyncExitStack() as stack:
            bound = [await self._listen(address, stack) for address in addresses]
            serving, waiting = asyncio.create_task(self._serve(bound)), asyncio.create_task(stopping.wait())
            await asyncio.wait([serving, waiting], return_when=asyncio.FIRST_COMPLETED)
            waiting.cancel()
            if not serving.cancel():
                serving.result()

    async def _listen(self, address: Address, stack: AsyncExitStack) -> Address:
        if address.scheme == WYOMING:
            listener = listen_for_wyoming(address, self._seats, self.sentences, self.fallback)
        else:
            listener = listen_for_vosk(address, self._seats, self.sentences, self.origins)
        try:
            bound = await stack.enter_async_context(listener)
        except OSError as cause:
            raise SaysoError(f"cannot listen on {address.host}:{address.port}: {cause.strerror}") from None
        _log.info("listening on %s", bound)
        if not is_loopback(bound.host):
            _log.warning("there is no authentication: whoever can reach this address can use the service")
        return bound

    async def _serve(self, bound: Sequence[Address]) -> None:
        await asyncio.gather(self.sentences.follow(), *(self._announce_page(a) for a in bound if a.scheme != WYOMING))

    async def _announce_page(self, address: Address) -> None:
        await self.sentences.loaded()
        url = f"{address._replace(scheme='http')}/"
        _log.info("the page is at %s", url)
        if self.show_page:
            await asyncio.to_thread(self.show_page, url)
