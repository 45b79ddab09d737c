"""Building a project, against its analyses' commands one after another."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Row, in_turn, python
from compahtui.files.samples import samples_folder
from compahtui.project.reading import read_project

_ENTRIES = (
    'command = "run"\ncut = 4',
    'command = "ordinate"\nmethod = "nmds"',
    'command = "ordinate"\nmethod = "pcoa"',
    'command = "groups"\nby = "Zone"',
    'command = "groups"\nby = "Year"',
    'command = "permanova"\nmodel = "Zone/Station * Year"\nrandom = ["Station"]',
    'command = "mantel"',
    'command = "diversity"\nby = "Zone"',
    'command = "sweep"',
    'command = "compare"\nversus = ["simopt=jaccard"]',
)


def project() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ten.toml")
        head = (
            f"format = 1\n[data]\nfile = '{samples_folder() / 'harbour.csv'}'\n[options]\ntrans = "
            "4\nsimopt = 6"
        )
        path.write_text("\n[[analysis]]\n".join([head, *_ENTRIES]), encoding="utf-8")
        commands = [["-m", *entry.request.words(), "--json"] for entry in read_project(path).entries]
        (ours, theirs), _ = in_turn(
            lambda: python(["-m", "compahtui", "build", str(path)]),
            lambda: [*map(python, commands)],
            rounds=2,
        )
    yield Row(
        "Build of ten analyses, with figures and reports", ours, theirs, "its ten commands, as JSON", 1.0
    )
