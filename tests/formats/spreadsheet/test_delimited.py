import csv
import io
import unicodedata

import pytest

from compahtui.core.errors import DataError, OptionError
from compahtui.formats.spreadsheet.layout import Layout
from tests.formats.spreadsheet.sheets import CLEAN, assert_is_the_survey, clean_rows, codes, read

ACCENTED = CLEAN.replace("B1", "Île 1")


@pytest.mark.parametrize("separator", ",;\t| ")
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_separators_line_ends_and_quotes(separator, ending, quoting):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(clean_rows())
    assert_is_the_survey(read(stream.getvalue().encode()))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    reading = read(ACCENTED.encode(encoding))
    assert_is_the_survey(reading, ("A1", "A2", "Île 1"))
    assert codes(reading) == []


def test_an_encoding_that_cannot_be_told_is_doubted():
    content = CLEAN.replace("B1", "Залив").encode("cp1251")
    assert codes(read(content)) == ["encoding-assumed"]
    assert read(content, encoding="windows-1251").data.samples[2] == "Залив"
    with pytest.raises(DataError, match="not valid utf-8"):
        read(content, encoding="utf8")
    with pytest.raises(OptionError, match="`encoding`"):
        Layout(encoding="zlib")


@pytest.mark.parametrize(
    ("written", "label"),
    [
        (unicodedata.normalize("NFD", "Île"), "Île"),
        ("St\xa01", "St 1"),
        ("\x1b[31mred\x1b[0m", "red"),
        ('"two\nlines"', "two lines"),
        ("B1\0", "B1"),
        ("'=1+1", "=1+1"),
        ("''-x", "'-x"),
        ("'t Veld", "'t Veld"),
        ('5" core', '5" core'),
    ],
)
def test_labels_are_cleaned(written, label):
    assert_is_the_survey(read(CLEAN.replace("B1", written).encode()), ("A1", "A2", label))


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", " ; "),
        CLEAN + ",,,\n" * 3 + "\x1a",
        CLEAN.replace(",", "    "),
        '"Abra alba" "Nucula nitidosa" "Spio filicornis"\n"A1" 4 0 9\n"A2" 3 12 5\n"B1" 1 6 0\n',
        CLEAN.removeprefix("Sample,"),
        CLEAN.replace("9\n", "9,\n").replace("5\n", "5,\n").replace("0\n", "0,\n"),
        "Species A1 A2 B1\nAbra alba 4 3 1\nNucula nitidosa 0 12 6\nSpio filicornis 9 5 0",
    ],
)
def test_habits_of_other_programs(text):
    assert_is_the_survey(read(text.encode()))


def test_decimal_commas_between_semicolons_or_spaces():
    for separator in "; ":
        table = read("Sample;Depth;a;b\nA;7,5;1,5;2,25\nB;8;0,5;3,0".replace(";", separator)).data
        assert (table.values.tolist(), table.factors) == ([[1.5, 2.25], [0.5, 3]], {"Depth": ("7.5", "8")})


def test_a_short_row_is_pointed_out():
    reading = read(CLEAN.removesuffix(",0\n"))
    assert_is_the_survey(reading)
    assert (codes(reading), reading.in_doubt) == (["short-rows"], True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("3,12", "3,1,200").encode(), r"row 3 \(A2\) has 5 cells where the others have 4"),
        (CLEAN.replace("A2", '"A2').encode(), "line 3: a cell opens with a quote"),
        (CLEAN.replace("6,0\n", '6,"1').encode(), "line 4: a cell opens with a quote"),
        (b"%PDF-1.7", "is a PDF"),
        (b"<html><table>", "web page"),
        (bytes(range(32)) * 9, "neither text nor a workbook"),
        (b"a," * 20_000 + b"\n1" * 20_000, "too large"),
    ],
    ids=range(7),
)
def test_refusals(content, message):
    with pytest.raises(DataError, match=message):
        read(content)
