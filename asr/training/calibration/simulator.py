"""What the simulators of all uses share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from asr.arrays import lazy
from asr.engines.engine import Engine
from asr.training.augmentation.augmenter import Augmenter
from asr.training.augmentation.chance import Random, happens
from asr.training.augmentation.pieces import PieceMaker
from asr.training.data.shards import Clip, Shard
from asr.training.data.units import Vocabulary
from asr.training.recipe import Recipe
from confidence.extraction import FeatureNames, feature_names

_KNOWN_SHARE = 0.6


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

    def with_fewer_rivals(self, rng: Random) -> Engine:
        """A model's own rivals hold every word of its corpus, and in use people also say others. So some are hidden."""
        model = self.engine.model
        rivals = tuple(word for word in model.rivals if happens(rng, _KNOWN_SHARE))
        return replace(self.engine, model=replace(model, rivals=rivals)) if rivals else self.engine

    def load(self, shards: Sequence[Shard], seed: Sequence[int]) -> tuple[list[Clip], Augmenter]:
        maker = PieceMaker.for_engine(self.engine, self.recipe.augment, self.noises)
        clips = [clip for shard in shards for clip in maker.load(shard)]
        return clips, maker.augmenter(clips, seed)
