import json
import re
import shutil
from contextlib import suppress
from pathlib import Path

import docx
import openpyxl
import pytest

import compahtui
from compahtui.cli.main import main
from compahtui.core import pipeline
from compahtui.project import changes, folder, word_report
from tests.project.conftest import HEAD, TESTS
from tests.shells import shell_words

pytestmark = pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
TREE = '\n[[analysis]]\nname = "tree"\ncommand = "run"\ncut = 3\nshow = ["groups"]\n'


def files(of="out"):
    paths = (path for path in Path(of).rglob("*") if path.is_file() and path.suffix != ".lock")
    return {path.as_posix(): path.read_bytes() for path in paths}


def word_text():
    document = docx.Document("out/report.docx")
    cells = (cell.text for table in document.tables for row in table.rows for cell in row.cells)
    return "\n".join([*(paragraph.text for paragraph in document.paragraphs), *cells])


def test_the_example_gives_what_its_commands_give_and_what_the_tidy_table_gives(samples, build, capsys):
    shutil.copytree(samples, ".", dirs_exist_ok=True)
    results = build("--json", project="harbour.toml")
    assert results == json.loads(Path("out/results.json").read_bytes())
    commands = dict(openpyxl.load_workbook("out/tables.xlsx")["About"].values)
    for name, result in results["analyses"].items():
        assert main([*shell_words(commands[name])[1:], "--json"]) == 0
        assert json.loads(capsys.readouterr().out) == result
    tidy = compahtui.read("harbour.csv")
    design = compahtui.permanova(
        tidy, trans=4, simopt=6, model="Zone/Station * Year", random=["Station"], permutations=9
    )
    assert results["analyses"]["Zones and years"]["total"] == pytest.approx(design.to_dict()["total"])

    page, word = Path("out/report.html").read_text("utf-8"), word_text()
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    figures = sorted(Path("out/figures").glob("*.svg"))
    assert len(figures) == page.count("<figure ") == len(docx.Document("out/report.docx").inline_shapes) >= 3
    assert all(each.with_suffix(".png").is_file() for each in figures)
    for text in (page, word):
        assert text.count("Bray, J. R. and J. T. Curtis") == text.count("which follows COMPAH96") == 1
        assert "The three grabs of each visit" in text
        assert "utf-8" not in text.partition("</head>")[2]
    assert folder.digest(Path("harbour-2024.csv")) in Path("out/record.html").read_text("utf-8")


def test_shared_stages_are_computed_once_and_a_moved_project_builds_the_same(project, build, monkeypatch):
    calls, compute = [], pipeline.resemblance
    monkeypatch.setattr(pipeline, "resemblance", lambda *given: calls.append(1) or compute(*given))
    project(TESTS + TREE)
    build()
    assert len(calls) == 1
    Path("far/away").mkdir(parents=True)
    for name in ("p.toml", "dune.csv"):
        Path(name).rename(Path("far/away", name))
    compahtui.build("far/away/p.toml")
    for name in ("results.json", "report.html"):
        assert Path("far/away/p-report", name).read_bytes() == Path("out", name).read_bytes()


def test_building_again_says_what_changed_and_check_writes_nothing(project, build):
    project(TESTS + TREE)
    assert "no results.json" in build("--check", status=1)
    assert not Path("out").exists()
    build()
    assert "same as in the last build" in build("--check")
    before, rows = files(), Path("dune.csv").read_text("utf-8").splitlines()
    # Meadow 1 takes the plants of Meadow 20, which is in another group.
    rows[1] = ",".join([*rows[1].split(",")[:3], *rows[20].split(",")[3:]])
    Path("dune.csv").write_text("\n".join(rows), "utf-8")
    said = build("--check", status=1)
    assert "dune.csv has changed" in said
    assert "1 sample changed group (Meadow 1)" in said
    assert files() == before
    with pytest.raises(compahtui.CompahError, match="no longer match"):
        compahtui.build("p.toml", "out", check=True)
    assert "Counts changed in 1 sample: Meadow 1 (total 18 → 31)." in build()
    build("--check")


def told(before, now):
    record = {"samples": {}, "inputs": {}, "entries": {"a": []}}
    return changes.since_last_build(
        *((record, {"analyses": {"a": each}, "warnings": []}) for each in (before, now))
    )


def test_a_rebuild_leads_with_the_findings_that_changed_and_folds_the_rest():
    def result(pair, year):
        zone = {"verdict": "shown", "p": 0.01, "pairs": {"A v B": {"p": pair, "shown": pair <= 0.05}}}
        return {"findings": {"Year": {"verdict": "not shown", "p": year}, "Zone": zone}}

    assert told(result(0.024, 0.419), result(0.052, 0.542))[0] == [
        "a: Zone, A v B is no longer shown (p 0.024 → 0.052).",
        'Numbers changed in "a".',
    ]
    assert (
        told(result(0.052, 0.4), result(0.024, 0.4))[0][0] == "a: Zone, A v B is now shown (p 0.052 → 0.024)."
    )
    assert told(result(0.024, 0.419), result(0.03, 0.542))[0][0] == "No finding has changed."


def test_a_build_without_findings_is_compared_by_its_corrected_p():
    before, now = ({"pairwise": [{"groups": ["A", "B"], "p": 0.01, "p_holm": p}]} for p in (0.03, 0.08))
    assert told(before, now)[0][0] == "a: A v B is no longer shown (p 0.03 → 0.08)."


def test_rounding_and_a_new_key_are_no_change():
    assert not told({"x": [1.0]}, {"x": [1 + 1e-9], "added": 2})[1]
    assert told({"x": [1.0]}, {"x": [1.001]})[1]


def test_an_analysis_that_fails_is_named_and_the_others_build(project, build):
    project(TESTS.replace('"Use"', '"Zone"') + TREE)
    assert '"use" failed: There is no factor "Zone"' in build(status=1)
    results = json.loads(Path("out/results.json").read_bytes())
    assert list(results["analyses"]) == ["tree"]
    assert results["warnings"][0]["code"] == "analysis-failed"
    assert "could not be made" in Path("out/report.html").read_text("utf-8")
    assert "could not be made" in word_text()
    before = files()
    project(TESTS.replace('"Use"', '"Zone"'))
    assert "nothing was written" in build(status=1)
    assert files() == before


@pytest.mark.parametrize("where", ["writing", "swapping"])
def test_a_failed_or_cancelled_build_leaves_the_last_one_whole(project, build, monkeypatch, where):
    project()
    build()
    before, replace = files(), Path.replace
    project(TESTS + TREE)

    def cancel(*given):
        raise KeyboardInterrupt

    def locked(path, target):
        if path == Path("out/tables.xlsx"):
            raise PermissionError(13, "in use", str(path))
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(word_report, "write_word", cancel) if where == "writing" else patch.setattr(
            Path, "replace", locked
        )
        build(status=130 if where == "writing" else 1)
    assert {name: content for name, content in files().items() if folder.RECORD not in name} == {
        name: content for name, content in before.items() if folder.RECORD not in name
    }
    assert "tree: new" in build()


def test_a_build_killed_at_any_step_of_its_swap_leaves_one_build_whole(project, build, monkeypatch):
    def results(of):
        return {name: Path(of, name).read_bytes() for name in ("report.html", "report.docx", "results.json")}

    def keeping_a_copy(move):
        def moved(path, target):
            move(path, target)
            copies.append(shutil.copytree("out", f"killed-{len(copies)}"))

        return moved

    project()
    build()
    before, copies = results("out"), []
    project(TESTS + TREE)
    with monkeypatch.context() as patch:
        for name in ("replace", "rename"):
            patch.setattr(Path, name, keeping_a_copy(getattr(Path, name)))
        build()
    assert any(not Path(copy, "report.html").exists() for copy in copies)
    for copy in map(Path, copies):
        folder.remove_drafts(copy)
        assert results(copy) in (before, results("out"))
        assert not list(copy.glob(".compahtui-draft*"))
        folder.check_folder(copy, folder.FIXED_FILES, [], overwrite=False)


def test_a_leftover_draft_replaces_no_file_of_the_users(project, build):
    Path("out/.compahtui-draft-1/old").mkdir(parents=True)
    for name in ("report.html", "notes.txt"):
        Path("out/.compahtui-draft-1/old", name).write_text("theirs", "utf-8")
        Path("out", name).write_text("mine", "utf-8")
    folder.remove_drafts(Path("out"))
    assert files() == {"out/report.html": b"mine", "out/notes.txt": b"mine"}


def test_a_build_replaces_only_what_a_build_wrote(project, build):
    project(TREE.replace('["groups"]', '["tree"]'))
    build()
    (figure,) = Path("out/figures").glob("*.png")
    Path("out/figures/mine.png").write_text("mine", "utf-8")
    Path("out/report.docx").write_text("edited", "utf-8")
    project()
    build()
    assert Path("out/report.docx").read_text("utf-8") == "edited"
    build("--force")
    assert not figure.exists()
    assert Path("out/figures/mine.png").exists()

    record = json.loads(Path("out", folder.RECORD).read_bytes())
    record["files"]["../dune.csv"] = [folder.digest(Path("dune.csv"))]
    Path("out", folder.RECORD).write_text(json.dumps(record), "utf-8")
    build()
    shutil.copy("dune.csv", "out/tables.xlsx")
    project(head=HEAD.replace("dune.csv", "out/tables.xlsx"))
    assert "is the input" in build("--force", status=1)


def test_a_second_build_is_told_to_wait_and_leaves_the_first_ones_draft(project, build):
    project()
    with folder.holding(Path("out")):
        Path("out/.compahtui-draft-1").mkdir()
        assert "Wait for it to end" in build(status=1)
        folder.remove_drafts(Path("out"))
        assert Path("out/.compahtui-draft-1").is_dir()
    build()


@pytest.mark.parametrize(("name", "said"), [("simpr", 'Did you mean "simper"'), ("xyz", "There are tests")])
def test_a_mistyped_show_is_refused_before_any_entry_is_made(project, build, monkeypatch, name, said):
    monkeypatch.setattr("compahtui.project.build.carry_out", None)
    project(TREE + TESTS.replace('"tests"', f'"{name}"'))
    assert said in build(status=1)
    assert not Path("out").exists()


def test_a_link_in_the_folder_is_not_followed(project, build):
    project()
    Path("out").mkdir(), Path("elsewhere").mkdir()
    with suppress(OSError):
        Path("out/figures").symlink_to(Path("elsewhere").absolute())
    if not Path("out/figures").is_symlink():
        pytest.skip("this system makes no links")
    assert "is a link" in build("--force", status=1)


def test_text_stays_text_and_a_name_is_no_path(project, build):
    odd = "=1+1 <script>alert(1)</script> {{ 7*7 }} &amp;"
    Path("dune.csv").write_text(Path("dune.csv").read_text("utf-8").replace("Pasture", odd), "utf-8")
    entry = f"\n[[analysis]]\nname = '../../{odd}'\nnote = \"{odd}\\u001b\"\n"
    entry += "command = 'run'\ncut = 2\ncross-by = 'Use'\n"
    project(entry, HEAD.replace("\n", f"\ntitle = '{odd}'\n", 1))
    build()
    page = Path("out/report.html").read_text("utf-8")
    assert "<script" not in page
    assert "\x1b" not in page
    assert page.count("{{ 7*7 }} &amp;amp;") >= 4
    assert word_text().count(odd) >= 4
    cells = [cell for sheet in openpyxl.load_workbook("out/tables.xlsx") for row in sheet for cell in row]
    assert odd in [cell.value for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}
    assert {path.parent.as_posix() for path in Path().rglob("*.svg")} == {"out/figures"}


def test_a_report_cautions_without_advice_and_a_new_years_misspelling_is_told(project, build):
    Path("a.csv").write_text("Sample,Abra alba,Nucula nitidosa\nA,1,2\nB,3,1\nC,0,0\nD,2,2\n", "utf-8")
    Path("b.csv").write_text("Sample,Abra alba,Nucula nitidossa\nE,1,2\nF,3,1\n", "utf-8")
    project(TREE + TREE.replace('"tree"', '"again"'), HEAD.replace("dune", "a"))
    assert "dummy = 1" in build()
    page = Path("out/report.html").read_text("utf-8")
    assert page.count("leave out the empty sample.") == 1
    assert "Dropped" not in page
    assert "dummy" not in page
    project(TREE + TREE.replace('"tree"', '"again"'), HEAD.replace('"dune.csv"', '"a.csv"\nadd = ["b.csv"]'))
    said = build()
    assert re.search("New warning: .*nitidossa", said)
    assert "settings changed" not in said
