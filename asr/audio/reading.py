"""The one way in for audio: files, pipes, bytes and arrays, also those that a cut-off recorder left unfinished."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import soundfile

from asr import limits
from asr.arrays import Array
from asr.audio.formats import MARK_BYTES, diagnose, has_header, headerless_settings
from asr.audio.samples import check_format, check_length, convert, raw_bytes
from asr.audio.sources import Source, name_of, open_source, read_fully
from asr.errors import AudioError

_BLOCK_SAMPLES = 1 << 18


class Sound(soundfile.SoundFile):  # type: ignore[misc]
    """A sound file that is only read forward.

    soundfile seeks after every read of a file that can, which damages variable-bitrate MP3.
    """

    def __init__(self, source: Source, **settings: Any) -> None:
        self._source = source
        with source.checked():
            super().__init__(source, **settings)

    def seekable(self) -> bool:
        return False

    def blocks_of(self, frames: int) -> Iterator[Array]:
        """(frames, channels) blocks, up to where the file ends or breaks off."""
        is_first, is_broken = True, False
        while not is_broken:
            block = np.full((frames, self.channels), np.nan, np.float32)
            try:
                with self._source.checked():
                    block = self.read(out=block)
            except soundfile.LibsndfileError:
                block, is_broken = block[~np.isnan(block[:, 0])], True
                if is_first and not len(block):
                    raise
            if not len(block):
                return
            is_first = False
            yield block

    def skip(self, frames: int) -> None:
        """Pass over frames by reading them. GSM, G.721 and pipes cannot seek, and MP3 does not land on the sample."""
        with self._source.checked():
            if frames and super().seekable() and not self._source.is_pipe and self.format != "MP3":
                self.seek(min(frames, self.frames))
                return
            while frames and (count := len(self.read(min(frames, _BLOCK_SAMPLES // self.channels), "float32"))):
                frames -= count


def samples_of(audio: Any, rate: int | None, target_rate: int) -> Array:
    """Anything that `recognize` takes, as mono at `target_rate`. A header decides, if there is one."""
    if isinstance(audio, str | os.PathLike):
        return read_audio(audio, target_rate)
    if hasattr(audio, "read"):
        start = _start_of(audio)
        if rate is None or has_header(start):
            return read_audio(audio, target_rate, first_bytes=start)
        check_format(rate, 1, name_of(audio))
        return convert(start + read_fully(audio, int(2 * rate * (limits.CLIP_SECONDS + 1))), rate, target_rate)
    data = raw_bytes(audio)
    if data is not None and (has_header(data) or (rate is None and data.startswith(b"\xff"))):  # a bare MP3 frame
        return read_audio(data, target_rate)
    if rate is None:
        raise AudioError("samples need their rate: recognize(samples, sample_rate=16000)")
    return convert(audio if data is None else data, rate, target_rate)


def read_audio(
    audio: Any,
    target_rate: int,
    start: float = 0.0,
    end: float | None = None,
    channel: int | None = None,
    first_bytes: bytes = b"",
) -> Array:
    """A clip, or its part between two times, as mono float32 at `target_rate`. Channels count from 0."""
    name = name_of(audio)
    with open_audio(audio, first_bytes) as sound:
        rate = sound.samplerate
        if channel is not None and channel >= sound.channels:
            raise AudioError(f"{name}: there is no channel {channel}: it has {sound.channels}, counted from 0")
        sound.skip(round(start * rate))
        wanted = sound.frames if end is None else max(round((end - start) * rate), 0)
        parts, count = [], 0
        # Headers may overstate the length, so the limit applies to what is really there.
        for block in sound.blocks_of(max(min(wanted, _BLOCK_SAMPLES // sound.channels), 1)):
            parts.append(block[: wanted - count] if channel is None else block[: wanted - count, [channel]])
            count += len(parts[-1])
            check_length(count, rate, name)
            if count == wanted:
                break
    return convert(np.concatenate(parts) if parts else np.zeros(0), rate, target_rate, name)


@contextmanager
def open_audio(audio: Any, first_bytes: bytes = b"") -> Iterator[Sound]:
    """An open sound file.

    Its rate and channels are within the limits. `first_bytes` have been read from an open file already.
    """
    name, start = name_of(audio), b""
    try:
        with open_source(audio, first_bytes) as source:
            start = source.start
            with Sound(source, **headerless_settings(name, start)) as sound:
                check_format(sound.samplerate, sound.channels, name)
                yield sound
    except soundfile.LibsndfileError as cause:
        raise AudioError(f"{name}: {diagnose(name, start, cause.error_string)}") from None
    except BrokenPipeError:
        raise  # of whoever is writing results meanwhile
    except (OSError, ValueError) as cause:
        raise AudioError(f"{name}: {getattr(cause, 'strerror', None) or cause}") from None


def _start_of(file: Any) -> bytes:
    try:
        return read_fully(file, MARK_BYTES)
    except (OSError, ValueError) as cause:
        raise AudioError(f"{name_of(file)}: {getattr(cause, 'strerror', None) or cause}") from None
