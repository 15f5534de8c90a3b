"""Sources of audio that arrives in pieces. Each gives its sample rate and its chunks."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import Any

from asr.audio.reading import open_audio, read_blocks
from asr.errors import AudioError

Source = tuple[int, Iterator[Any]]
_CHUNKS_PER_SECOND = 50


@contextmanager
def recording(path: Path) -> Iterator[Source]:
    with open_audio(path) as sound:
        yield sound.samplerate, read_blocks(sound, sound.samplerate)


@contextmanager
def raw_pcm(pipe: BufferedReader, rate: int) -> Iterator[Source]:
    """Signed 16-bit little-endian mono, passed on as soon as it arrives."""
    yield rate, iter(lambda: pipe.read1(1 << 16), b"")


@contextmanager
def microphone(rate: int | None) -> Iterator[Source]:
    try:
        import sounddevice
    except ImportError:
        raise AudioError("the microphone needs sounddevice: pip install 'sayso[mic]'") from None
    except OSError as cause:
        raise AudioError(f"no microphone: {cause}; install PortAudio, or pipe audio to `sayso listen -`") from None
    try:
        with sounddevice.InputStream(samplerate=rate, channels=1, dtype="float32", latency="high") as device:
            rate = int(device.samplerate)
            yield rate, (device.read(rate // _CHUNKS_PER_SECOND)[0] for _ in iter(lambda: device.active, False))
    except sounddevice.PortAudioError as cause:
        raise AudioError(f"no microphone could be read: {cause}") from None
