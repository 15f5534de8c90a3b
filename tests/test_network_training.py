"""The network's gradient against finite differences, and MMI's sums against all paths."""

import itertools
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import log_softmax, logsumexp

from asr.acoustic.products import Panels
from asr.jobs.workspace import open_workspace
from asr.training.examples import Example
from asr.training.network.backprop import gradients
from asr.training.network.criterion import STATE_WEIGHT, Criterion
from asr.training.network.trainer import NetworkTrainer, initial_network
from asr.training.recipe import NetworkRecipe
from asr.training.sequence import SenoneBigram

SENONES = 3


def random_bigram(rng):
    pairs = np.arange(SENONES**2)
    bigram = SenoneBigram.of(pairs, rng.integers(5, 50, len(pairs)), SENONES)
    return bigram, bigram.probabilities.reshape(SENONES, SENONES).astype(float)


def every_rival(moves, log_emissions):
    """The log-likelihood of all paths, which start evenly and may end anywhere."""
    totals = log_emissions[0] - np.log(SENONES)
    for row in log_emissions[1:]:
        totals = logsumexp(totals[:, None] + np.log(moves), axis=0) + row
    return logsumexp(totals)


def every_alignment(moves, log_emissions, senones, tolerance=4):
    """The same for each way to move the runs' edges by no more than the tolerance."""
    edges, frames, totals = np.flatnonzero(np.diff(senones)) + 1, len(senones), []
    for cuts in itertools.combinations(range(1, frames), len(edges)):
        if np.abs(np.array(cuts) - edges).max() <= tolerance:
            path = np.repeat(senones[[0, *edges]], np.diff([0, *cuts, frames]))
            stay = np.diag(moves)[path[:-1]]
            steps = np.where(path[1:] == path[:-1], stay, 1 - stay)
            totals.append(np.log(steps).sum() + log_emissions[np.arange(frames), path].sum())
    return logsumexp(totals)


@pytest.mark.parametrize("sequence_weight", [0, 0.7])
def test_the_gradient_is_that_of_the_loss_of_the_networks_inference(sequence_weight):
    rng = np.random.default_rng(0)
    network = initial_network(13, SENONES, 4, 8, NetworkRecipe(layers=2), 0)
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
            total -= sequence_weight * (every_alignment(moves, emissions, senones) - every_rival(moves, emissions))
            total -= STATE_WEIGHT * log_softmax(embedded @ candidate.state_head, axis=1)[frames, states].sum() / 3
        return total

    for name, gradient in vars(gradients(network, Criterion(bigram, priors, sequence_weight), examples)[0]).items():
        direction = gradient / np.linalg.norm(gradient)
        higher, lower = (replace(network, **{name: getattr(network, name) + s * direction}) for s in (1e-3, -1e-3))
        assert (loss(higher) - loss(lower)) / 2e-3 == pytest.approx(np.linalg.norm(gradient), rel=0.02), name


def test_the_two_sums_over_paths_match_brute_force():
    rng, senones = np.random.default_rng(1), np.repeat([2, 0, 1, 0], [6, 1, 7, 2])
    (bigram, moves), logs = random_bigram(rng), rng.normal(0, 1, (16, SENONES))
    emissions, occupancy = np.exp(logs).astype(np.float32), np.zeros((16, SENONES), np.float32)
    assert bigram.add_rivals(emissions, 16, 1, 2.0, occupancy) == pytest.approx(every_rival(moves, logs), abs=1e-3)
    expected = every_alignment(moves, logs, senones)
    assert bigram.add_transcript(emissions, senones, 1, -0.5, occupancy) == pytest.approx(expected, abs=1e-3)
    assert occupancy.sum(axis=1) == pytest.approx(1.5, abs=1e-3)


@given(st.integers(0, 60), st.integers(1, 70), st.integers(1, 40))
def test_a_product_with_panels_is_numpys(rows, depth, columns):
    rng = np.random.default_rng(rows)
    left, right = rng.normal(size=(depth, rows)).T, rng.normal(size=(depth, columns))
    np.testing.assert_allclose(left @ Panels(right), left @ right, atol=1e-4)


def learnable_examples(draw):
    """Each senone raises its own band."""
    rng = np.random.default_rng(draw.seed)
    labels = [np.repeat(rng.integers(SENONES, size=10), 6).astype(np.int32) for _ in range(30)]
    return [Example((rng.normal(size=(60, 15)) + 4 * np.eye(15)[own]).astype(np.float32), own, own) for own in labels]


def test_teams_learn_the_same_weights_wherever_they_work(tmp_path):
    recipe = NetworkRecipe(layers=1, sequence=0, learning_rate=0.02)
    criterion = Criterion(random_bigram(np.random.default_rng(0))[0], np.zeros(SENONES, np.float32))
    trainer = NetworkTrainer(recipe, criterion, learnable_examples, seed=0, teams=3)
    quiet = SimpleNamespace(say=lambda *_: None, advance=lambda *_: None)

    def trained(jobs):
        with open_workspace(tmp_path / str(jobs), quiet, jobs) as work:
            return trainer.train(work, initial_network(15, SENONES, SENONES, 8, recipe, 0), range(6), 10800, epochs=5)

    here, in_workers = trained(1), trained(2)
    np.testing.assert_array_equal(here.narrow, in_workers.narrow)
    new = learnable_examples(SimpleNamespace(seed=99))[0]
    assert np.mean((here.embed(new.spectra) @ here.senone_head).argmax(axis=1) == new.senones[1::3]) >= 0.9
