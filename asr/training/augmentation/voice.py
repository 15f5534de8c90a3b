"""Other speakers: another tempo, vocal tract and pitch."""

from functools import cache

import numpy as np

from asr.arrays import Array
from asr.features.front_end import FeatureConfig
from asr.search.alignment import NO_WORD, WORD
from asr.training.augmentation.chance import Random, Range, drift
from asr.training.augmentation.cutting import Piece
from asr.training.augmentation.sources import harmonic_ripples

ADULT_WARP = Range(0.88, 1.14)
CHILD_WARP = Range(1.05, 1.35)

# Commands are spoken more slowly than books are read, unless the piece is one slow word already.
_STRETCH = Range(0.85, 1.55)
_STRETCH_OF_A_SLOW_WORD = Range(0.85, 1.25)
_SLOW_WORD_FRAMES = 40
_STRETCH_DRIFT = 0.2
_LEAST_STRETCH = 0.75
_FINAL_LENGTHENING = Range(0.0, 0.6)  # log stretch at the end of the speech
_FINAL_FRAMES = 20
_TRAILING_FRAMES = Range(30, 90)
_TRAILING_DB = Range(-16, -4)

_HIGH_PITCHES = Range(210, 400)
_PITCH_DRIFT = 7  # in rows of the table of ripples
_VOICED_BELOW_HZ = 1500
_FULLY_VOICED_SHARE = 0.2  # of a frame's power, below that frequency
_TINY = np.float32(1e-20)


def change_tempo(rng: Random, piece: Piece, bands: int) -> Piece:
    words, frames = piece.labels[:, WORD], len(piece.labels)
    speech = np.flatnonzero(words != NO_WORD)
    is_slow_word = words.max() == 0 and len(speech) > _SLOW_WORD_FRAMES
    overall = (_STRETCH_OF_A_SLOW_WORD if is_slow_word else _STRETCH).draw_log(rng)
    log_stretch = _STRETCH_DRIFT * drift(rng, frames)
    ending = speech[-_FINAL_FRAMES:]
    log_stretch[ending] += _FINAL_LENGTHENING.draw(rng) * np.arange(len(ending)) / _FINAL_FRAMES
    return stretched(piece, np.maximum(overall * np.exp(log_stretch), _LEAST_STRETCH), bands)


def trail_off(rng: Random, piece: Piece, bands: int) -> Piece:
    """The piece in a voice that sinks toward the end of the speech, as it does in talk more than in reading."""
    end, frames = piece.speech.stop, _TRAILING_FRAMES.draw(rng)
    decibels = np.interp(np.arange(len(piece.mel)), [end - frames, end - frames / 3], [0, _TRAILING_DB.draw(rng)])
    return piece.amplified(10 ** (decibels[:, None].astype(np.float32) / 10), bands)


def warp(power: Array, config: FeatureConfig, factor: float) -> Array:
    """The power with every formant moved up by `factor`, as a shorter vocal tract does."""
    return np.asarray(np.exp(np.log(power + _TINY) @ _warp_matrix(config, round(factor, 2))))


def raise_pitch(rng: Random, power: Array, config: FeatureConfig, is_speech: Array) -> Array:
    """The power in a higher voice.

    The harmonics of a high voice are far enough apart to show as ripples in the low bands.
    """
    ripples = harmonic_ripples(config, _HIGH_PITCHES)
    contour = rng.uniform(0, len(ripples)) + _PITCH_DRIFT * drift(rng, len(power))
    low_share = power[:, config.all_centres < _VOICED_BELOW_HZ].sum(axis=1) / (power.sum(axis=1) + _TINY)
    voicing = (np.minimum(low_share / _FULLY_VOICED_SHARE, 1) * is_speech)[:, None]
    return np.asarray(power * (1 + voicing * (ripples.take(contour.astype(int), axis=0, mode="clip") - 1)))


def stretched(piece: Piece, factors: Array, bands: int) -> Piece:
    """The piece in which each frame lasts its factor times as long."""
    times = np.cumsum(factors)
    sources = np.interp(np.linspace(times[0], times[-1], max(round(times[-1]), 2)), times, np.arange(len(times)))
    lower = np.minimum(sources.astype(int), len(times) - 2)
    nearest = np.round(sources).astype(int)
    part = (sources - lower).astype(np.float32)[:, None]
    log_power = np.log(piece.mel[:, :bands] + _TINY)
    mel = piece.mel[nearest]
    mel[:, :bands] = np.exp((1 - part) * log_power[lower] + part * log_power[lower + 1])
    return Piece(mel, piece.labels[nearest], piece.waveform[nearest], piece.origins[nearest])


@cache
def _warp_matrix(config: FeatureConfig, factor: float) -> Array:
    """The model's own bands and the fine ones are each warped among themselves."""
    columns = np.arange(config.all_bands)
    sets = np.split(columns, [config.bands]) if config.fine_bands else [columns]
    centres = config.all_centres
    sources = np.concatenate([np.interp(centres[own] / factor, centres[own], own) for own in sets])
    return np.asarray(np.maximum(0, 1 - np.abs(columns[:, None] - sources)), np.float32)
