"""A stretch of audio frame by frame: before normalization, and as a scorer gets it."""

from typing import NamedTuple

import numpy as np

from asr.arrays import Array, lazy
from asr.features.context import REACH
from asr.features.front_end import FeatureConfig, FrontEnd, extract_mel
from asr.features.loudness import decibels, declicking_gains, dynamic_range, muting_gains, padded_span, sounding_span
from asr.features.spectrum import FRAME_RATE

_CLEAR_DB = 15.0
_UPPER_QUARTILE = 0.75


class RawFrames(NamedTuple):
    """Frames before normalization."""

    mel: Array  # (frames, bands) mel power, with the pitch track beside it if the model has one
    waveform: Array  # as in `Frames`

    @classmethod
    def of(cls, samples: Array, config: FeatureConfig, with_waveform: bool = True) -> "RawFrames":
        mel = extract_mel(samples, config)
        return cls(mel, waveform_rows(samples, len(mel), config) if with_waveform else no_waveform(len(mel)))

    def sounding_span(self, config: FeatureConfig) -> range | None:
        """The frames worth decoding, if any. In loud noise, the band in which more stands out decides."""
        energy = config.voice_energy(self.mel)
        if len(energy) and (rise := dynamic_range(energy)) < _CLEAR_DB:
            vowels = config.vowel_energy(self.mel)
            energy = vowels if dynamic_range(vowels) > rise else energy
        return sounding_span(energy)

    def muted(self, frames: slice, config: FeatureConfig) -> "RawFrames":
        """A copy in which those frames are no louder than the background."""
        return self._amplified(muting_gains(config.voice_energy(self.mel), frames), config)

    def declicked(self, config: FeatureConfig) -> "RawFrames":
        """The frames with their clicks no louder than the background. A model may hear a little speech in one."""
        gains = declicking_gains(config.voice_energy(self.mel))
        return self._amplified(gains, config) if gains.min(initial=1) < 1 else self

    def _amplified(self, gains: Array, config: FeatureConfig) -> "RawFrames":
        mel = self.mel.copy()
        mel[:, : config.all_bands] *= gains[:, None]
        return RawFrames(mel, self.waveform * np.sqrt(gains[:, None]))

    def padded(self, span: range, config: FeatureConfig) -> "RawFrames":
        """The frames of a span that may reach past either end, where they are quiet."""
        rows = slice(max(span.start, 0), span.stop)
        inside = RawFrames(self.mel[rows], self.waveform[rows])
        if len(inside.mel) == len(span):
            return inside
        waveform = np.zeros((len(span), self.waveform.shape[1]), np.float32)
        waveform[rows.start - span.start :][: len(inside.waveform)] = inside.waveform
        return RawFrames(padded_span(self.mel, config.voice_energy(self.mel), span, config.all_bands), waveform)


class Frames:
    """What a scorer is given. Every array has a row for each frame.

    spectra: normalized log mel spectra, and pitch features if the model has them. The power of the fine bands follows,
        if the engine's front end has those.
    waveform: the 10 ms of samples with which each frame begins, at the model's rate, so `waveform.ravel()` is the
        audio. The rows are empty unless the engine `reads_waveform`.
    first: where the frames begin in the clip or stream: later if silence was cut, negative if quiet was added.
    """

    def __init__(self, front_end: FrontEnd, spectra: Array, waveform: Array | None = None, first: int = 0) -> None:
        self.front_end = front_end
        self.spectra = spectra
        self.waveform = no_waveform(len(spectra)) if waveform is None else waveform
        self.first = first

    @classmethod
    def of(cls, front_end: FrontEnd, raw: RawFrames, first: int = 0) -> "Frames":
        """The raw frames, normalized as one utterance."""
        frames = cls(front_end, front_end.spectra(raw.mel), raw.waveform, first)
        frames.energy = front_end.config.voice_energy(raw.mel)
        return frames

    def __len__(self) -> int:
        return len(self.spectra)

    @property
    def network_spectra(self) -> Array:
        """The spectra without the fine bands."""
        return self.spectra[:, : self.front_end.config.spectral_width]

    @lazy
    def energy(self) -> Array:
        """(frames,) in the band of the voice. Unless it was set from the mel power, the spectra give it."""
        config = self.front_end.config
        return config.voice_energy(np.exp(self.spectra[:, : config.bands] + self.front_end.mean_spectrum))

    @lazy
    def features(self) -> Array:
        """The GMMs' input."""
        return self._features_until(len(self))

    def spectral_peak(self, rows: slice) -> float:
        """The decibels by which the strongest band of those frames stands above the upper quartile of the bands."""
        front_end, config = self.front_end, self.front_end.config
        bands = config.telephone_bands if front_end.is_narrowband(self.spectra) else config.bands
        spectrum = self.spectra[rows, :bands].mean(axis=0) + front_end.mean_spectrum[:bands]
        levels = decibels(np.exp(spectrum))
        return float(levels.max() - np.quantile(levels, _UPPER_QUARTILE))

    def between(self, start: int, end: int) -> "Frames":
        """Some of the frames, with features that still see the frames beside them."""
        rows = slice(start, end)
        part = Frames(self.front_end, self.spectra[rows], self.waveform[rows], self.first + start)
        part.energy = self.energy[rows]
        part.features = self._features_until(end + REACH)[rows]
        return part

    def _features_until(self, end: int) -> Array:
        return self.front_end.features(self.front_end.statics(self.spectra[:end]))


def waveform_rows(samples: Array, frames: int, config: FeatureConfig) -> Array:
    """The samples as the `waveform` of that many frames."""
    shift = config.sample_rate // FRAME_RATE
    return samples[: frames * shift].reshape(frames, shift)


def no_waveform(frames: int) -> Array:
    return np.zeros((frames, 0), np.float32)
