"""What differs from one system to another: encodings, shells, drives and Excel."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import compahtui
from compahtui.cli import threads
from compahtui.cli.main import main
from compahtui.core import shell_words
from compahtui.core.runtime import Runtime
from compahtui.files.exports import export_view
from compahtui.files.targets import check_targets
from compahtui.render.tables import table_grid
from compahtui.render.text.command_lines import one_line
from tests.shells import windows_words

SURVEY = "Sample,Zone,Abra alba,Spio sp.\nA,Süd $1,1,2\nБ,Süd $1,3,1\nC,Süd $1,5,4\nD,Nord,1,1\n"
PROGRAM = [sys.executable, "-m", "compahtui"]


def test_redirected_output_is_utf_8_in_any_locale():
    Path("s.csv").write_text(SURVEY, "utf-8")
    plain = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    printed = subprocess.run(
        [*PROGRAM, "run", "s.csv", "--simopt", "6"], env=plain, capture_output=True
    ).stdout
    assert "Б" in printed.decode("utf-8")


def test_the_command_of_an_ascii_report_runs_in_this_systems_shell(capsys):
    Path("Süd 5%.csv").write_text(SURVEY, "utf-8")
    assert main(["run", "Süd 5%.csv", "--simopt", "6", "--where", "Zone=Süd $1", "--ascii"]) == 0
    report = capsys.readouterr().out
    command = report[report.index("compahtui run") :].partition("\n\n")[0].removeprefix("compahtui")
    done = subprocess.run(f"{one_line(PROGRAM)}{command} --json", shell=True, capture_output=True, check=True)
    assert report.isascii()
    assert json.loads(done.stdout)["labels"] == ["A", "Б", "C"]


@given(st.lists(st.text("a -.,\\\"'$`%!&|<>^(){u+1}ü", min_size=1, max_size=8), max_size=5))
def test_a_command_for_windows_has_nothing_that_either_of_its_shells_acts_on(words):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shell_words, "on_windows", lambda: True)
        line = one_line(words)
    assert shell_words.unescaped(windows_words(line)) == words
    assert not set(line) & set("$`%!")
    assert '\\"' not in line
    assert not set("".join(line.split('"')[::2])) & set("'&|<>^(){},")


def test_files_are_told_apart_on_a_drive_that_numbers_them_all_0(monkeypatch):
    for name in ("in.csv", "out.csv"):
        Path(name).touch()
    stat = Path.stat
    monkeypatch.setattr(
        Path, "stat", lambda path, **how: os.stat_result((stat(path, **how)[0], 0, *stat(path, **how)[2:]))
    )
    check_targets([Path("out.csv")], [Path("in.csv")], overwrite=True)
    with pytest.raises(compahtui.CompahError, match="is the input"):
        check_targets([Path("./in.csv").absolute()], [Path("in.csv")], overwrite=True)


def test_threads_are_limited_before_numpy_loads(monkeypatch):
    monkeypatch.setenv("VECLIB_MAXIMUM_THREADS", "8")
    threads.limit_accelerate(["x.csv", "--threads=1"])
    assert os.environ["VECLIB_MAXIMUM_THREADS"] == "1"
    assert (
        subprocess.run(
            [sys.executable, "-c", "import sys, compahtui.cli.main; sys.exit('numpy' in sys.modules)"]
        ).returncode
        == 0
    )


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_an_export_tells_its_progress(name):
    told, table = [], compahtui.make_table(np.ones((300, 200)))
    export_view(table_grid(table, "Raw"), Path(name), runtime=Runtime(lambda stage, done: told.append(done)))
    assert told == sorted(told)
    assert len(told) > 2
    assert told[-1] > 0.6


def test_a_table_too_wide_for_excel_costs_only_its_own_sheet():
    result = compahtui.run(np.arange(3 * 16_400).reshape(3, -1) % 7 + 1, simopt=6)
    with pytest.warns(compahtui.CompahWarning, match="beyond-excel.*Raw"):
        result.export("wide.xlsx")
    assert openpyxl.load_workbook("wide.xlsx")["Fusions"].max_row > 2
