"""Log mel spectra to MFCC or PLP cepstra."""

from functools import cache

import numpy as np

from asr.arrays import Array

ENERGY = 0  # the column of the zeroth cepstrum
_LIFTER = 22


def mfcc(log_power: Array, count: int) -> Array:
    """(frames, count) liftered cepstra, from the zeroth on."""
    return np.asarray(log_power @ _cosines(log_power.shape[1], count))


def plp(log_power: Array, centres: Array, count: int) -> Array:
    """(frames, count) perceptual linear prediction cepstra (Hermansky 1990). `centres` are the bands' in hertz."""
    squared = centres**2
    equal_loudness = (squared / (squared + 1.6e5)) ** 2 * (squared + 1.44e6) / (squared + 9.61e6)
    loudness = np.cbrt(np.exp(log_power.astype(np.float64)) * equal_loudness)
    autocorrelation = np.fft.irfft(np.pad(loudness, ((0, 0), (1, 1)), "edge"))[:, :count]
    return np.asarray(all_pole_cepstra(autocorrelation) * _lifter(count), np.float32)


def all_pole_cepstra(autocorrelation: Array) -> Array:
    """The cepstra of the linear predictor, by Levinson-Durbin. The zeroth is the log prediction error."""
    predictor, error = np.zeros_like(autocorrelation), autocorrelation[:, 0].copy()
    count = autocorrelation.shape[1]
    for n in range(1, count):
        explained = (predictor[:, 1:n] * autocorrelation[:, n - 1 : 0 : -1]).sum(axis=1)
        reflection = (autocorrelation[:, n] - explained) / error
        predictor[:, 1:n] -= reflection[:, None] * predictor[:, n - 1 : 0 : -1]
        predictor[:, n] = reflection
        error *= np.maximum(1 - reflection**2, 1e-6)
    cepstra = predictor.copy()
    for n in range(2, count):
        cepstra[:, n] += (cepstra[:, 1:n] * predictor[:, n - 1 : 0 : -1]) @ np.arange(1, n) / n
    cepstra[:, ENERGY] = np.log(error)
    return cepstra


def _lifter(count: int) -> Array:
    return np.asarray(1 + _LIFTER / 2 * np.sin(np.pi * np.arange(count) / _LIFTER))


@cache
def _cosines(bands: int, count: int) -> Array:
    basis = np.sqrt(2 / bands) * np.cos(np.pi / bands * np.outer(np.arange(bands) + 0.5, np.arange(count)))
    basis[:, ENERGY] /= np.sqrt(2)
    return np.asarray(basis * _lifter(count), np.float32)
