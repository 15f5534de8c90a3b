"""What loudness alone says about a clip: which frames are speech, and where it is clearly silent."""

import numpy as np

from asr.arrays import Array

_SMOOTHING = np.ones(5, np.float32) / 5
_SPEECH_DB = 20.0  # frames this near the loudest count as speech
_AUDIBLE_DB = 35.0
_RISE_DB = 4.0  # a steady sound never rises this far above its own floor
_FEWEST_FRAMES = 7
_MARGIN_FRAMES = 25
_LEAST_MARGIN_FRAMES = 10
_PADDING_DB = 45.0


def decibels(energy: Array) -> Array:
    return np.asarray(10 * np.log10(energy + np.float32(1e-20)))


def _smoothed_levels(energy: Array) -> Array:
    padded = energy.take(np.arange(-2, len(energy) + 2), mode="clip")
    return decibels(np.convolve(padded, _SMOOTHING, "valid"))


def speech_weights(energy: Array) -> Array:
    """Each frame's weight as speech, from 0 to 1. Room tone gets none, however much of it there is."""
    levels = _smoothed_levels(energy)
    loudest = levels.max()
    span = min(_SPEECH_DB, max(0.7 * (loudest - levels.min()), 1.0))
    return np.asarray(np.minimum(np.maximum(levels - loudest + span, 0) * np.float32(2 / span), 1))


def speech_level(energy: Array, weights: Array | None = None) -> np.float32:
    """The mean energy of the speech, under `speech_weights` or the given weights."""
    weights = speech_weights(energy) if weights is None else weights
    return np.float32(weights @ energy / weights.sum())


def sounding_span(energy: Array) -> range | None:
    """The frames worth decoding, or None for silence, a steady sound or a click.

    Where speech runs up to an edge of the clip, the span reaches past that edge.
    """
    if len(energy) < _FEWEST_FRAMES:
        return None
    levels = _smoothed_levels(energy)
    loudest, quietest = levels.max(), levels.min()
    raised = decibels(energy) > max(loudest - _AUDIBLE_DB, quietest + _RISE_DB)
    if loudest < quietest + _RISE_DB or np.count_nonzero(raised) < _FEWEST_FRAMES:
        return None
    sounding = np.flatnonzero(levels >= max(loudest - _AUDIBLE_DB, quietest + _RISE_DB))
    speech = np.flatnonzero(levels >= loudest - min(_SPEECH_DB, (loudest - quietest) / 2))
    start = min(max(sounding[0] - _MARGIN_FRAMES, 0), speech[0] - _LEAST_MARGIN_FRAMES)
    last = max(min(sounding[-1] + _MARGIN_FRAMES, len(energy) - 1), speech[-1] + _LEAST_MARGIN_FRAMES)
    return range(start, last + 1)


def padded_span(mel: Array, energy: Array, span: range, bands: int) -> Array:
    """The span's frames, with quiet beyond the clip's edges: a tightly cut word is heard far better with it.

    The quiet has the clip's own mean spectrum, so that the band of telephone audio stays empty.
    """
    frames = mel.take(span, axis=0, mode="clip")
    gain = 10 ** ((_smoothed_levels(energy).max() - _PADDING_DB) / 10) / energy.mean()
    quiet = gain * mel[:, :bands].mean(axis=0)
    frames[: max(-span.start, 0), :bands] = quiet
    frames[len(mel) - span.start :, :bands] = quiet
    return frames
