from pathlib import Path

import pytest

from compahtui.core.data.variables import variable
from compahtui.core.errors import DataError
from compahtui.session.name_choices import NameChoices
from scripts.driving import driving
from tests.files.test_building import FILES, opened
from tests.files.test_opening import saved
from tests.formats.spreadsheet.sheets import clean_rows, xlsx


@pytest.fixture(autouse=True)
def surveys(samples_at_hand):
    for name, text in FILES.items():
        saved(name, text)


async def test_adding_a_file_and_deciding_on_its_names():
    async with driving("2023.csv") as app:
        await app.command("files")
        await app.press("+", *"2024", "enter")
        assert "Only here" in app.text
        assert "Some names look alike" in app.text
        await app.keys("escape")
        assert "6 names → 6 species · 2 kept apart" in await app.command("names")
        assert "→ Abra alba" in await app.press("space")
        assert "6 names → 4 species · 0 kept apart" in await app.press("space")
        await app.press("tab", "/", *"nucula", "enter", "delete")
        assert "dropped" in app.text
        assert "Discard" in await app.press("escape")
        await app.press("escape", "ctrl+s", "enter")
        assert sorted(Path("names.csv").read_text("utf-8-sig").splitlines()) == [
            "Abra_alba,Abra alba",
            "From,To",
            "Nucula nitidosa,(drop)",
            "Spio limicolla,Spio limicola",
        ]
        assert app.session.opened.source.flags() == ["--add", "2024.csv", "--names-file", "names.csv"]
        assert app.session.opened.data.values.sum(axis=0).tolist() == [11, 35, 16]
        await app.keys("ctrl+z")
        assert len(app.session.opened.data.species) == 6


async def test_sheets_rules_and_the_outcome_as_one_types():
    Path("years.xlsx").write_bytes(xlsx({"2019": clean_rows(), "2020": clean_rows()[:3]}))
    async with driving("years.xlsx", "--sheet", "2019") as app:
        await app.command("select")
        await app.keys("up", "up", "up", "enter", "space", "enter", "escape")
        await app.command("select")
        assert "5 samples × 3 species → 2 samples" in await app.press(*"Source=2020")
        assert "Did you mean 2020" in await app.press("1")
        await app.keys("delete")
        await app.fill("pool_by", "Bay")
        await app.fill("derive", "Bay=letters(Sample,1)")
        await app.keys("enter")
        assert app.session.opened.data.values.tolist() == [[14, 24, 28], [1, 6, 0]]


def test_decisions_on_names():
    choices = NameChoices(opened(add="2024.csv"))
    choices.merge("Spio limicolla")
    choices.prefer("Spio limicolla")
    assert choices.changes == {"Spio limicola": "Spio limicolla"}
    choices.rename("Spio limicolla", "Spio limicola")
    choices.toggle_tidy()
    assert choices.changes == {"Spio limicolla": "Spio limicola", "Abra_alba": "Abra alba"}
    for name in ("Abra alba", "Spio limicola", "Mya arenaria"):
        choices.drop(name)
    with pytest.raises(DataError, match="every species"):
        choices.drop("Nucula nitidosa")
    choices.undo()
    choices.keep("Abra alba")
    assert choices.species_left == 3


async def test_the_sheets_of_a_factors_file_and_the_order_of_levels():
    beds = [["Station", "Bed"], ["A", "mud"], ["B", "sand"], ["C", "rock"]]
    Path("study.xlsx").write_bytes(xlsx({"Remarks": [["Read", "me"]], "Beds": beds, "Soil": beds}))
    async with driving("2023.csv") as app:
        await app.command("select")
        await app.fill("factors_file", "study.xlsx")
        await app.press("down")
        assert "Give Factors sheet one of" in app.text
        assert "[o]" not in app.text
        assert "Remarks" in await app.press("space")
        await app.keys(*"Soil", "enter")
        await app.fill("level_order", "Bed=rock,sand")
        await app.keys("enter")
        assert variable(app.session.opened.data.factors, "Bed").levels == ("rock", "sand", "mud")
