from pathlib import Path

import fortranformat
import numpy as np
import pytest
from scipy.io import loadmat
from scipy.spatial.distance import pdist, squareform

from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.outputs import Destinations, planned_files, unused_destinations, write_outputs
from compahtui.core.errors import OptionError, OutputError
from compahtui.core.options import Options
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.formats import amova
from compahtui.formats.compah import reader as compah
from tests.analyses.calling import make_run

COUNTS = np.array([[4.0, 9, 1], [1, 0, 16], [2, 2, 3], [25, 1, 0]])
SURVEY = "Sample,Mya,Néréis,Absent,Gemma\nA,4,9,0,1\nB,1,0,0,16\nC,2,2,0,3\nD,25,1,0,0\n"
LOWER = np.tril_indices(4, -1)


@pytest.fixture(autouse=True)
def survey(own_folders):
    Path("survey.csv").write_text(SURVEY, encoding="utf-8")


def save(destinations=None, written=(), source="survey.csv", **options):
    options, destinations = Options(**{"simopt": 7, **options}), destinations or Destinations()
    before, planned = set(Path().rglob("*.*")), planned_files(Path(source), options, destinations, written)
    paths = write_outputs(
        make_run(open_source(Source(Path(source))), options, Grouping()), destinations, written
    )
    assert set(Path().rglob("*.*")) - before <= set(planned)
    return paths


def reopened(path, sheet=None):
    return compah.read(Path(path).read_bytes(), "saved", sheet).data


@pytest.mark.parametrize("order", ["standard", "transposed"])
def test_each_stage_is_saved_in_a_file_that_fortran_reads(order):
    paths = save(trans=2, stand=8, predd=2, prtrd=2, prstd=2, save_order=order)
    assert [path.name for path in paths] == [
        f"survey-{stage}.dat" for stage in ("edited", "transformed", "standardized")
    ]
    roots = np.sqrt(COUNTS)
    for path, expected in zip(paths, (COUNTS, roots, roots / roots.sum(axis=1, keepdims=True)), strict=True):
        head, statement, *lines = path.read_bytes().decode("cp437").split("\r\n")[:-1]
        assert (head[:10], head[68:]) == ("    3    4", "  SV" if order == "standard" else "  TV")
        assert lines[-7:] == ["Mya", "Néréis", "Gemma", *"ABCD"]
        assert max(map(len, lines)) < 60
        rows = "\n".join(lines[:-7]).replace(" ...\n", " ...\r").split("\n")
        read = [
            fortranformat.FortranRecordReader(statement).read(part)
            for row in rows
            for part in row.split("\r")
        ]
        values = [value for part in read for value in part if value is not None]
        assert values == (expected.T if order == "standard" else expected).ravel().tolist()
        assert np.array_equal(reopened(path).values, expected)


@pytest.mark.parametrize("code", [3, 4])
def test_one_matlab_file_holds_every_stage(code):
    assert save(trans=2, stand=1, predd=code, prtrd=code, prstd=code, prsmm=6) == [
        Path("survey-matrices.mat")
    ]
    stored, scaled = loadmat("survey-matrices.mat"), np.sqrt(COUNTS) / np.sqrt(COUNTS).max(axis=0)
    assert np.array_equal(stored["EDIT"], COUNTS.T)
    assert np.array_equal(stored["TRAN"], np.sqrt(COUNTS).T)
    assert np.array_equal(stored["STND"], scaled.T)
    assert stored["DIST"].ravel() == pytest.approx(squareform(pdist(scaled))[LOWER], rel=1e-12)
    assert [name.strip() for name in stored["EDIT_species"]] == ["Mya", "Néréis", "Gemma"]
    assert list(stored["DIST_labels"]) == list("ABCD")


@pytest.mark.parametrize("code", [4, 5])
def test_the_triangle_is_form_l_with_its_format_in_the_title(code):
    (path,) = save(prsmm=code)
    head, *lines = path.read_text(encoding="cp437").splitlines()
    assert (head[:10], head[68:], lines[3:]) == ("    4    1", "X SL", list("ABCD"))
    reader = fortranformat.FortranRecordReader(head[head.rindex("(") : 66])
    values = [value for line in lines[:3] for value in reader.read(line) if value is not None]
    assert values == pytest.approx(squareform(pdist(COUNTS))[LOWER], rel=1e-14)
    assert reopened(path).lower.tolist() == values


@pytest.mark.parametrize(
    ("simopt", "metric"), [(7, "euclidean"), (13, "euclidean"), (22, "euclidean"), (6, "braycurtis")]
)
def test_amova_gets_squared_distances_and_a_zero_diagonal(simopt, metric):
    (path,) = save(prsmm=7, simopt=simopt)
    numbers, *rows = [
        [float(word) for word in line.split()] for line in path.read_text(encoding="ascii").splitlines()
    ]
    assert numbers == [1, 2, 3, 4]
    squares = squareform(pdist(COUNTS, metric)) ** 2
    assert rows == [pytest.approx(squares[item, : item + 1]) for item in range(4)]
    assert amova.recognises(path.read_bytes())
    assert amova.read(path.read_bytes(), "a").data.lower == pytest.approx(squares[LOWER])


def test_printing_alone_saves_nothing():
    assert save(predd=1, prtrd=1, prstd=1, prsmm=1) == save(prsmm=3) == []


def test_a_series_appends_to_its_report_and_matrices():
    Path("out").mkdir()
    destinations, written = Destinations(out="out/may.txt", matlab_name=("H001",)), []
    for simopt in (7, 24, 13):
        written += save(destinations, written, simopt=simopt, prsmm=5, prstd=4)
    assert set(written) == {Path("out") / name for name in ("may.txt", "may-matrix.dat", "may-matrices.mat")}
    assert planned_files(Path("survey.csv"), Options(prsmm=5, prstd=4), destinations, written) == []
    assert Path("out/may.txt").read_text(encoding="utf-8").count("\nFUSIONS\n") == 3
    assert (
        reopened("out/may-matrix.dat", "2").lower.tolist()
        == squareform(pdist(COUNTS, "cityblock"))[LOWER].tolist()
    )
    assert [name for name in loadmat("out/may-matrices.mat") if "_" not in name] == ["H001", "STND", "STND2"]


def test_a_run_that_stands_alone_replaces():
    save(prsmm=5)
    save(prsmm=5, simopt=24)
    assert not compah.read(Path("survey-matrix.dat").read_bytes(), "m").notices


def test_amova_gets_a_new_file_for_each_run():
    written = []
    for _ in range(3):
        written += save(written=written, prsmm=7)
    assert [path.name for path in written] == ["survey-amova.txt", "survey-amova-2.txt", "survey-amova-3.txt"]


def test_an_appended_file_keeps_one_encoding():
    destinations = Destinations(edited_file="both.dat")
    written = save(destinations, predd=2)
    Path("other.csv").write_text(SURVEY.replace("Mya", "底生"), encoding="utf-8")
    for source in ("other.csv", "survey.csv"):
        save(destinations, written, source, predd=2)
    assert [reopened("both.dat", sheet).species[:2] for sheet in "123"] == [
        ("Mya", "Néréis"),
        ("底生", "Néréis"),
        ("Mya", "Néréis"),
    ]


@pytest.mark.parametrize(("first", "second"), [(5, 6), (6, 5), (7, 5)])
def test_forms_are_never_mixed_in_one_file(first, second):
    destinations = Destinations(matrix_file="matrix.out")
    written = save(destinations, prsmm=first)
    before = written[0].read_bytes()
    with pytest.raises(OutputError, match="Cannot add to"):
        save(destinations, written, prsmm=second)
    assert written[0].read_bytes() == before


def test_a_ready_matrix_has_no_table_to_save(samples):
    assert save(source=samples / "LT.DAT", predd=2, prstd=4, prsmm=5) == [Path("LT-matrix.dat")]


@pytest.mark.parametrize(("source", "name"), [("a/b.csv.gz", "b-matrix.dat"), ("-", "data-matrix.dat")])
def test_without_a_report_files_take_the_datas_name_in_this_folder(source, name):
    assert planned_files(Path(source), Options(prsmm=5), Destinations()) == [Path(name)]


def test_a_name_that_nothing_uses_is_pointed_out():
    destinations = Destinations(matrix_file="m.dat", matlab_file="m.mat")
    assert ["--matrix-file" in each.message for each in unused_destinations([Options()], destinations)] == [
        True,
        False,
    ]
    assert unused_destinations([Options(prsmm=5), Options(prstd=4)], destinations) == ()


@pytest.mark.parametrize(
    "values", [{"matlab_name": "1st"}, {"matlab_name": "A_labels"}, {"out": ""}, {"out": "."}]
)
def test_impossible_names_are_refused(values):
    with pytest.raises(OptionError):
        Destinations(**values)
