"""Building and drafting a project, against its analyses' commands one after another."""

import os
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
    yield from _draft()


def _cpu_seconds(*commands: list[str]) -> float:
    before = os.times()
    for words in commands:
        python(words)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def _draft() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        data = str(samples_folder() / "harbour.csv")
        ours = _cpu_seconds(["-m", "compahtui", "draft", data, "--out", folder, "--threads", "1"])
        entries = read_project(Path(folder, "harbour.toml")).entries
        theirs = _cpu_seconds(
            *(["-m", *each.request.words(), "--json", "--threads", "1"] for each in entries)
        )
    work = "Draft of harbour.csv, CPU time"
    yield Row(work, ours, 15.0, "the aim", 1.0)
    yield Row(work, ours, theirs, "its commands under one set-up, as JSON", 2.0)
