"""Voice activity detection by energy, against a moving noise floor: where a sound begins, and where it may end."""

from collections import deque
from functools import lru_cache
from itertools import islice

import numpy as np

from asr.arrays import Array

_LOWEST_HZ, _HIGHEST_HZ = 200, 7000
_ROLL_OFF_HZ = 1500  # above it, hiss outweighs a voice
_FLOOR_BLOCKS = 75
_ONSET_DB = 7.0  # above the floor
_ONSET_BLOCKS = 2
_CLICK_BLOCKS = 2  # the most that a click reaches into
_QUIET_DB = 5.0  # above the floor
_FADED_DB = 35.0  # below the peak
_SUBDUED_DB = 8.0  # below the peak


def block_levels(blocks: Array, rate: int) -> list[float]:
    """The decibels of each of (blocks, samples, channels) in the band of speech, without hum or offset."""
    window, weights = _window_and_weights(blocks.shape[1], rate)
    spectra = np.fft.rfft((blocks - blocks.mean(axis=1, keepdims=True, dtype=float)) * window, axis=1)
    power = (np.abs(spectra) ** 2).sum(axis=2) @ weights
    return list((10 * np.log10(power + 1e-12)).round(3).tolist())


@lru_cache(4)
def _window_and_weights(size: int, rate: int) -> tuple[Array, Array]:
    hertz = np.fft.rfftfreq(size, 1 / rate)
    in_band = (hertz >= _LOWEST_HZ) & (hertz <= _HIGHEST_HZ)
    return np.hanning(size)[:, None], in_band / (1 + (hertz / _ROLL_OFF_HZ) ** 2)


class EnergyVad:
    """A tracker of a stream's level and noise floor.

    `quiet` counts the last blocks that were clearly silent. `subdued` counts those well below the sound's peak,
    which may be a pause in noise or a weak word: only the acoustic model can tell.

    A new one is in a sound already, since speech may begin with the first sample.
    """

    def __init__(self) -> None:
        self.is_sounding = True
        self.quiet = self.subdued = 0
        self._recent: deque[float] = deque(maxlen=_FLOOR_BLOCKS)
        self._knows_floor = False
        self._peak = -np.inf
        self._loud = 0

    def step(self, level: float) -> None:
        self._recent.append(level)
        floor = min(self._recent)
        self._loud = self._loud + 1 if level > floor + _ONSET_DB else 0
        if not self.is_sounding and self._loud >= _ONSET_BLOCKS:
            self.is_sounding = self._knows_floor = True
            self._peak = -np.inf
        lasting = min(islice(reversed(self._recent), _CLICK_BLOCKS + 1))
        self._peak = max(self._peak, lasting)
        is_quiet = level < self._peak - _FADED_DB or (self._knows_floor and level < floor + _QUIET_DB)
        self.quiet = self.quiet + 1 if is_quiet else 0
        self.subdued = self.subdued + 1 if is_quiet or level < self._peak - _SUBDUED_DB else 0

    def close(self, pause: int) -> None:
        """The last `pause` blocks, which ended the sound, are the new floor."""
        self._recent = deque(list(self._recent)[-pause:], _FLOOR_BLOCKS)
        self.is_sounding = False
        self._loud = 0
