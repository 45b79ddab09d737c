"""What holds for every analysis, in every front end. A new one is tested as soon as it is listed."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import compahtui
from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.request import Request
from compahtui.cli.analysis import request_from
from compahtui.cli.flags import parser_for
from compahtui.cli.main import load_command, main
from compahtui.core.runtime import QUIET
from compahtui.session.analysis_state import all_methods
from scripts.driving import driving
from scripts.reference import json_keys
from tests.shells import shell_words

pytestmark = pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
INPUT = {"leave_out": "Achimill", "category": "Use", "derive": "Number=part(Sample,2)"}
OPTIONS = {"trans": 2, "simopt": 6, "dummy": 1, "seed": 3}
NEEDED = {
    "run": {"cut": 3, "simprof": True, "permutations": 19},
    "sweep": {"vary": "clusm", "values": ["1,3"]},
    "groups": {"by": "Management"},
    "permanova": {"model": "Management"},
    "neutral": {"pooled": True, "simulations": 40},
    "caswell": {"pooled": True},
    "simulate": {"size": 50},
}
"""The settings that an analysis cannot do without, or that make it quick."""


@pytest.fixture(autouse=True)
def data_here(samples, own_folders):
    shutil.copy(samples / "dune.csv", "dune.csv")


def settings_of(name):
    spec = load_spec(name)
    quick = spec.settings.own({"permutations": 19, "starts": 2})
    options = (
        {"seed": 3} if not spec.takes_options else {"nessm": 5} if name in ("consensus", "ess") else OPTIONS
    )
    return {**quick, **NEEDED.get(name, {})}, options


def words_of(name):
    spec, (own, options) = load_spec(name), settings_of(name)
    data = (
        []
        if spec.needs == "nothing"
        else ["dune.csv", "--leave-out", "Achimill", "--category", "Use", "--derive", INPUT["derive"]]
    )
    versus = ["--versus", "simopt=jaccard"] * (spec.needs == "other run")
    return [name, *data, *spec.settings(**own).flags(), *compahtui.Options(**options).flags(), *versus]


def request_of(name):
    arguments = parser_for(name, load_command(name)).parse_args(words_of(name)[1:])
    return request_from(load_spec(name), arguments)[0]


def function_result(name):
    spec, (own, options) = load_spec(name), settings_of(name)
    data = [] if spec.needs == "nothing" else [compahtui.read("dune.csv", **INPUT)]
    versus = {"versus": {"simopt": "jaccard"}} if spec.needs == "other run" else {}
    return getattr(compahtui, name)(*data, **own, **options, **versus)


def numbers(printed):
    """Without the wording of the warnings, which is each front end's own."""
    return {key: value for key, value in json.loads(json.dumps(printed)).items() if key != "warnings"}


def command_numbers(words, capsys):
    capsys.readouterr()
    assert main([*words, "--json"]) == 0, capsys.readouterr().err
    return numbers(json.loads(capsys.readouterr().out))


@pytest.mark.parametrize("name", ANALYSES)
def test_the_command_the_function_and_their_own_command_line_agree(name, capsys):
    result, printed = function_result(name), command_numbers(words_of(name), capsys)
    assert numbers(result.to_dict()) == printed
    assert command_numbers(shell_words(result.command)[1:], capsys) == printed
    described = {key for keys in json_keys(name) for key in keys.split(", ")}
    assert printed.keys() - described <= {"findings", "survey_design"}
    assert result.tables
    assert "<table>" in result._repr_html_()

    # Each author and year in the prose has its reference, and each reference is cited.
    cited = set(re.findall(r"(\w+)(?: et al\.)? (\d{4})[);]", result.methods))
    listed = {
        (each, year)
        for each in result.references
        for author, year in cited
        if author in each and year in each
    }
    assert len(cited) >= 2
    assert {each for each, _ in listed} == set(result.references)
    assert all(any(author in each and year in each for each in result.references) for author, year in cited)
    assert f"compahtui {compahtui.__version__}" in result.methods
    assert ("Achimill was excluded" in result.methods) == (load_spec(name).needs != "nothing")
    if "dummy" in settings_of(name)[1]:
        assert all(
            words in result.methods for words in ("square-root", "dummy species", "Bray and Curtis 1957")
        )

    result.export("all.xlsx")
    book = openpyxl.load_workbook("all.xlsx")
    about = dict(book["Run"].values)
    assert about["Command"] == result.command
    assert {"Warnings", "Methods"} <= set(book.sheetnames)
    assert ("SHA-256" in about) == (load_spec(name).needs != "nothing")
    assert not any("\x02" in str(cell) for sheet in book for row in sheet.values for cell in row)


@pytest.mark.parametrize("name", [name for name in ANALYSES if load_spec(name).needs != "nothing"])
def test_no_input_is_overwritten(name, samples, capsys):
    spec, inputs = load_spec(name), {"--factors-file": "more.csv"}
    inputs |= {"--comm": "options.txt"} if spec.takes_options else {}
    inputs |= {"--versus-data": "second.csv"} if spec.needs == "other run" else {}
    for path in inputs.values():
        shutil.copy(samples / ("COMM-Q.DAT" if path == "options.txt" else "dune.csv"), path)
    for path in ("dune.csv", *inputs.values()):
        flags = [word for pair in inputs.items() for word in pair]
        assert main([*words_of(name), *flags, "--export", path, "--force"]) == 1
        assert "is the input" in capsys.readouterr().err


@pytest.mark.parametrize("name", ANALYSES)
def test_a_request_survives_being_stored(name):
    request = request_of(name)
    again = Request.from_json(json.loads(json.dumps(request.to_json())))
    assert again.to_json() == request.to_json()
    assert again.settings == request.settings
    assert len({request, replace(request)}) == 1


async def test_the_app_gives_the_same_numbers_and_copies_the_command_that_gives_them(capsys):
    opening = [
        "dune.csv",
        "--leave-out",
        "Achimill",
        "--category",
        "Use",
        "--derive",
        INPUT["derive"],
        *compahtui.Options(**OPTIONS).flags(),
    ]
    async with driving(*opening) as app:
        await app.press("ctrl+r")
        session, shown = app.session, {}
        for method in {each.name: each for each in all_methods()[::-1] if each.name != "compare"}.values():
            session.set_settings(
                method, session.choices.settings_of(method).changed(settings_of(method.name)[0])
            )
            if method.spec.needs == "other run":
                session.choose(analyses=session.choices.analyses.changed(method, other=session.shown))
            await app.show(method.entry.title)
            await app.command("copy the command")
            result = session.run.result() if method.is_run else app.app.screen.pane.result
            shown[method.name] = shell_words(app.app.clipboard)[1:], result
        # It has a screen of its own, which asks the session in the same way.
        shown["compare"] = words_of("compare"), await session.result(request_of("compare"), QUIET.progress)
    for name, (words, result) in shown.items():
        assert words[0] == name
        assert numbers(result.to_dict()) == command_numbers(words, capsys), name


async def test_every_pane_follows_a_changed_file():
    async with driving("dune.csv", "--simopt", "6") as app:
        await app.press("ctrl+r")
        assert "Meadow 1 " in await app.show("Caswell")
        Path("dune.csv").write_text(Path("dune.csv").read_text("utf-8").replace("Meadow", "Pasture"), "utf-8")
        assert "Pasture 1 " in await app.show("Matrix")
        assert "Pasture 1 " in await app.show("Caswell")


def test_options_without_effect_are_named_and_a_bad_value_is_shown_alone(capsys):
    assert main(["groups", "dune.csv", "--by", "Use", "--permutations", "19", "--prsmm", "5"]) == 0
    assert "--prsmm had no effect" in capsys.readouterr().err
    assert main(["diversity", "dune.csv", "--es", "0"]) == 2
    assert 'cannot be "0"' in capsys.readouterr().err


def test_methods_say_what_was_really_done():
    table = compahtui.read("dune.csv")
    from_file = compahtui.ordinate(compahtui.make_matrix(compahtui.analyse(table).matrix), trans=2).methods
    assert "taken as dissimilarities" in from_file
    assert "CNESS" not in from_file
    assert "root tr" not in from_file
    assert (
        "back to Euclidean distance"
        in compahtui.mantel(table, versus={"simopt": 20}, permutations=19).methods
    )
    assert "summed into one" in compahtui.diversity(table, pooled=True).methods


def test_missing_values_are_left_out_unless_declared_real():
    table = compahtui.make_table(
        [[1, 2], [2, 1], [5, 1], [6, 2], [1, 9], [2, 8]],
        factors={"Year": ["2019", "2019.0", "2020", "2020", "NA", "NA"]},
    )
    assert compahtui.groups(table, by="Year", simopt=6).to_dict()["groups"] == [
        "2019",
        "2019",
        "2020",
        "2020",
    ]
    Path("na.csv").write_text(
        "Sample,Zone,Abra alba,Spio sp.\nA,EU,1,2\nB,EU,2,1\nC,NA,5,1\nD,NA,6,2\n", "utf-8"
    )
    with pytest.raises(compahtui.CompahError, match="real_level='NA'"):
        compahtui.groups(compahtui.read("na.csv"), by="Zone", simopt=6)
    declared = compahtui.read("na.csv", real_level="NA")
    assert compahtui.groups(declared, by="Zone", simopt=6).to_dict()["groups"] == ["EU", "EU", "NA", "NA"]


def test_files_are_written_though_the_reader_of_the_output_has_gone():
    command = [sys.executable, "-m", "compahtui", *words_of("groups"), "--export", "g.xlsx"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        child.stdout.close()
    assert child.returncode == 0
    assert "Tests" in openpyxl.load_workbook("g.xlsx").sheetnames


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows such names")
def test_a_file_name_that_is_not_utf_8_is_spelled_out():
    name = os.fsdecode(b"s\xfcd.csv")
    shutil.copy("dune.csv", name)
    assert main(["run", name, "--export", "r.xlsx", "--json"]) == 0
    command = dict(openpyxl.load_workbook("r.xlsx")["Run"].values)["Command"]
    assert command.isascii()
    assert main(shell_words(command)[1:]) == 0
