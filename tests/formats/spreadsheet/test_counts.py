"""Numbers in their many spellings, and the texts among them."""

import pytest

from compahtui.core.errors import DataError
from tests.formats.spreadsheet.sheets import CLEAN, codes, read


def sheet(*cells, separator="\t"):
    rows = [("Sample", "Abra alba", "Spio sp.")] + [
        (f"S{place}", f'"{cell}"', "1") for place, cell in enumerate(cells)
    ]
    return "\n".join(separator.join(row) for row in rows)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (("2,5", "1.234", "1.234,5"), [2.5, 1234, 1234.5]),
        (("2.5", "1,234", "1,234.5"), [2.5, 1234, 1234.5]),
        (("0,125", "1,234"), [0.125, 1.234]),
        (("1,234,567", "1,234"), [1234567, 1234]),
        (("1 234", "1\u202f234", "1'234"), [1234, 1234, 1234]),
        (("1e3", "１２", "−4", " 7 ", "12%", "."), [1000, 12, -4, 7, 12, 0]),
    ],
)
def test_spellings_of_numbers(cells, values):
    reading = read(sheet(*cells))
    assert reading.data.values[:, 0].tolist() == values
    assert codes(reading) == []


@pytest.mark.parametrize(("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)])
def test_an_ambiguous_number_is_asked_about(cell, point, comma):
    with pytest.raises(DataError, match=f"row 3 .*could be {point} or {comma}.*`decimal="):
        read(sheet("5", cell))
    assert read(sheet("5", cell), decimal="point").data.values[1, 0] == point
    assert read(sheet("5", cell), decimal=",").data.values[1, 0] == comma


def test_between_commas_a_comma_groups_thousands_with_a_warning():
    reading = read(sheet("5", "1,234", separator=","))
    assert (reading.data.values[1, 0], codes(reading)) == (1234, ["decimal-assumed"])
    assert read(sheet("5", "1.234", separator=",")).data.values[1, 0] == 1.234


def test_one_stray_decimal_mark_is_refused():
    with pytest.raises(DataError, match='"3,5" is not a number'):
        read(sheet("1.5", "2.5", "3,5"))


@pytest.mark.parametrize(
    "text", ["NA", "NaN", "inf", "1e999", "1_0", "1O", "8.75.", "#DIV/0!", "<1", "2019-05-01"]
)
def test_text_among_counts_is_refused_until_treated(text):
    with pytest.raises(DataError, match=r"row 3 \(S1\), column B \(Abra alba\)") as refusal:
        read(sheet("5", text, "6"))
    assert f'"{text}"' in str(refusal.value)
    assert read(sheet("5", text, "6"), treat=f"{text}=2").data.values[:, 0].tolist() == [5, 2, 6]


def test_each_text_is_listed_once_with_its_first_cell():
    with pytest.raises(DataError) as refusal:
        read(sheet("frag", "1", "P", "2", "frag", "3"))
    assert str(refusal.value).splitlines()[1:3] == [
        '  row 2 (S0), column B (Abra alba): "frag" is not a number (2 cells).',
        '  row 4 (S2), column B (Abra alba): "P" is not a number.',
    ]


def test_a_code_for_missing_can_be_a_number():
    assert read(sheet("-9", "3"), treat="-9=0").data.values[:, 0].tolist() == [0, 3]


def test_a_species_with_only_cover_marks_is_not_taken_for_a_factor():
    text = "Plot,Achmil,Belper,Poapra\nA,+,3,\nB,,2,r\nC,+,r,\nD,,4,\n"
    with pytest.raises(DataError, match="Achmil"):
        read(text)
    assert read(text, treat=("+=0.5", "R=0.1")).data.values.tolist() == [
        [0.5, 3, 0],
        [0, 2, 0.1],
        [0.5, 0.1, 0],
        [0, 4, 0],
    ]


def test_a_table_of_letters():
    text = "Species,Wood,Heath\nPoa annua,D,O\nBellis perennis,O,F\nCarex nigra,F,D\n"
    with pytest.raises(DataError, match='"O" is not a number'):
        read(text)
    assert read(text, treat=("D=5", "F=3", "O=2")).data.values.tolist() == [[5, 2, 3], [2, 3, 5]]


@pytest.mark.parametrize("word", ["NA", "lost"])
def test_a_sample_that_was_not_counted_is_not_dropped_quietly(word):
    text = CLEAN + f"B2,{word},{word},{word}\n"
    with pytest.raises(DataError, match=word):
        read(text)
    assert read(text, ignore_row="B2").data.samples == ("A1", "A2", "B1")


RECORDS = "Sample;Species;Count;Mass\nA;Abra alba;3;0,25\nA;Mya arenaria;1;12,5\nB;Abra alba;2;4\n"


def test_whole_counts_settle_no_decimal_mark_so_another_column_can_be_counted_later():
    layout = read(RECORDS).settled.changed(long="Sample,Species,Mass")
    assert read(RECORDS, **layout.differences()).data.values.tolist() == [[0.25, 12.5], [4, 0]]


def test_the_wrong_decimal_mark_is_named_and_its_numbers_are_not_offered_for_treating():
    with pytest.raises(DataError, match=r'"0,25" has a decimal comma.*Use .decimal=.comma..\.$'):
        read(RECORDS, long="Sample,Species,Mass", decimal="point")
