"""Unpacking an archive from elsewhere: only plain files, only inside the folder, and only so much."""

import shutil
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import IO, NamedTuple

from asr.errors import SaysoError
from asr.jobs.workspace import Progress
from asr.notices import notice_first

_MOST_GROWTH = 20  # audio hardly shrinks, so no corpus unpacks to more times its archive's size
_ALWAYS_ALLOWED_BYTES = 100 << 20


class _Member(NamedTuple):
    name: str
    size: int
    content: IO[bytes] | None  # None for a link or a device


def unpack(archive: Path, folder: Path, progress: Progress) -> None:
    size = archive.stat().st_size
    room, skipped = max(_MOST_GROWTH * size, _ALWAYS_ALLOWED_BYTES), []
    try:
        with open(archive, "rb") as file:
            for member in _zip_members(file) if zipfile.is_zipfile(archive) else _tar_members(file):
                target = folder / _inside(member.name, archive)
                if (room := room - member.size) < 0:
                    raise SaysoError(
                        f"{archive}: unpacks to more than {_MOST_GROWTH} times its size, as no corpus does"
                    )
                if member.content is None:
                    skipped.append(f"{archive}: {member.name} is no plain file, and is left out")
                    continue
                target.parent.mkdir(parents=True, exist_ok=True)
                with open(target, "wb") as copy:
                    shutil.copyfileobj(member.content, copy)
                progress.advance("unpacking", file.tell(), size)
    except (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as cause:
        raise SaysoError(f"{archive}: not a whole zip or tar archive ({cause}); delete it, and get it again") from None
    notice_first(skipped)


def _inside(name: str, archive: Path) -> Path:
    """The name as a relative path. It is read by the rules of Windows, which knows both slashes, and drives."""
    path = PureWindowsPath(name)
    if path.anchor or ".." in path.parts:
        raise SaysoError(f"{archive}: {name!r} would be written outside the corpus's folder, so nothing is taken")
    return Path(*path.parts)


def _zip_members(file: IO[bytes]) -> Iterator[_Member]:
    with zipfile.ZipFile(file) as archive:
        for entry in (entry for entry in archive.infolist() if not entry.is_dir()):
            with archive.open(entry) as content:
                is_link = stat.S_ISLNK(entry.external_attr >> 16)
                yield _Member(entry.filename, entry.file_size, None if is_link else content)


def _tar_members(file: IO[bytes]) -> Iterator[_Member]:
    with tarfile.open(fileobj=file, mode="r|*") as archive:
        for entry in (entry for entry in archive if not entry.isdir()):
            yield _Member(entry.name, entry.size, archive.extractfile(entry) if entry.isfile() else None)
