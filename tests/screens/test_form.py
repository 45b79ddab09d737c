"""The first screen: the file picker, the form and its warnings."""

import os
import re
import shutil
from pathlib import Path

import pytest

import compahtui
from compahtui.core.options import Options
from compahtui.screens.dialogs.file_picker import unquoted
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune_tree, missing


async def test_from_a_pasted_path_past_a_warning_to_a_run():
    Path("my data").mkdir()
    shutil.copy("dune.csv", "my data/dune 2.csv")
    Path("~$harbour-workbook.xlsx").touch()
    async with driving() as app:
        assert "~$" not in await app.press(*"work")
        app.type_ahead("ctrl+u", *"'my data/dune 2.csv' ")
        screen = await app.press("enter")
        assert not missing(screen, "dune 2.csv · 20 samples", "Management (4)", "F5 Use Bray-Curtis")
        screen = await app.press(*"bray", "down", *"fl")
        assert re.search(r"! Flexible linkage is incompatible with Bray-Curtis\. .*F5 Use UPGMA", screen)
        screen = await app.press("f5")
        assert not missing(screen, f"cophenetic r {dune_tree()[1]:.3f}", "1 UPGMA", "┬")
        assert "No effect: only flexible linkage" in await app.press("right")
        assert "Run 1" in await app.press("ctrl+r")
        await app.command("theme")
        await app.press(*"light", "enter")
        assert app.app.theme == "harbour-day"
    async with driving("CASDAT.DAT") as app:
        assert app.app.theme == "harbour-day"
        assert app.app.bench.visit.method.name == "caswell"
        await app.press("ctrl+o", *"COMM-R", "enter")
        assert app.session.options.r_mode


@pytest.mark.skipif(os.name != "posix", reason="a backslash parts folders on Windows")
@pytest.mark.parametrize(
    "pasted", ["'/a b/it'\\''s.csv' ", '"/a b/it\'s.csv"', "/a\\ b/it\\'s.csv ", "file:///a%20b/it%27s.csv"]
)
def test_a_pasted_path_loses_its_quoting(pasted):
    assert unquoted(pasted) == "/a b/it's.csv"


async def test_fields_take_numbers_names_and_lists_and_one_view_has_all_of_comm_dat():
    async with driving("dune.csv") as app:
        assert not missing(app.text, "sample sizes differ. space: list")
        for keys, code in (("11", 11), ("cn", 15), (["space", *"morisita horn"], 16), (["delete"], 15)):
            await app.keys(*keys, "enter" if keys != ["delete"] else "escape")
            assert app.session.options.simopt == code
        assert 'SIMOPT cannot be "99"' in await app.press(*"99")
        assert not missing(await app.press("f3", "ctrl+r"), "Correct it")
        assert "15 CNESS" in await app.press("escape", "escape")
        await app.keys("up", "right", *"1,8", "enter", "+", *"z-sc", "enter")
        assert app.session.options.stand == (1, 8, 13)

        screen = await app.press("delete", "f2")
        rows = "NDrop Trans Stand Mode SIMOPT ClusM Beta NESSm PrEdD PrTrD PrStD PrSmM PrnCl PTREE #Runs"
        assert all(
            re.search(rf"^ +{n} [^\d]*{name} ", screen, re.M) for n, name in enumerate(rows.split(), 1)
        )
        assert not missing(screen, *(each.label for each in Options.declared().values()))

        await app.command("set-ups")
        await app.keys(*"COMM-R", "enter")
        assert app.session.options == compahtui.read_options("COMM-R.DAT")


async def test_dropped_samples_are_announced_on_the_form():
    async with driving("dune.csv", "--nessm", "20") as app:
        assert re.search(r"^ ! .*(dropped|left out)", app.text, re.M | re.I)


async def test_a_tree_of_the_few_samples_that_m_leaves_is_no_yardstick():
    rows = [f"S{k},{k % 3 + 1},{k % 2},{30 * (k < 3)}" for k in range(16)]
    Path("thin.csv").write_text("\n".join(["Sample,Abra alba,Spio sp.,Mya arenaria", *rows]), "utf-8")
    async with driving("thin.csv") as app:
        screen = await app.press("f5")
        assert app.session.options.simopt == 6
        assert "first tree" not in screen


async def test_files_are_replaced_only_after_a_yes_and_a_series_adds_to_one_printout():
    async with driving(*BRAY_CURTIS, "--runs", "2") as app:
        await app.keys("ctrl+s", "enter")
        assert "already exists" in await app.press("7", "ctrl+s", "enter")
        await app.keys("enter")
        assert compahtui.read_options("COMM.DAT").simopt == 6
        await app.keys("ctrl+s", "enter", "y")
        assert compahtui.read_options("COMM.DAT").simopt == 7

        await app.command("output files")
        assert "SIMOPT" in await app.press(*"series.txt", "enter", "ctrl+r", "enter")
        await app.keys("6", "ctrl+r")
        assert Path("series.txt").read_text(encoding="utf-8").count("cluster analysis of dune.csv") == 2

        assert f"{dune_tree('single')[1]:.4f}" in await app.command("sweep")
        await app.keys("down", "down", "enter")
        assert app.session.options.clusm == 3


async def test_the_consensus_m_is_found_and_adopted():
    async with driving("harbour.csv") as app:
        assert "Consensus m = 14" in await app.command("consensus m")
        await app.keys("enter")
        assert app.session.options.nessm == 14


async def test_a_refused_workbook_opens_the_preview_once():
    async with driving("harbour-workbook.xlsx") as app:
        assert "Cannot be opened as it stands" in app.text
        assert "SIMOPT" in await app.press("enter", "0", "enter", "enter")
        await app.keys("ctrl+o", *"dune.csv", "enter")
        assert "harbour-workbook.xlsx · 72 × 90" in await app.press("ctrl+o", *"harbour-workbook", "enter")


async def test_neither_the_scale_nor_the_options_pass_to_the_next_file_in_silence():
    async with driving("LT.DAT") as app:
        assert " sqrt " in await app.press("ctrl+r", "s", "s")
        await app.keys("ctrl+o", *"FULL.DAT", "enter", "ctrl+r")
        assert app.session.shown.options == Options()
        await app.keys("f2", "6", "ctrl+o", *"harbour.csv", "enter")
        assert not missing(await app.press(), "The options are still those of the last file", "F5 Use CNESS")
        await app.keys("f5")
        assert app.session.options == Options()


@pytest.mark.parametrize(("typed", "setting"), [("factors key", "factors_key"), ("greyscale", "greyscale")])
async def test_the_palette_opens_a_dialog_on_the_setting_that_was_asked_for(typed, setting):
    async with driving("dune.csv") as app:
        await app.command(typed)
        assert app.app.focused.setting.name == setting
