import pytest

from compahtui.core.data.table import Table
from compahtui.core.errors import DataError
from tests.formats.spreadsheet.sheets import CLEAN, read

SQUARE = ",A,B,C,D\nA,0,1,2,4\nB,1,0,3,5\nC,2,3,0,6\nD,4,5,6,0\n"


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (SQUARE, "ABCD"),
        ("Bray-Curtis\n" + SQUARE.replace(",0", ","), "ABCD"),
        (",A,B,C,D\nA,100\nB,1,100\nC,2,3,100\nD,4,5,6,100", "ABCD"),
        (",A,B,C,D\nA,,,,\nB,1,,,\nC,2,3,,\nD,4,5,6,", "ABCD"),
        (",A,B,C,D\nA,0,0,0,0\nB,1,0,0,0\nC,2,3,0,0\nD,4,5,6,0", "ABCD"),
        (",A,B,C,D\nA,-,1,2,4\nB,,-,3,5\nC,,,-,6\nD,,,,-", "ABCD"),
        (",A,B,C\nB,1\nC,2,3\nD,4,5,6", "ABCD"),
        ("A B C D\nA 0 1 2 4\nB 1 0 3 5\nC 2 3 0 6\nD 4 5 6 0", "ABCD"),
        ("4\nA\nB 1\nC 2 3\nD 4 5 6", "ABCD"),
        (",X1,X2,X3,X4\n1,0,1,2,4\n2,1,0,3,5\n3,2,3,0,6\n4,4,5,6,0", "1234"),
        ("0,1,2,4\n1,0,3,5\n2,3,0,6\n4,5,6,0", "1234"),
        ("0\n1,0\n2,3,0\n4,5,6,0", "1234"),
        ("1\n2,3\n4,5,6", "1234"),
    ],
)
def test_squares_and_triangles(text, labels):
    matrix = read(text).data
    assert (matrix.lower.tolist(), matrix.labels) == ([1, 2, 3, 4, 5, 6], tuple(labels))


def test_numbered_samples_by_numbered_species_are_a_table():
    assert isinstance(read(",1,2,3\n1,4,0,9\n2,3,12,5\n3,1,6,0").data, Table)
    assert isinstance(read(SQUARE, shape="table").data, Table)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQUARE.replace("D,4", "D,7"), r"row 5 \(D\), column B \(A\): 7 differs from 4"),
        (SQUARE.replace("D,4", "D,"), "needs a value for every pair"),
        (SQUARE.replace("D,4", "D,NA"), '"NA" is not a number'),
    ],
)
def test_a_faulty_cell_is_named(text, message):
    with pytest.raises(DataError, match=message):
        read(text)


def test_a_table_is_not_a_matrix():
    with pytest.raises(DataError, match="not a distance or similarity matrix"):
        read(CLEAN, shape="matrix")
