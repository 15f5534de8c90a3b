"""A shard's augmented pieces, as a worker makes them for the GMMs and for the network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr.arrays import offsets
from asr.engines.engine import Engine
from asr.features.front_end import FrontEnd
from asr.jobs.records import fetch
from asr.training.augmentation.augmenter import Augmenter
from asr.training.augmentation.cutting import Piece
from asr.training.augmentation.fillers import Fillers
from asr.training.data.shards import Clip, Shard
from asr.training.recipe import AugmentRecipe


class Draw(NamedTuple):
    """One of the many ways in which a shard can be augmented."""

    shard: Shard
    seed: tuple[int, ...]


@dataclass(frozen=True)
class PieceMaker:
    """All that a worker needs to turn a shard into augmented pieces."""

    front_end: FrontEnd
    recipe: AugmentRecipe
    noises: Path
    fillers: Fillers = ()
    with_waveform: bool = False

    @classmethod
    def for_engine(cls, engine: Engine, recipe: AugmentRecipe, noises: Path) -> "PieceMaker":
        """The distortions work on mel power, so an engine that reads the waveform gets pieces without them."""
        if engine.reads_waveform:
            return cls(engine.front_end, recipe.undistorted(), noises, with_waveform=True)
        return cls(engine.front_end, recipe, noises)

    def load(self, shard: Shard) -> list[Clip]:
        clips = shard.load()
        firsts = offsets([len(clip.frames) for clip in clips]).tolist()
        places = (np.arange(start, end, dtype=np.int32) for start, end in pairwise(firsts))
        clips = [replace(clip, origins=origins) for clip, origins in zip(clips, places, strict=True)]
        return [clip.with_waveform(self.front_end.config) for clip in clips] if self.with_waveform else clips

    def augmenter(self, clips: Sequence[Clip], seed: Sequence[int]) -> Augmenter:
        return Augmenter(self.front_end.config, self.recipe, fetch(self.noises), clips, np.random.default_rng(seed))

    def spectra(self, draw: Draw, masked: bool = False) -> list[Clip]:
        clips = self.load(draw.shard)
        augmenter, made = self.augmenter(clips, draw.seed), []
        for piece in (piece for clip in clips for piece in self._pieces(augmenter, clip)):
            spectra = self.front_end.spectra(piece.mel)
            spectra = augmenter.mask(spectra) if masked else spectra
            made.append(Clip("", (), spectra, piece.labels, waveform=piece.waveform, origins=piece.origins))
        return made

    def statics(self, draw: Draw) -> list[Clip]:
        return [Clip("", (), self.front_end.statics(piece.frames), piece.labels) for piece in self.spectra(draw)]

    def _pieces(self, augmenter: Augmenter, clip: Clip) -> Iterator[Piece]:
        yield from augmenter.pieces(clip)
        yield from augmenter.made_up_pieces(clip, self.fillers)


def draws(shards: Sequence[Shard], seed: int) -> list[Draw]:
    return [Draw(shard, (seed, index)) for index, shard in enumerate(shards)]
