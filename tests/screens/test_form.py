"""The form, the file picker, help and the palette."""

from pathlib import Path

import compahtui
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune_tree

TO_CLUSM = ("down", "down", "down")


async def test_from_the_picker_past_a_warning_to_a_tree():
    async with driving() as app:
        assert "Open a data file" in app.text and "COMM-Q" not in app.text
        screen = await app.press(*"dune", "enter")
        assert "dune.csv · 20 samples × 30 species" in screen and "F5 Use Bray-Curtis" in screen
        screen = await app.press(*"bray", *TO_CLUSM, *"fl")
        assert "Flexible linkage is incompatible with Bray-Curtis" in screen
        assert "No warnings" in await app.press("f5")
        screen = await app.press("ctrl+r")
        assert f"cophenetic r {dune_tree()[1]:.3f}" in screen and "Meadow 10" in screen and "┬" in screen


async def test_a_field_takes_a_number_a_name_or_a_choice_from_its_list():
    async with driving("bci.csv") as app:
        for keys, code in (("11", 11), ("cn", 15), (["space", *"morisita horn"], 16), (["delete"], 15)):
            await app.press(*keys, "enter" if keys != ["delete"] else "escape")
            assert app.session.options.simopt == code
        await app.press("up", *"1,8", "enter", "+", *"z-sc", "enter")
        assert app.session.options.stand == (1, 8, 13)


async def test_a_bad_value_is_caught_as_it_is_typed_and_never_run():
    async with driving("bci.csv") as app:
        assert 'SIMOPT cannot be "99"' in await app.press(*"99")
        assert "Correct it" in await app.press("ctrl+r")
        assert app.session.shown is None
        assert "15 CNESS" in await app.press("escape", "escape")


async def test_a_field_without_effect_says_so():
    async with driving(*BRAY_CURTIS) as app:
        strips = app.app.screen._compositor.render_strips()
        light = {
            each.text.strip(): sum(each.style.color.get_truecolor())
            for strip in strips
            for each in strip
            if each.text.strip()
        }
        assert light["Beta"] < light["ClusM"] < light["1 UPGMA"]
        assert "No effect" in await app.press(*TO_CLUSM, "right")
        assert "No effect" not in await app.press("left", "6", "right")


async def test_recipes_include_the_users_own_files():
    async with driving("bci.csv") as app:
        await app.press("ctrl+l", *"fourth", "enter")
        assert (app.session.options.trans, app.session.options.simopt) == (4, 6)
        await app.press("ctrl+l", *"COMM-R", "enter")
        assert app.session.options == compahtui.read_options("COMM-R.DAT")


async def test_comm_dat_is_saved_and_replaced_only_after_a_yes():
    async with driving(*BRAY_CURTIS) as app:
        await app.press("ctrl+s", "enter")
        assert "already exists" in await app.press("7", "ctrl+s", "enter")
        await app.press("escape")
        assert compahtui.read_options("COMM.DAT").simopt == 6
        await app.press("ctrl+s", "enter")
        await app.press("y")
        assert compahtui.read_options("COMM.DAT").simopt == 7


async def test_a_series_of_runs_adds_to_one_report():
    async with driving(*BRAY_CURTIS, "--runs", "2") as app:
        await app.press("ctrl+e", *"series.txt", "enter", "ctrl+r")
        assert "SIMOPT" in await app.press("enter")
        await app.press("7", "ctrl+r")
        assert Path("series.txt").read_text(encoding="utf-8").count("cluster analysis of dune.csv") == 2


async def test_an_error_offers_its_way_on():
    async with driving("bci.csv", "--mode", "r") as app:
        assert "cannot compare species" in await app.press("ctrl+r")
        assert "Pearson" in await app.press("y")
        assert len(app.session.shown.labels) == 225


async def test_samples_are_pooled_and_species_left_out_from_a_list():
    async with driving("harbour.csv") as app:
        await app.press("ctrl+t", *["down"] * 4, "space", *"capitella cap", "space")
        await app.press("escape", "escape", "ctrl+t", *["down"] * 4, "space", *"streblo", "space", "enter")
        assert "4 samples × 89 species" in await app.press(*["down"] * 3, *"Zone", "enter")
        assert "Streblospio benedicti" not in app.session.opened.data.species


async def test_a_refused_workbook_opens_the_preview_once():
    async with driving("harbour-workbook.xlsx") as app:
        assert "Cannot be opened as it stands" in app.text
        await app.press("x", "0", "enter")
        await app.press("enter")
        assert "SIMOPT" in app.text
    async with driving("harbour-workbook.xlsx") as app:
        assert "SIMOPT" in app.text and "72 samples × 90 species" in app.text


async def test_help_and_the_palette_know_the_keys():
    async with driving(*BRAY_CURTIS) as app:
        assert "ctrl+l" in await app.press("f1")
        assert "Run 1" in await app.press("escape", "ctrl+p", *"run", "enter")
        assert " log10 " in await app.press("ctrl+p", *"scale", "enter")
        assert "What changed" in await app.press("ctrl+p", *"runs", "enter")
        await app.press("ctrl+p", *"theme", "enter", *"day", "enter")
    async with driving() as app:
        assert not app.app.current_theme.dark


async def test_the_consensus_m_and_a_swept_value_go_into_the_form():
    async with driving("harbour.csv") as app:
        assert "Consensus m = 14" in await app.press("ctrl+n")
        await app.press("enter")
        assert app.session.options.nessm == 14
    async with driving(*BRAY_CURTIS) as app:
        screen = await app.press("ctrl+g")
        assert f"{dune_tree('single')[1]:.4f}" in screen and f"{dune_tree('weighted')[1]:.4f}" in screen
        await app.press("down", "down", "enter")
        assert app.session.options.clusm == 3


async def test_files_that_are_not_surveys_go_where_they_belong():
    async with driving("CASDAT.DAT") as app:
        assert "Caswell" in app.text and "Reading" in app.text
        await app.press("ctrl+o", *"COMM-R", "enter")
        assert app.session.options.r_mode


async def test_a_saved_similarity_is_not_taken_for_a_distance():
    async with driving("FULL.DAT", "--simopt", "19", "--prsmm", "5") as app:
        await app.press("ctrl+r")
    async with driving("FULL-matrix.dat") as app:
        assert "F5 Use Ruzicka" in app.text


async def test_a_refused_selection_comes_back_as_it_was_typed():
    async with driving("harbour.csv") as app:
        assert "no such file" in await app.press("ctrl+t", *"absent.csv", "enter")
        assert "absent.csv" in await app.press("escape") and "Select and pool" in app.text


async def test_comm_dat_holds_the_consensus_m_before_any_run():
    async with driving("harbour.csv", "--nessm", "auto") as app:
        await app.press("ctrl+s", "enter")
    assert Path("COMM.DAT").read_text(encoding="utf-8").splitlines()[7].endswith("14.00")
