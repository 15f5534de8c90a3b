"""The network's training loop.

A batch is always made of two lanes, and the recipe sets the number of teams, so the result does not depend on where
the work runs.
"""

import copy
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from asr.acoustic.network import AHEAD, PATCH_SIZE, STRIDE, SeparableNetwork, pooled_width
from asr.arrays import Array
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.workspace import Workspace
from asr.training.augmentation.pieces import Draw
from asr.training.data.shards import Shard
from asr.training.examples import Example, batches
from asr.training.network.backprop import gradients
from asr.training.network.criterion import Criterion
from asr.training.network.optimizer import Optimizer, parts
from asr.training.recipe import NetworkRecipe

_Each = Callable[..., Iterable[Any]]  # `map`, or a thread pool's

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


class _Round(NamedTuple):
    number: int
    rounds: int
    lane_steps: float


@dataclass(frozen=True)
class NetworkTrainer:
    """In each round, every team learns from fresh examples of a shard for each lane.

    One team learns on this machine's threads while the workers draw its examples. Several each learn on a worker, from
    the same weights, which are averaged after the round (Povey, Zhang and Khudanpur 2015).
    """

    recipe: NetworkRecipe
    criterion: Criterion
    examples: Callable[[Draw], list[Example]]
    seed: int
    teams: int

    def train(
        self, work: Workspace, network: SeparableNetwork, shards: Sequence[Shard], frames: int, epochs: float
    ) -> SeparableNetwork:
        """`frames` is the size of the shards together. A killed run resumes from its last checkpoint."""
        checkpoint, lanes = work.path("network checkpoint"), _LANES * self.teams
        count = max(round(epochs * len(shards) / lanes), 1)
        lane_steps = float(np.clip(epochs * frames / STRIDE / lanes / _FEWEST_UPDATES, *_LANE_STEPS))
        first, optimizer = fetch(checkpoint) if is_stored(checkpoint) else (0, Optimizer.of(network))
        rounds = [_Round(number, count, lane_steps) for number in range(first, count)]
        draws = (self._draw(shards, turn) for turn in range(lanes * first, lanes * count))
        learn = self._alone if self.teams == 1 else self._in_teams
        progress = enumerate(learn(work, optimizer, rounds, draws), first + 1)
        for done, (optimizer, loss) in progress:
            work.progress.advance("network", done, count)
            if done % math.ceil(count / _CHECKPOINTS) == 0:
                store(checkpoint, (done, optimizer))
                work.progress.say(f"network, {done / count:.0%} done: cross entropy {loss:.3f}")
        trained: SeparableNetwork = optimizer.network
        return trained

    def _alone(
        self, work: Workspace, optimizer: Optimizer, rounds: list[_Round], draws: Iterator[Draw]
    ) -> Iterator[tuple[Optimizer, float]]:
        drawn = work.mapper(self.examples, draws)
        with ThreadPoolExecutor(min(work.jobs, _LANES)) as threads:
            for current in rounds:
                yield optimizer, self._learn(optimizer, current, islice(drawn, _LANES), threads.map)

    def _in_teams(
        self, work: Workspace, optimizer: Optimizer, rounds: list[_Round], draws: Iterator[Draw]
    ) -> Iterator[tuple[Optimizer, float]]:
        for current in rounds:
            own_draws = [list(islice(draws, _LANES)) for _ in range(self.teams)]
            learnt, losses = zip(*work.mapper(partial(self._team, optimizer, current), own_draws), strict=True)
            optimizer = Optimizer.averaged(learnt)
            yield optimizer, float(np.mean(losses))

    def _team(self, start: Optimizer, current: _Round, draws: list[Draw]) -> tuple[Optimizer, float]:
        optimizer = copy.deepcopy(start)
        return optimizer, self._learn(optimizer, current, map(self.examples, draws), map)

    def _draw(self, shards: Sequence[Shard], turn: int) -> Draw:
        epoch, place = divmod(turn, len(shards))
        order = np.random.default_rng([self.seed, epoch]).permutation(len(shards))
        return Draw(shards[order[place]], (self.seed, epoch, place))

    def _learn(self, optimizer: Optimizer, current: _Round, drawn: Iterable[list[Example]], each: _Each) -> float:
        """One round. Returns the cross entropy."""
        examples = [example for of_shard in drawn for example in of_shard]
        dealt = list(batches(examples, _LANES, current.lane_steps, np.random.default_rng([self.seed, current.number])))
        progress = (current.number + (np.arange(len(dealt)) + 0.5) / len(dealt)) / current.rounds
        return float(np.mean(list(map(partial(self._update, optimizer, each), dealt, progress.tolist()))))

    def _update(self, optimizer: Optimizer, each: _Each, batch: list[list[Example]], done: float) -> float:
        """At that share of the run. Averaging shrinks the steps by about the root of the number of teams."""
        rate = self.recipe.learning_rate * min(done / _WARM_UP, 1, (1 - done) / _COOL_DOWN) * math.sqrt(self.teams)
        criterion = replace(self.criterion, sequence_weight=self.recipe.sequence * (done >= _SEQUENCE_FROM))
        lanes, losses = zip(*each(partial(gradients, optimizer.network, criterion), batch), strict=True)
        optimizer.updates += 1
        update = partial(optimizer.update, lanes, rate, self.recipe.weight_decay)
        list(each(update, range(len(parts(optimizer.network)))))
        return float(np.mean(losses))
