import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from compahtui.core.stats.indval import indicator_values, indval
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.stats.simper import most_different_species, simper
from tests.core.stats.surveys import null_counts

COUNTS = arrays(float, st.tuples(st.integers(1, 5), st.just(4)), elements=st.integers(0, 5))


@given(COUNTS, COUNTS)
def test_simper_follows_its_definition(first, second):
    parts = np.array([np.abs(a - b) / (a.sum() + b.sum() or 1) for a in first for b in second])
    found = simper(first, second)
    np.testing.assert_allclose(found.average, parts.mean(axis=0))
    np.testing.assert_allclose(found.sd, parts.std(axis=0, ddof=1) if len(parts) > 1 else np.nan, atol=1e-9)
    assert not np.isinf(found.ratio).any()


def test_indicator_values_by_hand():
    values, codes = (
        np.array([[4.0, 1, 0, 1], [0, 1, 0, -1], [1, 1, 0, 1], [0, 1, 0, 1], [0, 1, 0, 1], [3, 1, 0, 1]]),
        np.array([1, 1, 2, 2, 2, 2]),
    )
    np.testing.assert_allclose(
        indicator_values(values, codes), [[1 / 3, 0.5, 0, np.nan], [1 / 6, 0.5, 0, np.nan]]
    )
    found = indval(values[:, :3], codes - 1, PermutationScheme(99))
    assert found.group.tolist() == [0, 0, -1]
    np.testing.assert_allclose([found.value, found.specificity], [[1 / 3, 0.5, np.nan], [2 / 3, 0.5, np.nan]])
    np.testing.assert_array_equal(found.p[1:], [1, np.nan])


def test_indval_p_with_many_small_groups():
    """Two samples hold the species; they share one of 15 pairs one time in 29."""
    values = null_counts(np.random.default_rng(0), 30)
    values[:, 0] = np.arange(30) < 2
    assert indval(values, np.arange(30) // 2, PermutationScheme(4999)).p[0] == pytest.approx(1 / 29, abs=0.01)


@pytest.mark.parametrize("size", [1, 5000])
def test_telling_species_come_by_the_size_of_their_difference(size):
    values = np.repeat([[1, 0.1, 0, -2], [3, 0.1, 9, 3]], size, axis=0)
    assert most_different_species(values, np.arange(size), np.arange(size, 2 * size)).tolist() == [2, 3, 0]
