import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.prepare.hypergeometric import hit_probabilities
from tests.core import literal


@pytest.mark.parametrize("m", [1, 2, 16, 17, 18, 50, 400])
@pytest.mark.parametrize(
    "row",
    [
        [1, 2, 30, 167, 200, 0],
        [1, 7, 1000, 10**6, 10**9],
        [2**-20, 0.25, 1.5, 12.75, 399.5],
        [0.5, 10**12, 10**12],
    ],
)
def test_h_keeps_twelve_digits_of_the_exact_fraction(row, m):
    ours = hit_probabilities(np.array([row], dtype=float), m)[0]
    np.testing.assert_allclose(ours, literal.hits(row, m), rtol=1e-12)


@given(st.lists(st.integers(0, 400), min_size=2, max_size=6), st.integers(1, 60))
def test_h_of_quarters(quarters, m):
    row = [count / 4 for count in quarters] + [m]
    np.testing.assert_allclose(hit_probabilities(np.array([row]), m)[0], literal.hits(row, m), rtol=1e-12)


def test_h_is_exact_at_its_ends():
    assert hit_probabilities(np.array([[0, 4, 6.0], [0, 0, 0]]), 10).tolist() == [[0, 1, 1], [0, 0, 0]]


def test_a_singleton_is_drawn_with_the_chance_m_over_t_however_large_m_is():
    assert hit_probabilities(np.array([[1, 1e9 - 1]]), 10**8)[0, 0] == pytest.approx(0.1, rel=1e-13)


@pytest.mark.parametrize("m", [10, 100, 10**12])
def test_counts_beyond_the_digits_of_a_float_give_probabilities(m):
    hits = hit_probabilities(np.array([[1e20, 40_000, 1], [1e99, 1e83, 1e-99], [2.0**53, m, 1]]), m)
    assert ((hits > 0) & (hits <= 1)).all()
    assert hits[:, 0].tolist() == [1, 1, 1]
