"""Discriminative training of the GMMs: its gradients against finite differences, and what it learns."""

from dataclasses import replace

import numpy as np
import pytest
from all_paths import SENONES, every_alignment, every_path, random_bigram
from scipy.special import log_softmax, logsumexp
from scipy.stats import norm

from asr.acoustic.gmm import Mixtures
from asr.training.examples import Example
from asr.training.gmm.accumulators import Moments
from asr.training.mmi import objective as mmi_objective
from asr.training.mmi.objective import ACOUSTIC_SCALE, SEQUENCE_WEIGHT, MmiObjective
from asr.training.mmi.optimizer import MmiOptimizer, gaussian_gradients

STATE_OF_SENONE = np.array([0, 1, 1])
BOOSTING = np.float32([[0.2, 0, 0], [0, 0.2, 0.2]])
LOG_PRIORS = np.log(np.float32([0.5, 0.3, 0.2, 0.5, 0.5]))


def example(senones):
    return Example(np.zeros((len(senones), 1)), senones, STATE_OF_SENONE[senones])


def random_mixtures(rng, spread):
    shape = (len(LOG_PRIORS), 2, 2)
    parts = rng.dirichlet([5, 5], shape[0]), rng.normal(0, spread, shape), rng.uniform(0.5, 2, shape)
    return Mixtures(*(part.astype(np.float32) for part in parts))


def plain_objective(mixtures, features, moves, one):
    densities = norm.logpdf(features[:, None, None], mixtures.means, np.sqrt(mixtures.variances)).sum(axis=3)
    weights = mixtures.weights / mixtures.weights.sum(axis=1, keepdims=True)
    scores = ACOUSTIC_SCALE * logsumexp(densities + np.log(weights), axis=2)
    senones, states, steps = one.senones[1::3], one.states[1::3], np.arange(len(features))
    posteriors = log_softmax(scores + LOG_PRIORS, axis=1)
    by_frames = (posteriors[steps, senones] + posteriors[steps, SENONES + states]).sum() / 2
    emissions = np.repeat(scores[:, :SENONES] / 3 - BOOSTING[states], 3, axis=0)
    return by_frames + SEQUENCE_WEIGHT * (every_alignment(moves, emissions, one.senones) - every_path(moves, emissions))


def test_the_gradients_are_those_of_the_objective_over_all_paths(monkeypatch):
    monkeypatch.setattr(mmi_objective, "_LEAST_SHARE", 1e-9)
    rng = np.random.default_rng(0)
    (bigram, moves), mixtures = random_bigram(rng), random_mixtures(rng, spread=1)
    examples = [example(np.repeat([0, 2, 1], [7, 3, 8])), example(np.repeat([1, 0], [3, 3]))]
    features = rng.normal(size=(8, 2)).astype(np.float32)
    gradients = MmiObjective(bigram, LOG_PRIORS, BOOSTING).gradients(mixtures, features, examples)

    def objective(frames=features, **changed):
        parts = zip(np.split(frames, [6]), examples, strict=True)
        return sum(plain_objective(replace(mixtures, **changed), own, moves, one) for own, one in parts)

    assert gradients.objective == pytest.approx(objective(), abs=0.01)
    by_weight, by_mean, by_variance = gaussian_gradients(mixtures, Moments(gradients.moments))
    for gradient, moved in (
        (by_weight, lambda step: objective(weights=mixtures.weights * np.exp(step))),
        (by_mean, lambda step: objective(means=mixtures.means + step * np.sqrt(mixtures.variances))),
        (by_variance, lambda step: objective(variances=mixtures.variances * np.exp(step))),
        (gradients.features, lambda step: objective(features + step)),
    ):
        step = 1e-3 * rng.normal(size=gradient.shape)
        assert (moved(step) - moved(-step)) / 2 == pytest.approx(ACOUSTIC_SCALE * (gradient * step).sum(), rel=0.02)


def test_leaving_out_small_shares_does_not_pull_all_gaussians_together(monkeypatch):
    """Each step's shares must still cancel, or the projection shrinks the features to nothing."""
    monkeypatch.setattr(mmi_objective, "_LEAST_SHARE", 0.08)
    rng = np.random.default_rng(0)
    objective = MmiObjective(random_bigram(rng)[0], LOG_PRIORS, BOOSTING)
    features = rng.normal(size=(60, 2)).astype(np.float32)
    gradients = objective.gradients(random_mixtures(rng, spread=1), features, [example(np.repeat([0, 1, 2, 0], 45))])
    occupancy = Moments(gradients.moments).occupancy
    assert abs(occupancy.sum()) < 0.01 < np.abs(occupancy).sum()


def test_the_optimizer_finds_the_input_that_tells_the_senones_apart():
    rng = np.random.default_rng(0)
    objective = MmiObjective(random_bigram(rng)[0], LOG_PRIORS, BOOSTING)
    optimizer = MmiOptimizer.starting_at(random_mixtures(rng, spread=0.1), np.eye(3, 2, dtype=np.float32))
    for _ in range(300):
        senones = rng.permutation(np.arange(30) % SENONES)
        inputs = rng.normal(size=(30 * 4, 3)).astype(np.float32)
        inputs[:, 2] += 4 * (np.repeat(senones, 4) - 1)  # the projection starts blind to this one
        features = inputs @ optimizer.projection
        gradients = objective.gradients(optimizer.mixtures, features, [example(np.repeat(senones, 12))])
        optimizer.step(gradients.moments, inputs.T @ gradients.features, 1.0)
    heard = optimizer.mixtures.log_likelihoods(features)[:, :SENONES].argmax(axis=1)
    assert np.mean(heard == np.repeat(senones, 4)) > 0.75


def test_the_two_sums_over_paths_match_brute_force():
    rng, senones = np.random.default_rng(1), np.repeat([2, 0, 1, 0], [6, 1, 7, 2])
    (bigram, moves), logs = random_bigram(rng), rng.normal(0, 1, (16, SENONES))
    emissions, occupancy = np.exp(logs).astype(np.float32), np.zeros((16, SENONES), np.float32)
    assert bigram.add_denominator(emissions, 16, 1, 2.0, occupancy) == pytest.approx(every_path(moves, logs), abs=1e-3)
    expected = every_alignment(moves, logs, senones)
    assert bigram.add_numerator(emissions, senones, 1, -0.5, occupancy) == pytest.approx(expected, abs=1e-3)
    assert occupancy.sum(axis=1) == pytest.approx(1.5, abs=1e-3)
