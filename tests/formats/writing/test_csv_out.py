import codecs
import csv
import math
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.formats.writing.csv_out import write_rows


def round_trip(rows, name="out.csv", delimiter=","):
    write_rows(Path(name), iter(rows))
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


@pytest.mark.parametrize(("name", "delimiter"), [("out.csv", ","), ("OUT.TSV", "\t")])
def test_text_that_a_spreadsheet_would_run_is_quoted(name, delimiter):
    run = ["=1+1", "+1", "-A1", "@sum", "'=1", "''-1", "-1+1"]
    harmless = ["O'Brien (a):b", "'quoted'", "$x$", "007", "底生生物", 'a, "b"', "-33.5"]
    assert round_trip([run, harmless], name, delimiter) == [["'" + text for text in run], harmless]


def test_numbers_and_empty_cells():
    assert round_trip([[-1.5, 3.0, 10**20, None, math.nan]]) == [["-1.5", "3", "1" + "0" * 20, "", ""]]


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=5), st.text("'=+-@1.a,\" \r\n"))
def test_every_digit_and_every_text_comes_back(numbers, text):
    ((label, *read),) = round_trip([[text, *numbers]])
    assert [float(each) for each in read] == numbers
    assert re.sub(r"^'(?='*[=+\-@])", "", label) == text


def test_only_a_file_with_accents_has_the_mark_that_excel_needs():
    write_rows(Path("plain.csv"), [["a"], ["b"]])
    write_rows(Path("accents.csv"), [["a"], ["é"], ["b"]])
    assert Path("plain.csv").read_bytes() == b"a\nb\n"
    assert Path("accents.csv").read_bytes() == codecs.BOM_UTF8 + "a\né\nb\n".encode()
