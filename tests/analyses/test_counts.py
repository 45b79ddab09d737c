"""The four analyses of whole counts: diversity, caswell, neutral and simulate."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compahtui.analyses import caswell, diversity, neutral, simulate
from compahtui.core.data.table import Table, numbered
from compahtui.core.errors import CompahError, DataError, OptionError
from compahtui.core.options import Options
from compahtui.core.runtime import Runtime
from compahtui.render.text.lines import view_lines
from compahtui.render.views import Chart, Listing
from tests.analyses.calling import result_of
from tests.core.neutral import literal

OF_TABLES = pytest.mark.parametrize("module", [diversity, caswell, neutral])
GOLDMAN = [45, 30, 10, 6, 3, 2, 1, 1, 1, 1]


def study(module, rows=None, factors=None, seed=1, progress=lambda stage, done: None, **values):
    table = None
    if rows:
        width = max(map(len, rows))
        counts = np.array([[*row, *[0] * (width - len(row))] for row in rows], dtype=float)
        labels = tuple(f"St {number}" for number in numbered(len(rows)))
        table = Table(counts, labels, tuple(f"Sp {number}" for number in numbered(width)), factors or {})
    return result_of(module.SPEC.name, table, Options(seed=seed), runtime=Runtime(progress), **values)


def codes(result):
    return {notice.code for notice in result.notices}


def view(result, title):
    return next(each for each in result.views if each.title == title)


def assert_presentable(result):
    for each in pickle.loads(pickle.dumps(result)).views:
        assert max(map(len, view_lines(each, 80))) <= 80
        if isinstance(each, Listing):
            assert {len(row) for row in each.rows} == {len(each.headings)}
        if isinstance(each, Chart):
            assert all(np.isfinite([s.x, s.y]).all() for s in each.series if s.kind not in ("stack", "means"))


@pytest.mark.parametrize("module", [caswell, neutral])
def test_fractions_are_refused_with_a_fix_that_works(module):
    with pytest.raises(DataError, match=r"St 1, Sp 2: 2\.5 is not a whole count") as refusal:
        study(module, [[9, 2.5, 0.5, 0.4]])
    result = study(module, [[9, 2.5, 0.5, 0.4]], **refusal.value.fix.changes)
    assert list(result.json["individuals"]) == [13]
    assert "fractions-rounded" in codes(result)


def test_densities_multiplied_back_are_whole():
    assert list(study(diversity, [[100 * 0.07, 1]]).json["individuals"]) == [8]


@pytest.mark.parametrize(("row", "words"), [([4, -1], "Sp 2: -1 cannot be"), ([1e308, 1e308], "too many")])
def test_impossible_counts_are_refused(row, words):
    with pytest.raises(DataError, match=words):
        study(diversity, [row])


@OF_TABLES
def test_densities_get_a_warning(module):
    assert "scaled-counts" in codes(study(module, [[25 * count for count in GOLDMAN]]))


@OF_TABLES
def test_awkward_samples_leave_the_rest_running(module):
    fractions = []
    rows = [[0], [1], [7], [1, 1, 1], [4, 4, 4], GOLDMAN, [10**9, 3, 1]]
    result = study(module, rows, progress=lambda stage, done: fractions.append(done))
    key = {diversity: "pielou", caswell: "v", neutral: "theta"}[module]
    assert result.json[key][5] == study(module, [GOLDMAN]).json[key][0]
    assert "too-few" in codes(result)
    assert ("too-many" in codes(result)) == (module is not diversity)
    assert fractions
    assert all(0 <= done <= 1 for done in fractions)
    assert_presentable(result)


@OF_TABLES
@settings(max_examples=12)
@given(
    st.lists(st.lists(st.integers(0, 2) | st.integers(0, 40), min_size=1, max_size=6), min_size=1, max_size=3)
)
def test_any_small_table_can_be_shown(module, rows):
    assert_presentable(study(module, rows))


def test_pooling_means_and_the_jackknife_go_together():
    rows, factors = [[4, 4], [8, 0], [3, 1]], {"Site": ("a", "a", "b")}
    result = study(diversity, rows, factors, pooled=True, by="site", jackknife_by="Site", es=[2], log_base=2)
    json = result.json
    assert json["labels"] == ("Pooled",)
    assert json["es"]["2"][0] == pytest.approx(1 + 15 * 5 / 190)
    assert json["by"]["mean"]["shannon"][0] == pytest.approx(0.5)
    assert json["jackknife"]["es"]["2"]["mean"][0] == pytest.approx(2 * (1 + 48 / 120) - (2 + 16 / 28) / 2)
    assert math.isnan(json["jackknife"]["es"]["2"]["mean"][1])
    assert "too-few" in codes(result)
    assert_presentable(result)


def test_curves_are_capped_and_can_be_chosen():
    chart = view(study(diversity, [GOLDMAN] * 9), "Rarefaction")
    assert len(chart.series) == 6
    assert "6 of 9" in chart.notes[0]
    chart = view(study(diversity, [GOLDMAN] * 9, sample=["st 8", "9"]), "Ranks")
    assert [series.name for series in chart.series] == ["St 8", "St 9"]
    with pytest.raises(OptionError, match='no sample "10"'):
        study(diversity, [GOLDMAN] * 9, sample=["10"])


def test_caswell_reads_plainly_and_writes_casout():
    result = study(caswell, [GOLDMAN, [500] + [1] * 9, [11, 10, 10, 9, 10]])
    assert [reading.split()[0] for reading in result.json["reading"]] == ["consistent", "less", "more"]
    text = " ".join(" ".join(result.product.lines).split())
    assert "N = 100 k = 10 Frequencies: 45 30 10 6 3 2 1 1 1 1" in text
    assert "0.705944 27.5487 10.6621" in text


def test_neutral_charts_the_first_sample_that_could_be_fitted():
    result = study(neutral, [[5], GOLDMAN], at="48,0.1")
    exact = [literal.log(literal.etienne(counts, 48, 0.1)) for counts in ([5], GOLDMAN)]
    assert result.json["log_likelihood_at"] == pytest.approx(exact)
    charts = [each for each in result.views if isinstance(each, Chart)]
    assert len(charts) == 5
    assert all("St 2" in chart.notes[0] for chart in charts)
    assert "not-identifiable" in codes(result)
    assert result.product.lines[1].startswith("10,")
    assert result.product.lines[-1].startswith("100,")
    assert any("No charts" in notice.message for notice in study(neutral, [[5], GOLDMAN], sample="1").notices)


def test_a_long_table_is_fitted_in_part_and_says_so():
    result = study(neutral, [[9, 3, 1]] * 4, first=2, sample="St 4")
    assert [theta is not None for theta in result.json["theta"]] == [True, True, False, True]
    (fix,) = (notice.fix for notice in result.notices if notice.code == "not-all-fitted")
    assert None not in study(neutral, [[9, 3, 1]] * 4, **fix.changes).json["theta"]


@pytest.mark.parametrize("text", ["48", "48,0", "48,1.5", "0,0.1", "inf,0.1", "a,b", "1,0.2,3", 48])
def test_a_bad_theta_and_m_is_refused(text):
    with pytest.raises(OptionError, match="such as 48"):
        neutral.SPEC.settings(at=text)


@pytest.mark.parametrize(("size", "samples"), [(1, 1), (50, 3), (50, 120)])
def test_a_simulation_is_a_seeded_table(size, samples):
    result = study(simulate, size=size, samples=samples)
    assert result.product.values.sum(axis=1).tolist() == [size] * samples
    assert [row[row > 0].tolist() for row in result.product.values] == result.json["abundances"]
    other = study(simulate, size=size, samples=samples, seed=2)
    assert (other.json["abundances"] == result.json["abundances"]) == (size == 1)
    assert_presentable(result)


def test_a_simulation_too_large_to_open_is_refused():
    with pytest.raises(CompahError, match="fewer samples"):
        study(simulate, theta=1e6, m=1, size=60, samples=10**6)


def test_a_few_fractions_empty_only_their_own_samples_count_indices():
    result = study(diversity, [GOLDMAN, GOLDMAN, [9, 2.5, 0.5]])
    assert np.isnan(result.json["chao1"]).tolist() == np.isnan(result.json["es"]["100"]).tolist() == [0, 0, 1]
    assert result.json["simpson"][2] == pytest.approx(1 - (81 + 6.25 + 0.25) / 144)
    (notice,) = result.notices
    assert notice.code == "needs-counts"
    assert "St 3" in notice.message
    assert study(diversity, [GOLDMAN, [9, 2.5, 0.5]], **notice.fix.changes).json["chao1"][1] == 3
    assert_presentable(result)


def test_cover_that_is_whole_by_chance_is_still_cover():
    result = study(diversity, [[0.5, 0.5], [0.5, 20.5], [5, 10]], {"Site": tuple("aab")}, by="Site")
    assert np.isnan(result.json["margalef"]).all()
    assert "Rarefaction" not in [each.title for each in result.views]
    assert view(result, "Total plot").series[0].y.tolist() == [11, 15]
    assert_presentable(result)


@OF_TABLES
def test_cover_classes_get_a_caution(module):
    rows = np.random.default_rng(1).integers(1, 10, (2, 25)).tolist()
    assert any("cover classes" in notice.message for notice in study(module, rows).notices)


def test_means_by_two_factors_lead_the_figures():
    rows = [[1, 1], [3, 3], [5], [7], [2, 2, 2], [9, 1, 2]]
    result = study(
        diversity, rows, {"Site": tuple("aabbaa"), "Year": ("2024",) * 4 + ("2019",) * 2}, by=["Site", "Year"]
    )
    chart = next(each for each in result.views if isinstance(each, Chart))
    assert (chart.title, chart.categories) == ("S plot", ("a", "b"))
    assert [(each.name, each.x.tolist(), each.y.tolist()) for each in chart.series] == [
        ("2019", [0], [3]),
        ("2024", [0, 1], [2, 1]),
    ]
    assert result.json["by"]["groups"] == ["a 2024", "b 2024", "a 2019"]
    # t is 12.706 for two samples, and the standard error of 2 and 6 is 2.
    assert result.json["by"]["upper"]["individuals"][0] == pytest.approx(4 + 2 * 12.7062047)
    assert view(result, "Shares").rows[0] == ("Sp 1", pytest.approx(50 * (1 / 3 + 3 / 4)), 50, 100)
    assert_presentable(result)


def test_composition_by_family():
    table = Table(np.array([[1.0, 2, 7]]), ("A",), ("x", "y", "z"), taxonomy={"Family": ("F", "F", "G")})
    assert view(result_of("diversity", table, rank="family", top=1), "Shares").rows == [
        ("G", 70),
        ("Others", pytest.approx(30)),
    ]
    with pytest.raises(DataError, match="Choose from: Family"):
        result_of("diversity", table, rank="Order")


def test_caswell_reads_by_the_exact_p():
    result = study(caswell, [[17, 1, 1, 1], [10, 10, 10]])
    assert result.json["p"][0] < 0.05 < result.json["p_exact"][0]
    assert result.json["reading"] == ["consistent with neutral", "more even than neutral"]


def test_the_checks_of_a_neutral_fit():
    fractions = []
    result = study(
        neutral, [GOLDMAN, [10] * 20, [5]], progress=lambda stage, done: fractions.append(stage),
        test=True, dispersal=39, area=500_000, simulations=40,
    )  # fmt: skip
    assert [row[2] for row in view(result, "Goodness").rows] == [
        "fits",
        "does not fit",
        "fewer than 2 species",
    ]
    assert view(result, "Dispersal").rows[0][4:6] == pytest.approx((0.062, 0.124), abs=1e-3)
    assert view(result, "Preston").series[0].y[:6].tolist() == [4, 2, 1, 1, 1, 1]
    assert fractions.count("Testing the fit") == 80
    assert_presentable(result)
    with pytest.raises(OptionError, match="area in square metres"):
        study(neutral, [GOLDMAN], dispersal=39)


def test_the_ancestry_adds_up_to_the_abundances():
    result = study(simulate, size=200, samples=3)
    table, totals = result.product, np.zeros(result.product.values.shape)
    for sample, species, _, descendants, _ in view(result, "Ancestry").rows:
        totals[table.samples.index(sample), table.species.index(species)] += descendants
    assert np.array_equal(totals, table.values)
    assert len(view(result, "Ancestry").rows) == sum(result.json["ancestors"])
    assert "first 5 of" in view(study(simulate, size=200, ancestry_rows=5), "Ancestry").notes[-1]


def test_rounding_is_not_offered_where_it_would_erase_the_table():
    with pytest.raises(DataError, match="turns 3 of the 4 values to 0") as refusal:
        study(caswell, [[0.9, 0.25, 0.05, 0.4]])
    assert refusal.value.fix is None
