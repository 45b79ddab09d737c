"""The designs that a table's factors allow."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import compahtui
from compahtui.core.design.declaration import Declaration, Known
from compahtui.core.design.plausible import plausible_designs
from compahtui.formats.vocabulary import with_meanings
from tests.core.models.designs import labels_of, survey

pytestmark = pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")


def crossing(times=2, **levels):
    """Every combination of these levels, so many times."""
    rows = list(product(*(each.split() for each in levels.values()))) * times
    return dict(zip(levels, zip(*rows, strict=True), strict=True))


def designs_of(factors, *tested, **declared):
    factors = with_meanings(factors)
    return plausible_designs(
        labels_of(factors), factors, Known.declared(Declaration(**declared), factors), tested
    )


def written(designs):
    return [" ".join([each.text, *(f"[{name}]" for name in each.settings["random"])]) for each in designs]


@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("harbour.csv", "Zone/Station * Year [Station]"),
        ("outfall.csv", "Treatment/Site * (Period/Year) [Site] [Year]"),
        ("dune.csv", "Management * Use"),
    ],
)
def test_each_bundled_sample_has_one_design(samples, name, design):
    assert written(designs_of(compahtui.read(samples / name).factors)) == [design]


@pytest.mark.parametrize(
    ("levels", "likeliest"),
    [
        ({"Zone": "in out", "Station": "1 2 3"}, "Zone/Station [Station]"),
        ({"Standort": "Aue Hang", "Parzelle": "1 2 3"}, "Standort/Parzelle [Parzelle]"),
        ({"plot_no": "P1 P2", "Site": "Ash Elm", "Year": "1 2"}, "Site/plot_no * Year [plot_no]"),
        ({"Zone": "1 2", "Site": "a b", "Plot": "1 2"}, "Zone/Site/Plot [Site] [Plot]"),
        ({"Site": "Ash Elm", "Xyz": "I II III"}, "Site/Xyz [Xyz]"),
        ({"Diet": "lean fat", "Xyz": "M1 M2 M3", "Day": "0 7"}, "Diet/Xyz * Day [Xyz]"),
        ({"Site": "Ash Elm", "Treatment": "1 2 3"}, "Site * Treatment"),
        ({"Site": "Ash Elm", "Visit": "1 2 3"}, "Site * Visit"),
        ({"Site": "Ash Elm", "N": "0 1 2"}, "Site * N"),
        ({"Burn": "yes no", "Block": "1 2 3"}, "Burn * Block [Block]"),
        ({"Zone": "high low", "Site": "Ash Elm"}, "Zone * Site"),
    ],
)
def test_codes_that_start_again_are_units_unless_they_are_times_or_treatments(levels, likeliest):
    assert written(designs_of(crossing(**levels)))[0] == likeliest


def test_numbered_tanks_may_be_units_or_blocks_but_never_fixed():
    factors = crossing(1, Dose="0 5", Tank="1 2 3", Week="1 2")
    assert written(designs_of(factors, "Dose")) == ["Dose/Tank * Week [Tank]", "Dose * Tank * Week [Tank]"]


def test_lakes_may_be_random_unless_they_are_tested():
    factors = crossing(Lake="Ash Elm Oak", Habitat="reed stone")
    assert written(designs_of(factors, "Habitat")) == ["Lake * Habitat", "Lake * Habitat [Lake]"]
    assert written(designs_of(factors, "Lake")) == ["Lake * Habitat"]


def test_the_numbers_of_plain_replicates_leave_nothing_open():
    assert written(designs_of(crossing(1, Zone="in out", Replicate="1 2 3"), "Zone")) == ["Zone"]


def test_measurements_and_other_names_for_cells_are_no_factors():
    factors = survey()
    visits = tuple(map("".join, zip(factors["Station"], factors["Year"], strict=True)))
    depths = tuple(f"{'AB'.index(name[0]) * 7 + int(name[1]) ** 2}.5" for name in factors["Station"])
    factors = {"Event": visits, "Depth": depths, **factors, "Code": factors["Zone"]}
    assert written(designs_of(factors, "Zone")) == ["Zone/Station * Year [Station]"]


@pytest.mark.parametrize("tested", ["Zone", "Sediment"])
def test_of_two_parents_the_tested_one_is_taken(tested):
    factors = survey()
    factors["Sediment"] = tuple(
        "mud" if name in ("A1", "A2", "A3", "B1") else "sand" for name in factors["Station"]
    )
    assert written(designs_of(factors, tested)) == [f"{tested}/Station * Year [Station]"]


def test_a_declared_unit_serves_a_factor_that_the_design_does_not_name():
    factors = crossing(1, Diet="lean fat", Mouse="1 2 3 4", Day="0 7")
    factors["Sex"] = tuple("mf"[int(mouse) % 2] for mouse in factors["Mouse"])
    (design,) = designs_of(factors, "Sex", design="Diet/Mouse * Day", random="Mouse")
    assert design.replicates(["Sex"]).count == 8


def test_a_blank_station_loses_no_sample():
    factors = survey()
    factors["Station"] = ("", *factors["Station"][1:])
    assert len(designs_of(factors, "Zone")[0].replicates(["Zone"]).codes) == 36


@pytest.mark.parametrize(("tested", "count"), [("Zone", 6), ("Year", 18)])
def test_the_replicates_are_stations_or_their_visits(tested, count):
    assert designs_of(survey(), tested)[0].replicates([tested]).count == count


def test_none_makes_every_sample_a_replicate():
    assert designs_of(survey(), "Zone", design="none")[0].replicates(["Zone"]).count == 36


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_the_order_of_the_samples_changes_no_design(seed):
    factors = crossing(1, Q="x y", V="1 2 3", W="a b c")
    order = np.random.default_rng(seed).permutation(18)
    shuffled = {name: tuple(np.array(texts)[order].tolist()) for name, texts in factors.items()}
    assert written(designs_of(shuffled, "Q")) == written(designs_of(factors, "Q"))


def test_a_unit_is_taken_to_be_revisited_under_an_unknown_heading_to_its_right():
    factors = crossing(1, Dose="0 5", Tank="1 2 3", Xyz="early late")
    assert written(designs_of(factors))[0] == "Dose/Tank * Xyz [Tank]"


def test_trapping_intervals_are_times_at_which_every_quadrat_was_visited():
    factors = crossing(1, Quadrat="1 2 3 4 5 6", Interval="1 2 3")
    factors["Treatment"] = tuple("ab"[int(each) % 2] for each in factors["Quadrat"])
    assert written(designs_of(factors, "Treatment")) == ["Treatment/Quadrat * Interval [Quadrat]"]


def test_the_days_that_a_round_of_visits_took_are_no_factor():
    factors = crossing(1, Plot="1 2 3 4 5 6", Round="1 2 3 4")
    visits = list(zip(map(int, factors["Plot"]), map(int, factors["Round"]), strict=True))
    factors["Treatment"] = tuple("ab"[plot % 2] for plot, _ in visits)
    factors["Date"] = tuple(f"2015-0{turn}-1{int(turn == 1 and plot > 2)}" for plot, turn in visits)
    assert written(designs_of(factors, "Treatment")) == ["Treatment/Plot * Round [Plot]"]


def test_years_are_the_replicates_of_a_period_even_with_new_sites_in_each():
    factors = crossing(Year="2001 2002 2003 2004", Site="a b")
    factors["Site"] = tuple(map("".join, zip(factors["Site"], factors["Year"], strict=True)))
    factors["Period"] = tuple("before" if year < "2003" else "after" for year in factors["Year"])
    assert designs_of(factors, "Period")[0].replicates(["Period"]).count == 4


@pytest.mark.parametrize(
    ("heading", "days"), [("Habitat", (4, 5, 9, 7)), ("Habitat", (5, 5, 5, 5, 5)), ("Xyz", (4, 5, 9, 7))]
)
def test_the_days_of_fieldwork_do_not_displace_the_groups_that_were_laid_out(heading, days):
    dates = np.repeat([f"2018-05-{day}" for day in range(11, 11 + len(days))], days)
    groups = np.repeat(["reed", "sedge", "open"], [8, 9, 8])
    assert written(designs_of({"Date": tuple(dates), heading: tuple(groups)}))[0] == heading


@pytest.mark.parametrize(("others", "unit"), [({"Year": "1 2 3"}, "pooled Station"), ({"Bay": "a b"}, None)])
def test_pools_of_the_same_stations_in_several_years_are_no_replicates(others, unit):
    pooled = with_meanings(crossing(1, Zone="in out", **others))
    whole = Declaration(design="Zone/Station * Year", random=("Station",))
    known = Known.declared(whole, dict.fromkeys(("Zone", "Station", "Year"), ()))
    assert plausible_designs(labels_of(pooled), pooled, known, ["Zone"])[0].unreplicated == unit


@pytest.mark.parametrize(
    ("declared", "pools"),
    [
        ({"design": "Diet/Mouse * Day"}, {"lean 1": 3, "lean 2": 7, "fat 1": 11, "fat 2": 15}),
        ({"design": "Diet * Mouse * Day"}, {"1": 14, "2": 22}),
    ],
)
def test_a_pool_holds_one_mouse_if_the_design_nests_the_mice(tmp_path, declared, pools):
    rows = enumerate(product(["lean", "fat"], "12", "07"), 1)
    lines = ["Sample,Diet,Mouse,Day,Abra alba", *(f"s{k},{','.join(row)},{k}" for k, row in rows)]
    (path := tmp_path / "mice.csv").write_text("\n".join(lines))
    table = compahtui.read(path, factor=["Mouse", "Day"], pool_by="Mouse", random="Mouse", **declared)
    assert dict(zip(table.samples, table.values[:, 0], strict=True)) == pools


@pytest.mark.parametrize("rare", [("10", "10", "NC"), ("0.5", "3", "8"), ("torn net",)])
def test_a_column_that_is_nearly_all_one_value_is_no_unit(rare):
    factors = crossing(6, Treatment="cut uncut")
    factors["Xyz"] = (*rare, *["0"] * (12 - len(rare)))
    assert written(designs_of(factors, "Treatment")) == ["Treatment"]


def test_a_code_for_treatment_and_year_together_does_not_take_the_place_of_the_year():
    factors = crossing(3, Treat="cut uncut", Year="2016 2017 2018")
    factors = {"Xyz": tuple(map("".join, zip(*factors.values(), strict=True))), **factors}
    assert written(designs_of(factors, "Treat")) == ["Treat * Year"]
