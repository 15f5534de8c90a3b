"""A shard's augmented pieces, as a worker makes them for the GMMs and for the network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr.features.front_end import FrontEnd
from asr.jobs.records import fetch
from asr.training.augmentation.augmenter import Augmenter
from asr.training.data.shards import Clip, Shard
from asr.training.recipe import AugmentRecipe


class Draw(NamedTuple):
    """One of the many ways in which a shard can be augmented."""

    shard: Shard
    seed: tuple[int, ...]


@dataclass(frozen=True)
class PieceMaker:
    front_end: FrontEnd
    recipe: AugmentRecipe
    noises: Path

    def augmenter(self, clips: Sequence[Clip], seed: Sequence[int]) -> Augmenter:
        return Augmenter(self.front_end.config, self.recipe, fetch(self.noises), clips, np.random.default_rng(seed))

    def spectra(self, draw: Draw, masked: bool = False) -> list[Clip]:
        clips = draw.shard.load()
        augmenter, made = self.augmenter(clips, draw.seed), []
        for piece in (piece for clip in clips for piece in augmenter.pieces(clip)):
            spectra = self.front_end.spectra(piece.analysis)
            made.append(Clip("", (), augmenter.mask(spectra) if masked else spectra, piece.labels))
        return made

    def statics(self, draw: Draw) -> list[Clip]:
        return [replace(piece, frames=self.front_end.statics(piece.frames)) for piece in self.spectra(draw)]


def draws(shards: Sequence[Shard], seed: int) -> list[Draw]:
    return [Draw(shard, (seed, index)) for index, shard in enumerate(shards)]
