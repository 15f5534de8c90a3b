"""What loudness alone says about a clip: which frames are speech, and where it is clearly silent."""

import numpy as np

from asr.arrays import Array

_SMOOTHING = np.ones(5, np.float32) / 5
_SPEECH_DB = 20.0  # frames this near the loudest count as speech
_AUDIBLE_DB = 35.0
_RISE_DB = 4.0  # a steady sound never rises this far above its own floor
_FEWEST_FRAMES = 7
_MARGIN_FRAMES = 25


def decibels(energy: Array) -> Array:
    return np.asarray(10 * np.log10(energy + np.float32(1e-20)))


def _smoothed_levels(energy: Array) -> Array:
    padded = energy.take(np.arange(-2, len(energy) + 2), mode="clip")
    return decibels(np.convolve(padded, _SMOOTHING, "valid"))


def speech_weights(energy: Array) -> Array:
    """From 0 to 1 for each frame. Room tone gets none, however much of it there is."""
    levels = _smoothed_levels(energy)
    loudest = levels.max()
    span = min(_SPEECH_DB, max(0.7 * (loudest - levels.min()), 1.0))
    return np.asarray(np.minimum(np.maximum(levels - loudest + span, 0) * np.float32(2 / span), 1))


def sounding_span(energy: Array) -> slice | None:
    """The frames worth decoding, or None for silence, a steady sound or a click."""
    if len(energy) < _FEWEST_FRAMES:
        return None
    levels = _smoothed_levels(energy)
    loudest, quietest = levels.max(), levels.min()
    raised = decibels(energy) > max(loudest - _AUDIBLE_DB, quietest + _RISE_DB)
    if loudest < quietest + _RISE_DB or np.count_nonzero(raised) < _FEWEST_FRAMES:
        return None
    sounding = np.flatnonzero(levels >= max(loudest - _AUDIBLE_DB, quietest + _RISE_DB))
    return slice(max(0, int(sounding[0]) - _MARGIN_FRAMES), min(len(energy), int(sounding[-1]) + 1 + _MARGIN_FRAMES))
