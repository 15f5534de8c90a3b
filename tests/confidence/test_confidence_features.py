import math

import numpy as np
import pytest

from confidence import Evidence, measure


def test_features_on_a_worked_example():
    """Two words of one phone each, on frames 1-2 and 4-7. Fits are 0, -2, -4, 0, -1, -9, -1, -1, 0."""
    evidence = Evidence(
        [(1, 1, 3, 0), (2, 4, 8, 1)],
        frames=9,
        aligned_scores=[1, -1, -3, 1, 0, -8, 0, 0, 1],
        best_scores=np.ones(9),
        free_scores=np.zeros(9),
        speech_posteriors=[0.25, 1, 1, 0.5, 1, 1, 1, 1, 0],
        nbest_scores=[-10, -14, -30],
        word_margins=[4, 50],
    )
    whole = {"fit": -3, "worst_stretch": -6, "senone_gap": -9, "left_over": 0.75, "margin": 4}
    whole |= {"pace": math.log(3), "squeeze": (9 / 4 + 9 / 16) / 2, "longest_phone": math.log(4 / 3)}
    assert measure(evidence, whole) == pytest.approx(whole)
    second = {"fit": -3, "others_fit": -3 / 4, "senone_gap": -6, "left_over": 0.5, "margin": 30, "length": 0}
    assert measure(evidence, second, word=1) == pytest.approx(second)
