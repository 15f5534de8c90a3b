"""Where the work on shards runs: in this process, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from threadpoolctl import threadpool_limits

from asr.errors import SaysoError

_Result = TypeVar("_Result")


class Mapper(Protocol):
    """Results come in the order of the items, so sums are the same wherever the work ran."""

    def __call__(self, task: Callable[[Any], _Result], items: Iterable[Any], /) -> Iterator[_Result]: ...


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_mapper(jobs: int, scheduler: str | None = None) -> Iterator[Mapper]:
    with threadpool_limits(1):
        if scheduler:
            with _connect(scheduler) as client:
                workers = max(sum(client.nthreads().values()), 1)
                yield _ordered(lambda *call: client.submit(_on_one_thread, *call, pure=False), 2 * workers)
        elif jobs == 1:
            yield lambda task, items: map(task, items)
        else:
            pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
            try:
                yield _ordered(pool.submit, 2 * jobs)
            except BrokenProcessPool:
                raise SaysoError(
                    "a worker process died, perhaps out of memory; run the same command to resume"
                ) from None
            finally:
                pool.shutdown(cancel_futures=True)


def _ordered(submit: Callable[..., Any], ahead: int) -> Mapper:
    """Only `ahead` tasks are out at a time, so waiting results cannot fill the memory."""

    def run(task: Callable[[Any], _Result], items: Iterable[Any]) -> Iterator[_Result]:
        pending: deque[Any] = deque()
        for item in items:
            pending.append(submit(task, item))
            if len(pending) > ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    return run


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise SaysoError("--scheduler needs Dask: pip install 'sayso[cluster]'") from None
    try:
        return Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise SaysoError(f"{address}: no Dask scheduler answers there") from None


def _on_one_thread(task: Callable[[Any], _Result], item: Any) -> _Result:
    with threadpool_limits(1):
        return task(item)


def _start_worker() -> None:
    import numpy  # noqa: F401  (BLAS must be loaded before it can be limited)

    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
