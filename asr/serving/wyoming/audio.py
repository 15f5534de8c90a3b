"""The audio that a client sends."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from wyoming.event import Event

from asr.arrays import Array
from asr.audio.samples import as_floats, check_format
from asr.serving.sharing import Refusal

_WIDEST = 4  # bytes of a sample


class Format(NamedTuple):
    """The format of a client's samples. `width` is in bytes."""

    rate: int
    width: int
    channels: int

    @classmethod
    def of(cls, event: Event) -> "Format":
        values = [event.data.get(name) for name in cls._fields]
        if not all(type(value) is int for value in values):
            raise Refusal(f"{event.type} needs whole numbers for rate, width and channels")
        found = cls._make(values)
        check_format(found.rate, found.channels, event.type)
        if not 1 <= found.width <= _WIDEST:
            raise Refusal(f"a sample has from 1 to {_WIDEST} bytes, not {found.width}")
        return found

    @property
    def frame_bytes(self) -> int:
        return self.width * self.channels

    def floats(self, data: bytes | bytearray) -> Array:
        """(frames, channels), from signed little-endian samples."""
        count = len(data) // self.frame_bytes * self.channels
        widened = np.zeros((count, _WIDEST), np.uint8)
        widened[:, _WIDEST - self.width :] = np.frombuffer(data, np.uint8, count * self.width).reshape(-1, self.width)
        return as_floats(widened.view("<i4").reshape(-1, self.channels), "audio")


@dataclass
class Recording:
    """The audio of one request. It lives in memory only."""

    format: Format | None = None
    data: bytearray = field(default_factory=bytearray)

    def add(self, chunk: Event) -> None:
        given = Format.of(chunk)
        if self.format not in (None, given):
            raise Refusal("the audio's format changed before audio-stop")
        self.format = given
        self.data += chunk.payload or b""

    @property
    def seconds(self) -> float:
        return len(self.data) / (self.format.rate * self.format.frame_bytes) if self.format else 0.0

    def take(self) -> Array:
        """The whole frames so far, which it then forgets."""
        assert self.format
        whole = len(self.data) - len(self.data) % self.format.frame_bytes
        taken = self.format.floats(self.data[:whole])
        del self.data[:whole]
        return taken
