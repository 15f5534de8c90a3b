"""Read speech made to look like commands in the wild: cut into pieces, then distorted.

All of it works on mel power. That is cheap enough to draw afresh in every epoch, and the alignment carries over.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from asr.acoustic.hmm import LEFT, RIGHT, STATE
from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.compiling import kernel
from asr.features.front_end import FeatureConfig, analyse
from asr.features.loudness import speech_weights
from asr.features.spectrum import FRAME_RATE, mel_power
from asr.search.alignment import WORD
from asr.training.recipe import AugmentRecipe
from asr.training.shards import Clip, unpack

_PIECE_WORDS = (1, 1, 2, 2, 3, 4, 6, 10)
_FEWEST_SPEECH_FRAMES = 25
_LONGEST_MARGIN = 35
_NON_SPEECH_SHARE = 0.04
_DECIBEL = np.log(10) / 10


@dataclass(frozen=True)
class Augmenter:
    config: FeatureConfig
    recipe: AugmentRecipe
    noises: Sequence[Clip]  # packed analyses of recordings with no speech
    rng: np.random.Generator

    def pieces(self, clip: Clip) -> Iterator[Clip]:
        """Distorted analyses that cover an aligned clip once, and now and then one with no speech."""
        assert clip.labels is not None
        analysis, spans = unpack(clip.frames, self.config), word_spans(clip.labels)
        cut, first = self._chance(self.recipe.cut), 0
        while first < len(spans):
            last = min(first + _PIECE_WORDS[self.rng.integers(len(_PIECE_WORDS))], len(spans)) if cut else len(spans)
            while last < len(spans) and spans[last - 1, 1] - spans[first, 0] < _FEWEST_SPEECH_FRAMES:
                last += 1
            yield Clip(clip.name, clip.words[first:last], *self.distort(*self.cut(analysis, clip.labels, first, last)))
            if self._chance(_NON_SPEECH_SHARE * self.recipe.noise):
                yield self.non_speech(int(self.rng.integers(30, 150)))
            first = last

    def cut(self, analysis: Array, labels: Array, first: int, last: int) -> tuple[Array, Array]:
        """The words from `first` up to `last`, with the silence beside them, or else with the clip's room tone."""
        spans = word_spans(labels)
        start, end = spans[first, 0], spans[last - 1, 1]
        free_before = start - (spans[first - 1, 1] if first else 0)
        free_after = (spans[last, 0] if last < len(spans) else len(labels)) - end
        before, after = (self.rng.integers(0, _LONGEST_MARGIN, 2) * (self.rng.random(2) > 0.15)).tolist()
        lead, trail = min(before, free_before), min(after, free_after)
        piece, tags = analysis[start - lead : end + trail].copy(), labels[start - lead : end + trail].copy()
        tags[:, WORD] = np.maximum(tags[:, WORD] - first, -1)
        # Alone, the piece has silence for its neighbours.
        changes = np.flatnonzero(np.diff(labels[start:end, STATE]) < 0) + 1
        tags[lead : lead + (changes[0] if len(changes) else end - start), LEFT] = SILENCE
        tags[lead + (changes[-1] if len(changes) else 0) : lead + end - start, RIGHT] = SILENCE
        tone = analysis[np.argsort(analysis[:, : self.config.bands].sum(axis=1))[: max(len(analysis) // 12, 3)]]
        for free, edge, is_cut in ((free_before, piece, first > 0), (free_after, piece[::-1], last < len(spans))):
            if is_cut and not free:
                self._fade(edge, tone[0])
        tones = [tone[self.rng.integers(len(tone), size=count)] for count in (before - lead, after - trail)]
        return np.vstack([tones[0], piece, tones[1]]), np.vstack([_silent(before - lead), tags, _silent(after - trail)])

    def distort(self, analysis: Array, labels: Array) -> tuple[Array, Array]:
        recipe, rng, bands = self.recipe, self.rng, self.config.bands
        if self._chance(recipe.tempo):
            # Commands are spoken more slowly than books are read.
            slowest = 1.3 if labels[:, WORD].max() == 0 and (labels[:, WORD] == 0).sum() > 40 else 1.65
            factors = np.exp(rng.uniform(np.log(0.85), np.log(slowest)) + 0.2 * self._drift(len(analysis)))
            analysis, labels = _stretch(analysis, labels, np.maximum(factors, 0.75), bands)
        power = analysis[:, :bands]
        if self._chance(recipe.high_voice):
            power = self._raise_pitch(self._warp(power, rng.uniform(1.05, 1.35)), labels[:, WORD] >= 0)
        elif self._chance(recipe.warp):
            power = self._warp(power, rng.uniform(0.88, 1.14))
        if self._chance(recipe.reverb):
            decay = 10 ** (-6 / FRAME_RATE / rng.uniform(0.15, 0.8))
            ripple = np.exp(0.5 * rng.standard_normal(power.shape, np.float32))
            power = power + np.float32(np.exp(_DECIBEL * rng.uniform(-15, 2))) * ripple * _echo(power.copy(), decay)
        if self._chance(recipe.noise):
            noise, level = (
                self._noise(len(power)),
                np.average(power.sum(axis=1), weights=speech_weights(power.sum(axis=1))),
            )
            power = power + noise * np.float32(level * np.exp(-_DECIBEL * rng.uniform(5, 40)))
        return np.hstack([self._channel(power), analysis[:, bands:]]), labels

    def non_speech(self, frames: int) -> Clip:
        hiss = _hiss(self.config)[:frames]
        power = self._channel(self._noise(frames) + np.float32(10 ** self.rng.uniform(-6, -2)) * self._coloured(frames))
        return Clip("", (), np.hstack([power, hiss[:, self.config.bands :]]), _silent(frames))

    def mask(self, spectra: Array) -> Array:
        """Blank a few neighbouring bands and frames (Park et al. 2019, SpecAugment)."""
        if self._chance(self.recipe.mask):
            band, frame = self.rng.integers(self.config.bands), self.rng.integers(len(spectra))
            spectra[:, band : min(band + self.rng.integers(1, self.config.bands // 5), self.config.bands)] = 0
            spectra[frame : frame + self.rng.integers(0, 6)] = 0
        return spectra

    def _chance(self, probability: float) -> bool:
        return bool(self.rng.random() < probability)

    def _warp(self, power: Array, factor: float) -> Array:
        return np.asarray(np.exp(np.log(power + 1e-20) @ _warp_matrix(self.config, round(factor, 2))))

    def _raise_pitch(self, power: Array, speech: Array) -> Array:
        """The harmonics of a high voice are far enough apart to show as ripples in the low bands."""
        ripples = _harmonic_ripples(self.config)
        contour = self.rng.uniform(0, len(ripples)) + 7 * self._drift(len(power))
        low_share = power[:, self.config.centres < 1500].sum(axis=1) / (power.sum(axis=1) + 1e-20)
        voicing = (np.minimum(5 * low_share, 1) * speech)[:, None]
        return np.asarray(power * (1 + voicing * (ripples.take(contour.astype(int), axis=0, mode="clip") - 1)))

    def _drift(self, frames: int) -> Array:
        """Random values that change about once a syllable."""
        return np.interp(
            np.arange(frames) / 15, np.arange(frames // 15 + 2), self.rng.standard_normal(frames // 15 + 2)
        )

    def _fade(self, edge: Array, tone: Array) -> None:
        bands, frames = self.config.bands, min(int(self.rng.integers(1, 6)), len(edge) // 3)
        gains = (np.arange(1, frames + 1, dtype=np.float32)[:, None] / (frames + 1)) ** 3
        edge[:frames, :bands] = gains * edge[:frames, :bands] + (1 - gains) * tone[:bands]

    def _curve(self, decibels: float) -> Array:
        """A smooth random frequency response."""
        orders = np.arange(1, 7)
        ripples = np.cos(np.outer(orders, np.linspace(0, np.pi, self.config.bands)))
        return np.asarray(
            np.exp(_DECIBEL * decibels * (self.rng.standard_normal(6) / orders**0.7) @ ripples), np.float32
        )

    def _excerpt(self, frames: Array, count: int) -> Array:
        return frames.take(np.arange(count) + self.rng.integers(len(frames)), axis=0, mode="wrap")

    def _coloured(self, frames: int) -> Array:
        slope = (self.config.centres / 1000) ** -self.rng.uniform(0, 3)
        noise = self._excerpt(_hiss(self.config), frames)[:, : self.config.bands] * self._curve(4) * slope
        return np.asarray(noise * frames / noise.sum(), np.float32)

    def _noise(self, frames: int) -> Array:
        """Steady or recorded, with a mean energy of 1."""
        if self.noises and self._chance(0.5):
            recorded = self._excerpt(self.noises[int(self.rng.integers(len(self.noises)))].frames, frames)
            noise = unpack(recorded, self.config)[:, : self.config.bands] * self._curve(3)
            if noise.sum() > 1e-6:
                return np.asarray(noise * (frames / noise.sum()))
        return self._coloured(frames)

    def _channel(self, power: Array) -> Array:
        rng, centres, gains = self.rng, self.config.centres, np.ones(self.config.bands)
        if self._chance(self.recipe.channel):
            gains = gains * self._curve(rng.uniform(1, 5))
            if self._chance(0.2):
                gains /= 1 + (centres / rng.uniform(3500, 7500)) ** rng.uniform(6, 30)
            if self._chance(0.3):
                gains /= 1 + (rng.uniform(80, 400) / centres) ** 4
            if self._chance(0.3):
                # Gain control flattens the loudness, and a noise gate deepens it.
                energy = power.sum(axis=1, keepdims=True) + np.float32(1e-20)
                power = power * (energy / energy.max()) ** np.float32(rng.uniform(-0.25, 0.35))
        if self._chance(self.recipe.telephone):
            gains *= (centres < 4200) / (1 + (centres / rng.uniform(3400, 4200)) ** 30)
        return np.asarray(power * gains.astype(np.float32))


def word_spans(labels: Array) -> Array:
    """(words, 2): each word's first frame, and the frame after its last."""
    frames = np.flatnonzero(labels[:, WORD] >= 0)
    starts = np.searchsorted(labels[frames, WORD], np.arange(labels[:, WORD].max() + 2))
    return np.column_stack([frames[starts[:-1]], frames[starts[1:] - 1] + 1])


def _silent(frames: int) -> Array:
    labels = np.zeros((frames, 6), np.int16)
    labels[:, STATE], labels[:, WORD] = np.arange(frames) * 3 // max(frames, 1), -1
    return labels


def _stretch(analysis: Array, labels: Array, factors: Array, bands: int) -> tuple[Array, Array]:
    """Each frame lasts its factor times as long."""
    times = np.cumsum(factors)
    at = np.interp(np.linspace(times[0], times[-1], max(round(times[-1]), 2)), times, np.arange(len(times)))
    lower, nearest = np.minimum(at.astype(int), len(analysis) - 2), np.round(at).astype(int)
    log_power, part = np.log(analysis[:, :bands] + 1e-20), (at - lower).astype(np.float32)[:, None]
    power = np.exp((1 - part) * log_power[lower] + part * log_power[lower + 1])
    return np.hstack([power, analysis[nearest, bands:]]), labels[nearest]


@cache
def _warp_matrix(config: FeatureConfig, factor: float) -> Array:
    """Moves every formant up by `factor`, as a shorter vocal tract does."""
    sources = np.interp(config.centres / factor, config.centres, np.arange(config.bands))
    return np.asarray(np.maximum(0, 1 - np.abs(np.arange(config.bands)[:, None] - sources)), np.float32)


@cache
def _harmonic_ripples(config: FeatureConfig) -> Array:
    """(pitches, bands): the power of a row of equal harmonics against that of white noise."""
    times, white = (
        np.arange(config.sample_rate // 10) / config.sample_rate,
        _hiss(config)[:, : config.bands].mean(axis=0),
    )
    rows = []
    for pitch in np.geomspace(210, 400, 48):
        buzz = np.cos(2 * np.pi * np.outer(times, np.arange(pitch, config.sample_rate / 2, pitch))).sum(axis=1)
        ratio = mel_power(buzz, config.sample_rate, config.bands).mean(axis=0) / white
        rows.append(0.03 + ratio / ratio.mean())
    return np.array(rows, np.float32)


@cache
def _hiss(config: FeatureConfig) -> Array:
    return analyse(np.random.default_rng(0).standard_normal(10 * config.sample_rate, np.float32), config)


@kernel
def _echo(power: Array, decay: float) -> Array:
    tail = np.zeros_like(power)
    for frame in range(1, len(power)):
        for band in range(power.shape[1]):
            tail[frame, band] = decay * tail[frame - 1, band] + (1 - decay) * power[frame - 1, band]
    return tail
