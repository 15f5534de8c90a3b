"""A corpus in parts of about ten minutes, each small enough for a worker to hold."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.errors import AudioError
from asr.features.frames import waveform_rows
from asr.features.front_end import FeatureConfig, FrontEnd, band_power, extract_mel, is_narrowband, levelled_spectra
from asr.features.pitch import TRACK_WIDTH
from asr.jobs.records import fetch
from asr.training.augmentation.damage import damaged

_UTTERANCES_PER_SHARD = 250
_FEWEST_SHARDS = 4
_FEWEST_FRAMES = 10


@dataclass(frozen=True)
class Clip:
    """A recording, or a piece of one, as training holds it."""

    name: str
    words: tuple[str, ...]
    frames: Array  # the packed mel power, the spectra or the statics
    labels: Array | None = None  # (frames, LABEL_WIDTH), as in an alignment
    damaged: Array | None = None  # the packed mel power of a clipped or coded copy
    source: Utterance | None = None
    waveform: Array | None = None  # as in `Frames`
    origins: Array | None = None  # as in a `Piece`

    def with_waveform(self, config: FeatureConfig) -> "Clip":
        """The clip with its samples. They are read from the corpus again, since they would treble the cache."""
        assert self.source
        samples = self.source.samples(config.sample_rate)
        return replace(self, waveform=waveform_rows(samples, len(self.frames), config))


@dataclass(frozen=True)
class Shard:
    """The files of some clips. Labels have their own, so that realigning does not write the frames again."""

    clips: Path
    labels: Path | None = None
    lesson: Path | None = None  # a teacher's posteriors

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
    """The utterances of each shard, shuffled, so that every shard is a fair sample.

    The count of workers plays no part.
    """
    count = min(len(utterances), max(_FEWEST_SHARDS, 2 * round(len(utterances) / _UTTERANCES_PER_SHARD / 2)))
    order = np.random.default_rng(seed).permutation(len(utterances))
    return [[utterances[i] for i in order[start::count]] for start in range(count)]


def extract_clips(config: FeatureConfig, utterances: Sequence[Utterance]) -> tuple[list[Clip], list[str]]:
    """The clips, their mel power packed by `pack`, and what was wrong with the others."""
    clips, problems = [], []
    for utterance in utterances:
        try:
            samples = utterance.samples(config.sample_rate)
        except AudioError as error:
            problems.append(str(error))
            continue
        mel = extract_mel(samples, config)
        if len(mel) < _FEWEST_FRAMES or not mel[:, : config.bands].any():
            problems.append(f"{utterance.name}: silent, or shorter than a tenth of a second")
            continue
        rng = np.random.default_rng(zlib.crc32(samples.tobytes()))
        copy = mel.copy()
        copy[:, : config.all_bands] = band_power(damaged(samples, config.sample_rate, rng), config)
        packed, packed_copy = pack(mel, config), pack(copy, config)
        clips.append(Clip(utterance.name, utterance.words, packed, damaged=packed_copy, source=utterance))
    return clips, problems


def pack(mel: Array, config: FeatureConfig) -> Array:
    """The mel power as it is cached. Half precision holds log power well enough, and halves the cache."""
    return np.hstack([np.log(mel[:, : config.all_bands] + 1e-20), mel[:, config.all_bands :]]).astype(np.float16)


def unpack(packed: Array, config: FeatureConfig) -> Array:
    """The mel power. If the cache has fine bands and the config has none, they are left out."""
    pitch_track = packed[:, packed.shape[1] - TRACK_WIDTH * config.pitch :]
    mel = np.hstack([packed[:, : config.all_bands], pitch_track], dtype=np.float32)
    np.exp(mel[:, : config.all_bands], out=mel[:, : config.all_bands])
    return mel


def with_statics(front_end: FrontEnd, shard: Shard) -> list[Clip]:
    spectra = ((clip, front_end.spectra(unpack(clip.frames, front_end.config))) for clip in shard.load())
    return [Clip(clip.name, clip.words, front_end.statics(frames)) for clip, frames in spectra]


def fit_front_end(config: FeatureConfig, shards: Sequence[Shard]) -> FrontEnd:
    """The mean speech spectrum, and a least-squares guess at the upper bands from the telephone band."""
    mels = [unpack(clip.frames, config) for shard in shards for clip in shard.load()]
    mels = [mel for mel in mels if not is_narrowband(mel, config)] or mels
    means = [np.average(spectra, 0, weights) for spectra, weights in (levelled_spectra(mel, config) for mel in mels)]
    narrow = config.telephone_bands
    nothing = np.zeros((narrow, config.bands - narrow), np.float32)
    front_end = FrontEnd(config, np.mean(means, axis=0), nothing, config.delta_projection())
    spectra = np.vstack([front_end.spectra(mel)[::3] for mel in mels]).astype(np.float64)
    low, high = spectra[:, :narrow], spectra[:, narrow : config.bands]
    extension = np.linalg.solve(low.T @ low + len(low) * 0.1 * np.eye(narrow), low.T @ high)
    return replace(front_end, band_extension=extension.astype(np.float32))
