"""The pages beside the tree."""

import re
from pathlib import Path

import pandas as pd
import pytest
from scipy.spatial.distance import braycurtis
from scipy.stats import entropy

from compahtui.cli.main import main
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune, missing, write_large


async def test_the_matrix_and_the_data_at_each_step():
    async with driving(*BRAY_CURTIS) as app:
        await app.view("Matrix")
        assert f"{1 - braycurtis(*dune().to_numpy()[:2]):.4f}" in await app.press("down")
        screen = await app.command("tree order")
        assert screen.index("\n Meadow 10") < screen.index("\n Meadow 3")
        await app.command("tree order")
        await app.keys("e", *"m.csv", "enter")
        assert pd.read_csv("m.csv", index_col=0).shape == (20, 20)

        await app.command("square root")
        assert f"{dune().iloc[1, 0] ** 0.5:.3f}"[:-1] in await app.view("Transformed")
        assert "▓" in await app.command("shade plot")
        await app.keys("e", *"shades.svg", "enter")
        assert "Lolipere" in Path("shades.svg").read_text(encoding="utf-8")
        assert "▓" not in await app.command("data")

        await app.view("Fusions")
        assert "every-member.csv" in await app.press("e")


async def test_a_large_matrix_scrolls_under_fixed_labels():
    async with driving(write_large(600)) as app:
        await app.view("Matrix")
        assert not missing(await app.press("end", "end"), "\n S600 ", "S600 × S600")


async def test_one_factor_marks_every_page_and_pca_h_leads_to_the_species_tree():
    async with driving("harbour.csv") as app:
        await app.command("tree sediment")
        assert not missing(await app.show("PCA-H"), "PCA-H 1", "Sediment")
        assert "Permutations" not in await app.press("o")
        await app.keys("escape")
        await app.command("copy the methods")
        assert "Biometrika" in app.app.clipboard
        await app.command("cluster these species")
        assert app.session.shown.options.min_contribution == 2


async def test_a_plot_is_drawn_on_sized_and_exported_as_its_command_does():
    async with driving(*BRAY_CURTIS) as app:
        await app.show("PCoA")
        await app.keys("o")
        await app.fill("outline", "hull")
        assert "85 mm wide" in await app.press("enter", "e", "tab", *"one", "enter")
        await app.keys("enter")
        request, _ = app.app.bench.showing()
    assert not missing(request.command_line(), "--outline hull", "--width one-column", "--mark-by Management")
    assert main([*request.words()[1:], "--export", "again.svg"]) == 0
    assert Path("dune-pcoa.svg").read_bytes() == Path("again.svg").read_bytes()


async def test_procrustes_takes_another_run():
    async with driving(*BRAY_CURTIS) as app:
        await app.keys("ctrl+r", "f2", *"17", "ctrl+r")
        assert "needs a second run" in await app.show("Procrustes")
        assert "against run 1" in await app.press("f", "enter")
        assert app.app.screen.pane.result.json["r"] == pytest.approx(1)


async def test_variables_are_transformed_and_ticked():
    async with driving("estuary.csv", "--trans", "2", "--simopt", "6") as app:
        await app.show("Variables")
        await app.keys("end", "space")
        await app.press()
        await app.keys("space")
        assert app.session.opened.source.selection.derive == ("Nitrogen=log10(Nitrogen)",)
        await app.show("dbRDA", "Salinity * Mud + Depth")
        await app.keys("f", *"depth", "space", *"nitro", "space", "enter")
        assert list(app.app.screen.pane.result.json["terms"]) == [
            "Salinity",
            "Mud",
            "Nitrogen",
            "Salinity:Mud",
        ]


async def test_typed_counts_need_no_file_and_fractions_get_an_offer_to_round():
    Path("means.csv").write_text("Sample,Abra alba,Spio sp.\nA,1.5,2.2\nB,3,4\n", encoding="utf-8")
    async with driving() as app:
        await app.keys("escape")
        await app.command("type counts")
        assert f"{entropy([40, 30, 20, 5, 3, 2]):.4f}" in await app.press(*"40 30 20 5 3 2", "enter")
        await app.keys("ctrl+o", *"means.csv", "enter")
        assert "F5" in await app.show("caswell")
        assert f"{entropy([2, 2]):.4f}" in await app.press("f5")


async def test_every_view_of_the_run_has_something_to_say_of_unusual_data():
    Path("two.csv").write_text("Sample,Abra alba\nA,1\nB,3\n", encoding="utf-8")
    async with driving("two.csv", "--simopt", "6") as app:
        for files in ((), ("LT.DAT",), ("COMM-R.DAT", "dune.csv")):
            for name in files:
                app.type_ahead("ctrl+o", *name, "enter")
            await app.keys("ctrl+r", "[")
            await app.keys("tab")
            while "tab" in (screen := app.text) and app.app.screen.pane.view_title != "Tree":
                assert not re.search("fault of its own| nan", screen), files
                await app.keys("tab")


async def test_without_a_factor_the_page_says_how_to_get_groups_and_that_works():
    async with driving(write_large(12)) as app:
        assert not missing(await app.show("groups"), "These data have no factor", "press [")
        await app.press("[")
        assert "circular-test" in [each.code for each in app.app.screen.pane.result.notices]


async def test_in_r_mode_the_samples_factors_are_one_fix_away():
    async with driving("dune.csv", "--mode", "r", "--simopt", "pearson", "--clusm", "single") as app:
        app.session.regroup(cut=None)
        assert not missing(await app.show("groups"), "describe the samples", "F5 Use Q mode")
        assert "Group tests by Management" in await app.press("f5")


async def test_asking_a_matrix_for_species_says_that_it_has_none():
    async with driving("LT.DAT") as app:
        assert "A distance matrix has no species" in await app.press("0", "4")
