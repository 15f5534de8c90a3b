"""The network's gradient against finite differences, and what it learns."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from all_paths import SENONES, every_alignment, every_path, random_bigram
from scipy.special import log_softmax
from toy_language import QUIET

from asr.acoustic.encoder.head import HeadNetwork
from asr.acoustic.networks.separable import SeparableNetwork
from asr.jobs.workspace import open_workspace
from asr.training.examples import Example, SoftTargets
from asr.training.network.backprop import gradients
from asr.training.network.criterion import STATE_WEIGHT, Criterion
from asr.training.network.trainer import NetworkTrainer
from asr.training.recipe import NetworkRecipe


def random_example(rng, senones, architecture):
    steps = -(-len(senones) // 3)
    spectra = (
        rng.normal(0, 3, (len(senones), 13)) if architecture is SeparableNetwork else rng.normal(0, 24, (steps, 13))
    )
    taught = (SoftTargets(rng.integers(size, size=(steps, 2)), rng.dirichlet([1, 1], steps)) for size in (SENONES, 4))
    return Example(spectra.astype(np.float32), senones, rng.integers(0, 4, len(senones)), *taught)


@pytest.mark.parametrize("architecture", [SeparableNetwork, HeadNetwork])
@pytest.mark.parametrize(("sequence_weight", "teacher_share"), [(0, 0), (0.7, 0), (0.7, 0.4)])
def test_the_gradient_is_that_of_the_loss_of_the_networks_inference(architecture, sequence_weight, teacher_share):
    rng = np.random.default_rng(0)
    network = architecture.initial(13, SENONES, 4, width=8, layers=2, seed=0)
    heads = {name: rng.normal(0, 0.3, getattr(network, name).shape) for name in ("senone_head", "state_head")}
    network = replace(network, **{name: head.astype(np.float32) for name, head in heads.items()})
    (bigram, moves), priors = random_bigram(rng), np.log([0.5, 0.3, 0.2]).astype(np.float32)
    labels = np.repeat([0, 2, 1], [7, 2, 8]), np.repeat([1, 0], [3, 3])
    examples = [random_example(rng, senones, architecture) for senones in labels]

    def mixed(by_alignment, scores, taught):
        """The targets' score: a share is the teacher's mean of the (frames, outputs) scores."""
        outputs, shares = (array[np.arange(len(scores)) // 3] for array in taught)
        return (1 - teacher_share) * by_alignment + teacher_share * np.sum(
            shares * np.take_along_axis(scores, outputs, 1)
        )

    def loss(candidate):
        total = 0.0
        for spectra, senones, states, taught_senones, taught_states in examples:
            frames = np.arange(len(senones))
            embedded = candidate.embed(spectra)[frames // 3].astype(float)
            logs = log_softmax(embedded @ candidate.senone_head, axis=1)
            emissions = (logs - priors) / 3
            total -= (1 - sequence_weight) * mixed(logs[frames, senones].sum(), logs, taught_senones) / 3
            numerator = mixed(every_alignment(moves, emissions, senones), emissions, taught_senones)
            total -= sequence_weight * (numerator - every_path(moves, emissions))
            logs = log_softmax(embedded @ candidate.state_head, axis=1)
            total -= STATE_WEIGHT * mixed(logs[frames, states].sum(), logs, taught_states) / 3
        return total

    criterion = Criterion(bigram, priors, sequence_weight, teacher_share)
    for name, gradient in gradients(network, criterion, examples)[0].weights.items():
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
