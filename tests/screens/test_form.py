"""The form, the file picker and help."""

import os
import shutil
from pathlib import Path

import pytest

import compahtui
from compahtui.core.options import Options
from compahtui.screens.dialogs.file_picker import unquoted
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune_tree


def brightness(app, text):
    return next(
        sum(each.style.color.get_truecolor()) for line in app.styled() for each in line if text in each.text
    )


async def test_from_a_pasted_path_past_a_warning_to_a_tree():
    Path("my data").mkdir()
    shutil.copy("dune.csv", "my data/dune 2.csv")
    Path("~$harbour-workbook.xlsx").touch()
    async with driving() as app:
        assert "Open a data file" in app.text and "~$" not in await app.press(*"work")
        screen = await app.press("ctrl+u", *"'my data/dune 2.csv' ", "enter")
        assert "dune 2.csv · 20 samples × 30 species" in screen and "F5 Use Bray-Curtis" in screen
        assert "These look like cover classes. The usual set-up: Bray-Curtis." in screen
        screen = await app.press(*"bray", "down", *"fl")
        assert "Flexible linkage is incompatible with Bray-Curtis" in screen and "suits them" in screen
        assert "No warnings" in await app.press("f5")
        assert brightness(app, "Sharpness") < brightness(app, "Linkage")
        assert "No effect: only flexible linkage" in await app.press("right")
        assert "ctrl+l" in await app.press("f1")
        screen = await app.press("escape", "ctrl+r")
        assert f"cophenetic r {dune_tree()[1]:.3f}" in screen and "Meadow 10" in screen and "┬" in screen
        await app.command("theme")
        await app.press(*"day", "enter")
    async with driving("CASDAT.DAT") as app:
        assert not app.app.current_theme.dark and "Caswell" in app.text and "Reading" in app.text
        await app.press("ctrl+o", *"COMM-R", "enter")
        assert app.session.options.r_mode


@pytest.mark.skipif(os.name != "posix", reason="a backslash parts folders on Windows")
@pytest.mark.parametrize(
    "pasted", ["'/a b/it'\\''s.csv' ", '"/a b/it\'s.csv"', "/a\\ b/it\\'s.csv ", "file:///a%20b/it%27s.csv"]
)
def test_a_pasted_path_loses_its_quoting(pasted):
    assert unquoted(pasted) == "/a b/it's.csv"


async def test_fields_take_numbers_names_and_lists_and_every_option_is_reached():
    async with driving("bci.csv") as app:
        assert "Whole counts, 340 to 601 a sample. CNESS suits them." in app.text
        assert "PrEdD" not in app.text and "CMZERO" not in app.text
        for keys, code in (("11", 11), ("cn", 15), (["space", *"morisita horn"], 16), (["delete"], 15)):
            await app.press(*keys, "enter" if keys != ["delete"] else "escape")
            assert app.session.options.simopt == code
        screen = await app.press("space")
        assert "Abundance, cover or biomass" in screen and "when rare species matter" in screen
        assert 'SIMOPT cannot be "99"' in await app.press("escape", *"99")
        assert "Correct it" in await app.press("ctrl+r") and app.session.shown is None
        assert "15 CNESS" in await app.press("escape", "escape")

        await app.press("up", "right", *"1,8", "enter", "+", *"z-sc", "enter")
        assert app.session.options.stand == (1, 8, 13)
        await app.press("delete", "left", "5")
        assert "NESSm no longer weighs" in app.words
        await app.press("4", "backspace", "backspace", "4", "down", *"jac")
        assert "Trans 4 Fourth root has no effect: Jaccard sees only presence" in app.words

        await app.press(*["down"] * 6, "enter", "up", "enter")
        reached = set()
        for _ in range(len(Options.declared()) + 6):
            await app.keys("tab")
            reached.add(getattr(getattr(app.app.focused, "setting", None), "name", None))
        assert reached - {None} == set(Options.declared())

        await app.press("ctrl+l", *"fourth", "enter")
        assert (app.session.options.trans, app.session.options.simopt) == (4, 6)
        await app.press("ctrl+l", *"hellinger", "enter")
        assert app.session.options == Options(stand=8, trans=2, stand_first=True, simopt=7)
        await app.press("ctrl+l", *"COMM-R", "enter")
        assert app.session.options == compahtui.read_options("COMM-R.DAT")
        await app.command("cness")
        await app.command("stand 0")
        assert "cannot compare species" in await app.press("ctrl+r")
        assert "Pearson" in await app.press("y") and len(app.session.shown.labels) == 225


async def test_files_are_replaced_only_after_a_yes_and_a_series_adds_to_one_report():
    async with driving(*BRAY_CURTIS, "--runs", "2") as app:
        await app.press("ctrl+s", "enter")
        assert "already exists" in await app.press("7", "ctrl+s", "enter")
        await app.press("escape")
        assert compahtui.read_options("COMM.DAT").simopt == 6
        await app.press("ctrl+s", "enter")
        await app.press("y")
        assert compahtui.read_options("COMM.DAT").simopt == 7

        await app.press("ctrl+e", *"series.txt", "enter", "ctrl+r", ">", "<")
        assert "SIMOPT" in await app.press("enter")
        await app.press("6", "ctrl+r")
        assert Path("series.txt").read_text(encoding="utf-8").count("cluster analysis of dune.csv") == 2

        screen = await app.press("ctrl+g")
        assert f"{dune_tree('single')[1]:.4f}" in screen and f"{dune_tree('weighted')[1]:.4f}" in screen
        await app.press("down", "down", "enter")
        assert app.session.options.clusm == 3


async def test_notes_go_away_lists_tick_and_the_consensus_m_is_found():
    async with driving("harbour.csv", "--nessm", "auto") as app:
        assert "i Kept as factors" in app.text and "No warnings" in app.text
        assert "Kept as factors" not in await app.press("ctrl+d")
        await app.press("ctrl+s", "enter")
        assert Path("COMM.DAT").read_text(encoding="utf-8").splitlines()[7].endswith("14.00")
        assert "Consensus m = 14" in await app.press("ctrl+n")
        await app.press("enter")
        assert app.session.options.nessm == 14

        await app.press("ctrl+t", "space", "down", "space", "down", "down", "space")
        assert app.text.count("[x]") == 2 and "Type to search" in app.text
        await app.press("enter", "enter")
        assert app.session.opened.source.selection.where == ("Station=I2", "Station=M1")


async def test_a_refused_workbook_opens_the_preview_once():
    async with driving("harbour-workbook.xlsx") as app:
        assert "Cannot be opened as it stands" in app.text
        await app.press("x", "0", "enter")
        assert "SIMOPT" in await app.press("enter")
        await app.press("ctrl+o", *"dune.csv", "enter")
        screen = await app.press("ctrl+o", *"harbour-workbook", "enter")
        assert "SIMOPT" in screen and "harbour-workbook.xlsx · 72 × 90" in screen


async def test_a_saved_similarity_is_not_taken_for_a_distance():
    async with driving("FULL.DAT", "--simopt", "19", "--prsmm", "5") as app:
        await app.press("ctrl+r", "ctrl+o", *"FULL-matrix.dat", "enter")
        assert "F5 Use Ruzicka" in await app.press(*"15")
