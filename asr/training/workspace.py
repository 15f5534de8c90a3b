"""A run's cache. Every stage is stored under a hash of its inputs, so a run resumes and a change is noticed."""

import hashlib
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

from asr.files import replacing
from asr.training.executors import Mapper, available_cores, open_mapper

_Result = TypeVar("_Result")
_KEY_DIGITS = 16
_LAYOUT = 1  # raise it when what a stage stores changes


class Progress(Protocol):
    def say(self, message: str) -> None: ...

    def advance(self, label: str, done: int, total: int) -> None: ...


def fingerprint(*inputs: Any) -> str:
    """The inputs must show all of their content in their `repr`."""
    return hashlib.sha256(repr((_LAYOUT, inputs)).encode(errors="backslashreplace")).hexdigest()[:_KEY_DIGITS]


def stamp(path: Path) -> tuple[int, int] | None:
    """What changes when a file does."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns


def store(path: Path, value: Any) -> None:
    with replacing(path) as scratch, open(scratch, "wb") as file:
        pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)


def fetch(path: Path) -> Any:
    with open(path, "rb") as file:
        return pickle.load(file)


@dataclass(frozen=True)
class Workspace:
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

    def stage(self, name: str, make: Callable[[], _Result]) -> _Result:
        if not self.path(name).exists():
            store(self.path(name), make())
        result: _Result = fetch(self.path(name))
        return result

    def map(self, label: str, task: Callable[[Any], _Result], items: Sequence[Any]) -> Iterator[_Result]:
        self.progress.advance(label, 0, len(items))
        for done, result in enumerate(self.mapper(task, items), 1):
            self.progress.advance(label, done, len(items))
            yield result

    def map_to_files(self, name: str, task: Callable[[Any], Any], items: Sequence[Any]) -> list[Path]:
        """Workers write their results themselves. Those already there are kept."""
        paths = [self.path(f"{name}-{index}") for index in range(len(items))]
        missing = [(path, item) for path, item in zip(paths, items, strict=True) if not path.exists()]
        if missing:
            list(self.map(name, partial(_run_and_store, task), missing))
        return paths


@contextmanager
def open_workspace(
    folder: Path, progress: Progress, jobs: int | None = None, scheduler: str | None = None, temporary: bool = False
) -> Iterator[Workspace]:
    """A temporary workspace is emptied after a run that succeeds. Files that are not its own are left alone."""
    jobs = jobs or available_cores()
    with open_mapper(jobs, scheduler) as mapper:
        yield Workspace(folder.resolve(), mapper, progress, jobs)
    if temporary and folder.is_dir():
        for path in folder.glob("*-" + "[0-9a-f]" * _KEY_DIGITS):
            path.unlink()
        with suppress(OSError):
            folder.rmdir()


def _run_and_store(task: Callable[[Any], Any], job: tuple[Path, Any]) -> None:
    store(job[0], task(job[1]))
