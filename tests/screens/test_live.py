"""The result follows the options, at one key a run, says what moved, and can be undone."""

import asyncio
import re
from pathlib import Path

from compahtui.session.analysis_state import method_named
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune_groups, dune_tree, fewest_moved, missing, saved_files


async def test_each_further_run_is_one_key_and_keeps_the_place():
    async with driving(*BRAY_CURTIS, "--prsmm", "5", size=(80, 32)) as app:
        await app.command("cut 3")
        await app.keys("ctrl+r", "/", *"Meadow 17", "enter")
        Path("dune-matrix.dat").unlink()

        screen = await app.command("euclidean")
        moved = fewest_moved(dune_groups("braycurtis", 3), dune_groups("euclidean", 3))
        assert not missing(screen, "Preview", f"• {moved} samples moved since run 1", "Meadow 17 · group")
        assert len(re.findall(r"^ Meadow \d+ .*•", screen, re.M)) == moved
        assert "Run 1 " in await app.command("bray")

        await app.command("upgma")
        for key, method in ((">", "weighted"), (">", "single"), ("<", "weighted")):
            assert f"r {dune_tree(method)[1]:.3f} · 3 groups" in await app.press(key)
        assert not Path("dune-matrix.dat").exists()
        assert "Run 2 " in await app.press("ctrl+r")
        assert len(saved_files()) == 2

        await app.command("simprof")
        assert "╌" in await app.press("<")
        await app.command("r mode")
        assert "! Not run: " in await app.command("cness")
        assert "Pearson" in await app.press("f5")


async def test_undo_and_redo_go_through_options_cut_factor_and_selection():
    async with driving(*BRAY_CURTIS) as app:
        steps = [app.session.choices]
        for keys in (["1", "1", "f3"], ["["], ["f", *"Use", "enter"], ["+", "home", "delete"]):
            await app.keys(*keys)
            steps.append(app.session.choices)
        await app.command("data")
        await app.keys("delete", "2")
        assert app.session.opened.data.values.shape == (19, 29)
        for earlier in steps[::-1]:
            await app.keys("ctrl+z")
            assert app.session.choices == earlier
        assert "nothing to undo" in await app.press("ctrl+z")
        assert f"r {dune_tree()[1]:.3f}" in app.text
        await app.keys(*["ctrl+y"] * 5)
        assert app.session.opened.source.flags()[-2:] == ["--leave-out", "Achimill"]


async def test_a_tall_window_keeps_the_form_with_the_options_that_the_page_reads():
    async with driving(*BRAY_CURTIS, size=(160, 45)) as app:
        assert f"r {dune_tree('single')[1]:.3f}" in await app.press("down", "3")
        assert not missing(await app.press("f3"), "SIMOPT", "ClusM")
        assert missing(await app.show("ANOSIM"), "SIMOPT", "ClusM") == ["ClusM"]
        assert "SIMOPT" not in await app.show("Diversity")
        assert not saved_files()


async def test_long_work_is_marked_out_of_date_until_it_is_asked_for(monkeypatch):
    monkeypatch.setattr("compahtui.screens.live.QUICK", 0)
    monkeypatch.setattr("compahtui.session.work.INSTANT", 0)
    async with driving(*BRAY_CURTIS) as app:
        assert "no tree yet" in app.text
        assert not missing(await app.press("ctrl+r", "f2", "7"), "Run 1", "Out of date")
        assert "Run 2" in await app.press("ctrl+r")


async def test_splits_and_maps_show_as_they_arrive_and_esc_cancels():
    async with driving("harbour.csv", "--simopt", "6") as app:
        await app.keys("f3")
        app.session.regroup(simprof=True, cut=None, permutations=5000)
        await app.until("esc Cancel", "╌")
        assert "╌" not in await app.press("escape")
        app.session.set_settings(
            nmds := method_named("NMDS"), app.session.choices.settings_of(nmds).changed(starts=1000)
        )
        app.type_ahead("ctrl+p", *"nmds", "enter")
        await app.until("so far")
        assert "Press enter to calculate" in await app.press("escape")


async def test_progress_that_arrives_just_after_esc_does_not_freeze_the_keys():
    async with driving() as app:
        flows = app.app.bench.flows

        async def work():
            flows.progress("Working")
            try:
                await asyncio.Event().wait()
            finally:
                flows.progress("Working", 0.5)

        await app.keys("escape")
        flows.start(work)
        await app.until("Working")
        await app.keys("escape")
        assert not flows.busy
