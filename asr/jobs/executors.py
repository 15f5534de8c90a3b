"""Where work runs: in this process, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from threadpoolctl import threadpool_limits

from asr.errors import SaysoError
from asr.jobs.cluster import open_cluster
from asr.notices import notice

_Result = TypeVar("_Result")
_CHUNK = 16
_MOST_ON_WINDOWS = 61  # processes that it can wait for at once
_AHEAD = 2  # tasks that are out for each worker
_shared_task: list[Callable[[Any], Any]] = []  # in a worker


class Mapper(Protocol):
    """A parallel `map`. Results come in the order of the items, so sums are the same wherever the work ran."""

    def __call__(self, task: Callable[[Any], _Result], items: Iterable[Any], /) -> Iterator[_Result]: ...


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_mapper(jobs: int, scheduler: str | None = None) -> Iterator[Mapper]:
    with threadpool_limits(1):
        if scheduler:
            with open_cluster(scheduler) as cluster:
                yield _ordered(cluster.submit, _AHEAD * cluster.threads)
        elif jobs == 1:
            yield lambda task, items: map(task, items)
        else:
            with _open_pool(jobs) as mapper:
                yield mapper


def map_shared(task: Callable[[Any], _Result], items: Sequence[Any], jobs: int) -> Iterator[_Result]:
    """A parallel `map` for many small items and a task that holds a model: each worker gets the task once."""
    # The first item loads the compiled code, once for all the workers.
    yield from map(task, items[:1])
    if len(items) > 1:
        size = max(min(_CHUNK, len(items) // (2 * _AHEAD * jobs)), 1)
        chunks = (items[first : first + size] for first in range(1, len(items), size))
        with _open_pool(jobs, task) as mapper:
            for results in mapper(_run_shared, chunks):
                yield from results


@contextmanager
def _open_pool(jobs: int, shared: Callable[[Any], Any] | None = None) -> Iterator[Mapper]:
    if sys.platform == "win32" and jobs > _MOST_ON_WINDOWS:
        notice(f"Windows allows {_MOST_ON_WINDOWS} worker processes, so that many are used")
        jobs = _MOST_ON_WINDOWS
    # Forked workers share a model's memory. Training has threads of its own, which forking does not survive.
    context = multiprocessing.get_context("fork" if shared and sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(jobs, context, _start_worker, (shared,))
    try:
        yield _ordered(pool.submit, _AHEAD * jobs)
    except BrokenProcessPool:
        raise SaysoError("a worker process died, perhaps out of memory; run the command again") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _ordered(submit: Callable[..., Any], ahead: int) -> Mapper:
    """A mapper over `submit`. Only `ahead` tasks are out at a time, so waiting results cannot fill the memory."""

    def run(task: Callable[[Any], _Result], items: Iterable[Any]) -> Iterator[_Result]:
        pending: deque[Any] = deque()
        for item in items:
            pending.append(submit(task, item))
            if len(pending) > ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    return run


def _start_worker(shared: Callable[[Any], Any] | None) -> None:
    import numpy  # noqa: F401  (BLAS must be loaded before it can be limited)

    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if shared:
        _shared_task.append(shared)


def _run_shared(items: Sequence[Any]) -> list[Any]:
    return list(map(_shared_task[0], items))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
