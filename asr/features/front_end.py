"""The whole front end, as a model records it.

samples -> mel power and pitch track -> spectra (normalized; the network's input)
        -> statics (cepstra, pitch features) -> features (deltas or LDA; the GMMs' input)

For the large engine, the power of the fine bands goes along. The columns of the mel power are then the bands, the fine
bands and the pitch track; those of the spectra are the bands, the pitch features and the fine bands.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Annotated, Literal

import numpy as np

from asr.arrays import Array
from asr.config import Within
from asr.features import pitch
from asr.features.cepstra import ENERGY, mfcc, plp
from asr.features.context import delta_projection, splice
from asr.features.fine_bands import FINE_BANDS, fine_edges
from asr.features.loudness import speech_level, speech_weights
from asr.features.spectrum import band_edges, mel_power

_TELEPHONE_HZ = 3900
_ABOVE_TELEPHONE_HZ = 4900  # clear of the images that a gentle resampler leaves
_VOWEL_HZ = (200, 1300)
_EMPTY_BAND_RATIO = 1e-4
_FLOOR = np.float32(1e-6)  # of the speech level: hides digital silence and whatever a codec leaves of it
_PRIOR_FRAMES = 60  # the clip's own mean counts half when it holds this much speech


@dataclass(frozen=True)
class FeatureConfig:
    """The front end's settings, as a recipe and `model.yaml` have them."""

    sample_rate: Annotated[int, Within(8000, 48000)] = 16000
    kind: Literal["mfcc", "plp"] = "mfcc"
    bands: Annotated[int, Within(15, 80)] = 40
    cepstra: Annotated[int, Within(2, 40)] = 13
    energy: Literal["c0", "log", "none"] = "c0"
    deltas: Annotated[int, Within(0, 2)] = 2
    normalization: Literal["speech", "utterance", "level"] = "speech"
    pitch: bool = False

    def __post_init__(self) -> None:
        if self.sample_rate % 100 or self.cepstra > self.bands:
            raise ValueError("features: sample_rate must be a multiple of 100, and cepstra no more than bands")

    @cached_property
    def centres(self) -> Array:
        return band_edges(self.sample_rate, self.bands)[1:-1]

    def with_fine_bands(self) -> "FeatureConfig":
        return _WithFineBands(**{field.name: getattr(self, field.name) for field in fields(self)})

    @property
    def fine_bands(self) -> int:
        return 0

    @property
    def all_bands(self) -> int:
        """How many columns of the mel power hold power."""
        return self.bands + self.fine_bands

    @cached_property
    def all_centres(self) -> Array:
        return np.concatenate([self.centres, fine_edges()[1 : 1 + self.fine_bands]])

    @cached_property
    def band_places(self) -> Array:
        """Where each of all the bands lies among the model's own, as a fractional index."""
        return np.asarray(np.interp(self.all_centres, self.centres, np.arange(self.bands)))

    @cached_property
    def telephone_bands(self) -> int:
        """How many of the bands an 8 kHz recording fills."""
        return int((band_edges(self.sample_rate, self.bands)[2:] <= _TELEPHONE_HZ).sum())

    @cached_property
    def first_wideband(self) -> int:
        """The first band that is sure to be empty in an 8 kHz recording."""
        return int((self.centres <= _ABOVE_TELEPHONE_HZ).sum())

    @property
    def pitch_width(self) -> int:
        return pitch.FEATURE_WIDTH * self.pitch

    @property
    def spectral_width(self) -> int:
        """Of the spectra, without the fine bands."""
        return self.bands + self.pitch_width

    @property
    def cepstral_width(self) -> int:
        return self.cepstra - (self.energy == "none")

    def voice_energy(self, mel: Array) -> Array:
        """Each frame's energy without the treble that pre-emphasis adds, in which hiss would drown a voice."""
        return np.asarray(mel[:, : self.bands] @ self._voice_weights, np.float32)

    def vowel_energy(self, mel: Array) -> Array:
        """Each frame's energy around the first formant, where a voice is the last to drown in hiss."""
        return np.asarray(mel[:, : self.bands] @ self._vowel_weights, np.float32)

    @cached_property
    def _vowel_weights(self) -> Array:
        low, high = _VOWEL_HZ
        return np.asarray((self.centres > low) * (self.centres < high) / self.centres**2, np.float32)

    @cached_property
    def _voice_weights(self) -> Array:
        return np.asarray(1 / (1 + (self.centres / 2000) ** 2), np.float32)

    def delta_projection(self) -> Array:
        return delta_projection(self.cepstral_width, self.pitch_width, self.deltas)


class _WithFineBands(FeatureConfig):
    """The same settings while the large engine runs. A model never stores them."""

    @property
    def fine_bands(self) -> int:
        return FINE_BANDS


def band_power(samples: Array, config: FeatureConfig) -> Array:
    """(frames, all bands)"""
    return mel_power(samples, config.sample_rate, config.bands, config.fine_bands > 0)


def extract_mel(samples: Array, config: FeatureConfig) -> Array:
    """The mel power, with the pitch track beside it if the config asks for one."""
    power = band_power(samples, config)
    return np.hstack([power, pitch.track_pitch(samples, config.sample_rate, len(power))]) if config.pitch else power


def is_narrowband(mel: Array, config: FeatureConfig) -> bool:
    """Whether nothing lies above the telephone band, as in 8 kHz audio at whatever rate it arrives."""
    power = mel[:, : config.bands].sum(axis=0)
    upper = power[config.first_wideband :]
    return bool(len(upper) and upper.sum() <= _EMPTY_BAND_RATIO * power.sum())


def levelled_spectra(mel: Array, config: FeatureConfig) -> tuple[Array, Array]:
    """Log mel spectra relative to the speech level, and each frame's weight as speech."""
    energy = mel[:, : config.telephone_bands].sum(axis=1)
    weights = speech_weights(energy)
    level = speech_level(energy, weights) + np.float32(1e-20)
    return np.log(mel[:, : config.bands] / level + _FLOOR), weights


@dataclass(frozen=True)
class FrontEnd:
    """The front end's settings, with what it has learnt in training."""

    config: FeatureConfig
    mean_spectrum: Array  # (bands,) of levelled speech in training
    band_extension: Array  # (telephone bands, other bands): predicts what a telephone cuts off
    projection: Array  # (spliced statics, features)

    def spectra(self, mel: Array, first: int = 0) -> Array:
        """Normalized log mel spectra and pitch features. Bands that the recording lacks are exactly zero.

        The frames before `first` only help to normalize.
        """
        config = self.config
        spectra, weights = levelled_spectra(mel, config)
        spectra -= self.mean_spectrum
        if config.normalization == "speech":
            # One word's mean says more about the word than about the channel, so it is shrunk toward the prior.
            spectra[first:] -= weights @ spectra / (weights.sum() + _PRIOR_FRAMES)
        elif config.normalization == "utterance":
            spectra[first:] -= spectra.mean(axis=0)
        if is_narrowband(mel, config):
            spectra[first:, config.telephone_bands :] = 0
        if config.pitch:
            spectra = np.hstack([spectra, pitch.pitch_features(mel[:, config.all_bands :])])
        if config.fine_bands:
            return np.hstack([spectra[first:], mel[first:, config.bands : config.all_bands]])
        return spectra[first:]

    def with_fine_bands(self) -> "FrontEnd":
        return replace(self, config=self.config.with_fine_bands())

    def statics(self, spectra: Array) -> Array:
        config, narrow = self.config, self.config.telephone_bands
        log_power = spectra[:, : config.bands] + self.mean_spectrum
        if self.is_narrowband(spectra):
            log_power[:, narrow:] += spectra[:, :narrow] @ self.band_extension
        if config.kind == "mfcc":
            cepstra = mfcc(log_power, config.cepstra)
        else:
            cepstra = plp(log_power, config.centres, config.cepstra)
        if config.energy == "log":
            cepstra[:, ENERGY] = np.log(np.exp(log_power).sum(axis=1))
        pitch_features = spectra[:, config.bands : config.spectral_width]
        return np.concatenate([cepstra[:, -config.cepstral_width :], pitch_features], axis=1)

    def is_narrowband(self, spectra: Array) -> bool:
        return not spectra[:, self.config.telephone_bands : self.config.bands].any()

    def features(self, statics: Array) -> Array:
        return np.asarray(splice(statics) @ self.projection)
