"""Where sounds begin and end in a stream, from the loudness of its blocks against a moving noise floor."""

from collections import deque
from typing import Literal

import numpy as np

from asr.arrays import Array

BLOCK_RATE = 50
_BAND_HZ = (200, 7000)
_FLOOR_BLOCKS = 75
_ONSET_DB = 9.0  # above the floor
_ONSET_BLOCKS = 2
_QUIET_DB = 5.0  # above the floor
_FADED_DB = 35.0  # below the peak
_SUBDUED_DB = 8.0  # below the peak
_ASK_EVERY = 3

Event = Literal["start", "end", "lull"]


def block_levels(blocks: Array, rate: int) -> list[float]:
    """The decibels of each of (blocks, samples, channels) in the band of speech, without hum or offset."""
    hertz = np.fft.rfftfreq(blocks.shape[1], 1 / rate)
    windowed = (blocks - blocks.mean(axis=1, keepdims=True, dtype=float)) * np.hanning(blocks.shape[1])[:, None]
    spectra = np.fft.rfft(windowed, axis=1)
    power = (np.abs(spectra[:, (hertz >= _BAND_HZ[0]) & (hertz <= _BAND_HZ[1])]) ** 2).sum(axis=(1, 2))
    return list((10 * np.log10(power + 1e-12)).round(3).tolist())


class Endpointer:
    """A `lull` is a pause that loudness cannot settle: well below the peak, but above the floor. That happens when
    the background has just grown louder, and it is for the listener to `close` the sound or let it run."""

    def __init__(self, pause_blocks: int) -> None:
        self._pause = pause_blocks
        self._recent: deque[float] = deque(maxlen=_FLOOR_BLOCKS)
        self._peak: float | None = None
        self._loud = self._quiet = self._subdued = 0

    def step(self, level: float) -> Event | None:
        self._recent.append(level)
        floor = min(self._recent)
        if self._peak is None:
            self._loud = self._loud + 1 if level > floor + _ONSET_DB else 0
            if self._loud < _ONSET_BLOCKS:
                return None
            self._peak, self._quiet, self._subdued = level, 0, 0
            return "start"
        self._peak = max(self._peak, level)
        self._quiet = self._quiet + 1 if level < max(floor + _QUIET_DB, self._peak - _FADED_DB) else 0
        self._subdued = self._subdued + 1 if level < self._peak - _SUBDUED_DB else 0
        if self._quiet >= self._pause:
            self.close()
            return "end"
        return "lull" if self._subdued >= self._pause and (self._subdued - self._pause) % _ASK_EVERY == 0 else None

    def close(self) -> None:
        """The pause that ended the sound is the new floor."""
        pause = list(self._recent)[-self._pause :]
        self._recent.clear()
        self._recent.extend(pause)
        self._peak, self._loud = None, 0
