"""Sheets of variables that are keyed by the samples' factors, and the order of levels."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import compahtui
from compahtui.analyses.run.group_tables import cross_listing
from compahtui.cli.main import main
from compahtui.core.data.variables import order_levels, variable
from compahtui.core.errors import CompahError, DataError
from compahtui.files.overview import sources_views
from compahtui.formats.spreadsheet.factor_sheet import read_factors
from compahtui.render.marks import level_marks
from tests.files.test_building import codes, methods, opened
from tests.files.test_opening import saved
from tests.formats.spreadsheet.sheets import xlsx

TRAPS = """Sample,Zone,Site,Plot,Date,Abra alba,Mya arenaria,no insects
t1,mid,A,1,2019-06-01,4,1,0
t2,mid,A,2,2019-06-01,3,2,0
t3,far,B,1,2019-06-01,0,6,0
t4,far,B,2,2020-06-01,1,5,0
t5,near,C,1,2020-06-01,9,1,0
t6,near,C,1,2019-06-01,7,2,0
"""
PLOTS = "zone,site,plot,Cu\nnear,C,1,50\nmid,A,1,10\nmid,A,2,20\nfar,B,1.0,30\nfar,b,2,40\n"
COPPER = ("10", "20", "30", "40", "50", "50")


@pytest.fixture(autouse=True)
def traps(own_folders):
    saved("traps.csv", TRAPS)


def joined(text, **how):
    return opened("traps.csv", factor="Plot", factors_file=saved("env.csv", text), **how)


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def test_a_row_for_each_site_and_plot():
    plots = joined(PLOTS.replace("zone,site", "zone,SITE").replace("far,b", "far,B"))
    assert plots.data.factors["Cu"] == COPPER
    assert not plots.notices
    assert list(plots.data.factors) == ["Zone", "Site", "Plot", "Date", "Cu"]
    assert "Cu was taken from env.csv, and matched to the samples by Zone and Plot." in methods(plots)
    assert (
        compahtui.read("traps.csv", factor="Plot", factors_file=saved("env.csv", PLOTS)).factors["Cu"]
        == COPPER
    )


def test_the_advice_to_derive_the_column_that_tells_rows_apart():
    years = "Site,Year,Cu\nA,2019,1\nB,2019,2\nB,2020,3\nC,2019,4\nC,2020,5\n"
    with pytest.raises(DataError, match=r"B more than once, in rows that differ in Year and Cu.*derive"):
        joined(years)
    both = joined(years, derive="Year=year(Date)")
    assert both.data.factors["Cu"] == ("1", "1", "2", "3", "5", "4")
    assert "Factors from env.csv, matched by Site and Year: Cu." in both.reading


def test_gaps_and_contradictions_are_named():
    gap = joined("Site,Plot,Cu\nA,1,10\nA,2,20\nB,1,30\nB,2,40\nC,3,50\n")
    assert gap.data.factors["Cu"] == ("10", "20", "30", "40", "", "")
    assert "no row for C × 1" in gap.notices[0].template
    assert "lists C × 3" in gap.notices[1].template
    other = joined("Site,Zone,Cu\nA,mid,1\nB,far,2\nC,far,3\n")
    assert codes(other) == ["factors-unmatched"]
    assert "disagree on Zone" in other.notices[0].template
    with pytest.raises(DataError, match="leave blank"):
        joined("Site,Plot,Cu\nA,1,10\n,2,20\nB,1,30\n,2,40\n")


def test_a_site_without_a_row_does_not_get_that_of_another_in_its_zone():
    factors = {"Zone": ("in", "in", "out"), "Site": tuple("ABC")}
    assert read_factors(b"Zone,Site,Cu\nin,A,4\nout,C,2\n", "f", None, tuple("xyz"), factors).by == ("Site",)


def test_small_numbers_are_not_taken_for_the_labels_of_numbered_samples():
    factors = {"Site": tuple("AAABBB"), "Plot": tuple("121212")}
    sheet = read_factors(b"Site,Depth\nA,4\nB,2\n", "f", None, tuple("123456"), factors)
    assert (sheet.by, sheet.factors) == (("Site",), {"Depth": ("4", "2")})


@given(st.lists(st.tuples(*[st.sampled_from(["1", "11", "111"])] * 3), min_size=1, unique=True))
def test_each_sample_gets_its_own_row(cells):
    text = "a,b,c,Value\n" + "".join(f"{','.join(cell)},v{row}\n" for row, cell in enumerate(cells))
    factors = dict(zip("abc", zip(*reversed(cells), strict=True), strict=True))
    sheet = read_factors(text.encode(), "f", None, tuple(f"S{k}" for k in range(len(cells))), factors)
    values = dict(zip(sheet.theirs, sheet.factors["Value"], strict=True))
    assert [values[key] for key in sheet.ours] == [f"v{row}" for row in reversed(range(len(cells)))]


def test_only_the_sheets_that_fit_are_offered():
    book = {"Remarks": [["Read me", "first"]], "Plots": rows(PLOTS)}
    Path("study.xlsx").write_bytes(xlsx(book))
    assert "from sheet Plots of study.xlsx" in methods(opened("traps.csv", factors_file="study.xlsx"))
    Path("study.xlsx").write_bytes(xlsx(book | {"Soil": rows(PLOTS)}))
    with pytest.raises(DataError, match=r"one of Plots and Soil\.$"):
        opened("traps.csv", factors_file="study.xlsx")


def test_the_sizes_are_accounted_for():
    whole = opened("traps.csv")
    assert "final" not in methods(whole)
    assert sources_views(whole)[0].notes == (
        "2 of the 3 species are counted here, since no sample has no insects.",
    )
    pools = opened("traps.csv", leave_out="no insects", pool_by="Site")
    assert methods(pools).endswith("The final table had 2 species in 3 pooled samples.")


def test_the_order_of_levels_outlasts_selecting_pooling_and_another_process():
    def levels(**how):
        return variable(pickle.loads(pickle.dumps(opened("traps.csv", **how))).data.factors, "Zone").levels

    assert levels() == ("mid", "far", "near")
    assert levels(level_order="zone=NEAR") == ("near", "mid", "far")
    assert levels(level_order="Zone=far|near", where="Site!=B", pool_by="Site") == ("near", "mid")
    for wrong, said in (("Zone=nera", "Choose from: mid, far and near"), ("Zone=far,far", "each once")):
        with pytest.raises(CompahError, match=said):
            levels(level_order=wrong)


@pytest.mark.parametrize(
    "words",
    [
        "groups --by Zone",
        "diversity --by Zone",
        "variables",
        "ordinate --method pcoa --fit Zone",
    ],
)
def test_tables_follow_the_order_of_levels(words, capsys):
    command, *flags = words.split()
    flags += ["--simopt", "bray-curtis"] * (command not in ("diversity", "variables"))
    assert main([command, "traps.csv", *flags, "--level-order", "Zone=near,mid,far"]) == 0
    text = capsys.readouterr().out.rpartition("Centroids")[2].rpartition("\nPairs\n")[2]
    assert text.index("near") < text.index("mid") < text.index("far")


def test_legends_and_cross_tables_follow_it_even_for_numbers():
    dose = variable(order_levels({"Dose": ("1", "5.0", "NA", "9", "5")}, ["Dose=9,5"]), "Dose")
    assert list(level_marks(dose)) == ["9", "5", "1"]
    crossed = cross_listing(np.array([1, 2, 1, 1, 2]), "Dose", dose.texts)
    assert list(crossed.rows) == [("9", 1, None), ("5", None, 2), ("1", 1, None), ("(missing)", 1, None)]


EUROPEAN = "Sample;Depth;Abra alba;Mya arenaria\nA;4,2;1;0\nB;NA;2;2\nC;1.207;0;1\nD;12,50;3;0\n"


def test_decimal_commas_beside_whole_counts_are_numbers():
    depth = variable(compahtui.read(saved("a.csv", EUROPEAN), factor="Depth").factors, "Depth")
    np.testing.assert_equal(depth.numbers(depth.texts), [4.2, np.nan, 1207, 12.5])


@pytest.mark.parametrize(
    "sheet", ["Sample;Mud\nA;0,5\nC;7\nD;12,25\n", "Depth;Mud\n4,2;0,5\n1207;7\n12,50;12,25\n"]
)
def test_decimal_commas_in_a_sheet_of_factors_are_numbers_and_still_serve_as_keys(sheet):
    Path("f.csv").write_text(sheet, "utf-8")
    table = compahtui.read(
        saved("a.csv", EUROPEAN.replace("B;NA;2;2\n", "")), factor="Depth", factors_file="f.csv"
    )
    assert table.factors["Mud"] == ("0.5", "7", "12.25")


@pytest.mark.parametrize("values", [("1,200", "3,400"), ("1,2", "1,2,3")])
def test_commas_that_may_mark_thousands_or_a_list_stay(values):
    text = "Sample;Area;Abra alba;Mya arenaria\nA;{};1;0\nB;{};2;2\n".format(*values)
    assert compahtui.read(saved("a.csv", text), factor="Area").factors["Area"] == values
