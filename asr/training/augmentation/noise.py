"""What else is heard in a room. Each noise is (frames, bands) of mel power with a mean energy of 1."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr.arrays import Array
from asr.features.front_end import FeatureConfig
from asr.training.augmentation.chance import Random, Range, excerpt, happens, power_ratio, smooth_response
from asr.training.augmentation.channel import reverberate
from asr.training.augmentation.sources import harmonic_ripples, hiss
from asr.training.data.shards import Clip, unpack

_RECORDED_SHARE = 0.5
_CLATTER_SHARE = 0.25
_MUSIC_SHARE = 0.08
_RECORDED_COLOURING_DB = 3.0
_STEADY_COLOURING_DB = 4.0
_STEADY_SLOPE = Range(0, 3)  # power falls as the frequency to this exponent
_SILENT_ENERGY = 1e-6

_KNOCKS_PER_FRAME = Range(0.01, 0.08)
_KNOCK_DECAY = Range(0.3, 0.96)  # of the power, from one frame to the next
_KNOCK_SPREAD_DB = 7.0
_KNOCK_RESONANCE = 1.2  # the spread of the bands' log gains

_NOTE_PITCHES = Range(110, 1200)
_NOTE_FRAMES = Range(12, 60)
_NOTE_DECAY = Range(0.9, 1.0)
_NOTE_SLOPE = Range(1, 4)
_INSTRUMENTS = Range(1, 3)

_BABBLERS = Range(3, 7)
_DISTANT_SHARE = 0.6  # of the other voices
_DISTANT_DB = Range(-3, 10)  # their reverberation against their direct sound


@dataclass(frozen=True)
class NoiseMaker:
    """A source of recorded and made-up noises."""

    config: FeatureConfig
    recordings: Sequence[Clip]  # with no speech
    talkers: Sequence[Clip]
    rng: Random

    def any_sound(self, frames: int) -> Array:
        """Anything but voices."""
        if happens(self.rng, _MUSIC_SHARE):
            return self.music(frames)
        background = self.recorded(frames) if happens(self.rng, _RECORDED_SHARE) else self.steady(frames)
        return _unit(background + self.clatter(frames)) if happens(self.rng, _CLATTER_SHARE) else background

    def steady(self, frames: int) -> Array:
        tilt = self._kilohertz ** -_STEADY_SLOPE.draw(self.rng)
        return _unit(self._hiss(frames) * self._response(_STEADY_COLOURING_DB) * tilt)

    def recorded(self, frames: int) -> Array:
        if self.recordings:
            noise = self._excerpt(self.recordings, frames) * self._response(_RECORDED_COLOURING_DB)
            if noise.sum() > _SILENT_ENERGY:
                return _unit(noise)
        return self.steady(frames)

    def clatter(self, frames: int) -> Array:
        """Dishes, keys and doors: sudden, ringing, and soon over."""
        rng, power = self.rng, np.zeros((frames, self.config.all_bands), np.float32)
        for start in rng.integers(frames, size=1 + rng.poisson(frames * _KNOCKS_PER_FRAME.draw(rng))):
            peaks = np.interp(self.config.band_places, range(self.config.bands), rng.standard_normal(self.config.bands))
            resonances = np.exp(_KNOCK_RESONANCE * peaks)
            spectrum = power_ratio(rng.normal(0, _KNOCK_SPREAD_DB)) * resonances
            power[start:] += np.outer(_fading(_KNOCK_DECAY.draw(rng), frames - start), spectrum)
        return _unit(power * self.steady(frames))

    def music(self, frames: int) -> Array:
        """Also chimes and beeps: notes that hold their pitch."""
        rng, power = self.rng, np.zeros((frames, self.config.all_bands), np.float32)
        notes = harmonic_ripples(self.config, _NOTE_PITCHES) ** 2
        for _ in range(_INSTRUMENTS.draw_whole(rng)):
            length = _NOTE_FRAMES.draw_whole(rng)
            loudness = _fading(_NOTE_DECAY.draw(rng), length)
            timbre = self._kilohertz ** -_NOTE_SLOPE.draw(rng) * self._response(_STEADY_COLOURING_DB)
            times = np.arange(frames) + rng.integers(length)
            tune = notes[rng.integers(len(notes), size=times[-1] // length + 1)]
            power += _unit(tune[times // length] * loudness[times % length, None] * timbre)
        return _unit(power)

    def babble(self, frames: int) -> Array:
        return _unit(np.sum([self.interfering_voice(frames) for _ in range(_BABBLERS.draw_whole(self.rng))], axis=0))

    def interfering_voice(self, frames: int) -> Array:
        voice = self._excerpt(self.talkers, frames)
        if happens(self.rng, _DISTANT_SHARE):
            voice = reverberate(self.rng, voice, _DISTANT_DB) * self._response(_RECORDED_COLOURING_DB)
        return _unit(voice)

    @property
    def _kilohertz(self) -> Array:
        """Of each band. The fine bands that lie below all others count as the lowest of those."""
        return np.asarray(np.maximum(self.config.all_centres, self.config.centres[0]) / 1000)

    def _excerpt(self, clips: Sequence[Clip], frames: int) -> Array:
        packed = excerpt(self.rng, clips[int(self.rng.integers(len(clips)))].frames, frames)
        return unpack(packed, self.config)[:, : self.config.all_bands]

    def _hiss(self, frames: int) -> Array:
        return excerpt(self.rng, hiss(self.config), frames)[:, : self.config.all_bands]

    def _response(self, decibels: float) -> Array:
        return smooth_response(self.rng, self.config, decibels)


def _fading(decay: float, frames: int) -> Array:
    """An exponential decay. It stops short of numbers so small that arithmetic on them is slow."""
    return np.asarray(np.maximum(decay ** np.arange(frames), 1e-9))


def _unit(power: Array) -> Array:
    return np.asarray(power * (len(power) / (float(power.sum()) + 1e-20)), np.float32)
