"""Training the large engine's head. The encoder is slow and frozen, so its outputs are stored and used again."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from asr.acoustic.encoder.head import Head, HeadNetwork, Standardizer
from asr.acoustic.encoder.steps import encoded_steps
from asr.acoustic.encoder.weights import EncoderConfig
from asr.acoustic.model import FROM_DEFAULT_ENGINE, Acoustics
from asr.arrays import Array
from asr.jobs.records import fetch
from asr.jobs.workspace import Workspace
from asr.training.augmentation.pieces import Draw, PieceMaker, draws
from asr.training.data.shards import Shard
from asr.training.examples import Example, draw_examples
from asr.training.network.criterion import Criterion
from asr.training.network.trainer import NetworkTrainer
from asr.training.recipe import Recipe, Sizes

_STANDARDIZED_PIECES = 200
_DROPOUT = 0.15  # of the encoder's channels, for a whole example


@dataclass(frozen=True)
class HeadTrainer:
    """The stages that make a head for the GMM-HMM of `acoustics`. `maker` must give the fine bands."""

    encoder: EncoderConfig
    acoustics: Acoustics
    maker: PieceMaker
    criterion: Criterion
    recipe: Recipe
    sizes: Sizes

    def train(self, work: Workspace, shards: list[Shard], frames: int) -> Head:
        """`frames` is the size of the shards together. The head's mean posteriors are yet to be measured."""
        own, copies, seed = self.recipe.head, self.sizes.head_copies, self.recipe.seed
        work = work.given(self.encoder, copies)
        sources = draws(shards * copies, seed)
        standardizer = work.stage("standardizer", lambda: self._standardizer(sources[0]))
        paths = work.map_to_files("encoder", partial(self._encoded_examples, standardizer), sources)

        outputs = len(self.acoustics.triphones.stay), self.acoustics.phones.state_count
        start = HeadNetwork.initial(len(standardizer.mean), *outputs, own.width, own.layers, seed)
        settings = replace(self.recipe.network, learning_rate=own.learning_rate)
        trainer = NetworkTrainer(settings, self.criterion, _with_dropout, seed, self.sizes.replicas, "head")
        passes = self.sizes.head_epochs / copies
        network = trainer.train(
            work.given(own, settings, self.sizes.replicas), start, list(map(Shard, paths)), copies * frames, passes
        )
        assert isinstance(network, HeadNetwork)
        network.projection[:-1] *= 1 - _DROPOUT  # from now on it gets every channel
        return Head(self.encoder, standardizer, network, self.acoustics.statistics.mean_posteriors[FROM_DEFAULT_ENGINE])

    def _standardizer(self, draw: Draw) -> Standardizer:
        pieces = self.maker.spectra(draw)[:_STANDARDIZED_PIECES]
        return Standardizer.of(np.vstack([self._encoded(piece.frames) for piece in pieces]))

    def _encoded_examples(self, standardizer: Standardizer, draw: Draw) -> list[Example]:
        examples = draw_examples(self.maker, self.acoustics.triphones, draw)
        return [example._replace(spectra=standardizer(self._encoded(example.spectra))) for example in examples]

    def _encoded(self, spectra: Array) -> Array:
        return encoded_steps(self.encoder, self.maker.front_end, spectra)


def _with_dropout(draw: Draw) -> list[Example]:
    examples: list[Example] = fetch(draw.shard.clips)
    rng = np.random.default_rng(draw.seed)
    return [one._replace(spectra=one.spectra * (rng.random(one.spectra.shape[1]) >= _DROPOUT)) for one in examples]
