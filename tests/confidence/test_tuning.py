import numpy as np
import pytest
from scipy.special import expit

from confidence.trials import Outcome, Trial
from confidence.tuning import fit_tuning, operating_point, sigmoid_curve, spotting_threshold, trade_off_curve


def scored(scores, right, speakers=None):
    speakers = [""] * len(scores) if speakers is None else speakers
    return [
        Trial(Outcome.CORRECT if is_right else Outcome.OOV, score=score, speaker=str(speaker))
        for score, is_right, speaker in zip(scores, right, speakers, strict=True)
    ]


def test_tuning_recovers_a_known_scale_and_shift_and_keeps_its_rate():
    rng = np.random.default_rng(0)
    log_odds = rng.normal(0, 4, 4000)
    right = rng.random(4000) < expit(0.5 * log_odds - 1)
    tuning = fit_tuning(scored(log_odds, right), 0.1)
    assert (tuning.scale, tuning.shift) == pytest.approx((0.5, -1), abs=0.1)
    false_accepts = [tuning.probability(odds) >= tuning.threshold for odds in log_odds[~right]]
    assert sum(false_accepts) == len(false_accepts) // 10


def test_no_speaker_is_judged_by_a_threshold_that_they_helped_to_set():
    """One speaker of five has all the sure false accepts, so a threshold set on the others lets all of them pass."""
    speakers, right = np.arange(200) % 5, np.arange(200) >= 100
    log_odds = np.where(right, 4.0, np.where(speakers == 0, 2.0, -4.0))
    point = operating_point(scored(log_odds, right, speakers), 0.01)
    assert (point.false_accepts, point.correct_accepts) == (0.2, 1)


def test_the_trade_off_on_a_worked_example():
    trials = [*scored([1, 2, 3, 4, -np.inf], [0, 1, 0, 1, 0]), Trial(Outcome.MISRECOGNIZED, score=3)]
    false_accepts, correct_accepts = trade_off_curve(trials)
    assert (3 * false_accepts).tolist() == [2, 1, 1, 0]
    assert (3 * correct_accepts).tolist() == [2, 2, 1, 1]


def test_a_measures_curve_gives_its_true_log_odds():
    rng = np.random.default_rng(0)
    right = rng.random(4000) < 0.5
    curve = sigmoid_curve([*scored(rng.normal(2 * right - 1), right), Trial(Outcome.NON_SPEECH)])
    assert [curve(score) for score in (-1, 0, 1)] == pytest.approx([-2, 0, 2], abs=0.3)


@pytest.mark.parametrize(("hours", "expected"), [(1, 0.900001), (2, 0.500001), (4, 0.3), (99, 0.3)])
def test_a_spotting_threshold_lies_just_above_the_first_false_alarm_too_many(hours, expected):
    trials = scored([0.95, 0.9, 0.5, 0.1], [1, 0, 0, 0])
    assert spotting_threshold(trials, rate=0.5, hours=hours, lowest=0.3) == expected
