"""Findings on variables, conditions, selection and the map. tests/r/vegan.R made the expected numbers."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import compahtui
from benchmarks.variable_findings import LAYOUTS, METHODS, percent_shown, simulated
from compahtui.arrays import permanova
from compahtui.core.environment.geography import great_circles
from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.core.runtime import Runtime
from tests.analyses.calling import result_of
from tests.analyses.test_environment import SAMPLES, from_file, marks, notice, study, view, with_factors
from tests.core.environment.estuary import estuary, numbers
from tests.core.stats.surveys import null_counts, table_of

pytestmark = pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
ROOTS = Options(trans=2, simopt="euclidean")
PARTIAL = {"model": "Salinity + Mud", "condition": ["Depth", "Season"]}


def harbour():
    return compahtui.read(SAMPLES / "harbour.csv")


def finding(found, key):
    return next(each for each in found.findings if each.key == key)


@pytest.mark.parametrize(
    ("name", "settings", "size"),
    [
        ("ordinate", {"model": "Depth (m)"}, 0.447178987946),
        ("ordinate", {"method": "pca", "fit": "Depth (m)"}, 0.853103962725),
        ("mantel", {"against": "Depth (m)"}, 0.613450479360),
        ("best", {}, 0.6294023111233),
    ],
)
def test_a_station_s_depth_is_tested_as_vegan_tests_the_stations_means(name, settings, size):
    found = study(name, harbour(), ROOTS, **settings)
    assert view(found, "Tests").rows[0][:3] == ["Depth (m)", "12 stations", pytest.approx(size)]


def test_a_finding_gives_the_statistic_the_replicates_and_a_confounded_factor():
    text = finding(study("ordinate", harbour(), ROOTS, model="Depth (m)"), "Depth (m)").text
    assert text.startswith(
        "The community changed with Depth (m) (dbRDA, F(1,10) = 8.09, p = 0.025; 12 stations)."
    )
    assert "Depth (m) also differed among zones" in text


@pytest.mark.parametrize(
    "settings", [{"method": "cca", "model": "Depth (m)"}, {"method": "ca", "fit": "Depth (m)"}]
)
def test_the_methods_that_ignore_r_mode_keep_the_design(settings):
    found = study("ordinate", harbour(), Options(mode="r"), **settings)
    assert view(found, "Tests").rows[0][1] == "12 stations"


def test_a_finding_names_the_species_that_follow_a_number():
    x = np.arange(12.0)
    values = np.column_stack([np.full(12, 5), 30 - 2 * x, 1 + x**2]) + np.random.default_rng(0).random(
        (12, 3)
    )
    table = compahtui.make_table(values, species=["Flat", "Falling", "Rising"], factors={"Mud": x})
    text = finding(study("ordinate", table, model="Mud"), "Mud").text
    assert "As Mud rose, Rising increased and Falling decreased most." in text


@pytest.mark.parametrize("method", METHODS)
def test_mud_in_each_grab_is_seldom_found_when_it_does_nothing(method):
    # Counting the grabs finds it in about half of these surveys.
    assert percent_shown(LAYOUTS["Stations × grabs"], method, 12) < 20


def test_each_variable_of_a_model_has_its_own_replicates():
    found = study(
        "ordinate",
        simulated(LAYOUTS["Stations × years, by year"], 0, 0.7),
        model="X + Other",
        permutations=99,
    )
    assert dict(row[:2] for row in view(found, "Tests").rows[1:]) == {"X": "8 years", "Other": "8 stations"}
    assert "p allows for 2 tests" in finding(found, "model").text


def test_a_variable_that_rises_with_the_years_gets_a_caution():
    found = study("ordinate", simulated(LAYOUTS["Rises with the years"], 0, 0.7), model="X")
    assert "X also rose over time" in finding(found, "X").text


def test_three_years_cannot_test_a_year_s_temperature():
    layout = replace(LAYOUTS["Rises with the years"], levels={"Station": "ABCDEF", "Year": range(2010, 2013)})
    found = finding(study("ordinate", simulated(layout, 0, 0.7), model="X"), "X")
    assert (found.verdict, found.p) == ("cannot tell", None)
    assert "3 years, and a test needs 4" in found.text


def test_the_advice_to_test_within_too_few_years_gives_a_test():
    layout = replace(LAYOUTS["Rises with the years"], levels={"Station": "ABCDEF", "Year": range(2010, 2013)})
    table = simulated(layout, 0, 0.7)
    assert "strata" in notice(study("ordinate", table, model="X"), "nested-units").message
    assert finding(study("ordinate", table, model="X", strata="Year"), "X").p


def test_repeated_values_count_once_until_the_samples_are_declared_independent():
    table = table_of(
        null_counts(np.random.default_rng(0), 24),
        Mud=np.repeat([1.5, 2.1, 3.7, 4.2, 6.5, 7.1], 4).astype(str),
    )
    assumed, declared = (
        compahtui.study("ordinate", table, model="Mud", simopt=6, design=each) for each in (None, "none")
    )
    assert "6 distinct values" in assumed["findings"]["Mud"]["text"]
    assert declared["findings"]["Mud"]["p"] == declared["p"] == assumed["p"]


def test_where_only_ties_hide_an_effect_the_finding_asks_and_each_answer_settles_it():
    scores = np.repeat([1, 2, 5], 6)
    values = np.random.default_rng(0).poisson(np.column_stack([10 * scores, 60 // scores, np.full(18, 9)]))
    table = compahtui.make_table(values, factors={"Moisture": scores})
    question = finding(study("ordinate", table, model="Moisture"), "Moisture").question
    answered = (
        compahtui.study("ordinate", table, model="Moisture", simopt=6, **each.changes)
        for each in question.answers
    )
    yes, no = (each["findings"]["Moisture"] for each in answered)
    assert yes["verdict"] == "shown"
    assert no["text"].endswith("a test needs 4.")


def test_a_fit_onto_arbitrary_axes_is_never_related():
    table = table_of(5 * np.eye(12), Mud=np.arange(12.0).astype(str))
    for method in ("pcoa", "nmds", "pca", "ca"):
        found = study("ordinate", table, method=method, fit="Mud")
        assert (finding(found, "Mud").verdict, view(found, "Fits").rows[0][-1]) == ("cannot tell",) * 2
        assert notice(found, "arbitrary-axes")


@pytest.mark.parametrize(("name", "settings"), [("mantel", {}), ("ordinate", {"fit_all": True})])
def test_the_strongest_variable_leads_and_coordinates_are_minor(name, settings):
    found = from_file(name, "estuary.csv", **settings)
    assert found.findings[0].key == "Salinity"
    assert {each.key for each in found.findings if each.minor} == {"Latitude", "Longitude"}


def test_best_leaves_out_numbers_and_places_unless_they_are_named():
    table = with_factors(No=range(1, 41), Station=np.arange(40) // 2, Year=2019 + np.arange(40) % 2)
    assert study("best", table).json["variables"] == ("Depth", "Salinity", "Mud", "Carbon", "Nitrogen")
    assert study("best", table, against=["Latitude", "Year"]).json["variables"] == ("Latitude", "Year")


@pytest.mark.parametrize(
    ("method", "f", "eigenvalues", "taken_out", "observed"),
    [
        (
            "dbrda",
            [23.428420089067, 34.082843308835, 12.307858684707],
            [1.516588782366, 0.499509059847],
            0.164883654222,
            [0.824578421044, 0.686405165160],
        ),
        (
            "cca",
            [9.3301052090167, 10.9578911445905, 7.8590958987202],
            [0.3684922112045, 0.1985233728091],
            0.0925629824533,
            [0.739397012827, -0.149081669208],
        ),
    ],
)
def test_a_condition_agrees_with_vegan(method, f, eigenvalues, taken_out, observed):
    found = study(
        "ordinate",
        options=Options() if method == "cca" else Options(trans=2, simopt=6),
        method=method,
        **PARTIAL,
    )
    json = found.json
    assert [json["f"], *(term["f"] for term in json["terms"].values())] == pytest.approx(f)
    assert json["eigenvalues"] == pytest.approx(eigenvalues)
    assert view(found, "Terms").rows[-3][:3] == ["Condition", 2, pytest.approx(taken_out)]
    assert json["observed_scores"][0] / json["scores"][0] == pytest.approx(observed)


def test_the_partition_agrees_with_varpart():
    expected = [0.5517809370562, 0.0225184669333, -0.0294338849294, 0.4551344809399]
    assert list(study("ordinate", **PARTIAL).json["partition"].values()) == pytest.approx(expected)
    # To adjust a CCA's R², vegan permutes the species' residuals, and we the variables.
    by_cca = study("ordinate", options=Options(), method="cca", **PARTIAL).json["partition"]
    assert list(by_cca.values()) == pytest.approx([0.3099, 0.0269, -0.0234, 0.6866], abs=0.02)


def test_selection_agrees_with_ordir2step_and_only_the_whole_model_has_a_finding():
    found = study("ordinate", model="Depth + Mud + Bank + Salinity + Season", select=True, permutations=199)
    steps = dict(view(found, "Selection").rows)
    assert found.json["selected"] == list(steps) == ["Salinity", "Mud", "Season"]
    assert list(steps.values()) == pytest.approx([0.389661263976063, 0.52234705212678, 0.548785688961653])
    assert [each.key for each in found.findings] == ["model"]


def test_selection_does_not_start_unless_the_whole_model_is_shown():
    noise = dict(zip("PQRSTU", np.random.default_rng(0).normal(size=(6, 40)), strict=True))
    assert study("ordinate", with_factors(**noise), model="P+Q+R+S+T+U", select=True).json["selected"] == []


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"model": "Mud", "condition": "mud"}, "cannot be both"),
        ({"model": "Sand", "condition": "Mud"}, "nothing left to explain"),
        ({"method": "pcoa", "select": True}, "takes no model"),
        ({"map": "Mud"}, "not two variables"),
    ],
)
def test_refusals(settings, words):
    with pytest.raises(CompahError, match=words):
        study("ordinate", with_factors(Sand=100 - numbers("Mud")[:, 0]), **settings)


def test_the_map_keeps_the_kilometres_between_stations():
    places = marks(study("ordinate", method="pcoa", map="auto").views[0], "points")
    true = great_circles(*numbers("Latitude", "Longitude")[[0, -1]].T)[0]
    assert np.hypot(*np.subtract(places["E1"], places["E40"])) == pytest.approx(true, rel=0.001)


def test_the_samples_of_a_station_share_a_point_with_their_mean_richness():
    east = np.arange(40) // 4
    table = with_factors(Station=[f"S{k}" for k in east], Across=["", *east[1:]], Along=east**2)
    (points,) = study("ordinate", table, method="pcoa", map="Across,Along", bubbles="S").views[0].series
    assert points.labels[:2] == ("S0", "S1")
    assert points.sizes[1] == (estuary().values[4:8] > 0).sum() / 4


def test_a_measure_is_fitted_as_an_arrow_but_makes_no_finding():
    found = from_file("ordinate", "estuary.csv", method="pcoa", fit="S")
    richness = (estuary().values > 0).sum(axis=1)
    axes = np.column_stack([np.ones(40), found.json["scores"]])
    r2 = 1 - np.linalg.lstsq(axes, richness, rcond=None)[1][0] / (40 * richness.var())
    assert found.json["fits"]["S"]["r2"] == pytest.approx(r2)
    assert list(marks(found.views[0], "arrows")) == ["S"]
    assert not found.findings


def test_a_category_of_many_levels_has_the_p_of_permanova():
    table = table_of(null_counts(np.random.default_rng(0), 60), Pair=[f"p{k // 2}" for k in range(60)])
    expected = permanova(pdist(np.sqrt(table.values), "braycurtis"), np.arange(60) // 2, permutations=39)
    assert study("ordinate", table, model="Pair").json["p"] == expected.p


def test_progress_moves_within_a_batch_of_a_stepwise_search():
    heard = []
    runtime = Runtime(lambda stage, done: heard.append(done) if "global" in stage else None)
    many = {
        f"V{k}": each.astype(str) for k, each in enumerate(np.random.default_rng(0).normal(size=(13, 10)))
    }
    table = table_of(null_counts(np.random.default_rng(0), 10), **many)
    result_of("best", table, Options(simopt=6), runtime=runtime, permutations=20)
    assert np.diff(heard).max() == pytest.approx(1 / 20)
