"""One test for each claim, on the trials of all its tasks together."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.errors import SaysoError
from asr.experiments.analysis import TaskResult
from asr.experiments.config import Claim
from asr.experiments.resampling import Estimate, estimate
from confidence.task_metrics import METRIC_NAMES, sign

HOLDS, FAILS, NO_GAIN, TOO_CLOSE = "holds", "does not hold", "no gain", "too close to call"
_DETECTED = 2.8  # an effect of this many standard errors is found four times in five


class Comparison(NamedTuple):
    """One pair of rows on one task."""

    task: str
    pair: str
    advantage: Estimate  # in points


class Verdict(NamedTuple):
    """The result of a claim's test."""

    claim: str
    outcome: str
    tasks: list[str]
    trials: int
    deciding: str  # the comparison
    advantage: Estimate
    needed: int | None  # the trials that would decide it, if these do not
    comparisons: list[Comparison]

    @property
    def detectable(self) -> float:
        return _DETECTED * self.advantage.error

    @property
    def wins(self) -> str:
        return f"{sum(one.advantage.value > 0 for one in self.comparisons)} of {len(self.comparisons)}"


def judge_claim(claim: Claim, results: Sequence[TaskResult]) -> Verdict:
    """The verdict on a claim. A pair's advantage is its mean over the tasks, each weighed by its trials.

    A claim about matched pairs is tested on their mean, unless one of them is clearly the wrong way round.
    In any other claim the weakest pair decides.
    """
    pairs = (
        zip(claim.better, claim.than, strict=False) if claim.pairwise else itertools.product(claim.better, claim.than)
    )
    by_task = {f"{one} against {other}": _advantages(claim, one, other, results) for one, other in pairs}
    sizes = np.array([len(result.test.trials) for result in results])
    pooled = {pair: np.average(values, axis=0, weights=sizes) for pair, values in by_task.items()}
    effects = {pair: estimate(values) for pair, values in pooled.items()}
    if claim.pairwise and len(pooled) > 1 and all(_outcome(claim, effect) != FAILS for effect in effects.values()):
        effects = {f"the mean of {len(pooled)} pairs": estimate(np.mean(list(pooled.values()), axis=0))}

    worst_first = (FAILS, NO_GAIN, TOO_CLOSE, HOLDS)
    deciding = min(effects, key=lambda pair: (worst_first.index(_outcome(claim, effects[pair])), effects[pair].low))
    effect, trials = effects[deciding], int(sizes.sum())
    outcome = _outcome(claim, effect)
    comparisons = [
        Comparison(result.name, pair, estimate(values))
        for pair, of_tasks in by_task.items()
        for result, values in zip(results, of_tasks, strict=True)
    ]
    needed = _trials_needed(claim, effect, trials) if outcome == TOO_CLOSE else None
    tasks = [result.name for result in results]
    return Verdict(claim.says, outcome, tasks, trials, deciding, effect, needed, comparisons)


def _advantages(claim: Claim, one: str, other: str, results: Sequence[TaskResult]) -> list[Array]:
    metric = claim.metric
    advantages = [sign(metric) * (result.values(one, metric) - result.values(other, metric)) for result in results]
    for result, values in zip(results, advantages, strict=True):
        if np.isnan(values).any():
            cause = f"task {result.name} lacks the trials for the {METRIC_NAMES[metric]}"
            raise SaysoError(f"claim {claim.says!r}: {cause}; leave it out with `tasks`")
    return advantages


def _outcome(claim: Claim, effect: Estimate) -> str:
    if effect.low > -claim.within:
        return HOLDS
    if effect.high < -claim.within:
        return FAILS
    return NO_GAIN if not claim.within and effect.high < claim.worth else TOO_CLOSE


def _trials_needed(claim: Claim, effect: Estimate, trials: int) -> int:
    """The number of trials that would decide it, with new speakers and words in step, if the effect stays as it is."""
    bounds = [-claim.within] if claim.within else [0, claim.worth]
    distance = max(*(abs(effect.value - bound) for bound in bounds), claim.worth / 2)
    needed = trials * (_DETECTED * effect.error / distance) ** 2
    return 100 * math.ceil(max(needed, trials + 1) / 100)
