import functools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr.search.warping import directions, match


@given(st.integers(1, 6), st.integers(1, 6))
def test_warping_finds_the_cheapest_of_all_ways(rows, columns):
    first, second = (
        directions(np.random.default_rng([rows, columns, n]).normal(size=(n, 3))) for n in (rows, columns + 1)
    )
    costs = 1 - first @ second.T

    @functools.cache
    def cheapest(i, j):
        if i < 0 or j < 0:
            return 0 if i == j else np.inf
        return costs[i, j] + min(cheapest(i - 1, j), cheapest(i, j - 1), cheapest(i - 1, j - 1) + costs[i, j])

    found = match(first, second)
    assert found.distance == pytest.approx(cheapest(rows - 1, columns) / sum(costs.shape) / costs.mean(), rel=1e-4)
    steps = np.diff(found.path, axis=0, prepend=[[-1, -1]]).sum(axis=1)
    assert steps @ costs[tuple(found.path.T)] == pytest.approx(cheapest(rows - 1, columns), rel=1e-4)
