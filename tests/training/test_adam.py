import numpy as np
import pytest

from asr.training.adam import Adam, AdamState


def test_two_steps_worked_by_hand():
    """Until there are enough gradients for its running mean, the power is their plain mean."""
    adam, state = Adam(momentum_decay=0.5, power_update=0.01, epsilon=1.0, size=2.0), AdamState.like(np.zeros(1))
    assert adam.step(np.array([1.0]), state, updates=1) == pytest.approx(2 * 0.5 / (1 + 1))
    assert adam.step(np.array([-7.0]), state, updates=2) == pytest.approx(2 * -3.25 / (5 + 1))
