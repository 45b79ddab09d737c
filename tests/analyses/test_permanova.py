"""The permanova command, the nested-units warning, and the app's design dialog."""

import ast
import json
import re
import tomllib

import numpy as np
import pytest

import compahtui
from compahtui.analyses.permanova.draft import Draft
from compahtui.analyses.permanova.settings import PermanovaSettings
from compahtui.cli.main import main
from compahtui.core.errors import CompahError
from compahtui.core.models.cells import replicate_grid
from compahtui.core.options import Options
from compahtui.core.setting_refs import as_flag, as_keyword, worded
from compahtui.project.keys import as_key
from compahtui.widgets.wording import in_app_words
from tests.analyses.calling import result_of
from tests.core.models.designs import labels_of, survey
from tests.core.stats.surveys import null_counts, table_of
from tests.shells import shell_words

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


@pytest.mark.parametrize("strata", [[], ["--strata", "Station"]])
def test_the_flags_that_groups_advises_give_the_test_of_the_stations(strata, samples, capsys):
    words = [str(samples / "harbour.csv"), "--simopt", "6", "--permutations", "99", "--json"]
    assert main(["groups", *words, "--by", "Zone", *strata]) == 0
    warnings = {each["code"]: each["message"] for each in json.loads(capsys.readouterr().out)["warnings"]}
    assert "few-distinct-permutations" not in warnings
    flags = shell_words(" ".join(re.findall(r"""--\w+ (?:'.*?'|".*?"|\w+)""", warnings["nested-units"])))
    assert main(["permanova", *words, *flags]) == 0
    zone = json.loads(capsys.readouterr().out)["terms"]["Zone"]
    assert (zone["denominator"], zone["units"]) == (["Zone:Station"], 12)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({}, r"Station \(6\) within Zone \(2\), crossed with Year \(3\); 2 replicates"),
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
        without.json["permanova"]
    )


def test_the_impact_of_the_outfall_is_found_read_and_described(samples):
    table = compahtui.read(samples / "outfall.csv")
    design = {"model": "Treatment/Site * (Period/Year)", "random": ("Site", "Year"), "permutations": 199}
    found = compahtui.permanova(table, simopt=6, trans=2, **design)
    assert found.to_dict()["terms"]["Treatment:Period"]["p"] <= 0.01
    assert "Site (random, 5 levels, nested in Treatment)" in found.methods
    assert (
        "the effect of Period depends on Treatment" in found._repr_html_()
        and "on average*" in found._repr_html_()
    )
    assert "Impact has one Site" in found._repr_html_()


def test_a_draft_writes_its_own_model():
    factors = {**survey(), "Station": tuple(name[1] for name in survey()["Station"]), "Mud": tuple(MUD)}
    draft = Draft.of(labels_of(factors), factors, PermanovaSettings())
    assert (draft.settings.model, draft.assumed) == ("Zone/Station * Year", {"Station": "Zone"})
    draft = draft.nest("Station")
    assert (draft.settings.model, draft.assumed) == ("Zone * Station * Year", {})
    assert draft.checked[1].fix.changes["model"] == "Zone/Station * Year"
    draft = draft.nest("Station")
    assert (draft.settings.model, draft.settings.random) == ("Zone/Station * Year", ("Station",))
    rows, columns, counts = replicate_grid(draft.checked[0])
    assert (rows, columns[2:4], counts) == (["2020", "2021", "2022"], ["A 3", "B 1"], [[2] * 6] * 3)
    draft = draft.with_settings(pairs="Year").tick("Mud").flip("Station")
    assert (draft.settings.covariate, draft.checked[1].code) == (("Mud",), "nested-units")
    assert draft.tick("Year").settings == PermanovaSettings(model="Mud + Zone/Station", covariate=("Mud",))


def test_advice_with_two_random_factors_can_be_followed_in_every_front_end(samples, capsys):
    path, both = (
        samples / "outfall.csv",
        {"Treatment": "fixed", "Period": "fixed", "Site": "random", "Year": "random"},
    )
    with pytest.raises(CompahError) as refusal:
        compahtui.permanova(compahtui.read(path))
    advice = refusal.value.template.split("use ")[-1].removesuffix(".")
    keys = tomllib.loads(worded(advice, as_key).replace(" with ", "\n"))
    call = (
        ast.parse(f"f({worded(advice, as_keyword).replace('`', '').replace(' with ', ', ')})").body[0].value
    )
    assert keys == {each.arg: ast.literal_eval(each.value) for each in call.keywords}
    assert compahtui.permanova(compahtui.read(path), permutations=9, **keys).to_dict()["variables"] == both
    flags = shell_words(worded(advice, as_flag).replace(" with ", " "))
    assert main(["permanova", str(path), *flags, "--permutations", "9", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["variables"] == both
    assert '"Site, Year" in the Random field' in in_app_words(advice, PermanovaSettings)


def test_the_table_opens_with_its_verdict_unless_it_is_void():
    values = TABLE.values.copy()
    values[np.array(survey()["Year"]) == "2020", :3] += 500
    verdict = permanova(table_of(values, **survey()), model="Year").views[0].notes[0]
    assert verdict == "At p ≤ 0.05: the levels of Year differ."
    assert "no effect of Zone" in permanova(**RIGHT).views[0].notes[0]
    assert not any("At p" in note for note in permanova(model="Zone").views[0].notes)


def test_simper_names_its_groups_and_scale_and_every_table_has_a_caption():
    views = result_of("groups", TABLE, BRAY, by="Zone", permutations=9).views
    simper = next(view for view in views if view.title == "SIMPER")
    assert simper.headings[-2:] == ("Mean A", "Mean B") and "(square root)" in simper.notes[1]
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
    assert told(11) is None and told(15) is None
