import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

import confidence
from confidence.calibration import logistic_regression

RNG = np.random.default_rng(0)
LABELS = RNG.random(4000) < 0.5
SCORES = np.round(RNG.normal(2 * LABELS - 1), 1)  # with ties; the true log odds are twice the score


def test_the_sigmoid_finds_the_true_posterior():
    fitted = confidence.Sigmoid.fit(LABELS, SCORES)
    assert (fitted.centre, fitted.slope) == pytest.approx((0, 2), abs=0.2)


def test_logistic_regression_matches_scikit_learn():
    design, weights = np.column_stack([SCORES, np.ones(4000)]), np.linspace(0.5, 2, 4000)
    theirs = LogisticRegression(C=0.02, fit_intercept=False, tol=1e-9).fit(design, LABELS, weights).coef_[0]
    np.testing.assert_allclose(
        logistic_regression(design, LABELS, weights, 50 * np.eye(2), np.zeros(2)), theirs, atol=1e-4
    )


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
