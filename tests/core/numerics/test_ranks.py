import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.numerics.ranks import average_ranks, dense_ranks, kendall_tau_with, rank_correlation


def kendall_tau(x, y):
    return kendall_tau_with(x)(dense_ranks(y))


PAIRED = st.lists(st.tuples(st.integers(-4, 4), st.integers(-9, 9)), min_size=2, max_size=70)


def literal_ranks(values):
    return [(values < value).sum() + ((values == value).sum() + 1) / 2 for value in values]


@given(PAIRED)
def test_rank_statistics_follow_their_definitions(pairs):
    x, y = np.array(pairs, dtype=float).T
    assert average_ranks(x).tolist() == literal_ranks(x)
    signs = np.array([np.sign([x[i] - x[j], y[i] - y[j]]) for i, j in combinations(range(len(x)), 2)]).T
    if not signs.any(axis=1).all():
        assert math.isnan(kendall_tau(x, y))
        assert math.isnan(rank_correlation(x, y))
        return
    assert kendall_tau(x, y) == pytest.approx(signs[0] @ signs[1] / np.sqrt(np.abs(signs).sum(axis=1).prod()))
    assert rank_correlation(x, y) == pytest.approx(np.corrcoef(literal_ranks(x), literal_ranks(y))[0, 1])


@pytest.mark.parametrize("count", [255, 256, 257, 65_536, 70_000])
def test_a_rotation_has_a_known_number_of_discordant_pairs(count):
    x = np.arange(count, dtype=float)
    assert kendall_tau(x, np.roll(x, 100)) == pytest.approx(1 - 2 * 100 * (count - 100) / math.comb(count, 2))


def test_rounding_does_not_break_a_tie():
    assert average_ranks(np.array([0.1 + 0.2, 0.3, 0.3000001])).tolist() == [1.5, 1.5, 3]


@pytest.mark.parametrize(("count", "digits"), [(129, 1), (9_000, 2), (130_000, 3), (530_000, 15)])
def test_long_vectors_with_ties_and_an_outlier_are_ranked_as_scipy_ranks_them(count, digits):
    from scipy.stats import kendalltau, rankdata

    random = np.random.default_rng(count)
    x = (random.permutation(count) / count).round(digits)
    y = (x + random.integers(0, 500, count) / 500).round(min(digits, 7))
    x[0] = 1e9
    np.testing.assert_array_equal(average_ranks(x), rankdata(x))
    assert kendall_tau(x, y) == pytest.approx(kendalltau(x, y).statistic, rel=1e-12)
