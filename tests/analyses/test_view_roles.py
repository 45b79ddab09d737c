"""A report chooses its tables by their declared roles, whatever their lengths."""

from pathlib import Path

import numpy as np
import pytest

from compahtui.cli.main import main

PROJECT = """format = 1
data = { file = "t.csv" }
analysis = [{ name = "pca", command = "ordinate", method = "pca" }]
"""


@pytest.fixture
def report(own_folders):
    """The report of one analysis of 20 samples and 19 species."""
    counts = np.random.default_rng(1).integers(1, 30, (20, 19))
    lines = ["Sample," + ",".join(f"Genus species{letter}" for letter in "abcdefghijklmnopqrs")]
    lines += [f"S{row}," + ",".join(map(str, values)) for row, values in enumerate(counts)]
    Path("t.csv").write_text("\n".join(lines), encoding="utf-8")
    Path("p.toml").write_text(PROJECT, encoding="utf-8")
    assert main(["build", "p.toml", "--out", "out"]) == 0
    return Path("out/report.html").read_text(encoding="utf-8")


def test_a_table_of_species_as_long_as_the_samples_is_kept(report):
    assert "Cum. %</th>" in report.partition("Species</th>")[2]


def test_a_table_of_every_sample_is_left_out(report):
    assert "Sample</th>" not in report
