"""Fitted variables, dbRDA, CCA, BEST, kilometres and the variables themselves, as a user meets them."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.analyses import load_spec
from compahtui.analyses.execute import execute
from compahtui.analyses.request import Request
from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.files.source import Selection, Source
from compahtui.render.text.lines import view_lines
from tests.analyses.calling import result_of
from tests.core.environment.estuary import estuary, numbers
from tests.core.stats.surveys import dune, null_counts, table_of

ROOT = Options(trans=2, simopt=6)
SAMPLES = Path(__file__).parents[2] / "sample_data"


def study(name, data=None, options=ROOT, **settings):
    quick = load_spec(name).settings.own({"permutations": 39, "starts": 2})
    return result_of(name, data or estuary(), options, **quick | settings)


def with_factors(**factors):
    return replace(
        estuary(), factors={**estuary().factors, **{k: tuple(map(str, v)) for k, v in factors.items()}}
    )


def notice(found, code):
    return next((each for each in found.notices if each.code == code), None)


def view(found, title):
    return next(each for each in found.views if each.title == title)


def marks(chart, kind):
    return {
        label: (x, y)
        for each in chart.series
        if each.kind == kind
        for label, x, y in zip(each.labels, each.x, each.y, strict=True)
    }


def from_file(name, file, **settings):
    spec = load_spec(name)
    return execute(
        Request(
            name,
            Source(SAMPLES / file),
            ROOT,
            spec.settings(**spec.settings.own({"permutations": 39}), **settings),
        )
    )


def following(found, code):
    """The same analysis after a warning's fix."""
    request, changes = found.request, notice(found, code).fix.changes
    source = replace(request.source, selection=request.source.selection.extended(Selection.own(changes)))
    return execute(
        replace(request, source=source, settings=request.settings.changed(request.settings.own(changes)))
    )


def test_fits_are_in_the_json_and_on_the_plot():
    found = study("ordinate", method="pcoa", fit=["salinity", "Season", "capitella capitata"])
    fits = found.to_dict()["fits"]
    assert list(fits) == ["Salinity", "Season", "Capitella capitata"]
    assert fits["Salinity"]["r2"] == pytest.approx(0.97893397345564)
    centroid = [-0.0034977254358, 0.0174329492638]
    assert fits["Season"]["centroids"]["Autumn"] == pytest.approx(centroid)
    assert marks(found.views[0], "landmarks")["Autumn"] == pytest.approx(centroid)
    x, y = marks(found.views[0], "arrows")["Salinity"]
    assert y / x == pytest.approx(-0.334277102226 / 0.942474837292)
    assert "Salinity was taken as a number, and Season as a category." in found.methods.text


@pytest.mark.parametrize("method", ["pcah", "nmds", "pca", "ca", "dbrda", "cca"])
def test_everything_can_be_fitted_onto_every_ordination(method):
    found = study("ordinate", method=method, fit_all=True, fit_species=True, arrows=3)
    assert len(found.json["fits"]) == 9
    assert len(found.json["species_fits"]) == 48
    drawn = marks(found.views[0], "arrows")
    assert "Salinity" in drawn
    assert "Depth" not in drawn
    assert len(drawn.keys() & {*estuary().species}) == 3
    assert bool(notice(found, "circular-test")) == (method in ("dbrda", "cca"))


def test_a_gap_costs_only_its_own_fit_but_the_whole_model_its_sample():
    gappy = with_factors(Mud=["NA", *estuary().factors["Mud"][1:]])
    fitted, whole = (
        study("ordinate", data, method="pcoa", fit=["Mud", "Salinity"]) for data in (gappy, estuary())
    )
    assert fitted.json["fits"]["Salinity"]["r2"] == whole.json["fits"]["Salinity"]["r2"]
    assert "E1" in notice(fitted, "blank-factor").message
    assert len(fitted.json["labels"]) == 40
    rest = estuary().keep_samples(np.arange(1, 40))
    for name, settings, key in (
        ("ordinate", {"method": "cca", "model": "Mud + Salinity"}, "f"),
        ("ordinate", {"model": "Mud + Salinity"}, "f"),
        ("best", {}, "p"),
    ):
        assert study(name, gappy, **settings).json[key] == pytest.approx(
            study(name, rest, **settings).json[key]
        )


def test_the_table_methods_ignore_the_index_and_keep_small_samples():
    table = table_of(np.vstack([[1] + [0] * 11, [0] * 12, null_counts(np.random.default_rng(0), 6)]))
    by_pca, by_ca = (study("ordinate", table, Options(nessm=20), method=method) for method in ("pca", "ca"))
    assert len(by_pca.json["labels"]) == 8
    assert by_ca.json["labels"] == ("1", "3", "4", "5", "6", "7", "8")
    assert "CNESS" not in by_pca.methods.text + by_ca.methods.text
    assert notice(by_ca, "samples-dropped")
    with pytest.raises(CompahError, match="use PCA"):
        study("ordinate", table, Options(stand=13), method="ca")


def test_standardizing_first_leaves_pcah_as_it_is():
    scores = (
        study("ordinate", None, Options(trans=2, stand_first=first), method="pcah").json["scores"]
        for first in (0, 1)
    )
    np.testing.assert_array_equal(*scores)


def test_a_triplot_has_samples_variables_levels_and_species():
    found = study(
        "ordinate", options=Options(), method="cca", model="Salinity + Mud + Carbon + Season", arrows=48
    )
    triplot = view(found, "Triplot")
    assert list(marks(triplot, "arrows")) == ["Salinity", "Mud", "Carbon"]
    assert len(marks(triplot, "points")) == 40
    places = marks(triplot, "landmarks")
    assert places["Autumn"] == pytest.approx([-0.0480417176615, 0.0571639083705])
    assert places["Capitella capitata"] == pytest.approx([1.7873913386, -1.76014319316])


def test_one_variable_is_drawn_against_the_first_residual_axis():
    found = study("ordinate", model="Salinity")
    assert (found.json["method"], found.json["scores"].shape) == ("dbrda", (40, 1))
    assert found.views[0].y_label == "Residual 1 (20.8%)"
    assert not notice(found, "fewer-axes")


def test_with_strata_the_table_shows_the_f_that_was_tested():
    found = study("ordinate", model="Salinity + Mud", strata="season")
    assert (
        view(found, "Terms").rows[0][4]
        == found.json["terms"]["Salinity"]["blocked"]["f"]
        == pytest.approx(34.5927060772)
    )
    assert "39 permutations within Season" in found.methods.text


@pytest.mark.parametrize(
    ("name", "settings", "code"),
    [
        ("ordinate", {"model": "Salinity + Mud + Carbon"}, "collinear-variables"),
        ("ordinate", {"model": "Nitrogen"}, "skewed-variable"),
        ("best", {}, "collinear-variables"),
        ("best", {}, "skewed-variable"),
        ("variables", {}, "skewed-variable"),
        ("mantel", {"against": ["Latitude", "Longitude"]}, "degrees-as-numbers"),
    ],
)
def test_following_a_fix_ends_its_warning(name, settings, code):
    assert not notice(following(from_file(name, "estuary.csv", **settings), code), code)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("ordinate", {"method": "pcoa", "fit": "Depth (m)"}),
        ("ordinate", {"model": "Depth (m)"}),
        ("ordinate", {"method": "cca", "model": "`Depth (m)`"}),
        ("best", {"against": "Depth (m)"}),
        ("mantel", {"against": "Depth (m)"}),
    ],
)
def test_grabs_of_one_station_are_no_replicates_of_its_depth(name, settings):
    def p_of(found):
        return found.json["fits"]["Depth (m)"]["p"] if "fit" in settings else found.json["p"]

    pooled = following(from_file(name, "harbour.csv", **settings), "nested-units")
    assert not notice(pooled, "nested-units")
    assert p_of(pooled) > 0
    blocked = from_file(name, "harbour.csv", strata="Station", **settings)
    assert np.isnan(p_of(blocked))
    assert p_of(following(blocked, "constant-within-strata")) == p_of(pooled)


def test_too_many_variables_and_a_model_without_a_constrained_method():
    few = estuary().keep_samples(np.arange(0, 40, 4))
    assert "78% by chance" in notice(study("ordinate", few, method="dbrda"), "too-many-variables").message
    with pytest.raises(CompahError, match="takes no model") as refusal:
        study("ordinate", method="ca", model="Mud")
    assert refusal.value.fix.changes == {"method": "cca"}


def test_a_detection_limit_does_not_hide_a_variable():
    limited = with_factors(Nitrogen=["<5" if value < 5 else value for value in numbers("Nitrogen")[:, 0]])
    for name, settings in (
        ("best", {}),
        ("variables", {}),
        ("mantel", {}),
        ("ordinate", {"method": "cca"}),
        ("ordinate", {"fit_all": True}),
    ):
        assert (
            'Nitrogen is "<5" for E' in notice(study(name, limited, **settings), "text-among-numbers").message
        )
    assert not notice(study("best", limited, against="Mud"), "text-among-numbers")


def test_best_names_its_subsets_and_leaves_out_a_constant():
    found = study("best", with_factors(Gear=[1] * 40), against=["mud", "Gear", "Depth", "Salinity"])
    assert found.json["best"] == {
        "variables": ("Mud", "Salinity"),
        "rho": pytest.approx(0.774351208, abs=1e-6),
    }
    assert len(found.json["by_size"]) == 3
    assert "Gear" in notice(found, "constant-variable").message


def test_kilometres_agree_with_vegan_and_the_decay_is_in_the_index_s_units():
    found = study("mantel", geographic="auto")
    assert found.json["r"] == pytest.approx(0.736191470217)
    pairs, means = view(found, "Distance decay").series
    assert np.sort(pairs.y) == pytest.approx(np.sort(analyse(estuary(), ROOT).matrix.lower))
    assert means.y[0] > means.y[-1]
    assert 25 < pairs.x.max() < 32
    commas = with_factors(
        **{"Y, deg": estuary().factors["Latitude"], "X, deg": estuary().factors["Longitude"]}
    )
    assert study("mantel", commas, geographic="Y, deg,X, deg").json["r"] == found.json["r"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Longitude,Latitude", "latitude comes first"),
        ("Mud,Depth", "Mud is 95 for E"),
        ("Latitude", "not two factors"),
    ],
)
def test_what_is_no_pair_of_coordinates_is_refused(text, words):
    with pytest.raises(CompahError, match=words.replace("95", r"9\d")):
        study("mantel", geographic=text)


def test_a_second_run_s_similarities_are_taken_as_they_are_and_tested_below_zero():
    places = analyse(
        replace(table_of(numbers("Latitude", "Longitude")), samples=estuary().samples), Options(simopt=20)
    )
    as_is, converted = (
        result_of("mantel", estuary(), ROOT, places, permutations=199, versus_as_is=each) for each in (1, 0)
    )
    assert as_is.json["r"] == pytest.approx(-0.0758059608648)
    assert as_is.json["p"] <= 0.05
    assert converted.json["r"] > 0.7
    assert "back to Euclidean" not in as_is.methods.text


def test_the_variables_are_described_as_r_describes_them():
    json = study("variables", with_factors(Depth=["", *estuary().factors["Depth"][1:]])).to_dict()
    described = json["variables"]
    assert described["Nitrogen"]["skewness"] == pytest.approx(4.44202199247)
    assert described["Depth"]["missing"] == 1
    assert described["Season"]["levels"] == {"Spring": 20, "Autumn": 20}
    assert json["correlations"][0] == {
        "variables": ["Mud", "Carbon"],
        "r": pytest.approx(0.975779116958),
        "samples": 40,
    }


def disjoint(groups, size):
    random = np.random.default_rng(0)
    return np.kron(np.eye(groups), np.ones((size, 12))) * null_counts(random, groups * size, 12 * groups)


@pytest.mark.parametrize(
    "values",
    [
        disjoint(2, 10),
        np.eye(12),
        np.vstack([np.pad(dune().values, [(0, 0), (0, 1)]), [0] * 30 + [5]]),
        dune().values[:8],
    ],
    ids=["two faunas", "nothing shared", "an outlier", "few samples"],
)
def test_a_degenerate_nmds_is_never_praised(values):
    found = study("ordinate", table_of(values), method="nmds")
    assert found.json["stress"] < 0.1
    assert not {"excellent", "good", "usable"} & set(found.views[0].caption.split())
    assert (notice(found, "stress-near-zero") or notice(found, "degenerate-nmds")).fix.changes == {
        "method": "pcoa"
    }


def test_a_sound_nmds_keeps_its_reading():
    found = from_file("ordinate", "harbour.csv", method="nmds", starts=2)
    assert "a good picture" in found.views[0].notes[0]
    assert not notice(found, "degenerate-nmds")


@given(st.integers(0, 10**6))
def test_small_gappy_tables_give_a_result_or_a_clear_error(seed):
    random = np.random.default_rng(seed)
    samples = random.integers(3, 9)

    def some(values):
        return np.where(random.random(samples) < random.choice([0, 0.3]), "NA", values.astype(str))

    table = table_of(
        random.poisson(2, (samples, 4)),
        Lat=some(random.integers(0, 3, samples)),
        Lon=some(random.random(samples)),
        Zone=some(random.choice(["a", "b"], samples)),
    )
    strata = {"strata": "Zone" if random.random() < 0.3 else None}
    for name, settings in (
        (
            "ordinate",
            {
                "method": str(random.choice(["dbrda", "cca"])),
                "model": str(random.choice(["Lat", "Lon * Zone"])),
            },
        ),
        ("ordinate", {"method": str(random.choice(["pca", "ca"])), "fit_all": True, "fit_species": True}),
        ("best", {}),
        ("mantel", {"geographic": "auto"}),
    ):
        try:
            found = pickle.loads(pickle.dumps(study(name, table, **settings, **strata)))
        except CompahError as error:
            assert str(error).endswith(".")
            continue
        assert not any(" nan" in line for each in found.views[:2] for line in view_lines(each, 80))
