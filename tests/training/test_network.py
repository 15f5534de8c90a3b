"""The network's gradient against finite differences, and what it learns."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from all_paths import SENONES, every_alignment, every_path, random_bigram
from scipy.special import log_softmax
from toy_language import QUIET

from asr.acoustic.networks.separable import SeparableNetwork
from asr.jobs.workspace import open_workspace
from asr.training.examples import Example
from asr.training.network.backprop import gradients
from asr.training.network.criterion import STATE_WEIGHT, Criterion
from asr.training.network.trainer import NetworkTrainer
from asr.training.recipe import NetworkRecipe


@pytest.mark.parametrize("sequence_weight", [0, 0.7])
def test_the_gradient_is_that_of_the_loss_of_the_networks_inference(sequence_weight):
    rng = np.random.default_rng(0)
    network = SeparableNetwork.initial(13, SENONES, 4, width=8, layers=2, seed=0)
    heads = {name: rng.normal(0, 0.3, getattr(network, name).shape) for name in ("senone_head", "state_head")}
    network = replace(network, **{name: head.astype(np.float32) for name, head in heads.items()})
    (bigram, moves), priors = random_bigram(rng), np.log([0.5, 0.3, 0.2]).astype(np.float32)
    examples = [
        Example(rng.normal(0, 3, (len(senones), 13)).astype(np.float32), senones, rng.integers(0, 4, len(senones)))
        for senones in (np.repeat([0, 2, 1], [7, 2, 8]), np.repeat([1, 0], [3, 3]))
    ]

    def loss(candidate):
        total = 0.0
        for spectra, senones, states in examples:
            frames = np.arange(len(spectra))
            embedded = candidate.embed(spectra)[frames // 3].astype(float)
            logs = log_softmax(embedded @ candidate.senone_head, axis=1)
            emissions = (logs - priors) / 3
            total -= (1 - sequence_weight) * logs[frames, senones].sum() / 3
            total -= sequence_weight * (every_alignment(moves, emissions, senones) - every_path(moves, emissions))
            total -= STATE_WEIGHT * log_softmax(embedded @ candidate.state_head, axis=1)[frames, states].sum() / 3
        return total

    for name, gradient in gradients(network, Criterion(bigram, priors, sequence_weight), examples)[0].weights.items():
        direction = gradient / np.linalg.norm(gradient)
        higher, lower = (replace(network, **{name: getattr(network, name) + s * direction}) for s in (1e-3, -1e-3))
        assert (loss(higher) - loss(lower)) / 2e-3 == pytest.approx(np.linalg.norm(gradient), rel=0.02), name


def learnable_examples(draw):
    """Each senone raises its own band."""
    rng = np.random.default_rng(draw.seed)
    labels = [np.repeat(rng.integers(SENONES, size=10), 6).astype(np.int32) for _ in range(30)]
    return [Example((rng.normal(size=(60, 15)) + 4 * np.eye(15)[own]).astype(np.float32), own, own) for own in labels]


@pytest.mark.slow
def test_replicas_learn_the_same_weights_wherever_they_work(tmp_path):
    recipe = NetworkRecipe(layers=1, sequence=0, learning_rate=0.02)
    criterion = Criterion(random_bigram(np.random.default_rng(0))[0], np.zeros(SENONES, np.float32))
    trainer = NetworkTrainer(recipe, criterion, learnable_examples, seed=0, replicas=3)

    def trained(jobs):
        with open_workspace(tmp_path / str(jobs), QUIET, jobs) as work:
            return trainer.train(
                work, SeparableNetwork.initial(15, SENONES, SENONES, 8, recipe.layers, 0), range(6), 10800, epochs=5
            )

    here, in_workers = trained(1), trained(2)
    np.testing.assert_array_equal(here.pointwise_out, in_workers.pointwise_out)
    new = learnable_examples(SimpleNamespace(seed=99))[0]
    assert np.mean((here.embed(new.spectra) @ here.senone_head).argmax(axis=1) == new.senones[1::3]) >= 0.9
