from contextlib import asynccontextmanager
from pathlib import Path

from textual.app import App

from compahtui.core.shell_words import quoted
from compahtui.files.opening import open_source
from compahtui.files.source import Selection, Source
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.screens.preview.screen import PreviewScreen
from compahtui.widgets.key_bar import Messages
from scripts.driving import drawn, handled, screen_text, send_keys
from tests.formats.spreadsheet.sheets import CLEAN, COUNTS, SPECIES, clean_rows, xlsx


class Host(App):
    result = "still open"

    def __init__(self, source):
        super().__init__()
        self.preview, self.messages = PreviewScreen(source), Messages(self)

    def on_mount(self):
        self.push_screen(self.preview, lambda result: setattr(self, "result", result))

    async def keys(self, *keys):
        """Press the keys, and give the screen's text once they have had their effect."""
        for key in keys:
            send_keys(self, key)
            await handled()
            await self.workers.wait_for_complete()
        await self.workers.wait_for_complete()
        await drawn(self)
        return screen_text(self)

    async def change(self, title):
        """Choose this entry of the list that space opens."""
        return await self.keys("space", *title, "enter")


@asynccontextmanager
async def previewing(content, **source):
    Path("survey").write_bytes(content if isinstance(content, bytes) else content.encode())
    host = Host(Source(Path("survey"), **source))
    async with host.run_test(size=(80, 24)):
        await host.keys()
        yield host


async def test_roles_are_chosen_for_a_range_and_shown_as_flags():
    async with previewing("Sample,Q1,Q2,[/x],Spio sp.\nA,1,2,3,4\nB,5,6,7,8\n") as host:
        screen = await host.keys()
        assert "2 samples × 4 species, 36 individuals" in screen
        assert "[/x]" in screen and "label   species species" in screen
        await host.keys("right")
        await host.change("mark")
        screen = await host.keys("right", "f")
        assert "2 samples × 2 species, 22 individuals" in screen and "--factor 2-3" in screen
        assert "Column 3 (Q2): factor · as set" in screen
        assert "--factor 2 --ignore 3" in await host.keys("delete")
        await host.keys("ctrl+z", "down")
        assert "1 sample × 2 species" in await host.change("leave out row")
        await host.keys("enter")
        assert host.result.source.layout == Layout(factor="2-3", ignore_row="2")
        assert (
            open_source(host.result.source).data.values.tolist()
            == host.result.data.values.tolist()
            == [[7, 8]]
        )


async def test_turning_the_header_row_and_leaving():
    async with previewing(",a,b,c\nx,1,2,3\ny,4,5,6\nz,7,8,9\nw,1,1,1\n") as host:
        assert "taken to be the rows" in await host.keys()
        assert "3 samples × 4 species" in await host.change("swap")
        await host.keys("down")
        assert "3 samples × 3 species" in await host.change("header")
        assert "Samples are in columns, as set" in await host.keys("w")
        await host.keys("escape")
        assert "none needed" in await host.change("guess again")
        await host.change("mark")
        await host.keys("right", "escape")
        assert host.result == "still open"
        await host.keys("escape")
        assert host.result is None


async def test_enter_on_a_refusal_asks_about_each_text():
    async with previewing(CLEAN.replace("4,0", "frag,0").replace("12", "P")) as host:
        assert "!frag" in await host.keys()
        assert 'Count "frag" as' in await host.keys("enter")
        assert 'cannot be "frag=z"' in await host.keys("z", "enter")
        assert 'Count "P" as' in await host.keys("enter", "4", "enter")
        assert "--treat frag=4 --treat P=12" in await host.keys("1", "2", "enter")
        await host.keys("enter")
        assert host.result.data.values.tolist() == COUNTS


async def test_sheets_and_the_roles_of_records():
    records = [["Site", "Taxon", "Count", "Grams"], ["A", "Abra alba", 2, 0.5], ["B", "Abra alba", 3, 0.25]]
    async with previewing(xlsx({"Counts": clean_rows(), "Records": records})) as host:
        assert "sheet Counts (1 of 2)" in await host.keys()
        await host.change("another sheet")
        screen = await host.keys("down", "enter")
        assert "list of records" in screen and "2 samples × 1 species, 5 individuals" in screen
        assert "need a sample and a species" in await host.keys("delete")
        await host.keys("end")
        screen = await host.change("count column")
        assert "total 0.75" in screen and f"--sheet Records --long {quoted('1,2,4')}" in screen


async def test_a_wide_file_and_a_selection_that_no_longer_fits():
    rows = [["Sample", *(f"Otu{k}" for k in range(3000))], ["A", *["1"] * 3000], ["B", *["2"] * 3000]]
    async with previewing("\n".join(map(",".join, rows)), selection=Selection(where="Zone=A")) as host:
        screen = await host.keys("end")
        assert "Otu2999" in screen and "The selection is dropped" in screen


async def test_a_file_with_no_cells_to_show():
    async with previewing(b"%PDF-1.7") as host:
        assert "is a PDF" in await host.keys("f", "delete", "space", "escape", "down")
        await host.keys("escape")
        assert host.result is None


async def test_another_reading_is_one_key_and_no_flag_is_asked_for():
    async with previewing(",a,b,c\nx,1,2,3\ny,4,5,6\nz,7,8,9\nw,1,1,1\n") as host:
        screen = await host.keys()
        assert "1  3 × 4, total 48  with the samples in columns" in screen
        assert "use space (Swap samples and species)" in " ".join(screen.split()) and "--" not in screen
        screen = await host.keys("2", "1")
        assert "3 samples × 4 species" in screen and "in doubt" not in screen
        assert "in doubt" in await host.keys("ctrl+z")
        assert "in doubt" not in await host.keys("ctrl+y")


async def test_the_columns_of_a_list_are_confirmed_beside_the_other_candidates():
    rows = [f"{site},{grab},{name},{grab + 1}" for site in "AB" for grab in (1, 2, 3) for name in SPECIES]
    async with previewing("\n".join(["Site,Grab,Taxon,Count", *rows])) as host:
        screen = await host.keys()
        words = " ".join(screen.split())
        assert "the sample is Site and Grab, the species is Taxon, and the count is Count" in words
        assert "Samples Records each Total enter 6 3.0 54 as above" in words
        assert "2 9.0 54 samples not told apart by Grab" in words
        await host.keys("enter")
        assert host.result.in_doubt
        assert not open_source(Source(Path("survey"), host.result.parts[0].settled)).in_doubt


async def test_a_unit_is_chosen_and_all_text_is_treated_at_once():
    text = (
        "eventID,scientificName,organismQuantity,organismQuantityType\nA,Abra alba,3,individuals\n"
        "A,Abra alba,0.5,grams\nB,Abra alba,few,individuals\nB,Spio sp.,many,individuals\n"
        "B,Spio sp.,2,grams\n"
    )
    async with previewing(text) as host:
        assert "Count all other text as" in await host.change("all other text")
        screen = await host.keys("1", "enter")
        assert "cannot be added" in screen and "total 2.5  with only the grams" in screen
        await host.keys("2", "ctrl+z", "1", "enter")
        assert host.result.source.selection.where == ("organismQuantityType=individuals",)
        assert open_source(host.result.source).data.values.tolist() == [[3, 0], [1, 1]]
