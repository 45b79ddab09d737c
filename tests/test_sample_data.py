import runpy
from pathlib import Path

import numpy as np
import openpyxl
import pandas

from compahtui.files.opening import open_source
from compahtui.files.samples import bundled_samples
from compahtui.files.source import Source
from compahtui.formats.spreadsheet.layout import Layout


def test_every_sample_is_credited_and_opens(samples):
    described = bundled_samples()
    assert {path.name for path in samples.iterdir()} - {path.name for path in described} <= {
        "README.md",
        "COMM-Q.DAT",
        "COMM-R.DAT",
    }
    for path in described:
        if (
            not path.name.startswith("COMM")
            and path.suffix not in (".xlsx", ".toml")
            and path.name not in ("harbour-grabs.csv", "compliance-groups.csv")
        ):
            opened = open_source(Source(path))
            assert "doubtful-reading" not in [each.code for each in opened.notices], path.name
            # A list of records is confirmed once, however plain it is.
            assert opened.in_doubt == (path.name == "harbour-2024.csv"), path.name


def test_the_script_makes_the_harbour_survey(samples):
    script = runpy.run_path(str(samples.parent / "scripts" / "simulate_harbour.py"))
    script["write_csv"](script["simulate"](), Path("again.csv"))
    again, stored = pandas.read_csv("again.csv"), pandas.read_csv(samples / "harbour.csv")
    # NumPy may change a distribution's stream between versions, so the counts are held to their design only.
    assert again.iloc[:, :7].equals(stored.iloc[:, :7])
    for table in (again, stored):
        counts = table.iloc[:, 7:].to_numpy()
        assert counts.shape == (72, 90)
        assert 40 < counts.sum(axis=1).min() < counts.sum(axis=1).max() < 1000


def test_the_workbook_holds_the_same_survey(samples):
    sheet = openpyxl.load_workbook(samples / "harbour-workbook.xlsx")["Counts"]
    cells = [[0 if cell in (None, "frag") else cell for cell in row[2:]] for row in list(sheet.values)[5:-1]]
    expected = pandas.read_csv(samples / "harbour.csv", index_col=0).iloc[:, 6:]
    assert np.array_equal(np.transpose(cells), expected)
    table = open_source(Source(samples / "harbour-workbook.xlsx", Layout(treat=("frag=0",)))).data
    assert np.array_equal(table.values, expected)
    assert (table.samples, list(table.factors)) == (tuple(expected.index), ["Year", "Zone"])
