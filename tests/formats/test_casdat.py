import pytest
from hypothesis import given

from compahtui.core.errors import DataError
from compahtui.formats import casdat
from tests.formats.decks import assert_sound_or_refused, codes, damaged

FILES = [
    b"12 4\r\n7 3 1 1\r\n\x1a",
    b"12, 4\n7, 3\n1\n1",
    b"12 4 7 3 2*1 /",
    b"12\n4\n7\n3\n1\n1",
    b"12 4\n7. 3.\n1 1",
    b"12 4   N and k\n7 3 1 1",
    b"12 4 1984 survey\n7 3 1 1",
    b"12 4 3/5/84\n7 3 1 1 counts",
    b"12 4\n7 3 1 1\n\nStation 4, May\n1984",
    b"12 4\n7 3 1 1\n4 May 1984",
    b"12 4\n.700D+01 .300D+01 .100d+01 1E0",
    b"12,4,,\n7,3,,\n1,1,,",
]


@pytest.mark.parametrize("content", FILES)
def test_free_format(content):
    assert casdat.recognises(content)
    parsed = casdat.read(content, "CASDAT.DAT")
    assert (parsed.data.values.tolist(), parsed.notices) == ([[7, 3, 1, 1]], ())


def test_the_sum_is_used_when_n_is_wrong():
    parsed = casdat.read(b"90 3\n50 30 20", "CASDAT.DAT")
    assert codes(parsed) == ["total-mismatch"]
    assert parsed.data.values.sum() == 100


@pytest.mark.parametrize("text", ["13 4\n7 3\n1 1", "13 4 N, k\n7 3 1 1", "13 4 N k\n7 3 1 1\nMay"])
def test_a_mistyped_total_or_count_is_still_casdat(text):
    assert casdat.recognises(text.encode())
    parsed = casdat.read(text.encode(), "CASDAT.DAT")
    assert (parsed.data.values.tolist(), codes(parsed)) == ([[7, 3, 1, 1]], ["total-mismatch"])


def test_a_letter_among_the_counts_is_named():
    content = b"100 4\n50 3O 11 9"
    assert casdat.recognises(content)
    with pytest.raises(DataError, match='Line 2 has "3O", which is not a number'):
        casdat.read(content, "CASDAT.DAT")


def test_values_left_unread_by_a_wrong_k_are_named():
    content = b"100 3\n50 30 11 7 2"
    assert casdat.recognises(content)
    (notice,) = casdat.read(content, "CASDAT.DAT").notices
    assert notice.code == "total-mismatch"
    assert "7 and 2" in notice.message
    assert "k should be 5" in notice.message
    assert codes(casdat.read(b"91 3\n50 30 11 7", "CASDAT.DAT")) == ["unread-data"]


def test_fewer_than_k_values_is_an_error():
    assert casdat.recognises(b"100 5\n50 30 20")
    with pytest.raises(DataError, match="k = 5 species, but ends after 3 counts"):
        casdat.read(b"100 5\n50 30 20", "CASDAT.DAT")


@pytest.mark.parametrize(
    "text",
    [
        "10 5\n1 2\n3 5",
        "10 4\n1 0\n3 5",
        "10 2 sand\n5 5 mud\n7 1 silt",
        "2019 20 Total\n1 2 3\n4 5 9",
        "    3    2 Two grabs" + " " * 50 + "S*\n1 2\n3 4 5 6\nAbra\nSpio\nMya\nA\nB",
        "9 7 1\n2 3 4\n5 6 7",
        "9,4,\n1,2,3\n,,4",
        "9\t4\t\n1\t2\t3\n\t\t4",
        "5\n4 3\n2 1 7",
        "2 1\n1 5 6\n2 7 8",
        "1 2 3\n0\n1 0\n2 3 0",
        "Site,A\n1,2",
        "3 1000000000*1",
    ],
)
def test_grids_and_triangles_of_numbers_are_left_alone(text):
    assert not casdat.recognises(text.encode())


@given(damaged(FILES))
def test_a_damaged_file_gives_a_table_or_our_error(content):
    assert_sound_or_refused(casdat, content)
