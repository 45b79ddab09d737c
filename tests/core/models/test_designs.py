"""Refusing a model that does not fit the data."""

import pytest

from compahtui.core.errors import CompahError
from compahtui.core.models.fitting import uneven_effort
from tests.core.models.designs import fitted, survey

DEPTHS = tuple(f"{'ABC'.index(name[0]) * 7 + int(name[1]) ** 2}.5" for name in survey()["Station"])


@pytest.mark.parametrize(("kept", "warned"), [(1, True), (2, False), (4, False)])
def test_a_zone_with_far_fewer_grabs_is_warned_of(kept, warned):
    factors = survey(grabs=4, without=[row for row in range(36) if row % 4 >= kept])
    model = fitted("Zone/Station * Year", factors, random=["Station"])[0].model
    assert ["1 in Zone A but 4 in Zone B" in each.message for each in uneven_effort(model)] == [True] * warned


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
