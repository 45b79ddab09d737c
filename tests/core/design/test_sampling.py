"""Where a variable is tested. The expected values are means and regressions, written out."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from compahtui.core.design.sampling import Sampling

STATION, YEAR, GRAB = np.array(list(itertools.product(range(6), range(5), range(3)))).T
SURVEY = Sampling(90, {"Station": STATION}, {"Year": YEAR})


def measured(cells, noise=0.1, seed=0):
    random = np.random.default_rng(seed)
    return (random.normal(size=cells.max() + 1)[cells] + random.normal(0, noise, len(cells)))[:, None]


def marks(*factors):
    return np.hstack([np.eye(codes.max() + 1)[codes] for codes in factors])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (STATION, ("units", 6, 5)),
        (YEAR, ("times", 5, 4)),
        (5 * STATION + YEAR, ("visits", 30, 20)),
        (np.arange(90), ("samples", 90, 60)),
    ],
)
def test_a_variable_is_tested_where_it_varies_most(cells, expected):
    found = SURVEY.replicates(measured(cells))
    assert (found.kind, found.count, found.df) == expected


def test_balanced_centroids_are_plain_means_and_the_share_is_anova_s():
    mud = measured(STATION, noise=0.5)
    found, means = SURVEY.replicates(mud), mud.reshape(6, 15).mean(axis=1)
    assert found.centroids(mud).ravel() == pytest.approx(means)
    assert found.share(mud) == pytest.approx(means.var() / mud.var())


@given(st.integers(0, 10**6))
def test_unbalanced_centroids_are_the_least_squares_effects(seed):
    random = np.random.default_rng(seed)
    kept = (random.random(90) < 0.5) | ((GRAB == 0) & ((YEAR == 0) | (STATION == 0)))
    station, year, values = STATION[kept], YEAR[kept], random.normal(size=(kept.sum(), 1))
    found = Sampling(len(values), {"Station": station}, {"Year": year}).replicates(measured(station, 0))
    effects = np.linalg.lstsq(marks(station, year), values, rcond=None)[0][:6]
    assert found.residuals(values) == pytest.approx(effects - effects.mean())


def test_stations_of_different_lakes_are_compared_within_their_lakes():
    lake = STATION // 2
    found = Sampling(90, {"Lake": lake, "Station": STATION}).replicates(
        STATION[:, None] % 2 + measured(lake) / 9
    )
    assert (found.cells.names, found.df, found.strata.tolist()) == (("Station",), 3, [0, 0, 1, 1, 2, 2])


def test_stations_that_share_no_year_are_not_compared():
    year = YEAR + 5 * (STATION > 2)
    assert Sampling(90, {"Station": STATION}, {"Year": year}).replicates(measured(STATION)).df == 4


def test_repeated_values_count_once_unless_the_samples_are_independent():
    depth = measured(STATION, noise=0)
    assert Sampling(90).replicates(depth).count == 6
    assert Sampling(90, independent=True).replicates(depth).count == 90


def test_a_few_ties_are_left_alone():
    assert Sampling(90).replicates(np.arange(90.0).clip(5)[:, None]).kind == "samples"


@pytest.mark.parametrize(
    ("codes", "name", "expected"),
    [
        (STATION // 2, "Zone", ("units", 6)),
        (GRAB % 2, "Habitat", ("levels", 12)),
        (YEAR, "Year", ("levels", 30)),
    ],
)
def test_a_category_counts_once_in_each_unit(codes, name, expected):
    found = SURVEY.replicates(marks(codes), category=True, name=name)
    assert (found.kind, found.count) == expected


def test_distances_are_those_between_the_centroids():
    values = np.random.default_rng(1).normal(size=(90, 4))
    lower = SURVEY.replicates(measured(STATION)).distances(values @ values.T)
    expected = squareform(pdist(values.reshape(6, 15, 4).mean(axis=1)))[np.tril_indices(6, -1)]
    assert lower == pytest.approx(expected)
