from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

import compahtui


@pytest.fixture
def frame(samples):
    return pd.read_csv(samples / "bci.csv", index_col=0)


def test_a_data_frame_gives_scipys_matrix_and_tree(frame):
    result = compahtui.analyse(frame, simopt="bray-curtis")
    distances = pdist(frame.to_numpy(), "braycurtis")
    expected = hierarchy.linkage(distances, "average")
    assert result.labels == tuple(frame.index)
    assert np.allclose(result.matrix, 1 - squareform(distances))
    assert hierarchy.is_valid_linkage(result.linkage)
    assert np.allclose(hierarchy.cophenet(result.linkage), hierarchy.cophenet(expected))
    assert result.cophenetic_r == pytest.approx(hierarchy.cophenet(expected, distances)[0])
    assert np.array_equal(result.cut(4), hierarchy.cut_tree(expected, 4).ravel() + 1)


def test_warnings_are_pythons_and_errors_are_ours(samples):
    table = compahtui.read(samples / "dune.csv")
    with pytest.warns(compahtui.CompahWarning, match="samples-dropped"):
        result = compahtui.analyse(table, compahtui.Options(nessm=20))
    assert result.to_dict()["dropped_samples"] == ["Meadow 1", "Meadow 17"]
    for wrong in (
        lambda: compahtui.analyse(table, index=6),
        lambda: compahtui.read("absent.csv"),
        result.cut,
    ):
        with pytest.raises(compahtui.CompahError):
            wrong()


def test_a_study_takes_its_own_settings_and_the_options(frame):
    shares = frame.div(frame.sum(axis=1), axis=0)
    assert np.allclose(compahtui.study("diversity", frame)["simpson"], 1 - (shares**2).sum(axis=1))
    assert compahtui.study("compare", frame, simopt=6, versus=compahtui.Options(simopt=17))["moved"] == []


def test_an_export_overwrites_only_when_told(frame):
    result = compahtui.analyse(frame)
    result.export("tree.nwk")
    with pytest.raises(compahtui.CompahError, match="exists"):
        result.export("tree.nwk")
    result.export("tree.nwk", overwrite=True)


def test_a_frames_year_and_total_are_not_species():
    frame = pd.DataFrame({"Year": [2019, 2020], "Abra": [1, 2], "Spio": [3, 0], "Total": [4, 2]})
    with pytest.warns(compahtui.CompahWarning, match="set-aside.*Year.*Total"):
        table = compahtui.make_table(frame)
    assert (table.species, table.factors["Year"]) == (("Abra", "Spio"), ("2019", "2020"))
    assert len(compahtui.make_table(frame, species=frame.columns).species) == 4


def test_scipys_distances_go_in_and_come_out_in_their_own_order(frame):
    distances = pdist(frame, "braycurtis")
    square = pd.DataFrame(squareform(distances), frame.index, frame.index)
    for given in (compahtui.make_matrix(distances), compahtui.make_matrix(square.to_numpy()), square):
        assert np.array_equal(compahtui.analyse(given, simopt=17).distances, distances)
    assert np.allclose(compahtui.analyse(frame, simopt=6).distances, distances)
    with pytest.warns(compahtui.CompahWarning, match="matrix-direction.*diagonal"):
        compahtui.analyse(1 - square, simopt=17)
    for wrong in (distances[1:], np.arange(9).reshape(3, 3)):
        with pytest.raises(compahtui.CompahError):
            compahtui.make_matrix(wrong)
    with pytest.raises(compahtui.CompahError, match="make_matrix"):
        compahtui.analyse(compahtui.Matrix(distances, ("A", "B")))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("simopt", ["bray-curtis", "percent-dissimilarity", "cness"])
@pytest.mark.parametrize("kind", ["distance", "similarity"])
def test_a_declared_kind_is_respected_whatever_the_index(frame, kind, simopt):
    distances = pdist(frame, "braycurtis")
    matrix = compahtui.make_matrix(distances if kind == "distance" else 1 - distances, kind=kind)
    assert np.allclose(compahtui.analyse(matrix, simopt=simopt, prncl=0).distances, distances)


def test_scipys_bray_curtis_is_not_inverted_by_its_name(frame):
    distances = pdist(frame, "braycurtis")
    with pytest.warns(compahtui.CompahWarning, match="was read as dissimilarities"):
        result = compahtui.analyse(compahtui.make_matrix(distances), simopt="bray-curtis")
    assert np.array_equal(result.distances, distances)


def test_a_matrix_too_small_to_tell_follows_the_index_with_a_warning():
    with pytest.warns(compahtui.CompahWarning, match="0 on its diagonal, which suggests dissimilarities"):
        result = compahtui.analyse(compahtui.make_matrix([0.9, 0.2, 0.1]), simopt="bray-curtis")
    assert result.fusions[0] == (0, 1, 0.9)


def test_pandas_labels_are_heeded():
    frame = pd.DataFrame({"Abra": [1, 2, 3], "Spio": [3, 0, 1]}, index=["B", "A", "C"])
    zone = pd.Series({"A": "in", "B": "out", "C": "mid"})
    assert compahtui.make_table(frame, factors={"Zone": zone}).factors["Zone"] == ("out", "in", "mid")
    stacked = frame.assign(Zone=zone).set_index("Zone", append=True)
    assert compahtui.make_table(stacked).factors == {"Zone": ("out", "in", "mid")}
    for wrong in ({"factors": {"Zone": zone.iloc[:2]}}, {"species": ["Spio", "Abra"]}):
        with pytest.raises(compahtui.CompahError):
            compahtui.make_table(frame, **wrong)


def test_margins_and_flags_are_not_counts():
    table = pd.crosstab(pd.Series(list("AAB")), pd.Series(["Abra", "Spio", "Abra"]), margins=True)
    with pytest.warns(compahtui.CompahWarning, match="set-aside"):
        made = compahtui.make_table(table.assign(farmed=[True, False, True]))
    assert made.values.tolist() == [[1, 1], [1, 0]]


def test_a_second_run_keeps_the_first_ones_options_or_has_its_own_data(frame):
    assert compahtui.study("compare", frame, simopt=6, versus={"clusm": "single"})["rank_correlation"] == 1
    half = frame.iloc[::-1, :100]
    expected = np.corrcoef(pdist(frame), pdist(frame.iloc[:, :100]))[0, 1]
    assert compahtui.study("mantel", frame, simopt=7, versus_data=half)["r"] == pytest.approx(expected)


def test_an_export_never_replaces_the_input(frame):
    frame.to_csv("mine.csv")
    with pytest.raises(compahtui.CompahError, match="input"):
        compahtui.analyse(compahtui.read("mine.csv")).export("mine.csv", overwrite=True)


def test_margins_under_several_levels_and_missing_labels():
    records = pd.DataFrame(
        {"s": list("AAB"), "r": [1, 2, 1], "taxon": ["Abra", "Spio", "Abra"], "n": [1, 2, 3]}
    )
    table = records.pivot_table("n", ["s", "r"], "taxon", "sum", fill_value=0, margins=True)
    with pytest.warns(compahtui.CompahWarning):
        assert compahtui.make_table(table).values.sum() == 6
    unnamed = pd.DataFrame({"Abra": [1, 2]}, index=pd.array(["A", None], dtype="string"))
    assert compahtui.make_table(unnamed).samples == ("A", "2")


def test_a_dummy_that_rounding_loses_is_warned_of(frame):
    with pytest.warns(compahtui.CompahWarning, match="rounded the dummy species to 0"):
        compahtui.analyse(frame, dummy=0.4)


@pytest.mark.parametrize(("simopt", "cited"), [("sqeuclidean", "(Ward 1963)"), (17, "(after Ward 1963)")])
def test_sums_of_squares_are_wards_only_on_squared_distances(frame, simopt, cited):
    assert cited in compahtui.analyse(frame, simopt=simopt, clusm="issq").methods


def test_each_index_of_diversity_cites_its_own_paper_with_a_doi():
    found = compahtui.diversity([[30, 9, 1, 1], [12, 14, 0, 2]], es=[10])
    assert "Chao1 (Chao 1984) and Chao2 (Chao 1987)" in found.methods
    assert found.references[-1].endswith("Nature 163: 688. https://doi.org/10.1038/163688a0")


@pytest.mark.parametrize(("kind", "asked", "right"), [("distance", 6, 17), ("similarity", 15, 6)])
def test_every_output_of_a_matrix_follows_its_kind(frame, kind, asked, right):
    distances = pdist(frame, "braycurtis")
    values = distances if kind == "distance" else 1 - distances
    outputs = []
    for matrix, simopt in (
        (compahtui.make_matrix(values, kind=kind), asked),
        (compahtui.make_matrix(values), right),
    ):
        run = compahtui.run(matrix, simopt=simopt, cut=3)
        run.export("tree.nwk", overwrite=True)
        groups = compahtui.analyse(matrix, simopt=simopt).cut(level=0.5).tolist()
        outputs.append((Path("tree.nwk").read_text(encoding="utf-8"), run.to_dict(), run.methods, groups))
    assert outputs[0] == outputs[1]
