"""What the simulators of all uses share."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from asr.arrays import lazy
from asr.engines.engine import Engine
from asr.training.augmentation.augmenter import Augmenter
from asr.training.augmentation.pieces import PieceMaker
from asr.training.data.shards import Clip, Shard
from asr.training.data.units import Vocabulary
from asr.training.recipe import Recipe
from confidence.extraction import FeatureNames, feature_names


@dataclass(frozen=True)
class Simulator:
    """A maker of trials from held-out speech, for one engine.

    A job draws everything from its augmenter's one generator, so the order of the draws decides the calibration.
    """

    engine: Engine
    vocabulary: Vocabulary
    recipe: Recipe
    noises: Path

    @lazy
    def feature_names(self) -> FeatureNames:
        return feature_names(self.engine.extra_features)

    def load(self, shards: Sequence[Shard], seed: Sequence[int]) -> tuple[list[Clip], Augmenter]:
        maker = PieceMaker.for_engine(self.engine, self.recipe.augment, self.noises)
        clips = [clip for shard in shards for clip in maker.load(shard)]
        return clips, maker.augmenter(clips, seed)
