"""A report speaks only of the tables that it shows."""

from pathlib import Path

import pytest

SAID = {
    "ANOSIM": "made on the same replicates",
    "PERMDISP": "compared by PERMDISP",
    "Holm": "Holm 1979",
    "SIMPER": "ranked by SIMPER",
    "IndVal": "found by IndVal",
    "few": "With 9 permutations",
}


@pytest.mark.parametrize(
    ("shown", "expected"),
    [("SIMPER", {"SIMPER"}), ("Pairs", {"ANOSIM", "Holm", "few"}), ("IndVal", {"IndVal", "few"})],
)
def test_methods_and_warnings_are_those_of_the_tables_shown(project, build, shown, expected):
    project(
        f'\n[[analysis]]\nname = "u"\ncommand = "groups"\nby = "Use"\npermutations = 9\nshow = ["{shown}"]\n'
    )
    build()
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert {name for name, words in SAID.items() if words in report} == expected
    assert ("Mean Pasture" in report) == (shown == "SIMPER")
