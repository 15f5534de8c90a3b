"""The network's training loop.

A batch is always made of two micro-batches, and the recipe sets the number of replicas, so the result does not depend
on where the work runs.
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

from asr.acoustic.networks.network import TrainableNetwork
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.workspace import Workspace
from asr.training.augmentation.pieces import Draw
from asr.training.data.shards import Shard
from asr.training.examples import MICRO_BATCHES, Example, batches
from asr.training.network.backprop import gradients
from asr.training.network.criterion import Criterion
from asr.training.network.optimizer import Optimizer, parts
from asr.training.recipe import NetworkRecipe

_Each = Callable[..., Iterable[Any]]  # `map`, or a thread pool's

_MICRO_BATCH_STEPS = (150, 2000)
_FEWEST_UPDATES = 1500  # batches shrink for a small corpus, to give it about this many
_CHECKPOINTS = 20

# As shares of the run.
_WARM_UP = 0.02
_COOL_DOWN = 0.7
_SEQUENCE_FROM = 0.4  # before the network is fairly sure, too many denominator paths stay alive


class _Round(NamedTuple):
    number: int
    rounds: int
    micro_batch_steps: float


@dataclass(frozen=True)
class NetworkTrainer:
    """The trainer of a network. In each round, every replica learns from fresh examples of two shards.

    One replica learns on this machine's threads while the workers draw its examples. Several each learn on a worker,
    from the same weights, which are averaged after the round (Povey, Zhang and Khudanpur 2015).
    """

    recipe: NetworkRecipe
    criterion: Criterion
    examples: Callable[[Draw], list[Example]]
    seed: int
    replicas: int
    label: str = "network"

    def train(
        self, work: Workspace, network: TrainableNetwork, shards: Sequence[Shard], frames: int, epochs: float
    ) -> TrainableNetwork:
        """The trained network.

        `frames` is the size of the shards together. A killed run resumes from its last checkpoint.
        """
        checkpoint, per_round = work.path(f"{self.label} checkpoint"), MICRO_BATCHES * self.replicas
        count = max(round(epochs * len(shards) / per_round), 1)
        steps = float(np.clip(epochs * frames / network.stride / per_round / _FEWEST_UPDATES, *_MICRO_BATCH_STEPS))
        first, optimizer = fetch(checkpoint) if is_stored(checkpoint) else (0, Optimizer.of(network))
        rounds = [_Round(number, count, steps) for number in range(first, count)]
        draws = (self._draw(shards, turn) for turn in range(per_round * first, per_round * count))
        learn = self._alone if self.replicas == 1 else self._in_replicas
        progress = enumerate(learn(work, optimizer, rounds, draws), first + 1)
        for done, (optimizer, loss) in progress:
            work.progress.advance(self.label, done, count)
            if done % math.ceil(count / _CHECKPOINTS) == 0:
                store(checkpoint, (done, optimizer))
                work.progress.say(f"{self.label}, {done / count:.0%} done: cross entropy {loss:.3f}")
        trained: TrainableNetwork = optimizer.network
        return trained

    def _alone(
        self, work: Workspace, optimizer: Optimizer, rounds: list[_Round], draws: Iterator[Draw]
    ) -> Iterator[tuple[Optimizer, float]]:
        drawn = work.mapper(self.examples, draws)
        with ThreadPoolExecutor(min(work.jobs, MICRO_BATCHES)) as threads:
            for current in rounds:
                yield optimizer, self._learn(optimizer, current, islice(drawn, MICRO_BATCHES), threads.map)

    def _in_replicas(
        self, work: Workspace, optimizer: Optimizer, rounds: list[_Round], draws: Iterator[Draw]
    ) -> Iterator[tuple[Optimizer, float]]:
        for current in rounds:
            own_draws = [list(islice(draws, MICRO_BATCHES)) for _ in range(self.replicas)]
            learnt, losses = zip(*work.mapper(partial(self._replica, optimizer, current), own_draws), strict=True)
            optimizer = Optimizer.averaged(learnt)
            yield optimizer, float(np.mean(losses))

    def _replica(self, start: Optimizer, current: _Round, draws: list[Draw]) -> tuple[Optimizer, float]:
        optimizer = copy.deepcopy(start)
        return optimizer, self._learn(optimizer, current, map(self.examples, draws), map)

    def _draw(self, shards: Sequence[Shard], turn: int) -> Draw:
        epoch, place = divmod(turn, len(shards))
        order = np.random.default_rng([self.seed, epoch]).permutation(len(shards))
        return Draw(shards[order[place]], (self.seed, epoch, place))

    def _learn(self, optimizer: Optimizer, current: _Round, drawn: Iterable[list[Example]], each: _Each) -> float:
        """One round, which returns the cross entropy."""
        examples = [example for of_shard in drawn for example in of_shard]
        rng = np.random.default_rng([self.seed, current.number])
        dealt = list(batches(examples, optimizer.network.stride, current.micro_batch_steps, rng))
        progress = (current.number + (np.arange(len(dealt)) + 0.5) / len(dealt)) / current.rounds
        return float(np.mean(list(map(partial(self._update, optimizer, each), dealt, progress.tolist()))))

    def _update(self, optimizer: Optimizer, each: _Each, batch: list[list[Example]], done: float) -> float:
        """At that share of the run. Averaging shrinks the steps by about the root of the number of replicas."""
        rate = self.recipe.learning_rate * min(done / _WARM_UP, 1, (1 - done) / _COOL_DOWN) * math.sqrt(self.replicas)
        criterion = replace(self.criterion, sequence_weight=self.recipe.sequence * (done >= _SEQUENCE_FROM))
        micro_gradients, losses = zip(*each(partial(gradients, optimizer.network, criterion), batch), strict=True)
        optimizer.updates += 1
        update = partial(optimizer.update, micro_gradients, rate, self.recipe.weight_decay)
        list(each(update, range(len(parts(optimizer.network)))))
        return float(np.mean(losses))
