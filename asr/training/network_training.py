"""Training the network on the GMMs' alignments, in NumPy.

The optimizer is Muon (Jordan et al. 2024) for the hidden layers and Adam for the heads. A batch is always made of two
lanes, on two threads if there are two jobs, so the result does not depend on the machine.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from asr.acoustic.network import STRIDE, Network
from asr.arrays import Array
from asr.training.backprop import Example, gradients, matrices
from asr.training.recipe import NetworkRecipe
from asr.training.shards import Shard
from asr.training.workspace import Workspace, fetch, store

_LANES = 2
_MOST_STEPS_PER_LANE = 2000
_FEWEST_UPDATES = 1500  # batches shrink for a small corpus, to give it about this many
_MOMENTUM = 0.9
_HEAD_RATE = 0.4
_WARM_UP = 0.02

Examples = Callable[[tuple[Shard, tuple[int, ...]]], list[Example]]  # from a shard and a seed


@dataclass
class _State:
    network: Network
    momenta: list[Array]
    powers: list[Array]  # Adam's running mean of squared gradients
    rounds: int = 0
    updates: int = 0


def initial_network(inputs: int, width: int, layers: int, senones: int, states: int, seed: int) -> Network:
    rng = np.random.default_rng(seed)

    def random(*shape: int) -> Array:
        return (rng.standard_normal(shape) / math.sqrt(shape[-2])).astype(np.float32)

    heads = (np.zeros((width + 1, count), np.float32) for count in (senones, states))
    return Network(random(inputs, width), random(layers, 3 * width + 1, width), *heads)


def train_network(
    work: Workspace,
    network: Network,
    shards: Sequence[Shard],
    examples: Examples,
    recipe: NetworkRecipe,
    epochs: float,
    frames: int,
    seed: int,
) -> Network:
    """For each round, workers draw fresh examples from two shards. A killed run resumes from its last round."""
    checkpoint, rounds = work.path("network checkpoint"), max(round(epochs * len(shards) / _LANES), 1)
    lane_steps = min(max(epochs * frames / STRIDE / _LANES / _FEWEST_UPDATES, 150), _MOST_STEPS_PER_LANE)
    zeros = [np.zeros_like(matrix) for matrix in matrices(network)]
    state: _State = fetch(checkpoint) if checkpoint.exists() else _State(network, zeros, [z.copy() for z in zeros])

    turns = []
    for epoch, place in (divmod(turn, len(shards)) for turn in range(_LANES * state.rounds, _LANES * rounds)):
        turns.append(
            (shards[np.random.default_rng([seed, epoch]).permutation(len(shards))[place]], (seed, epoch, place))
        )
    draws = work.mapper(examples, turns)

    with ThreadPoolExecutor(min(work.jobs, _LANES)) as threads:
        while state.rounds < rounds:
            drawn = [one for _ in range(_LANES) for one in next(draws)]
            batches = list(_batches(drawn, lane_steps, np.random.default_rng([seed, state.rounds])))
            losses = []
            for index, batch in enumerate(batches):
                done = (state.rounds + (index + 0.5) / len(batches)) / rounds
                rate = recipe.learning_rate * min(done / _WARM_UP, 1, (1 - done) / 0.7)
                results = list(threads.map(partial(gradients, state.network), batch))
                state.updates += 1
                update = partial(_update, state, [result[0] for result in results], rate, recipe.weight_decay)
                list(threads.map(update, range(len(zeros))))
                losses += [result[1][0] for result in results]
            state.rounds += 1
            work.progress.advance("network", state.rounds, rounds)
            if state.rounds % math.ceil(rounds / 20) == 0:
                store(checkpoint, state)
                work.progress.say(f"network, {state.rounds / rounds:.0%} done: cross entropy {np.mean(losses):.3f}")
    return state.network


def _batches(examples: list[Example], lane_steps: float, rng: np.random.Generator) -> Iterator[list[list[Example]]]:
    """Shuffled, and cut into lanes of nearly equal length."""
    shuffled = [examples[i] for i in rng.permutation(len(examples))]
    ends = np.cumsum([one.targets.shape[1] for one in shuffled])
    count = _LANES * max(round(ends[-1] / lane_steps / _LANES), 1)
    cuts = [0, *np.searchsorted(ends, ends[-1] * np.arange(1, count) / count), len(shuffled)]
    lanes = [shuffled[start:end] for start, end in zip(cuts, cuts[1:], strict=False) if end > start]
    for first in range(0, len(lanes), _LANES):
        yield lanes[first : first + _LANES]


def _update(state: _State, lanes: list[list[Array]], rate: float, weight_decay: float, index: int) -> None:
    weights, momentum = matrices(state.network)[index], state.momenta[index]
    gradient = sum((lane[index] for lane in lanes[1:]), lanes[0][index])
    momentum += (1 - _MOMENTUM) * (gradient - momentum)
    if index < len(state.momenta) - 2:
        step = _orthogonalize(_MOMENTUM * momentum + (1 - _MOMENTUM) * gradient)
        step *= 0.15 * math.sqrt(max(weights.shape))
    else:
        power = state.powers[index]
        power += max(0.01, 1 / state.updates) * (gradient**2 - power)
        step = _HEAD_RATE * momentum / (np.sqrt(power) + 1e-6)
    weights *= 1 - rate * weight_decay
    weights -= rate * step


def _orthogonalize(matrix: Array) -> Array:
    """Newton-Schulz steps that bring every singular value near 1."""
    result = matrix / (np.linalg.norm(matrix) + np.float32(1e-12))
    for _ in range(4):
        gram = result.T @ result
        factor = 2.0315 * (gram @ gram) - 4.775 * gram
        factor.flat[:: len(gram) + 1] += 3.4445
        result = result @ factor
    return np.asarray(result)
