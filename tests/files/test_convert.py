import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy.io import loadmat

from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table, numbered, unique_labels
from compahtui.core.errors import OutputError
from compahtui.files.convert import EXTENSIONS, write_data
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.formats.spreadsheet.layout import Layout

TABLE = Table(
    np.array([[1, 0, 1 / 3], [0, 4e-20, 5], [7, 1e22, 2]]),
    ("=1+1", "O'Brien (a):b", "Côte 3"),
    ("Mya arenaria", "<b>", "$x^2$ sp."),
    {"Zone": ("Inner", "Inner", "Outer"), "Salinity": ("30", "-1.5", "31")},
    {"Family": ("Myidae", "Spionidae", "Spionidae")},
)
MATRIX = Matrix(np.array([0.1, 2 / 3, 5.0]), TABLE.samples, TABLE.factors)
GRIDS = (".csv", ".tsv", ".xlsx")


def round_trip(data, extension, order="standard"):
    notices = write_data(data, Path("data" + extension), order)
    return open_source(Source(Path("data" + extension))).data, [notice.code for notice in notices]


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_table_opens_again_the_same(extension):
    table, codes = round_trip(TABLE, extension)
    assert np.array_equal(table.values, TABLE.values)
    assert (table.samples, table.species) == (TABLE.samples, TABLE.species)
    kept = (TABLE.factors, TABLE.taxonomy, []) if extension in GRIDS else ({}, {}, ["factors-not-saved"])
    assert (table.factors, table.taxonomy, codes) == kept


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("labels", [MATRIX.labels, numbered(3)])
def test_a_ready_matrix_opens_again_the_same(extension, labels):
    matrix, _ = round_trip(Matrix(MATRIX.lower, labels, MATRIX.factors), extension)
    assert (matrix.lower.tolist(), matrix.labels) == (MATRIX.lower.tolist(), labels)
    assert matrix.factors == (MATRIX.factors if extension in GRIDS else {})


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize(
    "table",
    [
        Table(np.array([[3.0, 2, 1]]), numbered(1), numbered(3)),
        Table(np.array([[3.0], [2], [1]]), numbered(3), numbered(1)),
        Table(np.array([[0.0, 2, 1], [2, 0, 4], [1, 4, 0]]), numbered(3), numbered(3)),
        Table(np.array([[1.0, 2, 3], [4, 5, 9]]), ("Mya arenaria", "Total"), ("Depth", "Year", "Total")),
    ],
    ids=["one-sample", "one-species", "symmetric", "misleading-names"],
)
def test_a_table_that_looks_like_something_else_opens_as_it_is_or_by_the_flags_given(extension, table):
    notices, layout = write_data(table, Path("data" + extension)), Layout()
    if notices:
        assert extension in GRIDS
        words = re.search(r"Open it with (.*), or", notices[0].message)[1].split()
        names = [flag[2:].replace("-", "_") for flag in words[::2]]
        layout = layout.changed(dict(zip(names, words[1::2], strict=True)))
    again = open_source(Source(Path("data" + extension), layout)).data
    assert (again.values.tolist(), again.samples, again.species) == (
        table.values.tolist(),
        table.samples,
        table.species,
    )


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_one_pair_is_still_a_matrix(extension):
    assert round_trip(Matrix(np.array([0.5]), ("A", "B")), extension)[0].lower.tolist() == [0.5]


@settings(max_examples=60)
@given(
    arrays(
        np.float64,
        array_shapes(min_dims=2, max_dims=2, max_side=5),
        elements=st.floats(allow_nan=False, allow_infinity=False),
    ),
    st.lists(st.text(max_size=6) | st.text("éßα│ü1 *(", max_size=3), min_size=10, max_size=10),
    st.sampled_from([(".dat", "standard"), (".dat", "transposed"), (".mat", "standard")]),
)
def test_any_numbers_and_labels_survive_compahs_forms(values, texts, form):
    samples, species = unique_labels(texts[: len(values)]), unique_labels(texts[5 : 5 + values.shape[1]])
    table, _ = round_trip(Table(values, samples, species, title="Été 底"), *form)
    assert np.array_equal(table.values, values)
    assert (table.samples, table.species) == (samples, species)


def test_scipy_reads_the_same_numbers_and_labels():
    write_data(TABLE, Path("t.MAT"))
    stored = loadmat("t.MAT")
    assert np.array_equal(stored["DATA"], TABLE.values.T)
    assert tuple(label.strip() for label in stored["DATA_samples"]) == TABLE.samples


def test_what_compah96_could_not_read_is_said():
    assert round_trip(Table(np.ones((1, 1)), ("底",), ("A",)), ".dat")[1] == ["beyond-compah96"]
    table, codes = round_trip(Table(np.ones((1, 100_000)), ("A",), numbered(100_000)), ".dat", "transposed")
    assert (table.values.shape, table.samples, codes) == ((1, 100_000), ("A",), ["beyond-compah96"])


def test_an_unknown_extension_is_refused():
    with pytest.raises(OutputError, match=r"\.csv, \.tsv"):
        write_data(TABLE, Path("data.doc"))
    assert not Path("data.doc").exists()


@pytest.mark.parametrize("kind", ["distance", "similarity"])
@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_matrix_keeps_its_kind(extension, kind, own_folders):
    write_data(Matrix(MATRIX.lower, MATRIX.labels, kind=kind), path := Path(f"m{extension}"))
    again = open_source(Source(path)).data
    # A MATLAB file has only its variable's name to say so.
    assert (again.likely_kind if extension == ".mat" else again.kind) == kind
