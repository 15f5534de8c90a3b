import numpy as np

from asr.acoustic.networks.network import relu


def test_relu_agrees_with_numpy_and_does_not_hide_a_nan():
    values = np.tile(np.array([-np.inf, -1, 0, 2, np.inf, np.nan], np.float32), (2, 11))
    np.testing.assert_array_equal(relu(values.copy()), np.maximum(values, 0))
