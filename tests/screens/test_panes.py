"""The panes beside the tree."""

import re
from pathlib import Path

import pandas as pd
import pytest
from scipy.spatial.distance import braycurtis
from scipy.stats import entropy

from compahtui.screens.results import PANES
from compahtui.session.analysis_state import all_methods
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune, write_large


async def test_the_matrix_in_both_orders_as_numbers_and_shades():
    async with driving(*BRAY_CURTIS) as app:
        screen = await app.press("ctrl+r", "3", "down")
        assert f"{1 - braycurtis(*dune().to_numpy()[:2]):.4f}" in screen and "In file order" in screen
        screen = await app.press("t")
        assert screen.index("\n Meadow 10") < screen.index("\n Meadow 3")
        assert "▓" in await app.press("s")
        await app.press("e", *"m.csv", "enter")
        assert pd.read_csv("m.csv", index_col=0).shape == (20, 20)


async def test_a_large_matrix_scrolls_under_fixed_labels():
    async with driving(write_large(900)) as app:
        screen = await app.press("ctrl+r", "3", "end", *["right"] * 20)
        assert "\n S900 " in screen and "S21" in screen and "S1 " not in screen


async def test_the_data_at_each_step_and_the_two_way_table():
    async with driving(*BRAY_CURTIS, "--trans", "sqrt", "--stand", "8") as app:
        assert "Raw  Transformed  Standardized  Two-way" in await app.press("ctrl+r", "4")
        assert f"{dune().iloc[1, 0] ** 0.5:.3f}"[:-1] in await app.press("v")
        assert "▓" in await app.press("v", "v")
        await app.press("e", *"shades.svg", "enter")
        assert "Lolipere" in Path("shades.svg").read_text(encoding="utf-8")


async def test_groups_of_a_cut_are_described_and_those_of_a_factor_tested():
    async with driving(*BRAY_CURTIS, "--trans", "sqrt") as app:
        assert "not cut yet" in await app.press("ctrl+r", "5")
        assert "Members" in await app.press("[")
        assert "circular" in await app.press("m")
        screen = await app.press("o", *"Man", "enter")
        assert "2.7366" in screen and "circular" not in screen  # As vegan's adonis2.


async def test_pca_h_names_points_and_leads_to_the_species_tree():
    async with driving("harbour.csv") as app:
        assert "PCA-H 1" in await app.press("ctrl+r", "6")
        assert "B2a-24 ·" in await app.press("/", *"B2a-24", "enter")
        assert "Capitella capitata" in await app.press("r")
        assert app.session.shown.options.r_mode and app.session.shown.options.min_contribution == 2


async def test_nmds_procrustes_and_mantel_take_another_run():
    async with driving(*BRAY_CURTIS) as app:
        assert "Stress 0.118" in await app.press("ctrl+r", "f2", *"17", "ctrl+r", "6")  # As metaMDS.
        assert "needs a second run" in await app.press("m")
        assert "Procrustes r = 1.000" in await app.press("a", "enter")
        await app.show("Mantel")
        assert re.search(r"Run with Bray-Curtis +1(\.0+)? +0\.001", await app.press("a", "enter"))


async def test_diversity_needs_no_run_and_sorts():
    async with driving("dune.csv") as app:
        shannon = pd.Series(entropy(dune(), axis=1), dune().index)
        assert f"{shannon.iloc[0]:.4f}" in await app.press("f3", "7")
        screen = await app.press("right", "right", "right", "s")
        assert re.findall(r"^ (Meadow \d+)", screen, re.M)[:5] == list(shannon.nlargest(5).index)


async def test_typed_counts_need_no_file():
    async with driving() as app:
        await app.press("escape", "f3", "8", "t", *"40 30 20 5 3 2", "enter")
        assert f"{entropy([40, 30, 20, 5, 3, 2]):.4f}" in app.text
        assert "Reading" in await app.press("m")


async def test_simulated_samples_open_as_data():
    async with driving() as app:
        await app.press("escape", "f3", "8", "M", "e", *["down"] * 4, "enter")
        assert "Open it?" in app.text
        assert "10 samples" in await app.press("y")


async def test_fractions_get_an_offer_to_round():
    Path("means.csv").write_text("Sample,Abra alba,Spio sp.\nA,1.5,2.2\nB,3,4\n", encoding="utf-8")
    async with driving("means.csv") as app:
        assert "F5" in await app.press("f3", "7")
        assert f"{entropy([2, 2]):.4f}" in await app.press("f5")


async def test_the_methods_paragraph_is_copied():
    async with driving("harbour.csv") as app:
        await app.press("ctrl+r", "9", "y")
        assert "CNESS" in app.app.clipboard and "Limnology and Oceanography" in app.app.clipboard


@pytest.mark.parametrize(
    "words", [["LT.DAT"], ["dune.csv", "--comm", "COMM-R.DAT"], ["two.csv", "--simopt", "6"]], ids=str
)
async def test_every_pane_has_something_to_say_of_unusual_data(words):
    Path("two.csv").write_text("Sample,Abra alba\nA,1\nB,3\n", encoding="utf-8")
    async with driving(*words) as app:
        await app.press("ctrl+r", "[")
        for name in [*(pane.NAME for pane in PANES), *(method.entry.title for method in all_methods())]:
            screen = await app.show(name)
            assert "fault of its own" not in screen and " nan" not in screen
            assert sum(map(bool, screen.split("\n")[4:-1])) >= 1


async def test_a_declined_run_leaves_the_form_alone():
    async with driving("harbour.csv", "--prsmm", "5") as app:
        await app.press("ctrl+r", "6")
        assert "Overwrite?" in await app.press("r")
        await app.press("escape")
        assert not app.session.options.r_mode


async def test_points_are_marked_as_the_leaves_are_and_the_method_is_copied():
    async with driving("harbour.csv") as app:
        assert "Marked by Zone" in await app.press("ctrl+r", "c", "up", *"Zone", "enter", "6")
        await app.press("y")
        assert "PCA-H" in app.app.clipboard and "Biometrika" in app.app.clipboard
