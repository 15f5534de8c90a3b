"""Writing a file or a folder so that it is there whole, or not at all."""

import errno
import os
import shutil
import signal
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from asr.errors import SaysoError

LOST_AND_FOUND = "lost+found"  # a new file system has it, and only its administrator may touch it
_ENDING = 40  # characters of a name that its scratch file has too, since some writers go by the suffix


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path for a file or folder, which takes the place of `path` once it is whole."""
    path = path.resolve()
    mark = uuid.uuid4().hex[:8]
    scratch = (path if _must_stay(path) else path.parent) / f".{mark}.{path.name[-_ENDING:]}"
    is_kept = False
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if scratch.is_dir():
            with _signals_put_off():
                is_kept = True
                _put_in_place(scratch, path, mark)
        else:
            scratch.replace(path)
    except OSError as cause:
        raise SaysoError(f"{path}: cannot be written: {cause.strerror or cause}") from None
    finally:
        if scratch.is_dir() and not is_kept:
            shutil.rmtree(scratch)
        elif scratch.is_file():
            scratch.unlink()


def _must_stay(path: Path) -> bool:
    """Whether it is a folder that cannot be renamed, such as a container's volume, or that a shell stands in."""
    return path.is_dir() and (os.path.ismount(path) or not os.access(path.parent, os.W_OK) or path.samefile("."))


def _put_in_place(new: Path, path: Path, mark: str) -> None:
    """Give the new folder its name. On failure both are kept."""
    try:
        if new.parent == path or not _swap_folders(new, path, mark):
            _swap_contents(new, path, mark)
    except OSError as cause:
        with suppress(OSError):
            new = new.rename(new.with_name(f"{path.name}.new-{mark}"))
        aside = (folder / f"{path.name}.old-{mark}" for folder in (path.parent, path))
        old = next((folder for folder in (*aside, path) if folder.exists()), None)
        earlier = f", and the old one in {old}" if old else ""
        raise SaysoError(
            f"{path}: cannot be replaced: {cause.strerror or cause}; the new one is in {new}{earlier}"
        ) from None


def _swap_folders(new: Path, path: Path, mark: str) -> bool:
    """A folder cannot be renamed over another, so the old one steps aside first. False if that one is mounted."""
    old = path.with_name(f"{path.name}.old-{mark}")
    try:
        if path.is_dir():
            path.rename(old)
    except OSError as cause:
        if cause.errno != errno.EBUSY:
            raise
        return False
    try:
        new.rename(path)
    finally:
        if old.exists() and not path.exists():
            old.rename(path)
    shutil.rmtree(old, ignore_errors=True)
    return True


def _swap_contents(new: Path, path: Path, mark: str) -> None:
    old = path / f"{path.name}.old-{mark}"
    if new.parent != path:
        new = Path(shutil.move(new, path / new.name))  # the slow part, before anything is touched
    earlier = [entry for entry in path.iterdir() if entry != new and entry.name != LOST_AND_FOUND]
    old.mkdir()
    for entry in earlier:
        entry.rename(old / entry.name)
    for entry in list(new.iterdir()):
        entry.rename(path / entry.name)
    new.rmdir()
    shutil.rmtree(old, ignore_errors=True)


@contextmanager
def _signals_put_off() -> Iterator[None]:
    """A request to stop takes effect after the block. Only the main thread gets signals."""
    received: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    stops = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {stop: signal.signal(stop, lambda number, _: received.append(number)) for stop in stops}
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler or signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
