import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit
from scipy.stats import binomtest
from sklearn import metrics
from sklearn.calibration import calibration_curve

import confidence
from confidence import equal_error_rate, error_against_rejection
from confidence.metrics import threshold_for, wilson_interval
from confidence.task_metrics import metric_values
from confidence.trials import Outcomes

RNG = np.random.default_rng(0)
LABELS = RNG.random(4000) < 0.5
SCORES = np.round(RNG.normal(2 * LABELS - 1), 1)  # with ties; the true log odds are twice the score


@given(st.integers(0, 1000))
def test_a_weight_counts_like_repeating_the_trial(seed):
    rng = np.random.default_rng(seed)
    outcome = np.append([0, 1, 2], rng.integers(3, size=40))
    right, misheard, unlisted = (outcome == kind for kind in range(3))
    scores, times = np.round(rng.normal(right), 1), rng.integers(1, 4, len(outcome))
    rows = np.repeat(np.arange(len(outcome)), times)

    def weighed(metric):
        return (
            metric_values(metric, Outcomes(right, ~unlisted, unlisted), scores, 0.0, times[None].astype(float))[0] / 100
        )

    def eer(high, low):
        among = rows[(high | low)[rows]]
        return equal_error_rate(high[among], scores[among])

    assert weighed("eer") == pytest.approx(eer(right, ~right))
    assert weighed("eer_unlisted") == pytest.approx(eer(right, unlisted))
    assert weighed("eer_misheard") == pytest.approx(eer(right, misheard))
    assert weighed("eer_cause") == pytest.approx(eer(unlisted, misheard))
    assert weighed("least_error") == pytest.approx(error_against_rejection(right[rows], scores[rows])[1].min())
    kept = right & (scores >= threshold_for(scores[rows][unlisted[rows]], 0.3))
    assert weighed("right_at_30") == pytest.approx(kept[rows].sum() / (~unlisted)[rows].sum())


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


def test_a_threshold_accepts_no_more_than_asked():
    assert (np.array([1, 2, 2, 3]) >= threshold_for([1, 2, 2, 3], 0.5)).tolist() == [False, False, False, True]


def test_a_threshold_for_a_rate_counts_by_the_exposure():
    scores = np.arange(10.0)
    assert [(scores >= threshold_for(scores, 0.5, hours)).sum() for hours in (1, 6, 100)] == [0, 3, 10]


def test_wilsons_interval_matches_scipy():
    assert wilson_interval(7 / 20, 20) == pytest.approx(binomtest(7, 20).proportion_ci(method="wilson"), abs=1e-4)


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


@pytest.mark.parametrize(
    ("labels", "scores"), [([1, 1], [1, 2]), ([1, 0], [1]), ([2, 0], [1, 2]), ([1, 0], [np.nan, 1])]
)
def test_unusable_trials_are_refused(labels, scores):
    with pytest.raises(ValueError, match=r"labels|both"):
        confidence.equal_error_rate(labels, scores)
