import math
from itertools import combinations

import numpy as np
import pytest

from compahtui.core.runtime import Runtime
from compahtui.core.stats.anosim import anosim
from compahtui.core.stats.arrangements import Arrangements
from compahtui.core.stats.indval import indval
from compahtui.core.stats.mantel import mantel
from compahtui.core.stats.permanova import permanova
from compahtui.core.stats.permutations import PermutationScheme, holm, sums_within
from tests.core.stats.surveys import distances_of, null_counts


@pytest.mark.parametrize("size", [1, 3, 20])
def test_sums_within_small_and_large_groups(size):
    random = np.random.default_rng(0)
    square, members = (
        distances_of(null_counts(random, 40)).square(),
        Arrangements.of_samples(40).drawn(5, random)[:, :size],
    )
    expected = [sum(square[pair] for pair in combinations(row, 2)) for row in members]
    assert sums_within(square, members) == pytest.approx(expected)


def test_holm_by_hand():
    corrected = holm(np.array([0.04, math.nan, 0.01, 0.03, 0.6]))
    np.testing.assert_allclose(corrected, [0.09, math.nan, 0.04, 0.09, 0.6])


def test_a_permutation_that_ties_with_the_observed_is_a_hit():
    """Three against three have 10 groupings, so even perfect separation has a p of 0.1."""
    distances = distances_of(np.array([[0.1], [0.2], [0.4], [7.1], [7.3], [7.7]]), "euclidean")
    for test in (anosim, permanova):
        assert test(distances, np.arange(6) // 3, PermutationScheme(4999)).p == 0.1


def test_permanova_of_one_variable_is_the_analysis_of_variance():
    found = permanova(
        distances_of(np.array([[1.0], [2], [3], [5], [7], [9]]), "euclidean"),
        np.arange(6) // 3,
        PermutationScheme(9),
    )
    assert (found.f, found.r2) == pytest.approx((37.5 / (10 / 4), 37.5 / 47.5))


def test_results_depend_on_the_seed_and_not_on_the_threads():
    counts, codes = null_counts(np.random.default_rng(0), 80), np.arange(80) % 3
    distances, other = distances_of(counts), distances_of(null_counts(np.random.default_rng(1), 80))

    def p_values(seed, threads):
        given = PermutationScheme(499, seed), Runtime(threads=threads)
        tests = (
            anosim(distances, codes, *given),
            permanova(distances, codes, *given),
            mantel(distances.lower, other.lower, 80, *given),
        )
        return [*(test.p for test in tests), *indval(counts, codes, *given).p]

    assert p_values(1, 1) == p_values(1, 3) != p_values(2, 1)


def test_mantel_of_a_large_matrix_permutes_rows_and_columns_together():
    """One far item: r is at its highest just when that item keeps its place, one time in 70."""
    lower = distances_of(np.eye(70)[:, :1], "euclidean").lower
    found = mantel(lower, lower, 70, PermutationScheme(6999))
    assert (found.r, found.p) == (pytest.approx(1), pytest.approx(1 / 70, abs=0.005))
