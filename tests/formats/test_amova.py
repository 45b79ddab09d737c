import pytest
from hypothesis import given

from compahtui.core.errors import DataError
from compahtui.formats import amova
from tests.formats.decks import assert_sound_or_refused, damaged

FILE = b"1 2 3\r\n0\r\n4 0\r\n9 2.5 0\r\n"


def test_the_diagonal_is_left_out():
    assert amova.recognises(FILE)
    assert amova.read(FILE, "a.txt").data.lower.tolist() == [4, 9, 2.5]


@pytest.mark.parametrize("text", [b"1 2 3\n0 1 2\n4 0 1", b"1\n0\n4 0", b"0\n4 0\n9 2 0"])
def test_other_grids_are_left_alone(text):
    assert not amova.recognises(text)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(FILE[:-8], "short of"), (FILE + b"1 2 3 0", "line 5"), (FILE.replace(b".5 0", b".5 7"), "diagonal")],
)
def test_rows_that_do_not_fit_are_refused(content, cause):
    with pytest.raises(DataError, match=cause):
        amova.read(content, "a.txt")


@given(damaged([FILE]))
def test_a_damaged_file_gives_a_matrix_or_our_error(content):
    assert_sound_or_refused(amova, content)
