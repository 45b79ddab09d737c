import numpy as np
import pytest
from hypothesis import given, settings

from compahtui.core.errors import DataError
from compahtui.formats.compah import reader as compah
from tests.formats.decks import assert_sound_or_refused, codes, damaged, deck, header

# Two samples of three species, in every form.
VALUES = [[1, 0, 2.5], [0, 4, 5]]
LABELS = ("Espèce 1", "Espèce 2", "Espèce 3", "North", "South")
FORMS = {
    "default": deck(
        header(3, 2, "T "), "     1.00     0.00     2.50", "              4.00     5.00", *LABELS
    ),
    "variable": deck(header(3, 2, "SV"), "(2F4.1)", " 1.0", "     4.0", " 2.5 5.0", *LABELS),
    "star": deck(header(3, 2, "T*"), "1,0,2.5,0", "4 5", *LABELS),
    "star-line": deck(header(3, 2, "SV"), "     *", "1 2*0 4 2.5 5", *LABELS),
    "star-in-words": deck(header(3, 2, "SV"), "Free format (*), by hand", "1 2*0 4 2.5 5", *LABELS),
    "star-in-column-60": deck(header(3, 2, "SV"), f"{'list':59}*", "1 2*0 4 2.5 5", *LABELS),
    "star-in-a-remark": deck(header(3, 2, "TV"), "(3F3.0) * per grab", " 1. 0.2.5", " 0. 4. 5.", *LABELS),
    "star-then-count": deck(
        header(3, 2, "SC"), f"{'use * 1994':64}2", "1 1 1. /", "2 2 4 /", "3 1 2.5 2 5", "0 /", *LABELS
    ),
    "star-as-v": deck(header(3, 2, "T*"), "(3F3.0)", " 1. 0.2.5", " 0. 4. 5.", *LABELS),
    "condensed": deck(
        header(3, 2, "TC"),
        f"{'(I2,2(I2,F4.0))':64}2",
        " 2 2  4.",
        " 1 1  1. 3 2.5",
        " 2 3  5.",
        "  ",
        *LABELS,
    ),
    "condensed-no-count": deck(
        header(3, 2, "TC"), "(I2,2(I2,F4.0))", " 2 2  4. 3  5.", " 1 1  1. 3 2.5", "", *LABELS
    ),
    "condensed-listed": deck(
        header(3, 2, "SC"), f"{'*':60}2", "1 1 1. /", "", "2 2 4 /", "3 1 2.5 2 5", "0 0 0. /", *LABELS
    ),
    "slipped": deck("3 2 Typed by eye T*", "1 0 2.5 0 4 5", *LABELS),
    "slipped-a-column": deck(" " + header(3, 2, "T*", "1994"), "1 0 2.5 0 4 5", *LABELS).replace(
        b"21994", b"2 Y94"
    ),
    "coloured": deck("\x1b[32m" + header(3, 2, "T*") + "\x1b[0m", "1 0 2.5 0 4 5", *LABELS),
    "dos": deck(header(3, 2, "T*"), "1 0 2.5 0 4 5", *LABELS) + b"\x1a\x00junk",
}
TRIANGLE = deck(header(3, 1, "X SL"), "1", "2 3", "A", "B", "C")
PRESENCE = deck(header(3, 2, "XXSP"), f"{'(3I2)':60}2", " 1 1", " 3 2 1", "")


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(form):
    assert compah.recognises(FORMS[form])
    parsed = compah.read(FORMS[form], "t.dat")
    assert parsed.data.values.tolist() == VALUES
    assert (*parsed.data.species, *parsed.data.samples) == LABELS
    assert not parsed.notices


def test_presence_form():
    listed = deck(header(3, 2, "XXTP"), f"{'*':60}3", "1 1 3 /", "2 3 3 /", "0 /")
    for content in (PRESENCE, listed):
        assert compah.read(content, "p.dat").data.values.tolist() == [[1, 0, 1], [0, 0, 1]]


def test_the_manuals_triangle(samples):
    matrix = compah.read((samples / "LT.DAT").read_bytes(), "LT.DAT").data
    assert matrix.labels == tuple(f"T{number}" for number in range(1, 9))
    assert (matrix.square()[6, 5], matrix.square()[0, 1], matrix.square()[7, 3]) == (0.579, 0.657, 1.4)


@pytest.mark.parametrize(
    ("line", "species", "samples"),
    [
        (header(2, 1, "X T*"), ("1", "2"), ("A",)),
        (header(1, 2, " XT*"), ("A",), ("1", "2")),
        ("2 1 Slipped X T*", ("1", "2"), ("A",)),
        ("1 2 Slipped XT*", ("A",), ("1", "2")),
    ],
)
def test_an_x_marks_the_labels_that_are_missing(line, species, samples):
    table = compah.read(deck(line, "4 5", "A"), "t.dat").data
    assert (table.species, table.samples) == (species, samples)


def test_a_title_that_starts_with_a_digit_is_settled_by_the_data():
    assert compah.read(deck("    1    21994 survey XXT*", "4 5"), "t.dat").data.title == "1994 survey"
    with pytest.raises(DataError, match="two readings"):
        compah.read(deck("    1    21 survey XXTC", f"{'*':60}1", "1 1 4.", "0"), "t.dat")


@pytest.mark.parametrize(
    "text",
    ["1,2,3\n4,5,6", "10 12 3 S\n1 2 3 T", "1\t2\tMud\tS\n", "Sample,A\n1,2", "100 3\n50 30 20", "", "1 2 T"],
)
def test_other_files_are_left_alone(text):
    assert not compah.recognises(text.encode())


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([header(99999, 99999, "XXT*"), "1"], "too large"),
        ([header(99999, 1, "XXSL"), "1"], "too large"),
        ([header(0, 2, "XXT*"), "1"], "0 species"),
        ([header(2, 2, "XXTV"), "(2F2.0)", " 1 2"], "ends at line 3, short of the end of sample 2 of 2"),
        ([header(2, 2, "XXT*"), "1 2", "3 4", "5 6"], "line 4: the header leaves 1 line"),
        ([header(2, 1, "T*"), "1 2", "A", "B"], "0 of its 1 sample label"),
        ([header(2, 1, "T*"), "1 2", "", "A", "B", "C"], "line 3: this blank line was taken for a label"),
        ([header(2, 2, "TV"), "(2F2.0)", " 1 2", "", " 3 4", *"ABCD"], "leaves 1 line"),
        ([header(2, 2, "T*"), "1 2 3", *"ABCD"], 'line 3: "A" is not a number. It comes after 3 of 4'),
        ([header(3, 1, "XXSL"), "0", "1 0", "2 3 0"], "leaves 1 line"),
        ([header(3, 2, "XXTC"), f"{'*':60}1", "1 77 2.", "0"], "line 3: there is no species 77"),
        ([header(3, 2, "XXTC"), f"{'*':60}1", "3 1 2.", "0"], "there is no sample 3"),
        ([header(3, 2, "XXTC"), f"{'*':60}1", "1 1.5 2.", "0"], "no species 1.5"),
        ([header(3, 2, "XXTC"), f"{'*':60}2", "1 1 2. 3 /", "0"], "species 3 has no abundance"),
        ([header(3, 2, "XXTC"), f"{'*':60}2", "1 1 2.", "2 1 3.", "0"], "End each short line with a slash"),
        ([header(3, 2, "XXTC"), f"{'*':60}1000000000", "0"], "not possible"),
        ([header(3, 2, "XXTC"), f"{'*':60}1", "/1 1 2.", "0"], "a slash stands before"),
        ([header(3, 2, "XXTC"), "*", "0"], "columns 61–70"),
        ([header(3, 2, "XXTC"), "(2I2,F3.0)", "   1 2.", ""], "no row number"),
        ([header(3, 2, "XXTC"), "(2I2,F3.0)", " 1 1 2.", "", " 2 1 2.", ""], "leaves 1 line"),
    ],
)
def test_a_file_that_does_not_fit_its_header_is_refused(lines, cause):
    with pytest.raises(DataError) as refusal:
        compah.read(deck(*lines), "t.dat")
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("lines", "code", "values"),
    [
        ([header(1, 1, "XXTC"), f"{'*':60}1", "1 1 2.", "1 1 3.", "0"], "repeats-summed", [[5]]),
        ([header(1, 1, "XXTC"), f"{'*':60}1", "1 1 2."], "no-end-mark", [[2]]),
        ([header(2, 2, "XXTP"), f"{'*':60}3", "1 1", "2 2", "0"], "record-continues", [[1, 1], [0, 0]]),
        ([header(2, 1, "XXT*"), "1 /"], "zeros-assumed", [[1, 0]]),
        ([header(2, 1, "XXT*"), "1 2", "Nereis", "Mya"], "unread-data", [[1, 2]]),
        ([header(1, 1, "T*"), "1", "Mya", "North", "", "Counted in May"], "unread-data", [[1]]),
        ([header(2, 1, " XT*"), "1 2", "Mya", "Mya"], "labels-changed", [[1, 2]]),
    ],
)
def test_a_doubtful_reading_is_said(lines, code, values):
    parsed = compah.read(deck(*lines), "t.dat")
    assert codes(parsed) == [code]
    assert parsed.data.values.tolist() == values


def test_a_file_that_stops_within_its_last_line_is_doubted():
    whole = deck(header(3, 1, "XXTV"), "(3F4.0)", "   1  25 300")
    assert [codes(compah.read(whole[:-cut], "t.dat")) for cut in (2, 3, 7)] == [[], *[["no-end-mark"]] * 2]


def test_a_header_without_its_code_gets_its_own_message():
    content = deck(header(2, 1, "XX V"), "(2F4.0)", "   1   2")
    assert compah.recognises(content)
    with pytest.raises(DataError, match="such as SV, in 71–72"):
        compah.read(content, "t.dat")


def test_an_appended_file_opens_at_its_first_data_set_or_the_one_asked_for():
    content = TRIANGLE + FORMS["star"]
    first, second = compah.read(content, "t.dat"), compah.read(content, "t.dat", "2")
    assert first.data.lower.tolist() == [1, 2, 3]
    assert codes(first) == ["several-matrices"]
    assert second.data.values.tolist() == VALUES
    assert not second.notices
    with pytest.raises(DataError, match='no data set "3"'):
        compah.read(content, "t.dat", "3")


def test_labels_lose_their_control_characters():
    table = compah.read(deck(header(1, 1, "T*", "A\x1b[2J"), "1", "\x1b[31mMya", "N\x07"), "t.dat").data
    assert (table.title, table.species, table.samples) == ("A[2J", ("[31mMya",), ("N",))


def test_the_manuals_repeat_counts():
    lines = ["9,9,3*0,9,4*0,3*9,0,0,9,4*0"]
    table = compah.read(deck(header(10, 2, "XXT*"), *lines), "t.dat").data
    assert np.array_equal(table.values, [[9, 9, 0, 0, 0, 9, 0, 0, 0, 0], [9, 9, 9, 0, 0, 9, 0, 0, 0, 0]])


@settings(max_examples=400)
@given(damaged([*FORMS.values(), TRIANGLE, PRESENCE]))
def test_a_damaged_file_gives_a_table_or_our_error(content):
    assert_sound_or_refused(compah, content)
