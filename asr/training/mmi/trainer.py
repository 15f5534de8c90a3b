"""The loop of MMI training, in which triphones, monophones and the projection learn together."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.model import Acoustics
from asr.arrays import Array
from asr.features.context import REACH, splice
from asr.features.front_end import FrontEnd
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.workspace import Workspace
from asr.training.augmentation.pieces import Draw
from asr.training.data.shards import Shard
from asr.training.examples import MICRO_BATCHES, Example, batches
from asr.training.mmi.objective import ACOUSTIC_SCALE, STRIDE, MmiObjective
from asr.training.mmi.optimizer import MmiOptimizer
from asr.training.recipe import GmmRecipe
from asr.training.sequence import SenoneBigram

_MICRO_BATCH_STEPS = 4000
_SHARDS_PER_PASS = 12
_WARM_UP = 0.03  # of the run
_LEAST_VARIANCE = 1e-3  # of an input's direction, against the median


class _Whitening(NamedTuple):
    """A map to uncorrelated inputs of unit variance, so that one size of step suits all of the projection."""

    centre: Array  # (inputs,)
    matrix: Array  # (inputs, inputs)

    @classmethod
    def of(cls, inputs: Array) -> "_Whitening":
        variances, directions = np.linalg.eigh(np.cov(inputs.T))
        matrix = directions / np.sqrt(variances + _LEAST_VARIANCE * np.median(variances))
        return cls(inputs.mean(axis=0), matrix.astype(np.float32))


@dataclass(frozen=True)
class MmiTrainer:
    """The trainer of the GMMs by MMI. The workers draw fresh examples, and local threads learn from them."""

    recipe: GmmRecipe
    acoustics: Acoustics
    bigram: SenoneBigram
    examples: Callable[[Draw], list[Example]]
    seed: int

    def train(self, work: Workspace, shards: Sequence[Shard]) -> Acoustics:
        """The trained acoustics, whose background mixtures are stale. A killed run resumes from its last pass."""
        passes, checkpoint = self.recipe.mmi_passes, work.path("MMI checkpoint")
        whitening = _Whitening.of(_inputs(self.acoustics.front_end, self.examples(self._draw(shards, 0))))
        first, optimizer = fetch(checkpoint) if is_stored(checkpoint) else (0, self._start(whitening))
        turns = range(first * _SHARDS_PER_PASS, passes * _SHARDS_PER_PASS)
        drawn = work.mapper(self.examples, (self._draw(shards, turn) for turn in turns))
        with ThreadPoolExecutor(min(work.jobs, MICRO_BATCHES)) as threads:
            for number in range(first, passes):
                examples = [example for of_shard in islice(drawn, _SHARDS_PER_PASS) for example in of_shard]
                objective = self._pass(optimizer, whitening, examples, number, threads.map)
                store(checkpoint, (number + 1, optimizer))
                work.progress.advance("MMI", number + 1, passes)
                work.progress.say(f"MMI, pass {number + 1} of {passes}: objective {objective:.3f}")
        return self._finish(optimizer, whitening)

    def _draw(self, shards: Sequence[Shard], turn: int) -> Draw:
        return Draw(shards[turn % len(shards)], (self.seed, turn))

    def _objective(self) -> MmiObjective:
        triphones, statistics = self.acoustics.triphones, self.acoustics.statistics
        of_one_phone = triphones.tree.reachable(triphones.phones)[triphones.phones.phone_of_state]
        log_priors = np.concatenate([statistics.senone_priors, statistics.state_priors])
        return MmiObjective(self.bigram, log_priors, (self.recipe.mmi_boost * of_one_phone).astype(np.float32))

    def _start(self, whitening: _Whitening) -> MmiOptimizer:
        acoustics, projection = self.acoustics, self.acoustics.front_end.projection
        mixtures = Mixtures.joined([acoustics.triphones.mixtures, acoustics.monophones.mixtures])
        centred = mixtures.moved(-whitening.centre @ projection)
        return MmiOptimizer.starting_at(centred, np.linalg.solve(whitening.matrix, projection))

    def _finish(self, optimizer: MmiOptimizer, whitening: _Whitening) -> Acoustics:
        acoustics, projection = self.acoustics, whitening.matrix @ optimizer.projection
        mixtures = optimizer.mixtures.moved(whitening.centre @ projection)
        senones, states = np.split(np.arange(len(mixtures)), [len(acoustics.triphones.mixtures)])
        return replace(
            acoustics,
            front_end=replace(acoustics.front_end, projection=projection),
            triphones=replace(acoustics.triphones, mixtures=mixtures.subset(senones)),
            monophones=replace(acoustics.monophones, mixtures=mixtures.subset(states)),
            gmm_scale=ACOUSTIC_SCALE,
        )

    def _pass(
        self,
        optimizer: MmiOptimizer,
        whitening: _Whitening,
        examples: list[Example],
        number: int,
        each: Callable[..., Iterable[Any]],
    ) -> float:
        """One pass, which returns the objective for each step. `each` is a thread pool's `map`."""
        dealt = list(batches(examples, STRIDE, _MICRO_BATCH_STEPS, np.random.default_rng([self.seed, number])))
        gradients_of = partial(self._gradients, self._objective(), whitening, optimizer)
        total = 0.0
        for index, batch in enumerate(dealt):
            moments, by_projection, objective = map(sum, zip(*each(gradients_of, batch), strict=True))
            done = (number + (index + 0.5) / len(dealt)) / self.recipe.mmi_passes
            optimizer.step(np.asarray(moments), np.asarray(by_projection), min(done / _WARM_UP, 1 - done))
            total += objective
        return total / sum(example.steps(STRIDE) for example in examples)

    def _gradients(
        self, objective: MmiObjective, whitening: _Whitening, optimizer: MmiOptimizer, examples: list[Example]
    ) -> tuple[Array, Array, float]:
        inputs = (_inputs(self.acoustics.front_end, examples) - whitening.centre) @ whitening.matrix
        gradients = objective.gradients(optimizer.mixtures, inputs @ optimizer.projection, examples)
        return gradients.moments, inputs.T @ gradients.features, gradients.objective


def _inputs(front_end: FrontEnd, examples: Sequence[Example]) -> Array:
    """(steps, spliced statics)"""
    return np.vstack([splice(front_end.statics(one.spectra), REACH, STRIDE // 2, STRIDE) for one in examples])
