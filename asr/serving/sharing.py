"""How the clients of any protocol share the server: its connections, its memory and its cores."""

import asyncio
import heapq
import itertools
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, nullcontext
from typing import TypeVar

from asr import limits
from asr.errors import SaysoError
from asr.jobs.executors import available_cores

_Result = TypeVar("_Result")
_GRACE_SECONDS = 2.0  # a client that lags less keeps its seat, however full the server is
_WAIT_PER_SECOND = 10.0  # for each second of its audio, a request lets others pass for this long


class Refusal(SaysoError):
    """The error for a peer that breaks the protocol or a limit. It is told so, and the connection ends."""


class Seats:
    """The connections that are being served."""

    def __init__(self) -> None:
        self._taken: set[Seat] = set()
        self._workers = _Workers()
        self._long_requests = asyncio.Semaphore(limits.LONG_REQUESTS)

    @asynccontextmanager
    async def take(self) -> AsyncIterator["Seat"]:
        """When all are taken, the client that lags most loses its own. A muted satellite is the last to go."""
        if len(self._taken) >= limits.CONNECTIONS:
            lagging = (seat for seat in self._taken if seat.lag > _GRACE_SECONDS)
            if not (slowest := max(lagging, key=lambda seat: (not seat.may_idle, seat.lag), default=None)):
                raise Refusal(f"more than {limits.CONNECTIONS} connections")
            slowest.evict()
            self._taken.remove(slowest)
        seat = Seat(self._workers, self._long_requests)
        self._taken.add(seat)
        try:
            yield seat
        finally:
            seat.end_request()
            self._taken.discard(seat)


class Seat:
    """One client's share. Its *lag* is the time spent waiting for it, less what its audio has made up for."""

    def __init__(self, workers: "_Workers", long_requests: asyncio.Semaphore) -> None:
        self.may_idle = False
        self._workers = workers
        self._long_requests = long_requests
        self._is_long = False
        self._has_audio = False
        self._is_evicted = False
        self._earlier_lag = 0.0
        self._wait: tuple[float, asyncio.Timeout] | None = None  # since when, and until when

    @property
    def lag(self) -> float:
        """Zero while it is the client that waits."""
        return self._earlier_lag + time.monotonic() - self._wait[0] if self._wait else 0.0

    @asynccontextmanager
    async def waiting(self) -> AsyncIterator[None]:
        """Around the reading of each message."""
        try:
            async with asyncio.timeout(None if self.may_idle else limits.IDLE_SECONDS - self._earlier_lag) as timeout:
                self._wait = time.monotonic(), timeout
                yield
        except TimeoutError:
            if not self._is_evicted:
                slow = "its audio comes too slowly" if self._earlier_lag > _GRACE_SECONDS else None
                raise Refusal(slow or f"no whole event came for {limits.IDLE_SECONDS} s") from None
        finally:
            self._earlier_lag = min(self.lag, limits.IDLE_SECONDS) if self._has_audio else 0.0
            self._wait = None
        if self._is_evicted:
            raise Refusal("it sends too slowly, and another client needs its place")

    def evict(self) -> None:
        assert self._wait
        _, timeout = self._wait
        self._is_evicted = True
        if not timeout.expired():
            timeout.reschedule(0)

    def received(self, seconds: float) -> None:
        """Count that much audio in its favour."""
        self._has_audio = True
        self._earlier_lag = max(0.0, self._earlier_lag - seconds / limits.SLOWEST_PACE)

    async def hold(self, seconds: float, size: int) -> None:
        """Make room for the audio that it has queued. Only a few may hold much; the others are not read meanwhile."""
        if seconds > limits.REQUEST_SECONDS or size > limits.REQUEST_BYTES:
            raise Refusal(f"the audio is longer than {limits.REQUEST_SECONDS} s or {limits.REQUEST_BYTES >> 20} MB")
        if not self._is_long and (seconds > limits.SHORT_SECONDS or size > limits.SHORT_BYTES):
            await self._long_requests.acquire()
            self._is_long = True

    def end_request(self) -> None:
        if self._is_long:
            self._long_requests.release()
        self._is_long = self._has_audio = False
        self._earlier_lag = 0.0

    async def compute(self, seconds: float, work: Callable[[], _Result]) -> _Result:
        """Do the work for that much audio in a thread, when its turn has come."""
        return await self._workers.run(seconds, work)

    async def compile(self, work: Callable[[], _Result]) -> _Result:
        """The same for a client's list or grammar, which counts as long work."""
        return await self._workers.run(limits.SHORT_SECONDS + 1, work)


class _Workers:
    """A few threads. Short work goes first, and long work never takes more than one."""

    def __init__(self) -> None:
        self._free = max(2, available_cores())
        self._queue: list[tuple[float, int, asyncio.Future[None]]] = []
        self._numbers = itertools.count()
        self._long_work = asyncio.Lock()

    async def run(self, seconds: float, work: Callable[[], _Result]) -> _Result:
        async with self._long_work if seconds > limits.SHORT_SECONDS else nullcontext():
            turn = asyncio.get_running_loop().create_future()
            heapq.heappush(self._queue, (time.monotonic() + _WAIT_PER_SECOND * seconds, next(self._numbers), turn))
            self._give_turns()
            try:
                await turn
                return await asyncio.to_thread(work)
            finally:
                self._free += not turn.cancelled()
                self._give_turns()

    def _give_turns(self) -> None:
        while self._free and self._queue:
            *_, turn = heapq.heappop(self._queue)
            if not turn.cancelled():
                self._free -= 1
                turn.set_result(None)
