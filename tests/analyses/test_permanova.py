"""The permanova command and its warnings."""

import numpy as np
import pytest

import compahtui
from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from tests.analyses.calling import result_of
from tests.core.models.designs import survey
from tests.core.stats.surveys import null_counts, table_of

pytestmark = pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
BRAY = Options(simopt=6, trans=2)
MUD = [f"{value:.1f}" for value in np.random.default_rng(1).uniform(10, 90, 36)]
TABLE = table_of(null_counts(np.random.default_rng(0), 36), **survey(), Mud=MUD)
RIGHT = {"model": "Zone/Station * Year", "random": ("Station",)}


def permanova(data=TABLE, **settings):
    return result_of("permanova", data, BRAY, **{"permutations": 99, **settings})


def notice(result, code):
    return next((each for each in result.notices if each.code == code), None)


@pytest.mark.parametrize(
    "wrong",
    [
        {"model": "Zone * Year"},
        {"model": "Zone/Station * Year"},
        {"model": "Zone/Station + Zone * Year", "random": ("Station",)},
    ],
)
def test_a_model_that_takes_the_wrong_replicates_is_warned_of_and_put_right(wrong):
    fix = notice(permanova(**wrong), "nested-units").fix
    fixed = permanova(**fix.changes)
    assert not notice(fixed, "nested-units")
    assert fixed.json["terms"]["Zone"] == permanova(**RIGHT).json["terms"]["Zone"]
    assert fixed.json["terms"]["Year"]["denominator"] == ["Zone:Station:Year"]


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"model": "Mud + Year"}, "looks like a measurement"),
        ({"model": "Year", "covariate": ("mud",)}, "does not hold the covariate Mud"),
        ({"model": "Year", "within": "Zone"}, "Name the factor"),
    ],
)
def test_each_refusal_has_a_fix_that_works(settings, said):
    with pytest.raises(CompahError, match=said) as refusal:
        permanova(**settings)
    assert 0 < permanova(**{**settings, **refusal.value.fix.changes}).json["terms"]["Year"]["p"] <= 1


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"pairs": "Grab"}, "not one of the factors"),
        ({"pairs": "Zone", "within": "Zone"}, "within itself"),
        ({"pairs": "Zone", "within": "Station"}, "no pairs to compare"),
        ({"model": "Year", "covariate": ("Year",), "random": ("Year",)}, "only be one"),
        ({"model": "Zone", "random": (), "covariate": ("Zone",)}, "not a number"),
    ],
)
def test_refusals(settings, said):
    with pytest.raises(CompahError, match=said):
        permanova(**{**RIGHT, **settings})


def test_samples_without_a_value_are_left_out():
    years = ["NA", *survey()["Year"][1:]]
    found = permanova(table_of(TABLE.values, Year=years), model="Year")
    without = result_of(
        "groups", table_of(TABLE.values[1:], Year=years[1:]), BRAY, by="Year", permutations=99
    )
    assert notice(found, "blank-factor")
    assert {key: found.json["terms"]["Year"][key] for key in ("f", "r2", "p")} == pytest.approx(
        {key: without.json["permanova"][key] for key in ("f", "r2", "p")}
    )


def test_the_impact_of_the_outfall_is_found_read_and_described(samples):
    table = compahtui.read(samples / "outfall.csv")
    design = {"model": "Treatment/Site * (Period/Year)", "random": ("Site", "Year"), "permutations": 199}
    found = compahtui.permanova(table, simopt=6, trans=2, **design)
    assert found.to_dict()["terms"]["Treatment:Period"]["p"] <= 0.01
    assert "Site (random, 5 levels, nested in Treatment)" in found.methods
    assert (
        "It was larger in Impact than in Control" in found.to_dict()["findings"]["Treatment:Period"]["text"]
    )
    assert "Impact has one site" in found._repr_html_()


def test_without_a_model_the_design_is_tested():
    assert permanova().json["terms"] == permanova(**RIGHT).json["terms"]


def test_a_design_with_a_missed_visit_is_fitted_in_turn():
    found = permanova(table_of(TABLE.values[2:], **survey(without=(0, 1))))
    assert "fitted in turn" in notice(found, "empty-cells").message


def test_a_table_with_the_wrong_replicates_says_so():
    (table,) = (view for view in permanova(model="Zone").views if view.title == "PERMANOVA")
    assert "p can be far too small" in table.notes[0]


def test_simper_names_its_groups_and_scale_and_every_table_has_a_caption():
    views = result_of("groups", TABLE, BRAY, by="Zone", permutations=9).views
    simper = next(view for view in views if view.title == "SIMPER")
    assert simper.headings[-2:] == ("Mean A", "Mean B")
    assert "(square root)" in simper.notes[1]
    three = result_of("groups", TABLE, BRAY, by="Year", permutations=9).views
    assert all(view.caption for view in (*three, *permanova(**RIGHT, pairs="Year").views))


def test_the_cell_of_a_dropped_sample_is_explained(tmp_path):
    factors = survey(grabs=1)
    counts = np.random.default_rng(0).integers(1, 30, (18, 3)) * (np.arange(18) != 4)[:, None]
    rows = zip(factors["Zone"], factors["Station"], factors["Year"], counts, strict=True)
    lines = [
        f"s{k},{zone},S{station[1]},{year},{a},{b},{c}"
        for k, (zone, station, year, (a, b, c)) in enumerate(rows)
    ]
    path = tmp_path / "gap.csv"
    path.write_text("\n".join(["Sample,Zone,Station,Year,Abra alba,Mya arenaria,Nephtys caeca", *lines]))
    with pytest.raises(CompahError, match=r"Dropping the sample s4 \(which is empty\) left it empty"):
        compahtui.permanova(compahtui.read(path), simopt=6, **RIGHT)


def test_a_sum_of_squares_below_0_is_explained(samples):
    def told(simopt):
        data = compahtui.read(samples / "harbour.csv")
        return notice(
            result_of("permanova", data, Options(simopt=simopt), permutations=9, **RIGHT), "negative-sums"
        )

    assert "so Year and Zone:Year cannot be tested" in told(4).message
    assert told(11) is None
    assert told(15) is None


def test_a_treatment_that_the_assumed_design_leaves_out_is_named():
    blocks, treatments = [str(k // 2 + 1) for k in range(12)], list("abbccddaacbd")
    table = table_of(null_counts(np.random.default_rng(0), 12), Block=blocks, Treatment=treatments)
    assert "Not tested: Treatment" in notice(permanova(table), "untested-factor").template
    declared = compahtui.permanova(
        table, design="Block * Treatment", random="Block", simopt=6, permutations=99
    )
    assert "Treatment" in declared.to_dict()["terms"]


def test_a_treatment_that_names_the_cells_of_two_factors_is_not_called_untested():
    canopy, shrubs = list("aabb" * 3), list("cdcd" * 3)
    both = [first + second for first, second in zip(canopy, shrubs, strict=True)]
    table = table_of(null_counts(np.random.default_rng(0), 12), Treatment=both, Gap=canopy, Cut=shrubs)
    assert not notice(permanova(table), "untested-factor")
