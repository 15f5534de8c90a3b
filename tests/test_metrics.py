import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit
from sklearn import metrics
from sklearn.calibration import calibration_curve
from sklearn.linear_model import LogisticRegression

import confidence
from confidence.calibration import logistic_regression
from confidence.fusion import Fusion
from confidence.metrics import threshold_for

RNG = np.random.default_rng(0)
LABELS = RNG.random(4000) < 0.5
SCORES = np.round(RNG.normal(2 * LABELS - 1), 1)  # with ties; the true log odds are twice the score


def test_roc_and_det_points_match_scikit_learn():
    theirs = metrics.roc_curve(LABELS, SCORES, drop_intermediate=False)
    np.testing.assert_allclose(confidence.roc_points(LABELS, SCORES), theirs)
    ours = {tuple(point) for point in np.round(confidence.det_points(LABELS, SCORES), 9).T}
    assert {tuple(point) for point in np.round(metrics.det_curve(LABELS, SCORES), 9).T} <= ours


def test_error_rates_at_a_threshold_match_the_confusion_matrix():
    (_, false_accepts), (false_rejects, _) = metrics.confusion_matrix(LABELS, SCORES >= 0.3, normalize="true")
    assert confidence.error_rates(LABELS, SCORES, 0.3) == pytest.approx((false_accepts, false_rejects))


def test_equal_error_rate():
    assert confidence.equal_error_rate([1, 1, 1, 0, 1, 0, 0, 0], [8, 7, 6, 5, 4, 3, 2, -np.inf]) == 0.25
    assert confidence.equal_error_rate([1, 0], [3, 3]) == 0.5
    assert confidence.equal_error_rate(LABELS, SCORES) == pytest.approx(0.1587, abs=0.015)


def test_error_against_rejection():
    rejected, errors = confidence.error_against_rejection([0, 1, 0, 1], [1, 2, 3, 4])
    assert rejected.tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert errors.tolist() == [0.5, 0.25, 0.5, 0.25, 0.5]


def test_a_threshold_lets_in_no_more_than_asked():
    assert (np.array([1, 2, 2, 3]) >= threshold_for([1, 2, 2, 3], 0.5)).tolist() == [False, False, False, True]


def test_normalized_cross_entropy():
    assert confidence.normalized_cross_entropy([1, 1, 1, 0], [0.9, 0.8, 0.6, 0.3]) == pytest.approx(
        0.4682865520, abs=1e-10
    )
    ratio = metrics.log_loss(LABELS, expit(SCORES)) / metrics.log_loss(LABELS, np.full(4000, LABELS.mean()))
    assert confidence.normalized_cross_entropy(LABELS, expit(SCORES)) == pytest.approx(1 - ratio)


def test_calibration_error_matches_the_calibration_curve():
    confidences = expit(SCORES + 0.01)
    shares, means = calibration_curve(LABELS, confidences, n_bins=10)
    counts = np.histogram(confidences, 10, (0, 1))[0]
    assert confidence.calibration_error(LABELS, confidences) == pytest.approx(counts @ abs(shares - means) / 4000)


def test_intervals_widen_when_speakers_differ():
    speakers = np.arange(4000) // 400
    scores = SCORES + LABELS * (speakers - 4.5) / 3
    by_speaker = confidence.bootstrap_interval(confidence.equal_error_rate, LABELS, scores, speakers, rounds=200)
    by_trial = confidence.bootstrap_interval(confidence.equal_error_rate, LABELS, scores, np.arange(4000), rounds=200)
    assert by_speaker[0] < by_trial[0] < confidence.equal_error_rate(LABELS, scores) < by_trial[1] < by_speaker[1]


def test_the_sigmoid_finds_the_true_posterior():
    fitted = confidence.Sigmoid.fit(LABELS, SCORES)
    assert (fitted.centre, fitted.slope) == pytest.approx((0, 2), abs=0.2)


def test_logistic_regression_matches_scikit_learn():
    design, weights = np.column_stack([SCORES, np.ones(4000)]), np.linspace(0.5, 2, 4000)
    theirs = LogisticRegression(C=0.02, fit_intercept=False, tol=1e-9).fit(design, LABELS, weights).coef_[0]
    np.testing.assert_allclose(
        logistic_regression(design, LABELS, weights, 50 * np.eye(2), np.zeros(2)), theirs, atol=1e-4
    )


def test_the_fusion_learns_a_bent_curve_and_ignores_a_useless_cue():
    rng = np.random.default_rng(1)
    cues = {"bent": rng.uniform(-3, 3, 20000), "useless": rng.normal(size=20000)}
    truth = expit(np.minimum(2 * cues["bent"], 1))
    fusion = Fusion.fit(rng.random(20000) < truth, cues)
    assert np.diff(fusion.curves["bent"].log_odds).min() >= 0
    found = [fusion(dict(zip(cues, row, strict=True))) for row in zip(*cues.values(), strict=True)]
    assert np.abs(found - truth).mean() < 0.02


@pytest.mark.parametrize(
    ("labels", "scores"), [([1, 1], [1, 2]), ([1, 0], [1]), ([2, 0], [1, 2]), ([1, 0], [np.nan, 1])]
)
def test_unusable_trials_are_refused(labels, scores):
    with pytest.raises(ValueError, match=r"labels|both"):
        confidence.equal_error_rate(labels, scores)


@pytest.mark.parametrize("seed", range(8))
def test_regression_within_bounds_finds_scipys_minimum(seed):
    rng = np.random.default_rng(seed)
    design = rng.normal(size=(400, 12)) + 2 * rng.normal(size=(400, 1))
    correct = rng.random(400) < expit(design @ rng.normal(size=12))
    weights, signs, penalty = rng.uniform(0.5, 2, 400), rng.integers(-1, 2, 12).tolist(), 0.3 * np.eye(12)

    def loss(c):
        return weights @ (np.logaddexp(0, design @ c) - correct * (design @ c)) + c @ penalty @ c / 2

    bounds = [(0 if sign > 0 else None, 0 if sign < 0 else None) for sign in signs]
    expected = minimize(loss, np.zeros(12), bounds=bounds, tol=1e-13).x
    found = logistic_regression(design, correct, weights, penalty, np.zeros(12), signs)
    assert found == pytest.approx(expected, abs=2e-3)
