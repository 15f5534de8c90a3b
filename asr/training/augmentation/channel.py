"""The way from the mouth to the file: the room, the microphone and the line."""

import numpy as np

from asr.arrays import Array
from asr.compiling import kernel
from asr.features.front_end import FeatureConfig
from asr.features.spectrum import FRAME_RATE
from asr.training.augmentation.chance import Random, Range, happens, power_ratio, smooth_response

_REVERBERATION_SECONDS = Range(0.15, 0.8)  # to fall by 60 dB
_REVERBERATION_DB = Range(-15, 2)  # against the direct sound
_REVERBERATION_RIPPLE = 0.5  # the spread of its log power

_COLOURING_DB = Range(1, 5)
_LOW_PASS_SHARE = 0.2
_LOW_PASS_HZ = Range(3500, 7500)
_LOW_PASS_ORDER = Range(6, 30)
_HIGH_PASS_SHARE = 0.3
_HIGH_PASS_HZ = Range(80, 400)
_HIGH_PASS_ORDER = 4
_DYNAMICS_SHARE = 0.3
_DYNAMICS = Range(-0.25, 0.35)  # gain control flattens the loudness, and a noise gate deepens it

_GATE_DB = Range(-35, -15)  # its threshold, against the loudest frame
_GATE_DEPTH_DB = Range(-35, -10)
_GATE_RELEASE = Range(0.1, 0.7)  # what is left of the gain after a frame

_TELEPHONE_HZ = Range(3400, 4200)
_TELEPHONE_ORDER = 30


def reverberate(rng: Random, power: Array, decibels: Range = _REVERBERATION_DB) -> Array:
    decay = float(power_ratio(-60 / FRAME_RATE / _REVERBERATION_SECONDS.draw(rng)))
    ripple = np.exp(_REVERBERATION_RIPPLE * rng.standard_normal(power.shape, np.float32))
    tail = _echo(np.ascontiguousarray(power), decay)
    return np.asarray(power + power_ratio(decibels.draw(rng)) * ripple * tail)


def through_microphone(rng: Random, power: Array, config: FeatureConfig) -> Array:
    centres, gains = config.all_centres, smooth_response(rng, config, _COLOURING_DB.draw(rng))
    if happens(rng, _LOW_PASS_SHARE):
        gains /= 1 + (centres / _LOW_PASS_HZ.draw(rng)) ** _LOW_PASS_ORDER.draw(rng)
    if happens(rng, _HIGH_PASS_SHARE):
        gains /= 1 + (_HIGH_PASS_HZ.draw(rng) / centres) ** _HIGH_PASS_ORDER
    if happens(rng, _DYNAMICS_SHARE):
        energy = power.sum(axis=1, keepdims=True) + np.float32(1e-20)
        power = power * (energy / energy.max()) ** np.float32(_DYNAMICS.draw(rng))
    return np.asarray(power * gains)


def through_gate(rng: Random, power: Array, config: FeatureConfig) -> Array:
    """A laptop's noise suppression, which also takes weak consonants for noise."""
    energy = config.voice_energy(power) + np.float32(1e-20)
    closing = (power_ratio(_GATE_DB.draw(rng)) * energy.max() / energy).clip(max=1e6) ** 2
    opening = (1 / (1 + closing))[:, None]
    gains = np.maximum(opening, _echo(opening, _GATE_RELEASE.draw(rng)))
    return np.asarray(power * np.maximum(gains, power_ratio(_GATE_DEPTH_DB.draw(rng))))


def through_telephone(rng: Random, power: Array, config: FeatureConfig) -> Array:
    centres = config.all_centres
    gains = (centres < _TELEPHONE_HZ.high) / (1 + (centres / _TELEPHONE_HZ.draw(rng)) ** _TELEPHONE_ORDER)
    return np.asarray(power * gains.astype(np.float32))


@kernel
def _echo(power: Array, decay: float) -> Array:
    """(frames, bands): what is left in each frame of the (frames, bands) power before it."""
    tail = np.zeros_like(power)
    for frame in range(1, len(power)):
        for band in range(power.shape[1]):
            tail[frame, band] = decay * tail[frame - 1, band] + (1 - decay) * power[frame - 1, band]
    return tail
