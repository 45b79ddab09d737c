"""The result follows the options, at one key a run, and says what moved."""

import asyncio
import re
from pathlib import Path

from compahtui.core.options import Options
from compahtui.session.analysis_state import all_methods
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune_groups, dune_tree, fewest_moved, saved_files, write_large


def label_colours(app):
    return {
        each.text.strip(): each.style.color
        for line in app.styled()[:-3]
        for each in line[:2]
        if "Meadow" in each.text
    }


async def test_each_further_run_is_one_key_and_keeps_the_place():
    async with driving(*BRAY_CURTIS, "--prsmm", "5", size=(80, 30)) as app:
        await app.press("ctrl+r", "[", "[", "/", *"Meadow 17", "enter")
        await app.command("tree management")
        Path("dune-matrix.dat").unlink()
        colours, before = label_colours(app), dune_groups("braycurtis", 3)

        screen = await app.command("euclidean")
        moved = fewest_moved(before, dune_groups("euclidean", 3))
        assert "Preview · Euclidean" in screen and f"• {moved} samples moved since run 1" in screen
        marked = re.findall(r"^ (Meadow \d+) +[A-Z]{2}•", screen, re.M)
        assert len(marked) == moved > 0 and "Meadow 17 · group" in screen
        assert {label for label, colour in label_colours(app).items() if colour != colours[label]} >= {
            *marked
        }
        assert sum(colour == colours[label] for label, colour in label_colours(app).items()) >= 19 - moved

        await app.command("bray")
        assert "Run 1 · Bray-Curtis" in app.text and "•" not in app.text
        await app.command("upgma")
        for key, method in ((">", "weighted"), (">", "single"), (">", "complete"), ("<", "single")):
            screen = await app.press(key)
            assert f"r {dune_tree(method)[1]:.3f} · 3 groups" in screen and "< > Linkage" in screen
        assert len(saved_files()) == 1 and not Path("dune-matrix.dat").exists()
        assert "Run 2 · Bray-Curtis · single" in await app.press("ctrl+r")
        assert len(saved_files()) == 2 and Path("dune-matrix.dat").exists()

        await app.press("p")
        assert "╌" in await app.press("<") and app.session.shown.by_simprof
        assert app.session.run.simprof.supported.tolist() == app.session.shown.supported.tolist()
        await app.press("2", "down", "down")
        screen = await app.press("<")
        assert "Fusions" in screen and "Row 3 of 19" in await app.settled()

        await app.press("1", "p")
        await app.command("r mode")
        assert "Not run (CNESS): " in await app.command("cness") and "Lolipere" in app.text
        assert "Pearson" in await app.press("f5")


async def test_a_wide_window_has_a_tree_at_once_which_follows_the_form():
    async with driving(*BRAY_CURTIS, size=(130, 44)) as app:
        assert "SIMOPT" in app.text and f"cophenetic r {dune_tree()[1]:.3f}" in app.text
        screen = await app.press("down", "down", "3")
        moved = fewest_moved(dune_groups("braycurtis", 4), dune_groups("braycurtis", 4, "single"))
        assert f"r {dune_tree('single')[1]:.3f}  • {moved} samples moved since the first tree" in screen
        assert f"r {dune_tree('complete')[1]:.3f}" in await app.press(">")
        assert 'cannot be "99"' in await app.press(*"99") and "complete" in app.text
        assert not saved_files()
        screen = await app.press("escape", "f3", "[")
        assert "2 groups" in screen and "Which samples are alike?" in screen and "4 Complete" in screen
        await app.pilot.click(offset=(22, 5))
        assert "Draw size" in await app.press("escape") and app.app.screen.in_form

        await app.press("ctrl+o", *write_large(500), "enter")
        assert "500 samples" in app.text and "Preview" in app.text


async def test_long_work_is_marked_stale_until_it_is_asked_for(monkeypatch):
    monkeypatch.setattr("compahtui.screens.live.QUICK", 0)
    monkeypatch.setattr("compahtui.session.work.INSTANT", 0)
    async with driving(*BRAY_CURTIS, size=(130, 44)) as app:
        assert "No run yet" in app.text
        screen = await app.press("ctrl+r", "f2", "7")
        assert "Run 1 · Bray-Curtis" in screen and "Stale: ctrl+r" in screen
        screen = await app.press("ctrl+r")
        assert "Run 2 · Euclidean" in screen and "Stale" not in screen
        assert "Preview · Manhattan" in await app.command("manhattan")


async def test_splits_and_maps_show_as_they_arrive():
    async with driving("harbour.csv", "--simopt", "6") as app:
        await app.press("ctrl+r", "c", "down", "down", "space", "down", *"5000")
        app.type_ahead("enter")
        await app.until("groups", "esc Cancel", "╌")
        assert app.session.shown.supported is None
        assert "╌" not in await app.press("escape") and "Cancelled" in app.said

        nmds = next(each for each in all_methods() if each.entry.title == "NMDS")
        app.session.analyses.set_settings(nmds, app.session.analyses.of(nmds).settings.changed(starts=1000))
        app.type_ahead("ctrl+p", *"nmds", "enter")
        await app.until("The best map so far")
        assert "Press enter to calculate" in await app.press("escape")


async def test_progress_that_arrives_just_after_esc_does_not_freeze_the_keys():
    async with driving("harbour.csv") as app:
        flows = app.app.bench.flows

        async def work():
            flows.progress("Working")
            try:
                await asyncio.Event().wait()
            finally:
                flows.progress("Working", 0.5)

        flows.start(work)
        await app.until("Working")
        assert "Working" not in await app.press("escape")
        assert "Cancelled" in app.said and not flows.busy


async def test_species_are_never_set_against_samples_nor_options_carried_over_in_silence():
    async with driving("FULL.DAT", "--simopt", "6", "--trans", "4") as app:
        await app.keys("ctrl+r")
        screen = await app.command("percent dissimilarity")
        assert "is only Bray-Curtis on another scale" in screen and re.search(r"joins at [\d.]+%", screen)
        screen = await app.command("r mode")
        assert "P To report" in screen and "moved" not in screen and "same groups" not in screen
        assert "One run clusters samples" in await app.press("ctrl+r", "f4", "c")
        await app.press("escape", "ctrl+o", *"harbour.csv", "enter")
        assert "F5 Use CNESS The options are still those of the last file" in app.words
        await app.press("f5")
        assert app.session.options == Options()
        await app.command("permanova Sediment")
        assert "Mark by Sediment" in await app.command("pcoa")
        assert "Not run" not in await app.press("ctrl+o", *"CASDAT.DAT", "enter")
