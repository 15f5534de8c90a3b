"""A corpus in parts of about ten minutes, each small enough for a worker to hold."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.errors import AudioError
from asr.features.front_end import FeatureConfig, FrontEnd, analyse, is_narrowband, levelled_spectra
from asr.features.spectrum import mel_power
from asr.jobs.records import fetch
from asr.training.augmentation.damage import damaged

_UTTERANCES_PER_SHARD = 250
_FEWEST_SHARDS = 4
_FEWEST_FRAMES = 10


@dataclass(frozen=True)
class Clip:
    name: str
    words: tuple[str, ...]
    frames: Array  # the analysis, or the statics
    labels: Array | None = None  # (frames, 6), as in an alignment
    damaged: Array | None = None  # the analysis of a clipped or coded copy


@dataclass(frozen=True)
class Shard:
    """Labels lie in a file of their own, so that realigning does not write the frames again."""

    clips: Path
    labels: Path | None = None

    def load_all(self) -> list[tuple[Clip, bool]]:
        """Each clip, and whether it is usable: one that has lost its labels is not."""
        clips: list[Clip] = fetch(self.clips)
        if self.labels is None:
            return [(clip, True) for clip in clips]
        pairs = zip(clips, fetch(self.labels), strict=True)
        return [(replace(clip, labels=labels), labels is not None) for clip, labels in pairs]

    @property
    def has_labels(self) -> bool:
        return self.labels is not None and any(labels is not None for labels in fetch(self.labels))

    def load(self) -> list[Clip]:
        return [clip for clip, usable in self.load_all() if usable]


def deal(utterances: Sequence[Utterance], seed: int) -> list[list[Utterance]]:
    """Shuffled, so that every shard is a fair sample. The count of workers plays no part."""
    count = min(len(utterances), max(_FEWEST_SHARDS, 2 * round(len(utterances) / _UTTERANCES_PER_SHARD / 2)))
    order = np.random.default_rng(seed).permutation(len(utterances))
    return [[utterances[i] for i in order[start::count]] for start in range(count)]


def analyse_utterances(config: FeatureConfig, utterances: Sequence[Utterance]) -> tuple[list[Clip], list[str]]:
    """The clips, their analyses packed by `pack`, and what was wrong with the others."""
    clips, problems = [], []
    for utterance in utterances:
        try:
            samples = utterance.samples(config.sample_rate)
        except AudioError as error:
            problems.append(str(error))
            continue
        analysis = analyse(samples, config)
        if len(analysis) < _FEWEST_FRAMES or not analysis[:, : config.bands].any():
            problems.append(f"{utterance.name}: silent, or shorter than a tenth of a second")
            continue
        rng = np.random.default_rng(zlib.crc32(samples.tobytes()))
        copy = analysis.copy()
        copy[:, : config.bands] = mel_power(damaged(samples, config.sample_rate, rng), config.sample_rate, config.bands)
        clips.append(Clip(utterance.name, utterance.words, pack(analysis, config), damaged=pack(copy, config)))
    return clips, problems


def pack(analysis: Array, config: FeatureConfig) -> Array:
    """Half precision holds log power well enough, and halves the cache."""
    return np.hstack([np.log(analysis[:, : config.bands] + 1e-20), analysis[:, config.bands :]]).astype(np.float16)


def unpack(packed: Array, config: FeatureConfig) -> Array:
    analysis = packed.astype(np.float32)
    np.exp(analysis[:, : config.bands], out=analysis[:, : config.bands])
    return analysis


def with_statics(front_end: FrontEnd, shard: Shard) -> list[Clip]:
    spectra = ((clip, front_end.spectra(unpack(clip.frames, front_end.config))) for clip in shard.load())
    return [Clip(clip.name, clip.words, front_end.statics(frames)) for clip, frames in spectra]


def fit_front_end(config: FeatureConfig, shards: Sequence[Shard]) -> FrontEnd:
    """The mean speech spectrum, and a least-squares guess at the upper bands from the telephone band."""
    analyses = [unpack(clip.frames, config) for shard in shards for clip in shard.load()]
    analyses = [analysis for analysis in analyses if not is_narrowband(analysis, config)] or analyses
    means = [np.average(spectra, 0, weights) for spectra, weights in (levelled_spectra(a, config) for a in analyses)]
    narrow = config.telephone_bands
    nothing = np.zeros((narrow, config.bands - narrow), np.float32)
    front_end = FrontEnd(config, np.mean(means, axis=0), nothing, config.delta_projection())
    spectra = np.vstack([front_end.spectra(analysis)[::3] for analysis in analyses]).astype(np.float64)
    low, high = spectra[:, :narrow], spectra[:, narrow : config.bands]
    extension = np.linalg.solve(low.T @ low + len(low) * 0.1 * np.eye(narrow), low.T @ high)
    return replace(front_end, band_extension=extension.astype(np.float32))
