"""Sources of audio that arrives in pieces. Each gives its sample rate and its chunks."""

import itertools
import queue
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from io import BufferedReader
from pathlib import Path
from typing import Any

from asr.audio.formats import MARK_BYTES, has_header
from asr.audio.reading import open_audio
from asr.audio.sources import read_fully
from asr.errors import AudioError, SaysoError, missing_extra
from asr.notices import notice

Chunks = tuple[int, Iterator[Any]]
_CHUNKS_PER_SECOND = 50
_PIPE_BYTES = 1 << 16
_BACKLOG_SECONDS = 30
_GETTING_PORTAUDIO = "install it (`sudo apt install libportaudio2`), or pipe audio to `sayso listen -`"


@contextmanager
def recording(path: Path) -> Iterator[Chunks]:
    with open_audio(path) as sound:
        yield sound.samplerate, sound.blocks_of(sound.samplerate // (1 if path.is_file() else _CHUNKS_PER_SECOND))


@contextmanager
def piped(pipe: BufferedReader, rate: int | None) -> Iterator[Chunks]:
    """A file with a header, or else signed 16-bit little-endian mono. It is passed on as soon as it arrives."""
    start = read_fully(pipe, MARK_BYTES)
    if has_header(start):
        with open_audio(pipe, start) as sound:
            if rate not in (None, sound.samplerate):
                notice(f"standard input has a header that says {sound.samplerate} Hz, so --rate is not used")
            yield sound.samplerate, sound.blocks_of(sound.samplerate // _CHUNKS_PER_SECOND)
    elif rate is None:
        raise SaysoError("raw samples on standard input need --rate HZ")
    else:
        yield rate, itertools.chain([start], iter(lambda: pipe.read1(_PIPE_BYTES), b""))


@contextmanager
def raw_recording(path: Path, rate: int) -> Iterator[Chunks]:
    """A file that may have no header."""
    try:
        file = path.open("rb")
    except OSError as cause:
        raise AudioError(f"{path}: {cause.strerror}") from None
    with file, piped(file, rate) as opened:
        yield opened


@contextmanager
def microphone(rate: int | None, device: str | None = None) -> Iterator[Chunks]:
    """The microphone's rate and chunks. `device` is a part of its name, or its number."""
    try:
        import sounddevice
    except ImportError:
        raise missing_extra("the microphone", "mic", "sounddevice", AudioError) from None
    except OSError as cause:
        raise AudioError(f"no microphone: {cause}; {_GETTING_PORTAUDIO}") from None
    try:
        stream = _input_stream(sounddevice, _device_number(sounddevice, device) if device else None, rate)
        with stream, _Recorder(stream) as recorder:
            yield int(stream.samplerate), recorder.chunks()
    except sounddevice.PortAudioError as cause:
        raise AudioError(f"no microphone could be read: {cause}") from None


def _device_number(sounddevice: Any, name: str) -> int:
    """Windows lists each microphone under several host APIs, of which the default one counts."""
    if name.isdecimal():
        return int(name)
    inputs = [device for device in sounddevice.query_devices() if device["max_input_channels"]]

    def has_the_name(device: dict[str, Any]) -> bool:
        whole = f"{device['name']}, {sounddevice.query_hostapis(device['hostapi'])['name']}"
        return all(word in whole.lower() for word in name.lower().split())

    found = list(filter(has_the_name, inputs))
    found = [device for device in found if device["name"].lower() == name.lower()] or found
    found = [device for device in found if device["hostapi"] == sounddevice.default.hostapi] or found
    if len(found) != 1:
        choices = ", ".join(f"{device['index']} ({device['name']})" for device in found or inputs) or "none"
        raise AudioError(f"{len(found)} microphones are named like {name!r}; --device takes one of: {choices}")
    return int(found[0]["index"])


def _input_stream(sounddevice: Any, device: int | None, rate: int | None) -> Any:
    """With no rate, or one that the device refuses, it records at its own."""
    open_stream = partial(sounddevice.InputStream, device=device, channels=1, dtype="float32", latency="high")
    try:
        return open_stream(samplerate=rate)
    except sounddevice.PortAudioError:
        if rate is None:
            raise
    stream = open_stream(samplerate=None)
    notice(f"the microphone does not record at {rate} Hz, so its own {stream.samplerate:.0f} Hz is used")
    return stream


class _Recorder:
    """A reader of the microphone on a thread of its own, so that a slow result loses no audio."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self._queue: queue.SimpleQueue[tuple[Any, bool] | Exception | None] = queue.SimpleQueue()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._record, daemon=True)

    def __enter__(self) -> "_Recorder":
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._stopping.set()
        self._thread.join(timeout=1)

    def chunks(self) -> Iterator[Any]:
        count, was_overflowing = 0, False
        while (item := self._queue.get()) is not None:
            if isinstance(item, Exception):
                raise item
            chunk, overflowed = item
            if overflowed and not was_overflowing:
                notice(f"the microphone overflowed at {count / _CHUNKS_PER_SECOND:.1f} s, and some audio was lost")
            count, was_overflowing = count + 1, overflowed
            yield chunk

    def _record(self) -> None:
        frames, has_dropped = int(self._stream.samplerate) // _CHUNKS_PER_SECOND, False
        try:
            while self._stream.active and not self._stopping.is_set():
                chunk, overflowed = self._stream.read(frames)
                is_full = self._queue.qsize() > _BACKLOG_SECONDS * _CHUNKS_PER_SECOND
                if not is_full:
                    self._queue.put((chunk, overflowed or has_dropped))
                has_dropped = is_full
        except Exception as error:
            self._queue.put(error)
        self._queue.put(None)
