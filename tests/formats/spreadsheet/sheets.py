"""Small made-up sheets, and ways to read them."""

import io
from textwrap import dedent

import numpy as np
import openpyxl

from compahtui.formats.spreadsheet.alternatives import Size
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.reader import read_spreadsheet

SAMPLES = ("A1", "A2", "B1")
SPECIES = ("Abra alba", "Nucula nitidosa", "Spio filicornis")
COUNTS = [[4, 0, 9], [3, 12, 5], [1, 6, 0]]
"""Samples × species. Most sheets in these tests are this survey, laid out in some way."""
CLEAN = "Sample,Abra alba,Nucula nitidosa,Spio filicornis\nA1,4,0,9\nA2,3,12,5\nB1,1,6,0\n"


def read(content, choose=None, **layout):
    """Every reading in these tests is also read again as settled, and by each of its alternatives."""
    if isinstance(content, str):
        content = dedent(content).removeprefix("\n").encode()
    reading = read_spreadsheet(content, "survey.csv", Layout(**layout), choose)
    again = read_spreadsheet(content, "survey.csv", reading.settled, choose)
    np.testing.assert_equal(vars(again.data), vars(reading.data))
    assert not again.in_doubt
    assert not again.alternatives
    for other in reading.alternatives:
        assert (
            Size.of(read_spreadsheet(content, "f", other.applied_to(Layout(**layout)), choose).data)
            == other.size
        )
    return reading


def codes(reading):
    return [notice.code for notice in reading.notices]


def said(reading):
    return " ".join([*reading.sentences, *(notice.message for notice in reading.notices)])


def assert_is_the_survey(reading, samples=SAMPLES, species=SPECIES):
    assert reading.data.samples == samples
    assert reading.data.species == species
    assert reading.data.values.tolist() == COUNTS


def clean_rows():
    return [
        ["Sample", *SPECIES],
        *([sample, *counts] for sample, counts in zip(SAMPLES, COUNTS, strict=True)),
    ]


def xlsx(sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
