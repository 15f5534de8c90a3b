import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr.acoustic.gemm import PackedMatrix, QuantizedLinear


@given(st.integers(0, 160), st.integers(1, 70), st.integers(1, 80), st.sampled_from([np.float64, np.float16]))
def test_a_product_with_a_packed_matrix_is_numpys(rows, depth, columns, kind):
    rng = np.random.default_rng(rows)
    left, right = rng.normal(size=(depth, rows)).T, rng.normal(size=(depth, columns)).astype(kind)
    np.testing.assert_allclose(left @ PackedMatrix.of(right), left @ right, atol=1e-4)


@given(st.integers(0, 90), st.integers(1, 70), st.integers(1, 40))
def test_a_quantized_product_is_numpys_for_weights_of_8_bits_and_rows_of_any_scale(rows, depth, columns):
    rng = np.random.default_rng(rows)
    left, bias = rng.normal(size=(rows, depth)) * 10.0 ** rng.integers(-4, 4, (rows, 1)), rng.normal(size=columns)
    right = rng.integers(-127, 128, (depth, columns))
    right[0] = 127
    right = right * rng.uniform(0.001, 0.01, columns)
    error = QuantizedLinear(right, bias)(left) - (left @ right + bias)
    assert (np.abs(error) <= 1e-3 * np.abs(left).max(axis=1, keepdims=True) + 1e-6).all()


@pytest.mark.parametrize("depth", [512, 3072])
def test_a_quantized_sum_never_overflows_and_zeros_stay_zeros(depth):
    linear = QuantizedLinear(np.outer(np.ones(depth), [1, -1, 0]), np.zeros(3))
    np.testing.assert_allclose(linear(np.outer([1, 0], np.ones(depth))), [[depth, -depth, 0], [0, 0, 0]], rtol=1e-5)
