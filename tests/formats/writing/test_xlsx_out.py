import math
import os
import tempfile
import tracemalloc
from pathlib import Path

import openpyxl
import pytest

from compahtui.core.errors import OutputError
from compahtui.formats.writing import xlsx_out
from compahtui.formats.writing.xlsx_out import write_sheets
from tests.render.sample_views import ODD

OUT = Path("out.xlsx")


def test_text_stays_text():
    texts = (*ODD, "{=A1}", "mailto:x", "<r>a & b</r>", " padded ", "TRUE", "1e5")
    write_sheets(OUT, [("Labels", iter([texts, texts]))])
    for row in openpyxl.load_workbook(OUT)["Labels"].iter_rows():
        assert [(cell.value, cell.data_type) for cell in row] == [(text, "s") for text in texts]


def test_every_digit_is_kept():
    numbers = [0.1 + 0.2, 1 / 3, -2e-300, 1e22, 21457, 0]
    write_sheets(OUT, [("Numbers", [[None, math.nan, math.inf, *numbers]])])
    assert list(openpyxl.load_workbook(OUT).active.values) == [(None, None, "inf", *numbers)]


def test_sheets_get_names_that_excel_allows():
    titles = ["a/b: [c]?", "", "'x'", "History", "Tree", "tree", "y" * 40, "y" * 41]
    write_sheets(OUT, [(title, [[1]]) for title in titles])
    expected = ["a b c", "Sheet", "x", "History (2)", "Tree", "tree (2)", "y" * 31, "y" * 27 + " (2)"]
    assert openpyxl.load_workbook(OUT).sheetnames == expected


@pytest.mark.parametrize("rows", [[[0] * 16_385], [["x" * 32_768]], [[0]] * 11])
def test_what_excel_would_cut_off_is_refused(rows, monkeypatch):
    monkeypatch.setattr(xlsx_out, "MOST_ROWS", 10)
    with pytest.raises(OutputError, match=r"Big.*Excel's limit.*CSV"):
        write_sheets(OUT, [("Big", rows)])
    assert not OUT.exists()


@pytest.mark.skipif(os.name == "nt", reason="there a temporary file has a name until its process ends")
def test_no_file_holds_the_data_while_they_are_written_and_none_are_held_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    named = []

    def rows():
        yield from ([1.5] * 100 for _ in range(300))
        named.extend(path for path in tmp_path.rglob("*") if path.is_file() and path.stat().st_size)
        held.append(tracemalloc.get_traced_memory()[0])

    held = []
    write_sheets(OUT, [("Warm-up", [[1]])])
    OUT.unlink()
    tracemalloc.start()
    write_sheets(OUT, [("Big", rows()), ("Empty", [])])
    tracemalloc.stop()
    assert named == []
    assert held[0] < 30_000 * 20
    assert openpyxl.load_workbook(OUT)["Big"]["CV300"].value == 1.5
