"""Reading files within a limit, and finding those of a folder."""

import gzip
import io
import os
import zlib
from collections.abc import Iterator
from pathlib import Path

from asr import limits
from asr.charsets import decode
from asr.errors import SaysoError
from asr.notices import notice

PathLike = str | os.PathLike[str]

_GZIP_MARK = b"\x1f\x8b"


def read_bytes(path: PathLike, limit: int, error: type[SaysoError] = SaysoError) -> bytes:
    try:
        with open(path, "rb") as file:
            data = b"" if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
            if len(data) > limit or file.read(1):
                raise error(f"{path}: larger than the limit of {limit >> 20} MB; split it")
            return data
    except OSError as cause:
        raise error(f"{path}: {cause.strerror}") from None
    except ValueError:
        raise error(f"{os.fspath(path)!r} is not a valid path") from None


def read_text(path: PathLike, limit: int = limits.TEXT_BYTES, error: type[SaysoError] = SaysoError) -> str:
    """The text of a file however it was saved, in composed Unicode with plain line ends."""
    data = read_bytes(path, limit, error)
    if data.startswith(_GZIP_MARK):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
        except (OSError, EOFError, zlib.error):
            raise error(f"{path}: a damaged gzip file") from None
        if len(data) > limit:
            raise error(f"{path}: unpacks to more than the limit of {limit >> 20} MB; split it")
    return decode(data, str(path), error)


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, stripped, without blank ones and comments."""
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if line and not line.startswith(("#", ";;;")):
            yield number, line


def is_hidden(path: Path) -> bool:
    return path.name.startswith(".") or path.name == "__MACOSX"


def visible_files(folder: Path) -> list[Path]:
    """Every file below `folder` that is not hidden, sorted. Links are followed, unless they lead back up."""

    def unreadable(cause: OSError) -> None:
        notice(f"{cause.filename}: passed over: {cause.strerror}")

    found: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=unreadable, followlinks=True):
        here = Path(parent)
        visited = {above.resolve() for above in (here, *here.parents)}
        folders[:] = [name for name in folders if not is_hidden(Path(name)) and (here / name).resolve() not in visited]
        found += (here / name for name in names if not is_hidden(Path(name)))
    return sorted(found)


def stamp(path: Path) -> tuple[int, int] | None:
    """What changes when a file does."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns
