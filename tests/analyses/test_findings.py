"""Findings: their verdicts, their questions and their level."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import compahtui
from benchmarks.findings import BEYOND_A_TABLE, EFFECT, LAYOUTS, verdicts
from compahtui.analyses.findings import p_text, pairs_text
from compahtui.cli.main import main
from compahtui.core.finding import PairFinding
from tests.core.models.designs import survey
from tests.shells import shell_words

pytestmark = pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")


def study(command, values, factors, **settings):
    table = compahtui.make_table(np.reshape(values, (len(values), -1)) + 50, factors=factors)
    return compahtui.study(command, table, **{"simopt": 7, "permutations": 199, **settings})


@pytest.mark.parametrize("name", [name for name in LAYOUTS if name not in BEYOND_A_TABLE])
def test_few_effects_are_shown_where_there_is_none(name):
    """Counting the samples shows one in nearly every survey. Three of 8 is p 0.006 at a true 5%."""
    assert verdicts(LAYOUTS[name], 8, 0, declared=False)["shown"] < 3


@pytest.mark.parametrize("name", ["stations", "tanks", "lakes", "trend", "baci"])
def test_real_effects_are_found_under_the_declared_design(name):
    assert verdicts(LAYOUTS[name], 4, 2 * EFFECT, declared=True)["shown"] == 4


@pytest.mark.parametrize("name", ["one-control", "one-tank"])
def test_some_layouts_have_no_valid_test(name):
    assert verdicts(LAYOUTS[name], 1, EFFECT, declared=True) == {"cannot tell": 1}


def test_the_f_of_zones_is_that_of_the_stations_means():
    values = np.random.default_rng(0).normal(size=36)
    means = values.reshape(2, 3, 6).mean(axis=2)
    found = study("groups", values, survey(), by="Zone")
    assert found["replicates"]["permanova"]["f"] == pytest.approx(stats.f_oneway(*means).statistic)
    assert found["permanova"]["f"] == pytest.approx(stats.f_oneway(*values.reshape(2, -1)).statistic)
    assert "nested-units" in [each["code"] for each in found["warnings"]]


def test_the_modified_f_of_two_groups_is_the_square_of_welchs_t():
    values = np.random.default_rng(1).normal(size=15) * np.repeat([3, 1], [4, 11])
    found = study("groups", values, {"Zone": ["reef"] * 4 + ["sand"] * 11}, by="Zone")
    welch = stats.ttest_ind(values[:4], values[4:], equal_var=False).statistic ** 2
    assert found["permanova"]["f_modified"] == pytest.approx(welch)
    assert found["replicates"]["permanova"]["f"] == pytest.approx(welch)


def test_the_adjusted_permdisp_is_an_anova_of_the_stretched_deviations():
    groups = np.split(np.random.default_rng(2).normal(size=15), [4])
    stretched = [np.abs(each - each.mean()) * np.sqrt(len(each) / (len(each) - 1)) for each in groups]
    found = study(
        "groups", np.concatenate(groups), {"Zone": ["a"] * 4 + ["b"] * 11}, by="Zone", centre="centroid"
    )
    assert found["permdisp"]["f_adjusted"] == pytest.approx(stats.f_oneway(*stretched).statistic)


def test_a_trend_is_that_of_the_years_means():
    years, values = np.tile(np.arange(2011, 2017), 4), np.random.default_rng(3).normal(size=24)
    values += np.tile([0, 9, -9, 5, 1, 8], 4)
    factors = {"Station": np.repeat(list("ABCD"), 6), "Year": years}
    found = study("permanova", values, factors, model="Station + Year", random="Station", covariate="Year")
    line = stats.linregress(years[:6], values.reshape(4, 6).mean(axis=0))
    assert f"F(1,4) = {(line.slope / line.stderr) ** 2:.2f}" in found["findings"]["Year"]["text"]


def test_each_answer_to_the_question_settles_it(tmp_path, capsys):
    """Lakes differ in how their habitats differ, so only these six show a difference."""
    random = np.random.default_rng(4)
    contrasts = np.repeat([6, -4, 5, -3, 4, -2], 8) * np.tile(np.repeat([0, 1], 4), 6)
    rows = zip(
        np.repeat(["Ash", "Elm", "Oak", "Yew", "Fir", "Bay"], 8),
        np.tile(np.repeat(["reed", "stone"], 4), 6),
        20 + contrasts + random.normal(0, 0.3, 48),
        strict=True,
    )
    lines = [f"s{k},{lake},{habitat},{value:.2f},1" for k, (lake, habitat, value) in enumerate(rows)]
    (path := tmp_path / "lakes.csv").write_text(
        "\n".join(["Sample,Lake,Habitat,Abra alba,Mya arenaria", *lines])
    )

    def finding(*flags):
        assert main(["groups", str(path), "--by", "Habitat", "--simopt", "7", *flags, "--json"]) == 0
        return json.loads(capsys.readouterr().out)["findings"]["Habitat"]

    asked = finding()
    assert (asked["verdict"], asked["p"]) == ("cannot tell", None)
    assert "Do the 6 lakes stand for many others" in asked["text"]
    answers = [
        finding(*shell_words(flags))["verdict"] for flags in re.findall(r"\): (--.*?)\.", asked["text"])
    ]
    assert answers == ["not shown", "shown"]
    in_python = compahtui.study("groups", compahtui.read(path), by="Habitat", simopt=7)["findings"]["Habitat"]
    assert "`design='Lake * Habitat'` `random=['Lake']`" in in_python["text"]


@pytest.mark.parametrize(
    ("name", "by"),
    [
        ("harbour.csv", "Zone"),
        ("outfall.csv", "Period"),
        ("dune.csv", "Management"),
        ("estuary.csv", "Season"),
    ],
)
def test_the_bundled_samples_get_an_answer(samples, name, by):
    found = compahtui.study("groups", compahtui.read(samples / name), by=by, permutations=199)["findings"]
    assert found[by]["verdict"] != "cannot tell"


@pytest.mark.parametrize(
    ("selection", "model"),
    [
        ({"where": "Zone=Inner"}, "Station * Year"),
        ({"pool_by": "Station"}, "Zone"),
        ({"where": "Year=2019"}, "Zone/Station"),
    ],
)
def test_selecting_and_pooling_carry_the_design_along(samples, selection, model):
    table = compahtui.read(
        samples / "harbour.csv", design="Zone/Station * Year", random="Station", **selection
    )
    design = compahtui.study("permanova", table, permutations=9)["survey_design"]
    assert (design["model"], design["declared"]) == (model, True)


def test_declaring_a_design_changes_no_released_number(samples):
    table = compahtui.read(samples / "dune.csv")
    plain, declared = (
        compahtui.study("groups", table, by="Use", permutations=19, **more)
        for more in ({}, {"design": "Management * Use", "random": "Management"})
    )
    assert all(
        plain[key] == declared[key] for key in ("anosim", "permanova", "permdisp", "pairwise", "indval")
    )


def test_a_design_that_names_no_factor_is_refused(samples):
    with pytest.raises(compahtui.CompahError, match='no factor "Yaer"'):
        compahtui.study("diversity", compahtui.read(samples / "dune.csv"), design="Use * Yaer")


def test_too_few_permutations_are_owned_up_to():
    found = study("groups", np.arange(20.0), {"Zone": ["a"] * 10 + ["b"] * 10}, by="Zone", permutations=9)
    assert "p could not reach 0.05" in found["findings"]["Zone"]["text"]


@pytest.mark.parametrize(
    ("p", "text"), [(0.0501, "p = 0.0501"), (0.05, "p = 0.050"), (0.437, "p = 0.44"), (1e-4, "p < 0.001")]
)
def test_p_is_never_rounded_into_significance(p, text):
    assert p_text(p) == text


def test_the_levels_that_differ_are_named():
    shown = {("In", "Mid"): True, ("In", "Out"): True, ("Mid", "Out"): False}
    pairs = [PairFinding(levels, 0.01, each) for levels, each in shown.items()]
    assert pairs_text(pairs, "Zone") == "In differed from Mid and Out. No other pair was shown to differ."


def test_with_lost_grabs_f_has_the_degrees_of_freedom_of_the_stations():
    found = study("groups", np.random.default_rng(5).normal(size=33), survey(without=(0, 9, 20)), by="Zone")
    assert found["replicates"]["permanova"]["df"] == [1, 4]


def test_in_r_mode_a_finding_speaks_of_species():
    table = compahtui.make_table(np.random.default_rng(6).poisson(9, (6, 8)))
    table = replace(table, taxonomy={"Order": ("Diptera",) * 4 + ("Odonata",) * 4})
    text = compahtui.study("groups", table, by="Order", mode="r", simopt=6)["findings"]["Order"]["text"]
    assert re.match(r"The species' distribution .* 8 species\)", text)


def test_a_question_names_a_code_that_does_recur():
    rng = np.random.default_rng(0)
    tanks = {"low": "4123", "high": "1235"}
    factors = {"Dose": [dose for dose in tanks for _ in range(12)], "Tank": list(np.repeat([*"41231235"], 3))}
    values = np.repeat([3, 0, 6, 12, 2, 8, 14, 5], 3) + rng.normal(0, 0.1, 24)
    text = study("groups", values, factors, by="Dose")["findings"]["Dose"]["text"]
    assert "Is Tank 1 in dose low the same tank as Tank 1 in dose high?" in text


def test_an_interaction_with_an_empty_cell_is_not_called_unreplicated(samples):
    methods = compahtui.permanova(compahtui.read(samples / "dune.csv"), simopt=6, permutations=19).methods
    assert "had no sample, so Management:Use could not be fitted" in methods
    assert "no replicates" not in methods
