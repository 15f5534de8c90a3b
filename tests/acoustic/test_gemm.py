import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from asr.acoustic.gemm import PackedMatrix


@given(st.integers(0, 60), st.integers(1, 70), st.integers(1, 40))
def test_a_product_with_a_packed_matrix_is_numpys(rows, depth, columns):
    rng = np.random.default_rng(rows)
    left, right = rng.normal(size=(depth, rows)).T, rng.normal(size=(depth, columns))
    np.testing.assert_allclose(left @ PackedMatrix(right), left @ right, atol=1e-4)
