"""The fine bands' power as the log mel spectra that Whisper was trained on."""

from functools import cache

import numpy as np

from asr.arrays import Array
from asr.features.fine_bands import fine_edges
from asr.features.loudness import speech_level
from asr.features.spectrum import preemphasis_gains

_SPEECH_POWER = np.float32(1.0)  # summed over the bands; that of a recording at an ordinary level
_FLOOR = np.float32(3e-8)  # hides digital silence, and whatever a codec leaves of it
_LOWEST_HZ = 100.0  # what pre-emphasis has taken from hum and rumble is not given back
_RUMBLE_HZ = 200.0  # what lies below must not set the level
_TELEPHONE_HZ = 3900.0
_LOG_OFFSET = _LOG_RANGE = np.float32(4)


def encoder_input(power: Array, rate: int, is_narrowband: bool) -> Array:
    """(frames, FINE_BANDS). The speech is brought to one level, so the recording's gain does not matter."""
    in_telephone_band = fine_edges()[2:] <= _TELEPHONE_HZ
    density = power * _band_gains(rate)
    if is_narrowband:
        density *= in_telephone_band
    holds_voice = in_telephone_band & (fine_edges()[1:-1] > _RUMBLE_HZ)
    level = speech_level(density[:, holds_voice].sum(axis=1)) + np.float32(1e-20)
    return np.asarray((np.log10(density * (_SPEECH_POWER / level) + _FLOOR) + _LOG_OFFSET) / _LOG_RANGE)


@cache
def _band_gains(rate: int) -> Array:
    """Whisper has no pre-emphasis, and its filters all have one area."""
    edges = fine_edges()
    widths, centres = edges[2:] - edges[:-2], np.maximum(edges[1:-1], _LOWEST_HZ)
    return np.asarray(1 / (widths * preemphasis_gains(centres, rate)), np.float32)
