"""A pitch tracker: normalized cross-correlation, smoothed by Viterbi search so that every frame has a pitch."""

import numpy as np

from asr.arrays import Array
from asr.audio.samples import resample
from asr.compiling import kernel
from asr.features.spectrum import FRAME_RATE

# The columns of a track.
VOICING, HERTZ = range(2)
TRACK_WIDTH = 2
FEATURE_WIDTH = 4
_RATE = 4000
_WINDOW = 100
_PITCHES = np.geomspace(55, 500, 160)
_USUAL_HERTZ = 160
_JUMP_COST = 12.0  # for each squared step in log pitch
_OCTAVE_BIAS = 15.0  # hertz; a period's multiples correlate as well as the period does


def track_pitch(samples: Array, rate: int, frames: int) -> Array:
    """(frames, 2): how periodic each frame is, up to 1, and its pitch in hertz."""
    if not frames:
        return np.zeros((0, TRACK_WIDTH), np.float32)
    lags = _RATE / _PITCHES
    longest = int(lags[0]) + 3
    low = resample(samples - samples.mean(), rate, _RATE).astype(np.float64)
    by_lag = _correlate(np.pad(low, (10, _WINDOW + longest)), frames, longest, _WINDOW * low.var() * 0.02 + 1e-20)
    # A parabola through the three nearest whole lags gives the value between them.
    whole = np.round(lags).astype(int)
    before, at, after, part = by_lag[:, whole - 1], by_lag[:, whole], by_lag[:, whole + 1], lags - whole
    correlation = at + part * (after - before) / 2 + part**2 * (after - 2 * at + before) / 2
    jumps = _JUMP_COST * np.log(_PITCHES[:, None] / _PITCHES) ** 2
    path = _smoothest_path(np.ascontiguousarray(correlation * (1 - _OCTAVE_BIAS / _PITCHES)), jumps)
    return np.column_stack([correlation[np.arange(frames), path], _PITCHES[path]]).astype(np.float32)


def pitch_features(track: Array) -> Array:
    """(frames, 4): voicing, log pitch, log pitch against the clip's voiced mean, and its slope."""
    voicing, pitch = track[:, VOICING], np.log(track[:, HERTZ] / _USUAL_HERTZ)
    relative = pitch - np.average(pitch, weights=np.maximum(voicing, 0.01) ** 4)
    padded = np.pad(pitch, 2, "edge")
    slope = np.clip(padded[4:] - padded[:-4], -0.2, 0.2)
    # The factors bring each to about the spread of a log mel band.
    return np.column_stack([6 * voicing - 3, 8 * pitch, 12 * relative, 40 * slope]).astype(np.float32)


@kernel
def _correlate(samples: Array, frames: int, longest: int, ballast: float) -> Array:
    result = np.zeros((frames, longest))
    for frame in range(frames):
        start = frame * _RATE // FRAME_RATE
        for lag in range(longest):
            product = here = there = 0.0
            for i in range(start, start + _WINDOW):
                product += samples[i] * samples[i + lag]
                here += samples[i] ** 2
                there += samples[i + lag] ** 2
            result[frame, lag] = product / np.sqrt(here * there + ballast**2)
    return result


@kernel
def _smoothest_path(gains: Array, jumps: Array) -> Array:
    frames, pitches = gains.shape
    totals, came_from = gains.copy(), np.zeros((frames, pitches), np.int64)
    for frame in range(1, frames):
        for pitch in range(pitches):
            best = -np.inf
            for before in range(pitches):
                total = totals[frame - 1, before] - jumps[pitch, before]
                if total > best:
                    best, came_from[frame, pitch] = total, before
            totals[frame, pitch] += best
    path = np.empty(frames, np.int64)
    path[-1] = totals[-1].argmax()
    for frame in range(frames - 1, 0, -1):
        path[frame - 1] = came_from[frame, path[frame]]
    return path
