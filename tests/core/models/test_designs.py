"""Recognising a design, and refusing a model that does not fit it."""

from itertools import product

import pytest

from compahtui.core.errors import CompahError
from compahtui.core.models.fitting import uneven_effort
from compahtui.core.models.nesting import nested_groups, nested_units
from compahtui.core.models.proposal import describe, propose, recognise
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from tests.core.models.designs import fitted, labels_of, survey

DEPTHS = tuple(f"{'ABC'.index(name[0]) * 7 + int(name[1]) ** 2}.5" for name in survey()["Station"])


@pytest.mark.parametrize(
    ("name", "text", "random", "words"),
    [
        (
            "harbour.csv",
            "Zone/Station * Year",
            ("Station",),
            "Station (12) within Zone (4), crossed with Year (2); 3 replicates",
        ),
        (
            "outfall.csv",
            "Treatment/Site * (Period/Year)",
            ("Site", "Year"),
            "Site (5) within Treatment (2), crossed with Year (6) within Period (2); 3 replicates",
        ),
        ("dune.csv", "Management * Use", (), "Management (4), crossed with Use (3); 1 to 5 replicates"),
    ],
)
def test_the_bundled_designs_are_recognised_and_can_be_fitted(samples, name, text, random, words):
    table = open_source(Source(samples / name)).data
    found = recognise(table.samples, table.factors)
    assert (found.text, found.random, describe(found.model)) == (text, random, words)
    assert fitted(found.text, table.factors, found.sequential, random=found.random)[0].df.all()


def test_other_names_for_cells_are_not_factors_of_the_design():
    factors = survey()
    factors["Visit"] = tuple(map("".join, zip(factors["Station"], factors["Year"], strict=True)))
    factors = {
        "Visit": factors["Visit"],
        "Depth": DEPTHS,
        **factors,
        "Code": factors["Zone"],
        "Replicates": factors["Grab"],
    }
    assert recognise(labels_of(factors), factors).text == "Zone/Station * Year"
    assert recognise(("1", "2", "3"), {"Mud": ("1.5", "2", "7")}) is None


def test_repeated_labels_are_nested_when_declared():
    factors = {**survey(), "Station": tuple(name[1] for name in survey()["Station"])}
    names = ["Zone", "Station", "Year"]
    assert propose(labels_of(factors), factors, names).text == "Zone * Station * Year"
    nested = propose(labels_of(factors), factors, names, declared={"Station": "Zone"})
    assert describe(nested.model) == "Station (6) within Zone (2), crossed with Year (3); 2 replicates"


def crossing(**levels):
    """Every combination of these levels, twice."""
    rows = list(product(*(each.split() for each in levels.values()))) * 2
    return dict(zip(levels, zip(*rows, strict=True), strict=True))


@pytest.mark.parametrize(
    ("levels", "text", "assumed"),
    [
        ({"Zone": "in out", "Station": "1 2 3"}, "Zone/Station", {"Station": "Zone"}),
        ({"plot_no": "P1 P2", "Site": "Ash Elm", "Year": "1 2"}, "Site/plot_no * Year", {"plot_no": "Site"}),
        ({"Zone": "1 2", "Site": "a b", "Plot": "1 2"}, "Zone/Site/Plot", {"Site": "Zone", "Plot": "Site"}),
        ({"Site": "Ash Elm", "Parcelle": "I II III"}, "Site/Parcelle", {"Parcelle": "Site"}),
        ({"Site": "Ash Elm", "Core": "a b", "Year": "1 2"}, "Site/Core * Year", {"Core": "Site"}),
        ({"Site": "Ash Elm", "Treatment": "1 2 3"}, "Site * Treatment", {}),
        ({"Site": "Ash Elm", "Visit": "1 2 3"}, "Site * Visit", {}),
        ({"Site": "Ash Elm", "N": "0 1 2"}, "Site * N", {}),
        ({"Block": "1 2 3", "N": "1 2 3"}, "Block * N", {}),
        ({"Burn": "yes no", "Block": "1 2 3"}, "Burn * Block", {}),
        ({"Zone": "high low", "Site": "Ash Elm"}, "Zone * Site", {}),
    ],
)
def test_units_whose_labels_repeat_are_assumed_nested_but_not_times_or_treatments(levels, text, assumed):
    factors = crossing(**levels)
    found = recognise(labels_of(factors), factors)
    assert (found.text, found.assumed) == (text, assumed)
    assert describe(found.model, found.assumed).count("assumed") == len(assumed)


def test_plots_in_sites_of_joined_files():
    factors = {name.lower(): texts for name, texts in survey(grabs=3).items()}
    factors = {"Source": tuple(f"lab{year}" for year in factors["year"]), **factors}
    factors["site"], factors["plot"] = factors.pop("station"), factors.pop("grab")
    labels = labels_of(factors)
    assert recognise(labels, factors).settings["model"] == "zone/site/plot * year"
    (warning,) = nested_groups(labels, factors, "zone")
    assert (warning.fix.changes["model"], warning.fix.changes["random"]) == (
        "zone/site/plot * year",
        ("site", "plot"),
    )
    assert "It is assumed that plot is nested in site" in warning.message
    assert not nested_groups(labels, factors, "year")


def test_a_treatment_of_numbered_plots_stays_in_the_design():
    factors = crossing(Site="Ash Elm Oak", Plot="1 2")
    factors["Burn"] = tuple(
        str((site == "Ash") == (plot == "1")) for site, plot in zip(*factors.values(), strict=True)
    )
    assert recognise(labels_of(factors), factors).text == "Site * Burn"


def test_stations_numbered_in_every_zone_are_warned_of_unless_they_are_blocks_or_single():
    factors = crossing(Zone="in out", Station="1 2 3")
    labels = labels_of(factors)
    (warning,) = nested_groups(labels, factors, "Zone")
    assert "the 6 levels of Station" in warning.message and warning.fix.changes["model"] == "Zone/Station"
    assert nested_units(labels, factors, ["Zone"])[0].fix.changes == {"pool_by": ("Zone", "Station")}
    assert not nested_groups(labels, factors, "Zone", strata="station")
    pooled = {name: texts[:6] for name, texts in factors.items()}
    assert not nested_groups(labels[:6], pooled, "Zone")
    assert recognise(labels[:6], pooled).text == "Zone"


@pytest.mark.parametrize(("kept", "warned"), [(1, True), (2, False), (4, False)])
def test_a_zone_with_far_fewer_grabs_is_warned_of(kept, warned):
    factors = survey(grabs=4, without=[row for row in range(36) if row % 4 >= kept])
    model = fitted("Zone/Station * Year", factors, random=["Station"])[0].model
    assert ["1 in Zone A but 4 in Zone B" in each.message for each in uneven_effort(model)] == [True] * warned


def test_a_factor_within_two_others():
    factors = survey()
    factors["Pot"] = tuple(map("".join, zip(factors["Station"], factors["Year"], strict=True)))
    assert propose(labels_of(factors), factors, ["Zone", "Year", "Pot"]).text == "(Zone * Year)/Pot"


@pytest.mark.parametrize(
    ("text", "factors", "said", "warned"),
    [
        (
            "Zone/Station * Year",
            survey(without=(8, 9)),
            "1 empty cell: Zone A × Station A2 × Year 2021",
            ["empty-cells"],
        ),
        ("Zone * Station", survey(), "each Station lies within one Zone", []),
        (
            "Depth + Zone/Station",
            {**survey(), "Depth": DEPTHS},
            "Depth is confounded with Zone and Zone:Station",
            [],
        ),
        ("Zone + Year + Grab + Zone:Year:Grab", survey(), "without Year:Grab, Zone:Grab and Zone:Year", []),
    ],
)
def test_a_refusal_names_the_fault_and_its_fix_works(text, factors, said, warned):
    with pytest.raises(CompahError, match=said) as refusal:
        fitted(text, factors, covariates=["Depth"])
    fix = {"model": text, "ss": 3, "random": ("Station",), **refusal.value.fix.changes}
    notices = fitted(fix["model"], factors, fix["ss"] == 1, covariates=["Depth"], random=fix["random"])[1]
    assert [notice.code for notice in notices] == warned


@pytest.mark.parametrize(
    ("text", "factors", "said"),
    [
        ("Zone/Station", survey(stations=1), "Station has one level within each Zone"),
        ("Zone + Station", survey(stations=1), "divide the samples in the same way"),
        ("Zone + Year", survey(years=1), 'Year is "2020" in every sample'),
        ("Station", survey(years=1, grabs=1), "a group of its own"),
    ],
)
def test_models_that_nothing_can_fit(text, factors, said):
    with pytest.raises(CompahError, match=said):
        fitted(text, factors)


def test_type_one_says_which_term_lost_degrees_of_freedom():
    notice = fitted("Depth + Zone/Station", {**survey(), "Depth": DEPTHS}, True, covariates=["Depth"])[1][0]
    assert "Zone:Station is partly confounded with Depth and Zone. It keeps 3 of its 4" in notice.message


def test_without_replicates_the_highest_term_is_the_residual():
    partition, (notice,) = fitted("Zone/Station * Year", survey(grabs=1), random=["Station"])
    assert (notice.code, partition.df.tolist()) == ("no-replicates", [1, 2, 4, 2, 8])


@pytest.mark.parametrize(
    ("tested", "warned"), [("Zone", True), ("Depth", True), ("Station", False), ("Year", False)]
)
def test_nested_units(tested, warned):
    factors = {**survey(), "Depth": DEPTHS}
    factors["Zone and year"] = tuple(map("".join, zip(factors["Zone"], factors["Year"], strict=True)))
    notices = nested_units(labels_of(factors), factors, [tested])
    assert [notice.fix.label for notice in notices] == ["Pool by Station"] * warned


def test_one_sample_from_each_station_is_no_pseudoreplication():
    factors = survey(years=1, grabs=1)
    assert not nested_units(labels_of(factors), factors, ["Zone"])
