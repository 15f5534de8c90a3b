"""Audio files, also those that a pipe or a cut-off recorder left unfinished."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from asr import limits
from asr.arrays import Array
from asr.audio.samples import check_format, check_length, convert
from asr.errors import AudioError
from asr.files import PathLike, read_bytes

_SUFFIXES = frozenset(
    [
        ".wav",
        ".wave",
        ".flac",
        ".ogg",
        ".oga",
        ".opus",
        ".mp3",
        ".aif",
        ".aiff",
        ".aifc",
        ".au",
        ".caf",
        ".sph",
        ".w64",
        ".rf64",
        ".m4a",
        ".aac",
        ".webm",
        ".wma",
    ]
)
_HEADER_BYTES = 4096


def is_audio(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def samples_of(audio: Any, rate: int | None, target_rate: int) -> Array:
    """A file or an array, as mono at `target_rate`."""
    if isinstance(audio, str | os.PathLike):
        return read_audio(audio, target_rate)
    if rate is None:
        raise AudioError("samples need their rate: recognize(samples, sample_rate=16000)")
    return convert(audio, rate, target_rate)


def read_audio(path: PathLike, target_rate: int, start: float = 0.0, end: float | None = None) -> Array:
    """A clip, or its part between two times, as mono float32 at `target_rate`."""
    with open_audio(path) as sound:
        rate = sound.samplerate
        if start:
            sound.seek(min(round(start * rate), sound.frames))
        stated = sound.frames - sound.tell()
        wanted = stated if end is None else min(stated, max(0, round((end - start) * rate)))
        parts, count = [np.zeros((0, sound.channels), np.float32)], 0
        # Headers may overstate the length, so the limit applies to what is really there.
        for block in read_blocks(sound, 10 * rate):
            parts.append(block[: wanted - count])
            count += len(parts[-1])
            check_length(count, rate, str(path))
            if count == wanted:
                break
    return convert(np.concatenate(parts), rate, target_rate, str(path))


def read_blocks(sound: Any, frames: int) -> Iterator[Array]:
    """(frames, channels) blocks, up to where the file ends or breaks off."""
    started = False
    while True:
        block = np.full((min(frames, max(sound.frames - sound.tell(), 1)), sound.channels), np.nan, np.float32)
        try:
            count = len(sound.read(out=block))
        except soundfile.LibsndfileError:
            decoded = block[~np.isnan(block[:, 0])]
            if not started and not len(decoded):
                raise
            yield decoded
            return
        if not count:
            return
        started = True
        yield block[:count]


@contextmanager
def open_audio(path: PathLike) -> Iterator[Any]:
    """An open `soundfile.SoundFile` whose rate and channels are within the limits."""
    header = b""
    try:
        # The decoder must seek, which a pipe cannot.
        source: Any = open(path, "rb") if os.path.isfile(path) else _in_memory(path)  # noqa: SIM115
        with source:
            header = source.read(_HEADER_BYTES)
            source.seek(0)
            with soundfile.SoundFile(_with_data_size(source, header)) as sound:
                check_format(sound.samplerate, sound.channels, str(path))
                yield sound
    except soundfile.LibsndfileError as cause:
        raise AudioError(f"{path}: {_diagnose(header, cause.error_string)}") from None
    except (PermissionError, ValueError) as cause:
        raise AudioError(f"{path}: {getattr(cause, 'strerror', cause)}") from None


def _in_memory(path: PathLike) -> io.BytesIO:
    return io.BytesIO(read_bytes(path, limits.PIPED_BYTES, AudioError))


def _with_data_size(source: Any, header: bytes) -> Any:
    """A WAV header that says size 0 was never finished: the samples run to the end of the file."""
    at = header.find(b"data\0\0\0\0")
    if not header.startswith(b"RIFF") or at < 0:
        return source
    data = bytearray(source.read())
    data[4:8] = min(len(data) - 8, 2**32 - 1).to_bytes(4, "little")
    data[at + 4 : at + 8] = min(len(data) - at - 8, 2**32 - 1).to_bytes(4, "little")
    return io.BytesIO(data)


def _diagnose(header: bytes, message: str) -> str:
    if not header:
        return "the file is empty"
    if header[4:8] == b"ftyp" or header.startswith(b"\x1aE\xdf\xa3"):
        return "no decoder for M4A, MP4 or WebM; convert it first, as with `ffmpeg -i FILE clip.wav`"
    if header.isascii() and b"\0" not in header:
        return "this is text, not audio"
    return f"cannot be read as audio: {message.rstrip('.')}"
