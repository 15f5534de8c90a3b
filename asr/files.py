"""The one place where text is decoded, and where files and folders are written atomically."""

import codecs
import gzip
import io
import os
import re
import shutil
import unicodedata
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from asr import limits
from asr.errors import SaysoError
from asr.notices import notice

PathLike = str | os.PathLike[str]

_GZIP_MARK = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: PathLike, limit: int, error: type[SaysoError] = SaysoError) -> bytes:
    try:
        with open(path, "rb") as file:
            data = b"" if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
            if len(data) > limit or file.read(1):
                raise error(f"{path}: larger than the limit of {limit >> 20} MB; split it")
            return data
    except OSError as cause:
        raise error(f"{path}: {cause.strerror}") from None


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
    return decode(data, path, error)


def decode(data: bytes, path: PathLike, error: type[SaysoError] = SaysoError, declared: str | None = None) -> str:
    encoding = _marked_encoding(data) or declared
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data)
    except LookupError:
        raise error(f"{path}: unknown encoding {encoding!r}") from None
    except UnicodeError:
        cause = f"not valid {encoding}" if encoding else "neither Unicode nor a Western Windows code page"
        raise error(f"{path}: {cause}; save it as UTF-8 text") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise error(f"{path}:{line}: holds a NUL byte (0x00), so it is not a text file, or a damaged one")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    return unicodedata.normalize("NFC", text)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in the zero bytes beside its ASCII characters.
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if bool(even) != bool(odd) and len(data) % 2 == 0 and not _has_stray_zeros(data[:200]):
        return "utf-16-be" if even else "utf-16-le"
    return None


def _has_stray_zeros(start: bytes) -> bool:
    """Whether it is text without its zeros, and they are too few to be half of each character."""
    rest = start.replace(b"\0", b"")
    is_text = not re.search(rb"[\x01-\x08\x0e-\x1f]", rest) and "\ufffd" not in rest.decode(errors="replace")[:-1]
    return is_text and start.count(0) < 0.4 * len(start)


def _decode_unmarked(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeError:
        # Western text has an accent here and there. Whole words of high bytes mean some other code page,
        # and a well-formed UTF-8 accent means a damaged UTF-8 file.
        if re.search(rb"[\x80-\xff]{4}|\xc3[\x80-\xbf]", data):
            raise
        return data.decode("cp1252")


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


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path for a file or folder, which takes the place of `path` once it is whole."""
    path = path.resolve()
    mark = uuid.uuid4().hex[:8]
    scratch, is_kept = path.with_name(f".{mark}.{path.name}"), False
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if scratch.is_dir():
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


def _put_in_place(new: Path, path: Path, mark: str) -> None:
    """Give the new folder its name.

    A folder cannot be renamed over another, so the old one steps aside first. On failure both are kept.
    """
    old = path
    try:
        if path.is_dir():
            old = path.rename(path.with_name(f"{path.name}.old-{mark}"))
        new.rename(path)
    except OSError as cause:
        with suppress(OSError):
            old = old.rename(path)
        with suppress(OSError):
            new = new.rename(path.with_name(f"{path.name}.new-{mark}"))
        earlier = f", and the old one in {old}" if old.exists() else ""
        raise SaysoError(
            f"{path}: cannot be replaced: {cause.strerror or cause}; the new one is in {new}{earlier}"
        ) from None
    if old != path:
        shutil.rmtree(old, ignore_errors=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def stamp(path: Path) -> tuple[int, int] | None:
    """What changes when a file does."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns
