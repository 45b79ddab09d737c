import json
import shutil
from pathlib import Path

import pytest

from compahtui.cli.main import main

HEAD = 'format = 1\n\n[data]\nfile = "dune.csv"\n\n[options]\nsimopt = "bray-curtis"\n'
TESTS = '\n[[analysis]]\nname = "use"\ncommand = "groups"\nby = "Use"\npermutations = 99\nshow = ["tests"]\n'


@pytest.fixture
def project(samples, own_folders):
    """Writes p.toml beside dune.csv, from the usual sections and this text."""
    shutil.copy(samples / "dune.csv", "dune.csv")

    def write(text=TESTS, head=HEAD):
        Path("p.toml").write_text(head + text, encoding="utf-8", newline="")
        return Path("p.toml")

    return write


@pytest.fixture
def build(capsys):
    """Builds, and gives all that was printed."""

    def call(*words, status=0, project="p.toml"):
        returned, printed = main(["build", project, "--out", "out", *words]), capsys.readouterr()
        assert returned == status, printed.err
        return json.loads(printed.out) if "--json" in words else " ".join((printed.out + printed.err).split())

    return call
