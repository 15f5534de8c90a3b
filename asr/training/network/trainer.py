"""The network's training loop.

A batch is always made of two lanes, on two threads if there are two jobs, so the result does not depend on the machine.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from asr.acoustic.network import AHEAD, PATCH_SIZE, STRIDE, SeparableNetwork, pooled_width
from asr.arrays import Array
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.workspace import Workspace
from asr.training.augmentation.pieces import Draw
from asr.training.data.shards import Shard
from asr.training.network.backprop import gradients
from asr.training.network.criterion import Criterion
from asr.training.network.examples import Example, batches
from asr.training.network.optimizer import Optimizer, parts
from asr.training.recipe import NetworkRecipe

_LANES = 2
_LANE_STEPS = (150, 2000)
_FEWEST_UPDATES = 1500  # batches shrink for a small corpus, to give it about this many
_CHECKPOINTS = 20
_TAPS = 3  # more context learns the training words, and nothing about their sounds
_WIDENING = 2
_WIDTH_PER_PATTERN = 4
_TAP_SPREAD = 0.4

# As shares of the run.
_WARM_UP = 0.02
_COOL_DOWN = 0.7
_SEQUENCE_FROM = 0.4  # before the network is fairly sure, too many rival paths stay alive


def initial_network(
    bands: int, senones: int, states: int, width: int, recipe: NetworkRecipe, seed: int
) -> SeparableNetwork:
    rng, layers, hidden = np.random.default_rng(seed), recipe.layers, _WIDENING * width
    patterns = max(width // _WIDTH_PER_PATTERN, 1)

    def random(*shape: int) -> Array:
        return (rng.standard_normal(shape) / math.sqrt(shape[-2])).astype(np.float32)

    taps = (_TAP_SPREAD * rng.standard_normal((layers, _TAPS, width))).astype(np.float32)
    taps[:, -1 - AHEAD] += _TAP_SPREAD
    return SeparableNetwork(
        patterns=random(PATCH_SIZE + 1, patterns),
        first=random(pooled_width(bands, patterns), width),
        taps=taps,
        widen=random(layers, width + 1, hidden),
        narrow=random(layers, hidden, width) / 2,
        senone_head=np.zeros((width + 1, senones), np.float32),
        state_head=np.zeros((width + 1, states), np.float32),
    )


@dataclass(frozen=True)
class NetworkTrainer:
    """In each round, workers draw fresh examples from a shard for each lane."""

    work: Workspace
    recipe: NetworkRecipe
    criterion: Criterion
    examples: Callable[[Draw], list[Example]]
    seed: int

    def train(self, network: SeparableNetwork, shards: Sequence[Shard], frames: int, epochs: float) -> SeparableNetwork:
        """`frames` is the size of the shards together. A killed run resumes from its last checkpoint."""
        checkpoint = self.work.path("network checkpoint")
        rounds = max(round(epochs * len(shards) / _LANES), 1)
        lane_steps = float(np.clip(epochs * frames / STRIDE / _LANES / _FEWEST_UPDATES, *_LANE_STEPS))
        first, optimizer = fetch(checkpoint) if is_stored(checkpoint) else (0, Optimizer.of(network))
        turns = range(_LANES * first, _LANES * rounds)
        drawn = self.work.mapper(self.examples, (self._draw(shards, turn) for turn in turns))
        with ThreadPoolExecutor(min(self.work.jobs, _LANES)) as threads:
            for number in range(first, rounds):
                examples = [example for _ in range(_LANES) for example in next(drawn)]
                dealt = list(batches(examples, _LANES, lane_steps, np.random.default_rng([self.seed, number])))
                progress = (number + (np.arange(len(dealt)) + 0.5) / len(dealt)) / rounds
                losses = list(map(partial(self._learn, optimizer, threads), dealt, progress.tolist()))
                done = number + 1
                self.work.progress.advance("network", done, rounds)
                if done % math.ceil(rounds / _CHECKPOINTS) == 0:
                    store(checkpoint, (done, optimizer))
                    self.work.progress.say(f"network, {done / rounds:.0%} done: cross entropy {np.mean(losses):.3f}")
        trained: SeparableNetwork = optimizer.network
        return trained

    def _draw(self, shards: Sequence[Shard], turn: int) -> Draw:
        epoch, place = divmod(turn, len(shards))
        order = np.random.default_rng([self.seed, epoch]).permutation(len(shards))
        return Draw(shards[order[place]], (self.seed, epoch, place))

    def _learn(
        self, optimizer: Optimizer, threads: ThreadPoolExecutor, batch: list[list[Example]], done: float
    ) -> float:
        """One update, at that share of the run. Returns the cross entropy."""
        rate = self.recipe.learning_rate * min(done / _WARM_UP, 1, (1 - done) / _COOL_DOWN)
        criterion = replace(self.criterion, sequence_weight=self.recipe.sequence * (done >= _SEQUENCE_FROM))
        lanes, losses = zip(*threads.map(partial(gradients, optimizer.network, criterion), batch), strict=True)
        optimizer.updates += 1
        update = partial(optimizer.update, lanes, rate, self.recipe.weight_decay)
        list(threads.map(update, range(len(parts(optimizer.network)))))
        return float(np.mean(losses))
