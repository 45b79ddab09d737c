import json
from pathlib import Path

from compahtui.project.reading import read_project
from scripts.driving import driving


def numbers(result):
    return {key: value for key, value in json.loads(json.dumps(result)).items() if key != "warnings"}


async def test_a_report_made_by_keys_builds_the_numbers_that_the_app_showed():
    async with driving("dune.csv", "--simopt", "6") as app:
        await app.press("ctrl+r", "[", "[", "P")
        shown = [app.session.run.result().to_dict()]
        await app.command("nmds")
        await app.press("P")
        shown.append(app.app.screen.pane.result.to_dict())
        assert "2 sections" in await app.press("f9")
        assert not Path("dune.toml").exists()
        await app.press("down", "o", *"Tree", "enter", *"*Cut*", "enter", "enter", *"[b]", "ctrl+s", ">")
        await app.press("P", "enter", *"So.", "ctrl+s", "tab", "enter", *"Farming", "enter")
        assert "report.docx" in await app.press("ctrl+r", "enter")

        # An edit made outside the app is kept, and shown.
        path = Path("dune.toml")
        path.write_text("# Mine.\n" + path.read_text("utf-8").replace('"dune"', '"Dunes"'), "utf-8")
        await app.press("escape")
        await app.until("Dunes")
        assert "same as in the last build" in await app.command("check")

    built = json.loads(Path("dune-report/results.json").read_bytes())["analyses"]
    assert [numbers(each) for each in built.values()] == [*map(numbers, reversed(shown))]
    assert "guess = false" in path.read_text("utf-8")
    page = Path("dune-report/report.html").read_text("utf-8")
    assert "<p><em>Cut</em></p>\n<p>[b]</p>" in page
    assert "<h2>Discussion</h2>" in page
    assert "marked by Farming" in page

    async with driving("dune.toml") as app:
        await app.press("down", "enter")
        assert numbers(app.app.screen.pane.result.to_dict()) == numbers(shown[1])
        await app.press("f9")
        path.write_text(path.read_text("utf-8").replace("seed", "sed"), "utf-8")
        await app.until('"sed"', '"seed"')


async def test_what_was_collected_outlasts_the_app_and_can_be_undone():
    async with driving("dune.csv", "--simopt", "6") as app:
        await app.press("ctrl+r", "P", "P", "P", "ctrl+z")
    async with driving("dune.csv", "--simopt", "6") as app:
        assert "2 sections" in await app.press("f9")
        assert "1 section" in await app.press("down", "delete")
        assert "2 sections" in await app.press("ctrl+z")
        Path("in").mkdir()
        await app.press("ctrl+s", *"in/p", "enter")
    assert read_project(Path("in/p.toml")).source.path == Path("in/../dune.csv")
    async with driving("dune.csv") as app:
        assert "draft a whole report" in await app.press("f9")


async def test_an_entry_added_to_a_typed_project_follows_its_files_and_undo_spares_an_outside_edit():
    path = Path("harbour.toml")
    async with driving(path) as app:
        before = path.read_text("utf-8")
        await app.press("f2", "ctrl+r", "P")
        assert "file" not in path.read_text("utf-8").removeprefix(before)
        await app.press("ctrl+z")
        assert path.read_text("utf-8") == before
        await app.press("ctrl+y")
        path.write_text(edited := "# Mine.\n" + path.read_text("utf-8"), "utf-8")
        await app.press("ctrl+z")
        assert path.read_text("utf-8") == edited
        await app.press("f9", "tab", "tab", "enter")
    assert len(read_project(path).checked) == 1


async def test_one_key_drafts_a_report():
    Path("few.csv").write_text("Sample,a,b,c\nA,9,1,10\nB,8,2,12\nC,1,9,20\nD,2,19,3\nE,9,9,9\n", "utf-8")
    async with driving("few.csv", "--samples-in", "rows") as app:
        assert "Drafted" in await app.press("f9", "enter")
        assert "few.toml" in await app.press("escape")
    assert Path("few-draft/report.docx").is_file()


async def test_a_report_on_a_bundled_sample_is_saved_in_the_current_folder(samples):
    async with driving(str(samples / "harbour.csv")) as app:
        await app.press("ctrl+r", "P", "f9", "ctrl+s", "enter")
    assert "[[analysis]]" in Path("harbour.toml").read_text(encoding="utf-8")
