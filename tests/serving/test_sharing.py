"""How clients share the server, with no sockets."""

import asyncio
import threading
from contextlib import AsyncExitStack

import pytest

from asr import limits
from asr.serving import sharing
from asr.serving.sharing import Refusal, Seats

MOMENT = 0.05


async def seated(stack, count):
    seats = Seats()
    return seats, [await stack.enter_async_context(seats.take()) for _ in range(count)]


async def wait_for_a_message(seat, seconds=60):
    async with seat.waiting():
        await asyncio.sleep(seconds)


def run(scene):
    async def staged():
        async with AsyncExitStack() as stack, asyncio.timeout(30):
            await scene(stack)

    asyncio.run(staged())


def test_only_a_few_may_queue_much_audio_and_short_requests_never_wait():
    async def scene(stack):
        _, (short, *long) = await seated(stack, limits.LONG_REQUESTS + 3)
        holding = [asyncio.create_task(seat.hold(59, 1000)) for seat in long[:-1]]
        holding.append(asyncio.create_task(long[-1].hold(1, limits.SHORT_BYTES + 1)))
        await short.hold(limits.SHORT_SECONDS, limits.SHORT_BYTES)
        await asyncio.sleep(MOMENT)
        assert sum(task.done() for task in holding) == limits.LONG_REQUESTS
        long[0].end_request()
        await asyncio.sleep(MOMENT)
        assert sum(task.done() for task in holding) == limits.LONG_REQUESTS + 1

    run(scene)


def test_short_work_goes_first_and_long_work_takes_one_thread(monkeypatch):
    monkeypatch.setattr(sharing, "available_cores", lambda: 2)
    begun, gates = [], {seconds: threading.Event() for seconds in (59, 58, 8, 9, 5, 1)}

    def work(seconds):
        begun.append(seconds)
        gates[seconds].wait(30)

    async def scene(stack):
        _, (seat,) = await seated(stack, 1)
        tasks = [asyncio.create_task(seat.compute(seconds, lambda s=seconds: work(s))) for seconds in gates]
        await asyncio.sleep(MOMENT)
        for seconds in (8, 1, 5, 9):
            gates[seconds].set()
        await asyncio.gather(*tasks[2:])
        assert set(begun[:2]) == {59, 8} and begun[2:] == [1, 5, 9]
        for gate in gates.values():
            gate.set()
        await asyncio.gather(*tasks)

    run(scene)


def test_when_all_seats_are_taken_the_slowest_loses_its_own_and_a_muted_satellite_last(monkeypatch):
    monkeypatch.setattr(limits, "CONNECTIONS", 3)
    monkeypatch.setattr(sharing, "_GRACE_SECONDS", MOMENT)

    async def scene(stack):
        seats, (muted, slow, _) = await seated(stack, 3)
        muted.may_idle = True
        with pytest.raises(Refusal, match="more than 3 connections"):
            await stack.enter_async_context(seats.take())
        waits = [asyncio.create_task(wait_for_a_message(seat)) for seat in (muted, slow)]
        await asyncio.sleep(3 * MOMENT)
        for wait in reversed(waits):
            assert not wait.done()
            await stack.enter_async_context(seats.take())
            with pytest.raises(Refusal, match="another client needs its place"):
                await wait

    run(scene)


@pytest.mark.parametrize(("seconds_of_audio", "is_refused"), [(0.0001, True), (1.0, False)])
def test_audio_must_come_at_a_least_pace(monkeypatch, seconds_of_audio, is_refused):
    monkeypatch.setattr(limits, "IDLE_SECONDS", 10 * MOMENT)
    monkeypatch.setattr(sharing, "_GRACE_SECONDS", MOMENT)
    refusals = []

    async def scene(stack):
        _, (seat,) = await seated(stack, 1)
        try:
            for _ in range(14):
                await wait_for_a_message(seat, MOMENT)
                seat.received(seconds_of_audio)
        except Refusal as refusal:
            refusals.append(str(refusal))

    run(scene)
    assert refusals == ["its audio comes too slowly"] * is_refused
