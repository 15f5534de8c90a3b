"""Chunks of any size as blocks of one size, so that no result depends on how the audio was cut."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from asr.arrays import Array
from asr.audio.formats import has_header, wav_data
from asr.audio.reading import read_audio
from asr.audio.samples import as_floats, check_format, raw_bytes
from asr.audio.telephone import telephone_samples
from asr.errors import AudioError

BLOCK_RATE = 50
_SAMPLE_BYTES = 2


class BlockCutter:
    """The buffer that turns one stream's chunks into blocks of 20 ms."""

    def __init__(self, rate: int, encoding: str | None = None) -> None:
        check_format(rate, 1, "stream")
        self._telephone_samples = None if encoding is None else telephone_samples(encoding)
        self.rate = rate
        self.size = round(rate / BLOCK_RATE)
        self._rest: Array | None = None
        self._odd_byte = b""

    def cut(self, chunk: Any) -> Iterator[Array]:
        """(blocks, samples, channels), a second at most at a time."""
        data = raw_bytes(chunk)
        samples = as_floats(chunk if data is None else self._decoded(data), "stream")
        channels = samples.shape[1]
        check_format(self.rate, channels, "stream")
        if not len(samples):
            return
        if self._rest is not None and channels != self._rest.shape[1]:
            raise AudioError(f"stream: {channels} channels after {self._rest.shape[1]}")
        if self._rest is not None and len(self._rest):
            samples = np.concatenate([self._rest, samples])
        whole = len(samples) - len(samples) % self.size
        self._rest = samples[whole:].copy()
        for first in range(0, whole, BLOCK_RATE * self.size):
            yield samples[first : min(first + BLOCK_RATE * self.size, whole)].reshape(-1, self.size, channels).copy()

    def _decoded(self, data: bytes) -> Any:
        """The samples in a chunk of bytes. Bytes are samples, unless they begin with a header."""
        if self._telephone_samples is not None:
            wav = wav_data(data) if self._rest is None and has_header(data) else None
            return self._telephone_samples[np.frombuffer(data[wav.start if wav else 0 :], np.uint8)]
        if self._rest is None and not self._odd_byte and has_header(data):
            wav = wav_data(data)
            if not wav or wav.pcm_16_mono_rate != self.rate:
                return read_audio(data, self.rate)
            data = data[wav.start :]
        data = self._odd_byte + data
        whole = len(data) - len(data) % _SAMPLE_BYTES
        self._odd_byte = data[whole:]
        return data[:whole]

    def seconds(self, blocks: int) -> float:
        return round(blocks * self.size / self.rate, 3)
