"""Paths, pipes, bytes and open files as one kind of file that libsndfile can read, in bounded memory."""

import io
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from asr import limits
from asr.audio.formats import HEADER_BYTES, MARK_BYTES, is_read_in_order, wav_data, with_true_sizes
from asr.audio.interrupts import interruptible
from asr.errors import AudioError

_PIPE_LENGTH = 2**32  # what a pipe claims
_PIPE_MEMORY = 1 << 20  # of its first bytes, which a decoder may go back to
_COPY_BYTES = 1 << 20


class Source:
    """A binary file as soundfile gets it.

    It has no name, from which soundfile would guess a format, and its header may be mended.

    libsndfile calls it from C, where an exception would be lost, so one is kept for `checked`.
    """

    def __init__(self, file: Any, start: bytes, is_pipe: bool) -> None:
        """Wrap `file`, from which `start` has just been read."""
        self._file = file
        self.is_pipe = is_pipe
        self._origin = 0 if is_pipe else file.tell() - len(start)
        self._length = _PIPE_LENGTH if is_pipe else file.seek(0, os.SEEK_END) - self._origin
        self._consumed = len(start)
        self._position = 0
        self._failure: BaseException | None = None
        self.start = with_true_sizes(start, self._length)

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = max(offset + (0, self._position, self._length)[whence], 0)
        return self._position

    def read(self, size: int) -> bytes:
        data = self.start[self._position : self._position + size]
        try:
            if len(data) < size and not self._failure:
                data += self._read_beyond_start(self._position + len(data), size - len(data))
        except BaseException as failure:
            self._failure = failure
        self._position += len(data)
        return data

    @contextmanager
    def checked(self) -> Iterator[None]:
        """A block in which libsndfile reads this source."""
        try:
            with interruptible():
                yield
        finally:
            if self._failure:
                raise self._failure

    def _read_beyond_start(self, position: int, size: int) -> bytes:
        if not self.is_pipe:
            self._file.seek(self._origin + position)
            return read_fully(self._file, size)
        # The decoder looks past the samples for more chunks. It finds nothing there, and comes back.
        is_remembered = self._consumed == len(self.start)
        data = wav_data(self.start)
        skipped = position - self._consumed
        if skipped < 0 or (skipped and (data or not is_remembered or position > _PIPE_MEMORY)):
            return b""
        fresh = read_fully(self._file, skipped + size)
        self._consumed += len(fresh)
        if is_remembered and self._consumed <= _PIPE_MEMORY:
            self.start += fresh
        return fresh[skipped:]


def name_of(audio: Any) -> str:
    name = os.fspath(audio) if isinstance(audio, str | os.PathLike) else getattr(audio, "name", None)
    return name if isinstance(name, str) else "audio"


@contextmanager
def open_source(audio: Any, start: bytes = b"") -> Iterator[Source]:
    """A source for any kind of audio.

    `audio` is a path, bytes or a binary file, of which `start` has been read already. A file is left open.
    """
    with ExitStack() as stack:
        if isinstance(audio, str | os.PathLike):
            file: Any = stack.enter_context(open(audio, "rb"))
        else:
            file = io.BytesIO(audio) if isinstance(audio, bytes) else audio
        is_pipe = not (hasattr(file, "seekable") and file.seekable())
        start += read_fully(file, (MARK_BYTES if is_pipe else HEADER_BYTES) - len(start))
        if is_pipe and not is_read_in_order(start):
            file = _spooled(file, start, stack.enter_context(tempfile.TemporaryFile()), name_of(audio))
            start, is_pipe = file.read(HEADER_BYTES), False
        while is_pipe and start.startswith(b"RIFF") and len(start) < HEADER_BYTES and not wav_data(start):
            if not (more := read_fully(file, 4)):
                break
            start += more
        yield Source(file, start, is_pipe)


def read_fully(file: Any, size: int) -> bytes:
    """The next `size` bytes, or fewer at the end."""
    data = b""
    while len(data) < size and (more := file.read(size - len(data))):
        if not isinstance(more, bytes):
            raise ValueError("it is open as text; open it with mode 'rb'")
        data += more
    return data


def _spooled(pipe: Any, start: bytes, file: Any, name: str) -> Any:
    data = start
    while data:
        file.write(data)
        if file.tell() > limits.PIPED_BYTES:
            raise AudioError(f"{name}: more than {limits.PIPED_BYTES >> 20} MB from a pipe; send WAV or FLAC instead")
        data = pipe.read(_COPY_BYTES)
    file.seek(0)
    return file
