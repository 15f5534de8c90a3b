import numpy as np
import pytest
from scipy.special import expit

from asr.training.calibration.tuning import Trials, fit_tuning


def test_tuning_recovers_a_known_scale_and_shift_and_keeps_its_rate():
    rng = np.random.default_rng(0)
    log_odds = rng.normal(0, 4, 4000)
    right = rng.random(4000) < expit(0.5 * log_odds - 1)
    tuning = fit_tuning(Trials(log_odds, right, right, np.arange(4000)), 0.1)
    assert (tuning.scale, tuning.shift) == pytest.approx((0.5, -1), abs=0.1)
    let_in = [tuning.probability(odds) >= tuning.threshold for odds in log_odds[~right]]
    assert sum(let_in) == len(let_in) // 10
