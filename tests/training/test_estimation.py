"""The trainer's arithmetic, against scikit-learn, finite differences and data with a known answer."""

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.mixture import GaussianMixture

from asr.acoustic.gmm import Mixtures, expand
from asr.acoustic.phones import PhoneSet
from asr.training.gmm import accumulators
from asr.training.gmm.accumulators import Accumulator
from asr.training.gmm.adaptation import map_means, speaker_transform
from asr.training.gmm.transforms import lda, mllt
from asr.training.gmm.tying import ContextMoments, grow_tree


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def random_mixtures(rng, count, gaussians, width):
    shape = (count, gaussians, width)
    parts = rng.dirichlet(5 * np.ones(gaussians), count), rng.normal(0, 2, shape), rng.uniform(0.5, 2, shape)
    return Mixtures(*(part.astype(np.float32) for part in parts))


def gathered(mixtures, frames, owners):
    totals = Accumulator.like(mixtures)
    totals.add_path(mixtures, frames.astype(np.float32), owners)
    return totals


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_one_em_step_and_its_scores_match_scikit_learn(rng):
    start, frames = random_mixtures(rng, 1, 3, 4), rng.normal(0, 2, (30000, 4)).astype(np.float32)
    weights = start.weights[0].astype(float)
    theirs = GaussianMixture(3, covariance_type="diag", max_iter=1, weights_init=weights / weights.sum())
    theirs.set_params(means_init=start.means[0], precisions_init=1 / start.variances[0]).fit(frames.astype(float))
    halves = [gathered(start, half, np.zeros(15000, int)) for half in np.split(frames, 2)]
    ours = accumulators.update(start, halves[0] + halves[1], np.zeros(4), np.zeros(1, int))
    np.testing.assert_allclose(ours.weights[0], theirs.weights_, atol=1e-3)
    np.testing.assert_allclose(ours.means[0], theirs.means_, atol=1e-3)
    np.testing.assert_allclose(ours.variances[0], theirs.covariances_, atol=1e-2)
    np.testing.assert_allclose(ours.log_likelihoods(frames[:300])[:, 0], theirs.score_samples(frames[:300]), atol=2e-2)


def test_only_mixtures_with_data_split_and_tied_ones_share_gaussians(rng):
    start, owners = random_mixtures(rng, 3, 1, 2), np.repeat([0, 1, 2], [500, 10, 10])
    totals, codebooks = gathered(start, rng.normal(size=(520, 2)), owners), np.array([0, 0, 1])
    grown = accumulators.split(accumulators.update(start, totals, np.full(2, 3.0), codebooks), totals, 4, 20, codebooks)
    assert np.count_nonzero(grown.weights, axis=1).tolist() == [4, 4, 1]
    np.testing.assert_allclose(grown.means[0], grown.means[1])
    assert (grown.variances[grown.weights > 0] == 3).all()


def test_the_tree_finds_the_context_that_matters_and_places_unseen_ones(rng):
    phones = PhoneSet(("<sil>", "p", "t", "m", "n", "a"), (2,) * 6)
    contexts = np.column_stack([rng.integers(1, 5, 9000), rng.integers(0, 6, 9000), rng.integers(1, 5, 9000)])
    contexts = np.column_stack([contexts, np.zeros(9000, int), rng.integers(0, 2, 9000)])
    centres = np.array([9, 0, 0.2, 4, 4.2, -6])[contexts[:, 1]] + 5 * ((contexts[:, 1] == 5) & (contexts[:, 0] >= 3))
    seen = ContextMoments.of(contexts, expand(rng.normal(centres)[:, None].astype(np.float32)))
    tree = grow_tree(seen, phones, False, 14, 50, np.full(1, 0.01))
    after_p, after_t, after_m, after_n, unseen = tree.senones(
        phones, np.array([[left, 5, 0, 3, 0] for left in (1, 2, 3, 4, 0)])
    )
    assert after_p == after_t != after_m == after_n
    assert unseen in (after_p, after_m)


def test_tones_share_a_root_until_a_tone_question_parts_them(rng):
    phones = PhoneSet(("<sil>", "a1", "a2", "a3"), (2,) * 4)
    contexts = np.zeros((3000, 5), int)
    contexts[:, 1], contexts[:, 4] = rng.integers(0, 4, 3000), rng.integers(0, 2, 3000)
    frames = rng.normal(6 * ((contexts[:, 1] == 2) & (contexts[:, 4] == 1)))[:, None].astype(np.float32)
    tree = grow_tree(ContextMoments.of(contexts, expand(frames)), phones, True, 5, 50, np.full(1, 0.01))
    first, last = (tree.senones(phones, np.array([[0, phone, 0, 0, state] for phone in (1, 2, 3)])) for state in (0, 1))
    assert len(set(first)) == 1
    assert last[0] == last[2] != last[1]


def test_lda_matches_scikit_learn(rng):
    classes = rng.integers(0, 4, 4000)
    frames = (rng.normal(size=(4000, 6)) + rng.normal(0, 2, (4, 6))[classes]) @ rng.normal(size=(6, 6))
    ours = frames @ lda(np.bincount(classes), accumulators.pool(frames, classes), frames.T @ frames, 2)
    theirs = LinearDiscriminantAnalysis(solver="eigen").fit_transform(frames, classes)
    assert [abs(np.corrcoef(ours[:, i], theirs[:, i])[0, 1]) for i in range(2)] == pytest.approx([1, 1], abs=1e-3)


def test_mllt_undoes_a_mixing_of_independent_features(rng):
    mixing = rng.normal(size=(4, 4))
    covariances = np.array([mixing.T @ np.diag(rng.uniform(0.1, 4, 4)) @ mixing for _ in range(8)])
    rotation = mllt(np.full(8, 1e6), np.zeros((8, 4)), 1e6 * covariances)
    for covariance in rotation.T @ covariances @ rotation:
        np.testing.assert_allclose(covariance / np.sqrt(np.outer(*[np.diag(covariance)] * 2)), np.eye(4), atol=0.05)


def test_a_speakers_transform_undoes_an_affine_change_unless_frames_are_few(rng):
    mixtures, owners = random_mixtures(rng, 200, 2, 3), rng.integers(200, size=20000)
    own = owners, (rng.random(len(owners)) > mixtures.weights[owners, 0]).astype(int)
    frames = rng.normal(mixtures.means[own], np.sqrt(mixtures.variances[own]))
    matrix, offset = np.eye(3) + rng.normal(0, 0.15, (3, 3)), rng.normal(0, 0.3, 3)
    changed = (frames - offset) @ np.linalg.inv(matrix)
    found = speaker_transform(mixtures, changed, owners, prior_frames=0)
    np.testing.assert_allclose(found, np.vstack([matrix, offset]), atol=0.06)
    np.testing.assert_allclose(speaker_transform(mixtures, changed[:3], owners[:3]), np.eye(4, 3), atol=0.01)


def test_map_moves_half_way_at_its_prior(rng):
    start, owners = random_mixtures(rng, 20, 1, 3), np.repeat(np.arange(15), 10)
    moved = start.means[:, 0] @ rng.normal(size=(3, 3)) + rng.normal(size=3)
    totals = gathered(start, moved[owners], owners)
    expected = np.vstack([(moved + start.means[:, 0])[:15] / 2, start.means[15:, 0]])
    np.testing.assert_allclose(map_means(start, totals, prior_frames=10).means[:, 0], expected, atol=1e-4)
