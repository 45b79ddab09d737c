import numpy as np
import pytest

from compahtui.core.data.counts import scaled_counts_notice
from compahtui.core.options import Options
from compahtui.core.prepare.steps import prepare
from compahtui.core.suitability import suitability
from tests.core.literal import survey, table_of

COUNTS = survey(20, 30)
PRESENT = COUNTS > 0
RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (PRESENT, "presence and absence"),
        (COUNTS / COUNTS.sum(axis=1, keepdims=True), "proportions"),
        (np.round(100 * COUNTS / COUNTS.sum(axis=1, keepdims=True), 1), "percentages"),
        (PRESENT * RANDOM.integers(1, 10, COUNTS.shape), "cover classes"),
        (PRESENT * RANDOM.choice([1, 2, 5, 10, 15, 25, 60], COUNTS.shape), "percent cover"),
        (np.round(COUNTS / 3, 2), "means of replicates"),
        (COUNTS * RANDOM.lognormal(size=COUNTS.shape), "biomass"),
        (COUNTS - 1, "negative"),
        (np.vstack([COUNTS, 4 * np.eye(5, 30)]), "drop 5 of 25 samples"),
        (np.vstack([COUNTS, np.eye(5, 30)]), "Bray-Curtis to keep them"),
    ],
)
def test_a_table_that_does_not_suit_the_defaults_gets_a_recipe_that_does(values, words):
    table = table_of(values)
    (notice,) = suitability(table, Options())
    assert words in notice.message
    fitting = Options().changed(notice.fix.changes)
    assert suitability(table, fitting) == ()
    assert prepare(table, fitting).items.samples == table.samples


@pytest.mark.parametrize("area", [0.04, 0.03, 0.1])
def test_densities_are_offered_their_area(area):
    (notice,) = suitability(table_of(np.round(COUNTS / area, 2)), Options())
    assert notice.code == "scaled-counts"
    assert float(notice.fix.changes["multiply_by"]) == pytest.approx(area, rel=1e-3)


def test_counts_without_their_singletons_are_not_offered_a_factor():
    assert scaled_counts_notice(COUNTS * (COUNTS > 1)).fix is None


def test_real_counts_pass_and_real_cover_classes_do_not(samples):
    def read(name):
        rows = np.genfromtxt(samples / name, delimiter=",", skip_header=1, encoding="utf-8")[:, 1:]
        return table_of(rows[:, ~np.isnan(rows).any(axis=0)])

    assert suitability(read("bci.csv"), Options()) == ()
    assert "cover classes" in suitability(read("dune.csv"), Options())[0].message


@pytest.mark.parametrize("values", [np.zeros((2, 2)), np.zeros((0, 0)), [[1e308, 1e308], [5e-324, 0.5]]])
@pytest.mark.parametrize("settings", [{}, {"nessm": "auto"}, {"stand": 12, "simopt": 4}, {"nessm": 0}])
def test_hopeless_tables_are_left_for_the_run_to_refuse(values, settings):
    assert len(suitability(table_of(values), Options(**settings))) <= 1
