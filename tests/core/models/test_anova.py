"""Pseudo-F of one Euclidean variable is the classical F. Expected values are from R's aov, lm and drop1."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.levels import DESIGNS, one_variable, patchy_counts, rejections
from compahtui.core.models.anova import permanova_table
from compahtui.core.models.pairs import pairwise_tests
from compahtui.core.models.units import units_of
from compahtui.core.resemblance.distances import gower_centred
from compahtui.core.runtime import Runtime
from compahtui.core.stats.permutations import PermutationScheme
from tests.core.models.designs import fitted, products_of, survey, table_of
from tests.core.stats.surveys import distances_of, dune

ROW = np.arange(1, 37)
Y = ROW * ROW * 7 % 23 + 3 * ((ROW - 1) // 6 % 4) + ROW % 5 / 2
LOST = (0, 3, 14, 21, 22, 35)
UNBALANCED = {**survey(without=LOST), "x": tuple(map(str, np.delete(ROW * 11 % 13, LOST)))}
MONITORING = "Zone/Station * Year"


def f_of(table):
    return {name: row.f for name, row in table.items()}


def test_nested_design():
    table = table_of("Zone/Station", survey(), Y, random=["Station"])
    assert f_of(table) == pytest.approx({"Zone": 0.16105, "Zone:Station": 46.958333 / 36.743056}, abs=1e-5)
    assert (table["Zone"].units, table["Zone:Station"].units) == (6, 36)


def test_mixed_design():
    """aov(y ~ Zone * Year + Error(Station / Year))"""
    table = table_of(MONITORING, survey(), Y, random=["Station"])
    expected = [0.16105, 0.36233, 1.90211, 0.58674, 2.69241]
    assert list(f_of(table).values()) == pytest.approx(expected, abs=1e-5)
    assert [(row.df, row.units) for row in table.values()] == [(1, 6), (2, 18), (4, 36), (2, 18), (8, 36)]
    # Each component is a difference of R's mean squares, over the samples in one of the term's cells.
    assert table["Zone"].component == pytest.approx((7.5625 - 46.9583333) / 18)
    assert table["Zone:Station:Year"].component == pytest.approx((66.46875 - 24.6875) / 2)


def test_split_plots():
    """aov(y ~ Burn * Grazing + Error(Block / Burn))"""
    factors = dict(
        zip(["Block", "Burn", "Grazing"], zip(*product("1234", "xy", "pqr"), strict=True), strict=True)
    )
    y = (ROW * ROW * 7 % 23 + ROW % 5 / 2)[:24]
    table = f_of(table_of("Block * Burn + Burn * Grazing", factors, y, random=["Block"]))
    assert [table["Burn"], table["Grazing"], table["Burn:Grazing"]] == pytest.approx(
        [0.158, 0.167, 0.230], abs=5e-4
    )


def test_quasi_f_is_satterthwaites():
    zone = table_of(MONITORING, survey(), Y, random=["Station", "Year"])["Zone"]
    assert zone.f == pytest.approx((7.5625 + 66.46875) / (46.9583333 + 39))
    assert zone.numerator == pytest.approx({"Zone:Station:Year": 1})
    assert zone.denominator == pytest.approx({"Zone:Station": 1, "Zone:Year": 1})


def test_station_labels_may_repeat_in_each_zone():
    repeated = {**survey(), "Station": tuple(name[1] for name in survey()["Station"])}
    same = (f_of(table_of(MONITORING, each, Y, random=["Station"])) for each in (repeated, survey()))
    assert next(same) == pytest.approx(next(same))


def test_unbalanced_with_a_covariate():
    y = np.delete(Y, LOST)
    third = table_of("x * Zone + Zone * Year", UNBALANCED, y, covariates=["x"])
    assert [row.ss for row in third.values()] == pytest.approx(
        [62.965004, 3.048431, 102.15512, 0.64802016, 60.511028]
    )
    first = table_of("x + Zone * Year", UNBALANCED, y, covariates=["x"], sequential=True)
    assert list(f_of(first).values()) == pytest.approx([0.03151, 0.11203, 1.14116, 0.77893], abs=1e-5)


@pytest.mark.parametrize(
    ("text", "sequential", "f", "p"),
    [
        ("Management * Use", True, [2.650797545, 1.017328442, 0.858412222], [0.0064, 0.4408, 0.6695]),
        ("Management + Use", False, [2.454710976, 1.071511639], [0.0068, 0.3810]),
    ],
)
def test_dune_as_adonis2(text, sequential, f, p):
    partition = fitted(text, dune().factors, sequential)[0]
    table = permanova_table(gower_centred(distances_of(dune().values)), partition, PermutationScheme(1999))
    assert [row.f for row in table.terms] == pytest.approx(f)
    assert [row.significance.p for row in table.terms] == pytest.approx(p, abs=0.05)


def test_few_stations_are_permuted_whole_in_every_way():
    means = Y.reshape(6, 6).mean(axis=1)
    gaps = [abs(means[list(three)].mean() - means.mean()) for three in combinations(range(6), 3)]
    found = table_of(MONITORING, survey(), Y, 9999, random=["Station"])["Zone"].significance
    assert (found.test.exact, found.test.distinct) == (True, len(set(np.round(gaps, 9))))
    assert found.test.p == pytest.approx(np.mean(np.array(gaps) >= gaps[0] - 1e-9))
    assert found.monte_carlo == pytest.approx(0.70871, abs=0.015)  # F(1, 4)


def test_a_lost_grab_does_not_carry_a_year_into_its_stations_centroid():
    partition = fitted(MONITORING, UNBALANCED, random=["Station"])[0]
    years = np.array(UNBALANCED["Year"], dtype=float)
    assert units_of(partition, ("Zone", "Station")).averaging @ years == pytest.approx(np.full(6, 2021))


@settings(max_examples=15, deadline=None)
@given(st.randoms(use_true_random=False))
def test_the_order_of_the_samples_changes_no_f(random):
    order = random.sample(range(30), 30)
    shuffled = {name: tuple(texts[place] for place in order) for name, texts in UNBALANCED.items()}
    y, roles = np.delete(Y, LOST), {"random": ["Station", "Year"], "covariates": ["x"]}
    expected = f_of(table_of(f"x + {MONITORING}", UNBALANCED, y, **roles))
    assert f_of(table_of(f"x + {MONITORING}", shuffled, y[order], **roles)) == pytest.approx(expected)


def test_p_depends_on_the_seed_and_not_on_the_threads():
    values, factors = np.random.default_rng(0).normal(size=(72, 5)), survey(3, 4, 2, 3)

    def p_values(seed, threads):
        table = table_of(MONITORING, factors, values, 299, seed, Runtime(threads=threads), random=["Station"])
        return [row.significance.p for row in table.values()]

    assert p_values(1, 1) == p_values(1, 3) != p_values(2, 1)


def test_identical_replicates_give_no_f_and_no_p_of_rounding_error():
    table = table_of("Zone * Year", survey(), np.repeat([0.1, 0.7], 18), 99)
    assert table["Zone"].significance.p == 0.01
    assert np.isnan([table["Zone"].f, table["Year"].f, table["Year"].significance.p]).all()
    assert table["Year"].ss == 0


def pairs_of(factors, values, factor, within=None):
    partition = fitted(MONITORING, factors, random=["Station"])[0]
    return pairwise_tests(products_of(values), partition, factor, within, PermutationScheme(99))


def test_pairs_within_a_level_are_t_tests_of_the_stations():
    from scipy import stats

    means = Y.reshape(2, 3, 3, 2).mean(axis=3)
    zones = pairs_of(survey(), Y, "Zone", "Year")
    assert [pair.within for pair in zones] == [{"Year": year} for year in ("2020", "2021", "2022")]
    assert [pair.test.f for pair in zones] == pytest.approx(stats.ttest_ind(*means).statistic ** 2)
    years = pairs_of(survey(), Y, "Year", "Zone")
    assert (years[4].within, years[4].levels) == ({"Zone": "B"}, ("2020", "2022"))
    assert years[4].test.f == pytest.approx(stats.ttest_rel(means[1, :, 0], means[1, :, 2]).statistic ** 2)
    least = min(years, key=lambda pair: pair.test.significance.p)
    assert least.holm == pytest.approx(min(1, 6 * least.test.significance.p))


def test_nested_levels_are_compared_within_their_parents():
    assert [pair.levels for pair in pairs_of(survey(), Y, "Station")][2:4] == [("A2", "A3"), ("B1", "B2")]


def test_two_zones_of_one_station_each_are_not_tested_on_their_grabs():
    factors = {**survey(), "Zone": ("A",) * 6 + ("B",) * 6 + ("C",) * 24}
    assert [pair.test is None for pair in pairs_of(factors, Y, "Zone")] == [True, False, False]


@pytest.mark.parametrize(
    ("design", "data"),
    [("balanced", patchy_counts), ("unbalanced", one_variable), ("baci-years", patchy_counts)],
)
def test_every_term_rejects_about_five_percent(design, data):
    partition = DESIGNS[design].partition
    rates = [rejections(partition, term, data, 150) for term in partition.model.terms]
    # Of 150 trials at 5%, 99.9% of counts lie from 1 to 17.
    assert 1 / 150 <= min(rates) <= max(rates) <= 17 / 150
    assert 0.03 < np.mean(rates) < 0.07


def test_a_zone_that_was_sampled_lightly_does_not_seem_to_differ():
    """Between plain centroids, 15% to 19% of such surveys are rejected."""
    partition = DESIGNS["uneven-effort"].partition
    assert (
        np.mean([rejections(partition, term, patchy_counts, 200) for term in [("Zone",), ("Year",)]]) < 0.125
    )


def test_a_planted_interaction_is_found():
    factors = survey(3, 4, 2, 3)
    hit = (np.array(factors["Zone"]) == "A") & (np.array(factors["Year"]) == "2021")
    values = np.random.default_rng(0).normal(size=(72, 10)) + 1.5 * hit[:, None]
    assert table_of(MONITORING, factors, values, 199, random=["Station"])["Zone:Year"].significance.p <= 0.01


@pytest.mark.parametrize("sizes", [(3, 27), (2, 12)])
def test_one_odd_sample_gets_the_chance_of_falling_in_the_small_group(sizes):
    factors = {"A": ("few",) * sizes[0] + ("many",) * sizes[1]}
    found = table_of("A", factors, np.eye(sum(sizes))[0], permutations=999)["A"].significance
    assert found.p == pytest.approx(sizes[0] / sum(sizes))
