"""Samples to mel-band power, 100 frames a second."""

from functools import cache

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel
from asr.features.fine_bands import fine_filters

FRAME_RATE = 100
_WINDOW_SECONDS = 0.025
_PREEMPHASIS = 0.97
_LOWEST_HZ = 60.0
_HIGHEST_SHARE = 0.95  # of the Nyquist frequency: above it, resamplers and codecs all differ


def to_mel(hertz: Array | float) -> Array:
    return np.asarray(1127.0 * np.log1p(np.asarray(hertz) / 700.0))


@cache
def band_edges(rate: int, bands: int) -> Array:
    """The mel bands' edges in hertz. Band `i` rises from edge `i`, peaks at `i + 1` and ends at `i + 2`."""
    mels = np.linspace(to_mel(_LOWEST_HZ), to_mel(_HIGHEST_SHARE * rate / 2), bands + 2)
    return np.asarray(700.0 * np.expm1(mels / 1127.0))


def window_length(rate: int) -> int:
    return round(rate * _WINDOW_SECONDS)


def preemphasis_gains(hertz: Array, rate: int) -> Array:
    """Of power."""
    return np.asarray(1 + _PREEMPHASIS**2 - 2 * _PREEMPHASIS * np.cos(2 * np.pi * hertz / rate))


def mel_power(samples: Array, rate: int, bands: int, with_fine_bands: bool = False) -> Array:
    """(frames, bands) power of the frames that fit whole. The fine bands follow the others."""
    window, filters = _analysis_tables(rate, bands, with_fine_bands)
    frames = _windowed_frames(np.array(samples, np.float32), window, rate // FRAME_RATE, 2 * (len(filters) - 1))
    spectrum = np.fft.rfft(frames, norm="forward")  # with no norm, NumPy works in double precision, half as fast
    return np.asarray(_power(spectrum) @ filters)


@cache
def _analysis_tables(rate: int, bands: int, with_fine_bands: bool) -> tuple[Array, Array]:
    length = window_length(rate)
    size = 1 << (length - 1).bit_length()
    hertz = np.fft.rfftfreq(size, 1 / rate)
    edges = to_mel(band_edges(rate, bands))
    triangles = np.maximum(0, 1 - np.abs(to_mel(hertz)[:, None] - edges[1:-1]) / (edges[1] - edges[0]))
    if with_fine_bands:
        triangles = np.hstack([triangles, fine_filters(hertz)])
    # Povey's window leaks far less than Hamming's, so a missing upper band shows as missing.
    window = np.hanning(length) ** 0.85 * size  # the transform divides by its size
    return window.astype(np.float32), triangles.astype(np.float32)


@kernel
def _windowed_frames(samples: Array, window: Array, shift: int, size: int) -> Array:
    length = len(window)
    frames = np.zeros((max(0, (len(samples) - length) // shift + 1), size), np.float32)
    for frame in range(len(frames)):
        piece, out = samples[frame * shift : frame * shift + length], frames[frame]
        total = np.float32(0)
        for i in range(length):
            total += piece[i]
        offset = np.float32(total / length * (1 - _PREEMPHASIS))
        for i in range(length - 1):
            out[i + 1] = (piece[i + 1] - np.float32(_PREEMPHASIS) * piece[i] - offset) * window[i + 1]
    return frames


@kernel
def _power(spectrum: Array) -> Array:
    power = np.empty(spectrum.shape, np.float32)
    for frame in range(len(spectrum)):
        for index, value in enumerate(spectrum[frame]):
            power[frame, index] = value.real * value.real + value.imag * value.imag
    return power
