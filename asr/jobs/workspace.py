"""A run's cache. Every stage is stored under a hash of its inputs and of the code, so a change is noticed."""

import hashlib
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial, reduce
from pathlib import Path
from typing import Any, Protocol, TypeVar

from asr.jobs.executors import Mapper, available_cores, open_mapper
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.versions import code_version

_Result = TypeVar("_Result")
_KEY_DIGITS = 16


class Progress(Protocol):
    """Where a run reports how far it has come."""

    def say(self, message: str) -> None: ...

    def advance(self, label: str, done: int, total: int | None) -> None: ...


def fingerprint(*inputs: Any) -> str:
    """A short hash. The inputs must show all of their content in their `repr`."""
    return hashlib.sha256(repr(inputs).encode(errors="backslashreplace")).hexdigest()[:_KEY_DIGITS]


@dataclass(frozen=True)
class Workspace:
    """A cache folder and its workers, with the hash of all that the next stage depends on."""

    folder: Path
    mapper: Mapper
    progress: Progress
    jobs: int
    key: str = ""

    def given(self, *inputs: Any) -> "Workspace":
        """The workspace for stages that depend on `inputs` as well as on everything so far."""
        return Workspace(self.folder, self.mapper, self.progress, self.jobs, fingerprint(self.key, *inputs))

    def path(self, name: str) -> Path:
        return self.folder / f"{name.replace(' ', '-')}-{self.key}"

    def paths(self, name: str, count: int) -> list[Path]:
        return [self.path(f"{name}-{index}") for index in range(count)]

    def stage(self, name: str, make: Callable[[], _Result]) -> _Result:
        if not is_stored(self.path(name)):
            store(self.path(name), make())
        result: _Result = fetch(self.path(name))
        return result

    def map(self, label: str, task: Callable[[Any], _Result], items: Sequence[Any]) -> Iterator[_Result]:
        self.progress.advance(label, 0, len(items))
        for done, result in enumerate(self.mapper(task, items), 1):
            self.progress.advance(label, done, len(items))
            yield result

    def sum(self, label: str, task: Callable[[Any], Any], items: Sequence[Any]) -> Any:
        """The sum of the results, in the items' order, so that the number of workers does not change the rounding."""
        return reduce(operator.add, self.map(label, task, items))

    def map_to_files(self, name: str, task: Callable[[Any], Any], items: Sequence[Any]) -> list[Path]:
        """The files that hold each item's result.

        Workers write their results themselves. Those already there are kept.
        """
        paths = self.paths(name, len(items))
        missing = [(path, item) for path, item in zip(paths, items, strict=True) if not is_stored(path)]
        if missing:
            list(self.map(name, partial(_run_and_store, task), missing))
        return paths


@contextmanager
def open_workspace(
    folder: Path, progress: Progress, jobs: int | None = None, scheduler: str | None = None, temporary: bool = False
) -> Iterator[Workspace]:
    """A workspace with its workers.

    A temporary workspace is emptied after a run that succeeds. Files that are not its own are left alone.
    """
    jobs = jobs or available_cores()
    with open_mapper(jobs, scheduler) as mapper:
        yield Workspace(folder.resolve(), mapper, progress, jobs).given(code_version("asr"))
    if temporary and folder.is_dir():
        for path in folder.glob("*-" + "[0-9a-f]" * _KEY_DIGITS):
            path.unlink()
        with suppress(OSError):
            folder.rmdir()


def _run_and_store(task: Callable[[Any], Any], job: tuple[Path, Any]) -> None:
    store(job[0], task(job[1]))
