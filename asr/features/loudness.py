"""What loudness alone says about a clip: which frames are speech, and where it is clearly silent."""

from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel

_SMOOTHING_REACH = 2  # frames on each side
_SPEECH_DB = 20.0  # frames this near the loudest count as speech
_AUDIBLE_DB = 35.0
_RISE_DB = 4.0  # a steady sound never rises this far above its own floor
_FEWEST_FRAMES = 7
_MARGIN_FRAMES = 25
_LEAST_MARGIN_FRAMES = 10
_PADDING_DB = 45.0
_ONSET_DB = 14.0  # a frame: speech starts more abruptly than it ends
_DECAY_DB = 4.0
_CLICK_FRAMES = 4  # the most that a click reaches into
_CLICK_RATIO = 10 ** (12 / 10)  # to the loudest sound that lasts longer
_CORE_DB = 10.0
_FLOOR_QUANTILE = 0.1
_SILENT = np.float32(1e-20)


def decibels(energy: Array) -> Array:
    return np.asarray(10 * np.log10(energy + _SILENT))


def _smoothed_levels(energy: Array) -> Array:
    return decibels(_smoothed(energy))


@kernel
def _smoothed(energy: Array) -> Array:
    """A moving mean of the energy, without clicks."""
    kept, means = _declicked(energy), np.zeros(len(energy), np.float32)
    for frame in range(len(energy)):
        for near in range(frame - _SMOOTHING_REACH, frame + _SMOOTHING_REACH + 1):
            means[frame] += kept[min(max(near, 0), len(energy) - 1)] * np.float32(1 / (2 * _SMOOTHING_REACH + 1))
    return means


@kernel
def _declicked(energy: Array) -> Array:
    """The energy without clicks: frames far above any sound that lasts. They must not set the level of the speech."""
    quietest, lasting = np.inf, 0.0
    for first in range(max(len(energy) - _CLICK_FRAMES, 1)):
        least = np.inf
        for frame in range(first, min(first + _CLICK_FRAMES + 1, len(energy))):
            least = min(least, energy[frame])
        quietest, lasting = min(quietest, least), max(lasting, least)
    kept = energy.copy()
    for frame in range(len(energy)):
        if energy[frame] > _CLICK_RATIO * lasting:
            kept[frame] = quietest
    return kept


def dynamic_range(energy: Array) -> float:
    """The decibels from the quietest moment to the loudest."""
    levels = _smoothed_levels(energy)
    return float(levels.max() - levels.min())


def near_the_loudest(energy: Array, within_db: float) -> Array:
    means = _smoothed(energy)
    return np.asarray(means > means.max() * 10 ** (-within_db / 10))


class Sound(NamedTuple):
    """The frames of one sound."""

    core: slice  # near its peak
    whole: slice  # with its rise and its decay


def loudest_sound(energy: Array) -> Sound:
    levels = _smoothed_levels(energy)
    first, start, end, last = _edges_of_peak(levels, int(levels.argmax()))
    return Sound(slice(start, end), slice(first, last))


@kernel
def _edges_of_peak(levels: Array, peak: int) -> tuple[int, int, int, int]:
    """Where the rise begins, where the core begins and ends, and where the decay ends."""
    start, end, least = peak, peak, levels[peak] - _CORE_DB
    while start > 0 and levels[start - 1] > least:
        start -= 1
    while end < len(levels) and levels[end] > least:
        end += 1
    first, last = start, end
    while first > 0 and levels[first - 1] < levels[first]:
        first -= 1
    while last < len(levels) and levels[last] < levels[last - 1]:
        last += 1
    return first, start, end, last


def muting_gains(energy: Array, frames: slice) -> Array:
    """(frames,) power gains that take those frames down to the background."""
    gains = np.ones_like(energy)
    gains[frames] = np.minimum(np.quantile(energy, _FLOOR_QUANTILE) / (energy[frames] + _SILENT), 1)
    return gains


def declicking_gains(energy: Array) -> Array:
    """(frames,) power gains that take clicks down to the background, and leave all else."""
    kept = _declicked(energy)
    return np.divide(kept, energy, out=np.ones_like(energy), where=kept < energy)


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
    return range(*_sounding_edges(_smoothed_levels(energy), decibels(_declicked(energy)))) or None


@kernel
def _sounding_edges(smoothed: Array, unsmoothed: Array) -> tuple[int, int]:
    loudest = quietest = smoothed[0]
    for level in smoothed:
        loudest, quietest = max(loudest, level), min(quietest, level)
    audible = max(loudest - np.float32(_AUDIBLE_DB), quietest + np.float32(_RISE_DB))
    raised = 0
    for level in unsmoothed:
        raised += level > audible
    if loudest < audible or raised < _FEWEST_FRAMES:
        return 0, 0
    first_sound, last_sound = _first_and_last(smoothed, audible)
    speech_db = min(np.float32(_SPEECH_DB), (loudest - quietest) / np.float32(2))
    first_speech, last_speech = _first_and_last(smoothed, loudest - speech_db)
    start = min(max(first_sound - _MARGIN_FRAMES, 0), first_speech - _LEAST_MARGIN_FRAMES)
    last = max(min(last_sound + _MARGIN_FRAMES, len(smoothed) - 1), last_speech + _LEAST_MARGIN_FRAMES)
    return start, last + 1


@kernel
def _first_and_last(levels: Array, least: float) -> tuple[int, int]:
    """Of the frames that are that loud."""
    first, last = 0, len(levels) - 1
    while first < last and levels[first] < least:
        first += 1
    while last > first and levels[last] < least:
        last -= 1
    return first, last


def padded_span(mel: Array, energy: Array, span: range, bands: int) -> Array:
    """The span's frames, with quiet beyond the clip's edges: a tightly cut word is heard far better with it.

    The quiet has the clip's own mean spectrum, so that the band of telephone audio stays empty. Each edge fades into
    it, since a sudden drop would be heard as the closure of a stop.
    """
    frames = mel.take(np.arange(span.start, span.stop), axis=0, mode="clip")
    gain = 10 ** ((_smoothed_levels(energy).max() - _PADDING_DB) / 10) / energy.mean()
    quiet = gain * mel[:, :bands].mean(axis=0)
    before, after = frames[: max(-span.start, 0), :bands], frames[len(mel) - span.start :, :bands]
    before[:] = quiet + before * _fade(len(before), _ONSET_DB)[::-1]
    after[:] = quiet + after * _fade(len(after), _DECAY_DB)
    return frames


def _fade(frames: int, db_per_frame: float) -> Array:
    """(frames, 1) falling power gains."""
    return 10 ** (-db_per_frame / 10 * np.arange(1, frames + 1)[:, None])
