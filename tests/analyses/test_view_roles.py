"""A report chooses its tables by their declared roles, whatever their lengths."""

from pathlib import Path

import numpy as np
import pytest

from compahtui.cli.main import main

PROJECT = """format = 1
data = { file = "t.csv" }
options = { simopt = "bray-curtis" }
analysis = [{ name = "tree", command = "run", cut = 4 }]
"""
SPECIES = [f"{letter.upper()}{letter * 3}us {letter * 4}a" for letter in "abcdefghijklmnopqrs"]


@pytest.fixture
def report(own_folders):
    """The report of 20 samples in four groups, each of whose 19 species is characteristic of one."""
    own_group = np.arange(20)[:, None] // 5 == np.arange(19) // 5
    counts = np.random.default_rng(1).integers(1, 30, own_group.shape) * own_group
    lines = [",".join(["Sample", *SPECIES])]
    lines += [f"S{row}," + ",".join(map(str, values)) for row, values in enumerate(counts)]
    Path("t.csv").write_text("\n".join(lines), encoding="utf-8")
    Path("p.toml").write_text(PROJECT, encoding="utf-8")
    assert main(["build", "p.toml", "--out", "out"]) == 0
    return Path("out/report.html").read_text(encoding="utf-8")


def test_a_table_of_species_as_long_as_the_samples_is_kept(report):
    table = report.partition("IndVal</th>")[2].partition("</table>")[0]
    assert [name for name in SPECIES if name in table] == SPECIES


def test_a_table_of_every_sample_is_left_out(report):
    assert "Sample</th>" not in report
