import math
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations
from statistics import mean, stdev

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from compahtui.core.data.variables import Variable
from compahtui.core.diversity.groups import composition, groups_of
from compahtui.core.diversity.indices import diversity
from compahtui.core.diversity.rarefaction import expected_species, jackknife, rarefaction_curve
from compahtui.core.diversity.richness import richness
from compahtui.core.measures.means import group_mean
from compahtui.core.numerics.factorials import rising
from tests.core.stats.surveys import dune


def exactly(value):
    return pytest.approx(float(value), rel=1e-13, abs=0)


def hurlbert(counts, size):
    total = sum(counts)
    return sum(1 - Fraction(math.comb(total - n, size), math.comb(total, size)) for n in counts)


@given(st.lists(st.integers(1, 300), min_size=2, max_size=12))
@example([10**12, 1])
@example([10**9, 2000, 2, 3])
@example([1] * 40)
@example([5] * 7)
def test_indices_agree_with_their_formulas_in_long_arithmetic(counts):
    found, total, species = diversity(np.array([[0.0, *counts]])), sum(counts), len(counts)
    rest = sorted(counts)[:-1]
    with localcontext(prec=50):
        shannon = -sum(Decimal(n) / total * (Decimal(n) / total).ln() for n in counts)
        assert found.shannon[0] == exactly(shannon)
        assert found.pielou[0] == exactly(shannon / Decimal(species).ln())
        if species < total:
            alpha = Decimal(found.fisher_alpha[0])
            assert species == exactly(alpha * (1 + total / alpha).ln())
    arrangements = math.perm(total, sum(rest)) // math.prod(map(math.factorial, rest))
    assert found.brillouin[0] == exactly(math.log(arrangements) / total)
    assert found.simpson[0] == exactly(1 - sum(Fraction(n, total) ** 2 for n in counts))
    alike = Fraction(sum(n * (n - 1) for n in counts), total * (total - 1))
    assert found.simpson_unbiased[0] == exactly(1 - alike)
    assert found.margalef[0] == exactly((species - 1) / math.log(total))


def test_what_is_undefined_is_nan():
    found, nan = diversity(np.array([[0.0, 0], [1, 0], [0, 5], [1, 1]]), log_base=2), math.nan
    np.testing.assert_array_equal(found.shannon, [nan, 0, 0, 1])
    np.testing.assert_array_equal(found.pielou, [nan, nan, nan, 1])
    np.testing.assert_array_equal(found.simpson_unbiased, [nan, nan, 0, 1])
    assert np.isnan(found.margalef).tolist() == [True, True, False, False]
    assert np.isnan(found.fisher_alpha).tolist() == [True, True, False, True]


@given(st.floats(1e-9, 1e15), st.integers(1, 300))
def test_the_rising_factorial_is_its_product(x, n):
    found = rising(np.array([x]), n)
    assert found.log[0] == pytest.approx(math.fsum(math.log(x + i) for i in range(n)), rel=1e-13)
    assert found.kinds[0] == exactly(math.fsum(x / (x + i) for i in range(n)))
    assert found.variance[0] == pytest.approx(math.fsum(x * i / (x + i) ** 2 for i in range(n)), abs=1e-12)


def test_expected_species_is_empty_beyond_the_total():
    found = expected_species(np.array([[9.0, 4, 1], [3, 1, 1], [2, 1, 1]]), 5)
    np.testing.assert_allclose(found, [float(hurlbert([9, 4, 1], 5)), 3, math.nan])


def test_a_rarefaction_curve_runs_from_one_individual_to_all():
    sizes, expected = rarefaction_curve(np.array([90.0, 0, 40, 3, 1]))
    assert (sizes[0], sizes[-1]) == (1, 134)
    assert expected == pytest.approx([float(hurlbert([90, 40, 3, 1], int(size))) for size in sizes])


def test_the_jackknife_follows_its_pseudo_values():
    replicates = np.array([[9.0, 4, 0, 1], [3, 7, 2, 0], [5, 0, 0, 1]])
    whole = hurlbert([17, 11, 2, 2], 10)
    pseudo = [3 * whole - 2 * hurlbert(rest, 10) for rest in ([8, 7, 2, 1], [14, 4, 2], [12, 11, 2, 1])]
    found = jackknife(replicates, 10)
    assert (found.estimate, found.standard_error) == pytest.approx((mean(pseudo), stdev(pseudo) / 3**0.5))
    assert math.isnan(jackknife(replicates, 19).estimate)
    assert math.isnan(jackknife(replicates[:1], 5).estimate)


def test_means_by_two_factors_leave_out_what_is_undefined():
    groups = groups_of(
        [Variable("Site", tuple("babbbb")), Variable("Year", ("1", "1", "1.0", "1", "1", "NA"))]
    )
    assert {levels: rows.tolist() for levels, rows in groups.items()} == {
        ("b", "1"): [0, 2, 3, 4],
        ("a", "1"): [1],
    }
    found = group_mean(np.array([1, 5, 3, math.nan, 8, 99]), groups["b", "1"], np.arange(6), (-99, 99))
    # R: t.test(c(1, 3, 8))
    expected = [4, 13**0.5, -4.95668589503, 12.95668589503]
    np.testing.assert_allclose([found.mean, found.sd, found.low, found.high], expected)


def test_richness_and_hills_numbers_agree_with_vegan():
    """specpool, specaccum and renyi(hill = TRUE) of dune."""
    found = richness(dune().values)
    assert found.chao2 == pytest.approx(32.1375)
    assert found.accumulation[[0, 1, 4, 18, 19]] == pytest.approx(
        [9.85, 15.1105263158, 22.7543214654, 29.85, 30]
    )
    cover = diversity(dune().values[:2] / 7, log_base=2, counted=False)
    np.testing.assert_allclose(
        [cover.hill1, cover.hill2], [[4.22272959156, 9.51163970973], [3.76744186047, 9.09278350515]]
    )
    assert np.isnan(
        [cover.chao1, cover.margalef, cover.brillouin, cover.fisher_alpha, cover.simpson_unbiased]
    ).all()


def test_chao_without_doubletons():
    assert diversity(np.array([[1.0, 1, 1, 5, 0], [1, 1, 1, 2, 2]])).chao1.tolist() == [4 + 3, 5 + 1]
    assert richness(np.array([[1.0, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]])).chao2 == 4 + 2 / 3 * 3


@given(st.lists(st.lists(st.booleans(), min_size=4, max_size=4), min_size=1, max_size=6))
def test_accumulation_is_the_mean_over_all_subsets(rows):
    sizes = range(1, len(rows) + 1)
    literal = [np.mean([np.any(some, axis=0).sum() for some in combinations(rows, size)]) for size in sizes]
    assert richness(np.array(rows, float)).accumulation == pytest.approx(literal)


def test_composition_weighs_samples_alike():
    values = np.array([[1.0, 1, 2, 0], [0, 0, 50, 50], [0, 0, 0, 0], [0, 0, 0, 0]])
    found = composition(values, ("A", "A", "B", ""), {("x",): np.arange(3), ("y",): np.array([3])}, top=5)
    assert (found.taxa, found.other_taxa) == (("B", "A"), 1)
    np.testing.assert_allclose(np.column_stack([found.percent, found.others]), [[50, 25, 25], [math.nan] * 3])
