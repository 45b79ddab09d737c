"""The panes beside the tree."""

import re
from pathlib import Path

import pandas as pd
from scipy.spatial.distance import braycurtis
from scipy.stats import entropy

from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune, write_large


async def test_the_matrix_the_data_at_each_step_and_diversity():
    async with driving(*BRAY_CURTIS) as app:
        shannon = pd.Series(entropy(dune(), axis=1), dune().index)
        assert f"{shannon.iloc[0]:.4f}" in await app.show("Diversity")
        screen = await app.press("right", "right", "right", "s")
        assert re.findall(r"^ (Meadow \d+)", screen, re.M)[:5] == list(shannon.nlargest(5).index)

        screen = await app.press("3", "down")
        assert f"{1 - braycurtis(*dune().to_numpy()[:2]):.4f}" in screen and "In file order" in screen
        screen = await app.press("t")
        assert screen.index("\n Meadow 10") < screen.index("\n Meadow 3")
        assert "▓" in await app.press("s")
        await app.press("e", *"m.csv", "enter")
        assert pd.read_csv("m.csv", index_col=0).shape == (20, 20)

        assert "not cut yet" in await app.show("Groups") and "Members" in await app.press("[")

        await app.command("square root")
        await app.command("stand 8")
        assert "Raw  Transformed  Standardized  Two-way" in await app.show("Data")
        assert f"{dune().iloc[1, 0] ** 0.5:.3f}"[:-1] in await app.press("v")
        assert "▓" in await app.press("v", "v")
        await app.press("e", *"shades.svg", "enter")
        assert "Lolipere" in Path("shades.svg").read_text(encoding="utf-8")


async def test_a_large_matrix_scrolls_under_fixed_labels():
    async with driving(write_large(900)) as app:
        screen = await app.press("ctrl+r", "3", "end", *["right"] * 20)
        assert "\n S900 " in screen and "S21" in screen and "S1 " not in screen


async def test_pca_h_names_points_is_marked_as_the_tree_is_and_leads_to_the_species_tree():
    async with driving("harbour.csv", "--prsmm", "5") as app:
        await app.press("ctrl+r", "9", "y")
        assert "CNESS" in app.app.clipboard and "Limnology and Oceanography" in app.app.clipboard
        await app.command("tree zone")
        assert "PCA-H 1" in await app.press("6") and "Zone" in app.text
        await app.press("y")
        assert "PCA-H" in app.app.clipboard and "Biometrika" in app.app.clipboard
        assert "B2a-24 ·" in await app.press("/", *"B2a-24", "enter")
        assert "Overwrite?" in await app.press("r")
        await app.press("escape")
        assert not app.session.options.r_mode
        await app.press("r")
        assert "Capitella capitata" in await app.press("y")
        assert app.session.shown.options.r_mode and app.session.shown.options.min_contribution == 2


async def test_nmds_procrustes_and_mantel_take_another_run():
    async with driving(*BRAY_CURTIS) as app:
        await app.press("ctrl+r", "f2", *"17", "ctrl+r")
        assert "0.118" in await app.show("NMDS")  # As metaMDS.
        assert "needs a second run" in await app.show("Procrustes")
        assert "Procrustes r = 1.000" in await app.press("a", "enter") and "Against run 1" in app.text
        await app.show("Mantel")
        assert re.search(r"Run with Bray-Curtis +1(\.0+)? +0\.001", await app.press("a", "enter"))


async def test_typed_counts_and_the_urn_need_no_file():
    async with driving() as app:
        await app.press("escape", "f3", "8", "t", *"40 30 20 5 3 2", "enter")
        assert f"{entropy([40, 30, 20, 5, 3, 2]):.4f}" in app.text
        assert "Reading" in await app.press("m")
        await app.show("Urn")
        await app.press("e", *["down"] * 4, "enter")
        assert "Open it?" in app.text
        assert "simulated.csv · 10 " in await app.press("y")


async def test_fractions_get_an_offer_to_round():
    Path("means.csv").write_text("Sample,Abra alba,Spio sp.\nA,1.5,2.2\nB,3,4\n", encoding="utf-8")
    async with driving("means.csv") as app:
        assert "F5" in await app.show("Caswell") and "Not run" in app.text
        assert f"{entropy([2, 2]):.4f}" in await app.press("f5")


async def test_every_pane_has_something_to_say_of_unusual_data():
    Path("two.csv").write_text("Sample,Abra alba\nA,1\nB,3\n", encoding="utf-8")
    async with driving("two.csv", "--simopt", "6") as app:
        for files in ((), ("LT.DAT",), ("COMM-R.DAT", "dune.csv")):
            for name in files:
                app.type_ahead("ctrl+o", *name, "enter")
            await app.keys("ctrl+r", "[")
            assert app.session.shown.source.name == (files or ["two.csv"])[-1]
            for digit in "123456789":
                screen = await app.press(digit)
                assert "fault of its own" not in screen and " nan" not in screen, (files, digit)
                assert sum(map(bool, screen.split("\n")[3:-1])) >= 1
