import json
from pathlib import Path

from scripts.driving import driving


def numbers(result):
    return {key: value for key, value in json.loads(json.dumps(result)).items() if key != "warnings"}


async def test_a_project_made_by_keys_builds_the_numbers_that_the_app_showed():
    async with driving("dune.csv", "--simopt", "6") as app:
        assert "Start a project" in await app.press("ctrl+r", "[", "[", "P")
        await app.press("enter")
        shown = [app.session.run.result().to_dict()]
        for words in ("nmds", "anosim management"):
            await app.press("ctrl+p", *words, "enter", "P")
            shown.append(app.app.screen.pane.result.to_dict())
        assert "3 entries" in await app.press("f9")

        # An edit made outside the app is kept, and shown.
        path = Path("dune.toml")
        path.write_text("# Mine.\n" + path.read_text("utf-8").replace('"NMDS"', '"Map"'), "utf-8")
        await app.until("Map")
        await app.press("r", *"Tree", "enter", "a", *"[Cut] in 3", "enter", "J", "t", *"Dunes", "enter")
        assert "report.docx" in await app.press("b", "enter")
        assert "same as in the last build" in await app.press("escape", "c", "enter")

    text, built = (
        path.read_text("utf-8"),
        json.loads(Path("dune-report/results.json").read_bytes())["analyses"],
    )
    assert text.startswith("# Mine.") and "guess = false" in text and "seed = 1" in text
    assert list(built) == ["Map", "Tree", "ANOSIM by Management"]
    assert [numbers(built[name]) for name in ("Tree", "Map", "ANOSIM by Management")] == list(
        map(numbers, shown)
    )
    assert "[Cut] in 3" in Path("dune-report/report.html").read_text("utf-8")

    async with driving("dune.toml") as app:
        await app.press("down", "down", "enter")
        assert numbers(app.app.screen.pane.result.to_dict()) == numbers(shown[2])
        assert "2 entries" in await app.press("f9", "d", "y")
        path.write_text(path.read_text("utf-8") + "sed = 1\n", "utf-8")
        await app.until('"sed"', '"seed"')


async def test_an_entry_added_to_a_typed_project_follows_its_list_of_files():
    async with driving("harbour.toml") as app:
        await app.press("ctrl+r", "P")
    assert (
        Path("harbour.toml").read_text("utf-8").endswith('\n[[analysis]]\nname = "Tree"\ncommand = "run"\n')
    )
