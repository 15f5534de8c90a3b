import numpy as np
import pytest
from scipy.special import log_softmax

from asr.acoustic.log_sums import log_posteriors


@pytest.mark.parametrize("classes", [1, 63, 64, 120, 1200])
@pytest.mark.parametrize("spread", [0.1, 3, 50])
def test_log_posteriors_agree_with_scipy(classes, spread):
    logits = np.random.default_rng(0).normal(-200, spread, (5, classes)).astype(np.float32)
    assert log_posteriors(logits) == pytest.approx(log_softmax(logits.astype(float), axis=1), abs=2e-4)
