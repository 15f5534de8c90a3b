"""Downloads that go on where they broke off."""

import hashlib
import http.client
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from asr.errors import SaysoError
from asr.jobs.workspace import Progress

_TIMEOUT_SECONDS = 60
_BLOCK_BYTES = 1 << 18
_MOST_WAITS = 5
_USUAL_WAIT_SECONDS, _LONGEST_WAIT_SECONDS = 5, 120


def download(url: str, path: Path, checksum: str = "", progress: Progress | None = None) -> None:
    """Nothing happens if `path` is there. Until the file is whole and checked, it has the ending `.part`."""
    if path.exists():
        return
    part, tag = (path.with_name(path.name + ending) for ending in (".part", ".tag"))
    path.parent.mkdir(parents=True, exist_ok=True)
    # The tag names the version of the file. If the server has another by now, it sends all of that.
    have = part.stat().st_size if part.exists() and tag.exists() and tag.read_text() else 0
    # The last byte is asked for again, so that the range is never empty.
    resuming = {"Range": f"bytes={have - 1}-", "If-Range": tag.read_text()} if have else {}
    with opened(url, resuming) as response, open(part, "ab") as file:
        file.truncate(start := have - 1 if response.status == http.HTTPStatus.PARTIAL_CONTENT else 0)
        tag.write_text(response.headers.get("ETag") or response.headers.get("Last-Modified") or "")
        size, done = None if response.length is None else start + response.length, start
        while block := response.read(_BLOCK_BYTES):
            done += file.write(block)
            if progress:
                progress.advance("downloading", done, size)
        if size is not None and done < size:
            raise ConnectionError(f"it broke off after {done:,} of {size:,} bytes")
    tag.unlink()
    _verify(part, checksum, url)
    part.replace(path)


@contextmanager
def opened(url: str, headers: dict[str, str] | None = None) -> Iterator[Any]:
    """The response. A fault of the network, also while it is read, is an error that names the address."""
    request = Request(url, headers={"User-Agent": f"sayso/{version('sayso')} (speech research)", **(headers or {})})
    try:
        with _patiently(request) as response:
            yield response
    except (OSError, http.client.HTTPException, ValueError) as error:
        if getattr(error, "filename", None) and not isinstance(error, HTTPError):
            raise
        cause = str(error) if isinstance(error, HTTPError) else getattr(error, "reason", None) or error
        raise SaysoError(
            f"{url}: cannot be downloaded: {cause}. Run the command again to go on, or get the corpus yourself and "
            "name it with --from"
        ) from None


def _patiently(request: Request) -> Any:
    """A server may ask a client that fetches many files to wait."""
    for _ in range(_MOST_WAITS):
        try:
            return urlopen(request, timeout=_TIMEOUT_SECONDS)
        except HTTPError as error:
            if error.code != http.HTTPStatus.TOO_MANY_REQUESTS:
                raise
            asked = error.headers.get("Retry-After", "")
            time.sleep(min(int(asked) if asked.isdecimal() else _USUAL_WAIT_SECONDS, _LONGEST_WAIT_SECONDS))
    return urlopen(request, timeout=_TIMEOUT_SECONDS)


def _verify(path: Path, checksum: str, url: str) -> None:
    algorithm, _, expected = checksum.partition(":")
    if not checksum:
        return
    with open(path, "rb") as file:
        found = hashlib.file_digest(file, algorithm).hexdigest()
    if found != expected:
        path.unlink()
        raise SaysoError(f"{url}: its {algorithm} is {found}, not the published {expected}; run the command again")
