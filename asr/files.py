"""The one place where text is decoded, and where files and folders are written atomically."""

import codecs
import os
import re
import shutil
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from asr import limits
from asr.errors import SaysoError

PathLike = str | os.PathLike[str]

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
    return decode(read_bytes(path, limit, error), path, error)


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
        raise error(f"{path}: not a text file")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    return unicodedata.normalize("NFC", text)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in the zero bytes beside its ASCII characters.
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if bool(even) != bool(odd) and len(data) % 2 == 0:
        return "utf-16-be" if even else "utf-16-le"
    return None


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
    """Every file below `folder` that is not hidden, sorted."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not is_hidden(Path(name))]
        found += (Path(parent, name) for name in names if not is_hidden(Path(name)))
    return sorted(found)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path for a file or folder, which takes the place of `path` once it is whole."""
    path = path.resolve()
    scratch = path.with_name(f".{uuid.uuid4().hex[:8]}.{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if scratch.is_dir() and path.is_dir():
            # A folder cannot be renamed over another, so the old one steps aside first.
            old = path.rename(scratch.with_name(scratch.name + ".old"))
            scratch.rename(path)
            shutil.rmtree(old)
        else:
            scratch.replace(path)
    except OSError as cause:
        raise SaysoError(f"{path}: cannot be written: {cause.strerror or cause}") from None
    finally:
        if scratch.is_dir():
            shutil.rmtree(scratch)
        elif scratch.exists():
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
