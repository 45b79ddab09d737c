"""The ordinate, groups, mantel, procrustes and consensus analyses, from a table to their results."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from compahtui.core.data.matrix import Matrix
from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.render.text.lines import view_lines
from compahtui.render.views import Listing
from tests.analyses.calling import result_of
from tests.core.stats.surveys import distances_of, dune, null_counts, table_of

DUNE, BRAY = dune(), Options(simopt=6)
COUNTS = null_counts(np.random.default_rng(0), 8)


def study(name, data=DUNE, options=BRAY, other=None, **settings):
    """The result, after checking that each view can cross processes and be printed."""
    found = result_of(name, data, options, other, **settings)
    for view in pickle.loads(pickle.dumps(found)).views:
        assert "nan" not in " ".join(view_lines(view, 80)).split()
        if isinstance(view, Listing):
            assert all(len(row) == len(view.headings) for row in view.rows)
            assert all(math.isfinite(cell) for row in view.rows for cell in row if isinstance(cell, float))
    return found


def codes(found):
    return {notice.code for notice in found.notices}


def titled(found, title):
    return next(view for view in found.views if view.title == title)


@pytest.mark.parametrize(
    ("data", "changes", "method"),
    [
        (DUNE, {}, "pcah"),
        (DUNE, {"simopt": 6}, "nmds"),
        (DUNE, {"simopt": 7}, "pcoa"),
        (DUNE, {"dummy": 1}, "pcoa"),
        (table_of(COUNTS), {"simopt": 6}, "pcoa"),
        (distances_of(COUNTS), {}, "pcoa"),
    ],
)
def test_the_default_method_suits_the_index(data, changes, method):
    assert study("ordinate", data, Options(**changes), starts=1).json["method"] == method


def test_pcah_takes_m_from_the_options_whatever_the_index():
    plain = study("ordinate", options=Options(nessm=7))
    other = study("ordinate", options=Options(simopt=4, stand=13, mode="r", nessm="auto"), method="pcah")
    np.testing.assert_array_equal(other.json["scores"], plain.json["scores"])
    assert (codes(other) ^ codes(plain), other.json["nessm"]) == ({"pcah-uses-cness"}, 7)


@pytest.mark.parametrize("simopt", [15, 21, 23])
def test_pcoa_of_cness_is_pcah(simopt):
    by_pcah, by_pcoa = (
        study("ordinate", options=Options(simopt=simopt), method=method).json for method in ("pcah", "pcoa")
    )
    np.testing.assert_allclose(by_pcoa["scores"], by_pcah["scores"], atol=1e-10)


def test_pcoa_of_a_semimetric_warns_and_lists_negative_eigenvalues():
    found = study("ordinate", method="pcoa")
    assert codes(found) == {"not-metric"}
    assert [row[0] for row in titled(found, "Axes").rows] == ["1", "2", "20", "19", "18", "17", "16"]


def test_points_are_marked_by_factor_by_shade_or_by_the_cut_showing():
    table = table_of(COUNTS, Zone=["in", "out", "", "in"] * 2, Depth=[1, 2.5, "NA", 4, 5, 6, "", 8])
    by_zone = study("ordinate", table, mark_by="zone").views[0].series
    assert [(one.name, one.labels) for one in by_zone] == [
        ("in", ("1", "4", "5", "8")),
        ("out", ("2", "6")),
        ("(missing)", ("3", "7")),
    ]
    by_depth = study("ordinate", table, mark_by="Depth").views[0].series
    assert [one.name for one in by_depth] == ["1", "2.5", "4", "5", "6", "8", "(missing)"]
    assert [one.name for one in study("ordinate", table, cut=3).views[0].series] == ["A", "B", "C"]


def test_groups_follow_their_labels_when_pcah_drops_a_sample():
    table = table_of(np.vstack([[1] + [0] * 11, COUNTS]))
    found = study("ordinate", table, cut=3, method="pcah")
    tree = analyse(table, BRAY).tree
    groups = {label: "ABC"[group - 1] for label, group in zip(tree.labels, tree.cut(3), strict=True)}
    marked = {label: series.name for series in found.views[0].series for label in series.labels}
    assert marked == {label: group for label, group in groups.items() if label != "1"}


def test_two_items_have_one_axis():
    found = study("ordinate", table_of(COUNTS[:2]), Options(), axes=3)
    assert found.json["scores"].shape == (2, 1)
    assert "fewer-axes" in codes(found)


def test_groups_of_dune():
    found = study("groups", by="Management")
    assert [view.title for view in found.views] == [
        "Tests",
        "Pairs",
        "SIMPER",
        "SIMPER within",
        "IndVal",
        "Spread",
        "Spread pairs",
        "Differences",
        "Ordination",
    ]
    assert codes(found) == {"few-distinct-permutations"}
    # From vegan 2.6-4, on these two groups alone.
    pair = found.json["pairwise"][1]
    assert pair["groups"] == ("SF", "HF")
    assert (pair["anosim"]["r"], pair["permanova"]["f"]) == pytest.approx((0.148, 1.85748865894))
    cumulative = [row[3] for row in titled(found, "SIMPER").rows if row[0] == "SF v BF"]
    assert cumulative[-2] < 70 <= cumulative[-1]


def test_a_cut_is_circular_whether_by_number_or_by_simprof():
    asked = study("groups", cut=3)
    showing = study("groups", simprof=True, simprof_permutations=99)
    assert "SIMPROF" in showing.methods.text
    assert "circular-test" in codes(asked) & codes(showing)
    assert asked.views[0].rows[0][-1] == "circular: not a test"


@pytest.mark.parametrize(
    ("data", "changes", "settings", "code"),
    [
        (DUNE, {"simopt": 15}, {"by": "Use"}, "simper-other-index"),
        (DUNE, {"dummy": 1}, {"by": "Use"}, "simper-without-dummy"),
        (DUNE, {"simopt": 7, "stand": 13}, {"by": "Use"}, "negative-values"),
        (DUNE, {"mode": "r"}, {"cut": 2}, "no-species-tests"),
        (distances_of(COUNTS), {"simopt": 17}, {"cut": 2}, "no-species-tests"),
        (DUNE, {}, {"by": "Use", "permutations": 49}, "few-permutations"),
        (DUNE, {}, {"by": "Management", "centre": "centroid"}, "unequal-spread"),
        (table_of(COUNTS, Zone="aaabbbcd"), {}, {"by": "Zone"}, "singleton-group"),
        (table_of(np.tile(COUNTS, (7, 1)), Zone=np.arange(56) % 51), {}, {"by": "Zone"}, "many-groups"),
    ],
)
def test_warnings_of_groups(data, changes, settings, code):
    assert code in codes(study("groups", data, BRAY.changed(changes), **settings))


def test_a_ready_matrix_of_percentages_is_not_taken_for_identical_items():
    with pytest.raises(CompahError, match="divide percentages by 100"):
        study("ordinate", Matrix(np.array([80.0, 30, 20]), ("a", "b", "c")))
    assert "values-out-of-range" in codes(study("ordinate", Matrix(np.array([80.0, 30, 0]), ("a", "b", "c"))))


def test_blank_values_are_left_out_and_named():
    zones = ["a", "a", "", "b", "b", "b", "a", ""]
    found = study("groups", table_of(COUNTS, Zone=zones), by="Zone")
    without = study("groups", table_of(COUNTS[[0, 1, 3, 4, 5, 6]], Zone="aabbba"), by="Zone")
    assert found.json["permanova"] == pytest.approx(without.json["permanova"])
    assert "3 and 8" in found.notices[0].message


def test_strata_that_fix_the_groups_give_no_p():
    found = study("groups", by="Use", strata="Use")
    assert np.isnan([found.json[test]["p"] for test in ("anosim", "permanova", "permdisp")]).all()
    assert np.isnan(found.json["indval"]["p"]).all()
    assert "No permutation within the strata" in found.notices[0].message


def test_mantel_takes_every_numeric_factor_unless_told():
    depth = np.arange(8.0) ** 2
    table = table_of(COUNTS, Zone="aabbccdd", Depth=depth, Salt=["", *range(7)], Year=[2020] * 8)
    found = study("mantel", table)
    assert [(test["against"], test["items"]) for test in found.json["tests"]] == [
        ("Depth", 8),
        ("Salt", 7),
        ("Year", 8),
    ]
    expected = np.corrcoef(distances_of(COUNTS).lower, distances_of(depth[:, None], "euclidean").lower)[0, 1]
    assert found.json["r"] == pytest.approx(expected)
    assert codes(found) == {"blank-factor", "too-few"}
    assert (
        study("mantel", table, against=["Depth", "Salt"], strata="Zone").json["tests"][0]["against"]
        == "Depth + Salt"
    )


@pytest.mark.parametrize(
    ("name", "settings"), [("mantel", {}), ("procrustes", {"method": "pcoa", "axes": 30})]
)
def test_runs_are_matched_by_label(name, settings):
    options = Options(simopt=7)
    other = analyse(DUNE.keep_samples(np.arange(19, 1, -1)), options)
    found = study(name, options=options, other=other, **settings)
    assert found.json["r"] == pytest.approx(1)
    assert "only in this run: Meadow 1 and Meadow 2" in found.notices[0].message
    assert "same-data" not in codes(found)
    assert "same-data" in codes(study(name, other=analyse(DUNE, options), **settings))


def test_consensus_ignores_an_index_without_m():
    found = study("consensus")
    assert found.json["nessm"] == 7
    assert [row[0] for row in found.views[1].rows if row[-1]] == [7]


@pytest.mark.parametrize(
    ("name", "data", "settings", "words"),
    [
        ("groups", DUNE, {}, "Factors with groups: Management and Use"),
        ("groups", DUNE, {"by": "Use", "cut": 2}, "Leave one out"),
        ("groups", DUNE, {"by": "Depth"}, "no factor"),
        ("groups", DUNE, {"cut": 20}, "group of its own"),
        ("groups", table_of(COUNTS, Zone="a" * 8), {"by": "Zone"}, "only one group"),
        ("groups", table_of(COUNTS, Zone=[""] * 8), {"by": "Zone"}, "Zone has no value for 8"),
        (
            "groups",
            table_of(COUNTS, Zone="ab" * 4, Year=["1", ""] * 4),
            {"by": "Zone", "strata": "Year"},
            "only one group.*Year has no value",
        ),
        ("ordinate", table_of([[9, 3]] * 3), {}, "identical"),
        ("ordinate", table_of([[9, 3]] * 3), {"method": "pcah"}, "identical"),
        ("ordinate", table_of(COUNTS[:2]), {"method": "nmds"}, "3 points or more"),
        ("ordinate", distances_of(COUNTS), {"method": "pcah"}, "distance matrix"),
        ("mantel", DUNE, {}, "no numeric factor"),
        ("mantel", DUNE, {"against": "Use"}, '"Haypastu" for Meadow 1'),
        ("mantel", DUNE, {"other": analyse(table_of(COUNTS), BRAY)}, "share 0 labels"),
        ("procrustes", DUNE, {}, "second run"),
    ],
)
def test_refusals_say_what_is_wrong(name, data, settings, words):
    with pytest.raises(CompahError, match=words):
        study(name, data, **settings)


@given(
    arrays(
        float, st.tuples(st.integers(2, 6), st.integers(1, 3)), elements=st.integers(0, 3), fill=st.nothing()
    ),
    st.sampled_from([1, 6, 7, 15]),
    st.sampled_from([None, 1]),
)
def test_tiny_tables_give_printable_findings_or_a_refusal(values, simopt, dummy):
    table = table_of(values, Zone="abacba"[: len(values)], Depth=[1, 1, "", 2, 3, 5][: len(values)])
    options = Options(simopt=simopt, nessm=1, dummy=dummy)
    calls = [("ordinate", {"method": method, "starts": 1}) for method in ("pcah", "pcoa", "nmds")]
    calls += [
        ("groups", {"by": "Zone", "permutations": 9}),
        ("mantel", {"permutations": 9}),
        ("consensus", {}),
    ]
    for name, settings in calls:
        try:
            assert study(name, table, options, **settings).views
        except CompahError as refusal:
            assert str(refusal).endswith(".")
