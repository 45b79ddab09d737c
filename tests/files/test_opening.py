import gzip
import hashlib
import io
import json
import pickle
import zipfile
from pathlib import Path

import pytest

from compahtui.core.errors import CompahError, DataError
from compahtui.files.opening import open_source, select
from compahtui.files.source import Selection, Source
from compahtui.formats import limits
from compahtui.formats.spreadsheet.layout import Layout
from tests.formats.spreadsheet.sheets import CLEAN, COUNTS, clean_rows, xlsx

BEDS = "Sample,Bed\nb1,sand\nA2,mud\nA1,mud\n"


def saved(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Path(name)


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


def with_factors(text, **selection):
    selection = Selection(factors_file=str(saved("beds.csv", text)), **selection)
    return open_source(Source(saved("survey.csv", CLEAN), selection=selection))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        gzip.compress(CLEAN.encode()),
        zipped({"a.csv": CLEAN}),
        zipped({"meta.xml": "", "occurrence.txt": CLEAN}),
        xlsx({"A": clean_rows()}),
    ],
    ids=["text", "gzip", "zip", "archive", "xlsx"],
)
def test_a_file_is_known_by_its_content(content):
    opened = open_source(Source(saved("survey.dat", content)))
    assert opened.data.values.tolist() == COUNTS
    assert opened.checksum == hashlib.sha256(content).hexdigest()


def test_a_fixed_format_says_that_a_layout_had_no_effect():
    opened = open_source(Source(saved("casdat.csv", "10 3\n5 3 2\n"), Layout(factor="2")))
    assert opened.data.values.tolist() == [[5, 3, 2]]
    assert "--factor had no effect" in opened.notices[0].message


def test_standard_input(monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN.encode())), encoding="utf-8")
    )
    assert open_source(Source(Path("-"))).data.values.tolist() == COUNTS
    assert Source(Path("-")).inputs() == []


@pytest.mark.parametrize(
    ("name", "message"),
    [("Survey.cvs", "no such file. Did you mean survey.csv"), (".", "is a folder"), ("empty", "is empty")],
)
def test_files_that_cannot_be_read(name, message):
    saved("survey.csv", CLEAN)
    saved("empty", " \n")
    with pytest.raises(DataError, match=message):
        open_source(Source(Path(name)))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: zipped({"a": content})])
def test_the_limit_holds_for_what_a_file_expands_to(monkeypatch, pack):
    monkeypatch.setattr(limits, "MOST_BYTES", 10_000)
    with pytest.raises(DataError, match="too large"):
        open_source(Source(saved("big", pack(b"0," * 10_000))))


@pytest.mark.parametrize(
    "text",
    [
        BEDS,
        "Sediments\n\nBed;Station\nsand;B1\nmud;A2\nmud;A1\n",
        "Sample,A1,A2,B1\nBed,mud,mud,sand",
        "Site,Rep,Bed\nA,1,mud\nA,2,mud\nB,1,sand",
    ],
)
def test_factors_are_matched_by_label(text):
    opened = with_factors(text)
    assert (opened.data.factors["Bed"], opened.notices) == (("mud", "mud", "sand"), ())


def test_labels_that_do_not_match_are_named():
    opened = with_factors(BEDS.replace("A2", "A3"))
    assert opened.data.factors == {"Bed": ("mud", "", "sand")}
    assert ["A2" in opened.notices[0].message, "A3" in opened.notices[1].message] == [True, True]
    with pytest.raises(DataError, match="A2 has no Bed"):
        with_factors(BEDS.replace("A2", "A3"), pool_by="Bed")
    with pytest.raises(DataError, match="names none of the samples"):
        with_factors("Sample,Bed\nX,mud\n")
    with pytest.raises(DataError, match="A1 more than once"):
        with_factors(BEDS + "A1,rock\n")


def test_factors_from_another_sheet_of_the_same_workbook():
    path = saved(
        "book.xlsx", xlsx({"Counts": clean_rows(), "Beds": [line.split(",") for line in BEDS.split()]})
    )
    opened = open_source(Source(path, selection=Selection(factors_sheet="beds")))
    assert opened.data.factors == {"Bed": ("mud", "mud", "sand")}


def test_the_checksum_covers_the_factors_file():
    opened = with_factors(BEDS)
    assert with_factors(BEDS).checksum == opened.checksum
    assert with_factors(BEDS.replace("sand", "rock")).checksum != opened.checksum


def test_selecting_again_needs_no_data_file():
    opened = pickle.loads(pickle.dumps(with_factors(BEDS, where="Bed=mud", leave_out="Abra alba")))
    assert opened.data.values.tolist() == [[0, 9], [12, 5]]
    assert (opened.unselected.values.tolist(), list(opened.unselected.factors)) == (COUNTS, ["Bed"])
    Path("survey.csv").unlink()
    pooled = select(opened, Selection(factors_file="beds.csv", pool_by="Bed"))
    assert pooled.data.values.tolist() == [[7, 12, 14], [1, 6, 0]]
    assert select(pooled, Selection()).data.factors == {}


def test_a_ready_matrix_can_be_selected_from_but_not_pooled():
    path = saved("matrix.csv", ",A1,A2,B1\nA1,0,1,2\nA2,1,0,3\nB1,2,3,0")
    opened = open_source(Source(path, selection=Selection(where="Sample!=A2")))
    assert (opened.data.labels, opened.data.lower.tolist()) == (("A1", "B1"), [2])
    with pytest.raises(DataError, match="`pool_by` needs abundances"):
        select(opened, Selection(pool_by="Bed"))


def test_a_source_as_flags_and_as_json():
    source = Source(
        Path("a.csv").absolute(), Layout(factor=("2-3",), treat=("-9=0",)), Selection(where="Bed=mud")
    )
    assert source.flags() == ["--factor", "2-3", "--treat=-9=0", "--where", "Bed=mud"]
    assert Source.from_json(json.loads(json.dumps(source.to_json()))) == source
    for damaged in ([], {"path": 1}, {"path": "a", "layout": {"shape": "round"}, "selection": {}}):
        with pytest.raises(CompahError):
            Source.from_json(damaged)


def test_a_sheet_of_stations_describes_their_grabs():
    Path("grabs.csv").write_text("Sample,Station,Abra alba\ng1,A,1\ng2,A,2\ng3,B,3\n", encoding="utf-8")
    Path("stations.csv").write_text("Station,Bed\nB,sand\nA,mud\n", encoding="utf-8")
    opened = open_source(Source(Path("grabs.csv"), selection=Selection(factors_file="stations.csv")))
    assert opened.data.factors["Bed"] == ("mud", "mud", "sand")
    assert not opened.notices


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"    2    2{'Harbour':58}XX\n     1.00     2.00     3.00     4.00\n", "71"),
        (f"    2    2{'Harbour':58} XS*\n1 2 3 4\n\nAbra\nSpio\n", "line 3: this blank line"),
        (" 1  NDROP  Drop  0.000\n 2  Trans  None  0.000\n", "holds options"),
    ],
)
def test_slips_in_compahs_files_are_named(content, message):
    Path("slip.dat").write_text(content, encoding="utf-8")
    with pytest.raises(DataError, match=message):
        open_source(Source(Path("slip.dat")))


def test_card_numbers_after_the_header_are_ignored():
    Path("cards.dat").write_text(f"    2    2{'Harbour':58}XXS*00000010\n1 2 3 4\n", encoding="utf-8")
    assert open_source(Source(Path("cards.dat"))).data.values.tolist() == [[1, 3], [2, 4]]
