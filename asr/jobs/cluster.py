"""A Dask cluster, checked before any work is sent to it."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from asr.errors import SaysoError, missing_extra
from asr.jobs.versions import code_version

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 20  # how long a cluster may be without any worker
_POLL_SECONDS = 1


@dataclass(frozen=True)
class Cluster:
    """A connection to a Dask scheduler."""

    address: str
    client: Any

    @property
    def threads(self) -> int:
        return int(sum(self.client.nthreads().values()))

    def submit(self, task: Callable[[Any], Any], item: Any) -> "_Job":
        return _Job(self, self.client.submit(_run, _versions(), task, item, pure=False))

    def wait_for_a_worker(self) -> None:
        deadline = time.monotonic() + _WORKER_SECONDS
        while not self.threads:
            if time.monotonic() > deadline:
                raise SaysoError(f"{self.address}: the scheduler has no workers; start some with `dask worker ADDRESS`")
            time.sleep(_POLL_SECONDS)


@dataclass(frozen=True)
class _Job:
    cluster: Cluster
    future: Any

    def result(self) -> Any:
        while True:
            try:
                return self.future.result(timeout=_WORKER_SECONDS)
            except TimeoutError:
                self.cluster.wait_for_a_worker()


@contextmanager
def open_cluster(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm.core import CommClosedError
    except ImportError:
        raise missing_extra("--scheduler", "cluster", "dask[distributed]") from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # it logs a traceback for a lost connection
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise SaysoError(f"{address}: no Dask scheduler answers there") from None
    with client:
        cluster = Cluster(address, client)
        cluster.wait_for_a_worker()
        try:
            client.run(_check_versions, _versions())
        except Exception as cause:  # a worker with no sayso, or an old one, cannot even load the check
            raise SaysoError(f"{address}: a worker does not run this version of sayso: {cause}") from None
        try:
            yield cluster
        except KilledWorker:
            raise SaysoError(f"{address}: workers keep dying, perhaps out of memory; run the command again") from None
        except Exception as cause:
            # Which error comes depends on what the client was doing at that moment.
            if client.status == "running" and not isinstance(cause, CancelledError | CommClosedError):
                raise
            raise SaysoError(f"{address}: the scheduler has gone; the same command resumes the work") from None


def _versions() -> tuple[str, str]:
    return code_version("asr"), code_version("confidence")


def _check_versions(expected: tuple[str, str]) -> None:
    if _versions() != expected:
        raise SaysoError("its code differs from this machine's; install the same version everywhere")


def _run(versions: tuple[str, str], task: Callable[[Any], Any], item: Any) -> Any:
    """Run a task on a worker. Workers may join at any time, so each task checks again."""
    _check_versions(versions)
    with threadpool_limits(1):
        return task(item)
