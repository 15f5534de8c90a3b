import numpy as np
import pytest
from scipy.special import expit

from confidence import Fusion, Sigmoid


def test_a_fusion_recovers_known_probabilities_and_never_falls():
    rng = np.random.default_rng(0)
    useful, misleading = rng.normal(size=(2, 20000))
    fusion = Fusion.fit(rng.random(20000) < expit(2 * useful - 0.2 * misleading), {"pcm": useful, "acm2": misleading})
    for value in (-1, 0, 1):
        assert fusion({"pcm": value, "acm2": 0}) == pytest.approx(expit(2 * value), abs=0.03)
    assert fusion({"pcm": 0, "acm2": 2}) >= fusion({"pcm": 0, "acm2": -2})


def test_the_fusion_learns_a_bent_curve_and_ignores_a_useless_feature():
    rng = np.random.default_rng(1)
    features = {"bent": rng.uniform(-3, 3, 20000), "useless": rng.normal(size=20000)}
    truth = expit(np.minimum(2 * features["bent"], 1))
    fusion = Fusion.fit(rng.random(20000) < truth, features)
    assert np.diff(fusion.curves["bent"].log_odds).min() >= 0
    found = [fusion(dict(zip(features, row, strict=True))) for row in zip(*features.values(), strict=True)]
    assert np.abs(found - truth).mean() < 0.02


@pytest.mark.parametrize("score", [-np.inf, np.inf])
def test_an_infinite_score_cannot_be_fitted_and_is_named(score):
    with pytest.raises(ValueError, match="`pcm` must be finite, but item 2"):
        Fusion.fit([0, 1, 0, 1], {"pcm": [0, 1, score, 2]})
    with pytest.raises(ValueError, match="must be finite, but item 2"):
        Sigmoid.fit([0, 1, 0, 1], [0, 1, score, 2])
