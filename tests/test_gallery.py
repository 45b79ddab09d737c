"""The gallery is current, its commands are valid, and no analysis with a figure is missing from it."""

import shlex
from pathlib import Path

from compahtui import analyses
from compahtui.cli import run
from compahtui.cli.analysis import analysis_command
from compahtui.cli.flags import parser_for
from scripts import gallery

COMMANDS = [shlex.split(command) for figures in gallery.FIGURES.values() for command in figures.values()]


def test_the_page_and_its_pictures_are_current():
    assert gallery.PAGE.read_text(encoding="utf-8") == gallery.page(), "Run make docs."
    names = [gallery.picture_name(words[-1]) for words in COMMANDS]
    assert sorted(names) == sorted(path.name for path in gallery.PICTURES.iterdir())


def test_each_command_has_only_flags_that_exist():
    for name, *words in COMMANDS:
        command = run.COMMAND if name == "run" else analysis_command(name)
        assert parser_for(name, command).parse_args(words).export


def test_every_analysis_that_makes_a_chart_is_shown():
    sources = Path(analyses.__file__).parent.glob("*/*.py")
    charting = {path.parent.name for path in sources if " Chart(" in path.read_text(encoding="utf-8")}
    assert charting - {words[0] for words in COMMANDS} == set()
