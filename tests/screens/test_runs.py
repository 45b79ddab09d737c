"""Saved runs, comparing them, and keys that do not wait."""

import json
import os
import re
from pathlib import Path

import pytest
from scipy.spatial.distance import pdist
from scipy.stats import spearmanr

from compahtui.session.storage.history import History
from scripts.driving import driving
from tests.screens.surveys import (
    BRAY_CURTIS,
    dune,
    dune_groups,
    dune_tree,
    fewest_moved,
    missing,
    saved_files,
)


async def test_runs_tell_what_changed_are_compared_and_give_their_options_back():
    async with driving(*BRAY_CURTIS) as app:
        await app.command("cut 4")
        await app.keys("ctrl+r")
        matrix = app.session.run.pipeline.matrix
        screen = await app.press("f2", "down", "3", "ctrl+r", "f4")
        assert app.session.run.pipeline.matrix is matrix
        assert not missing(screen, "ClusM Single linkage", f"{dune_tree('single')[1]:.4f}")
        await app.keys("end")
        assert "1 UPGMA" in await app.command("take its options")

        screen = await app.press("up", "7", "ctrl+r", "f4", "home", "space", "end", "space")
        expected = spearmanr(pdist(dune(), "braycurtis"), pdist(dune())).statistic
        moved = fewest_moved(dune_groups("braycurtis", 4), dune_groups("euclidean", 4))
        assert not missing(screen, f"Rank correlation {expected:.3f}", f"• {moved} changed group: Meadow")
        assert "Cut into 5 groups" in await app.press("[")
        assert not missing(await app.press("enter"), "Changed group", "In run 1: group", "In run 3: group")

        await app.keys("escape", "escape")
        assert re.search(rf"Euclidean.* 0\.\d\d, {moved} moved", await app.command("baseline"))
        await app.keys("f3")
        assert "since run 1" in await app.command("manhattan")
        assert "run 1 and preview" in await app.command("compare runs")
        await app.keys("f4", "home", "delete", "y")
        assert len(saved_files()) == 2
    assert History().baseline(Path("dune.csv")).number == 1


async def test_a_run_outlasts_the_app_and_its_tree_outlasts_the_data():
    async with driving(*BRAY_CURTIS) as app:
        await app.keys("ctrl+r", "[", "[")
        await app.show("ANOSIM", "Use")
        await app.keys("o")
        await app.fill("permutations", "99")
        await app.keys("enter")
        tested = app.app.screen.pane.request()
        before = await app.press("escape", "home")
    async with driving() as app:
        assert "Made on this run" in await app.press("escape", "f4", "enter")
        assert await app.press("home") == before
        await app.show("ANOSIM")
        assert app.app.screen.pane.request().to_json() == tested.to_json()
    Path("dune.csv").write_bytes(Path("dune.csv").read_bytes().replace(b",4,", b",5,", 1))
    async with driving() as app:
        assert not missing(await app.press("escape", "f4", "enter"), "the saved tree only", "Meadow")
        assert not missing(await app.show("NMDS"), "has changed since")


async def test_damaged_and_newer_files_are_told_of_and_kept():
    async with driving(*BRAY_CURTIS) as app:
        await app.press("ctrl+r", "ctrl+r", "ctrl+r")
    first, second, _ = saved_files()
    first.write_bytes(first.read_bytes()[:99])
    second.write_text(json.dumps({"version": 99}), encoding="utf-8")
    async with driving() as app:
        assert re.findall(r"^ +(\d) +\d+:\d+", await app.press("escape", "f4"), re.M) == ["3"]
        assert "set aside" in app.said
        assert "newer compahtui" in app.said
        assert len(list(first.parent.iterdir())) == 3


async def test_keys_typed_ahead_of_a_run_reach_its_result():
    async with driving("dune.csv") as app:
        app.type_ahead("6", "ctrl+r", "s", "f2", "7", "ctrl+r", "slash", *"17", "enter")
        assert not missing(await app.until("Meadow 17 ·"), "Run 2", "Euclidean", "log10")
        app.type_ahead("ctrl+p", *"pcoa", "enter", "e", *"scores.csv", "enter")
        await app.press()
        assert Path("scores.csv").exists()


async def test_keys_typed_ahead_never_answer_a_question():
    Path("dune-matrix.dat").write_text("mine", encoding="utf-8")
    async with driving(*BRAY_CURTIS, "--prsmm", "5") as app:
        app.type_ahead("ctrl+r", "y")
        await app.until("Overwrite?")
        assert "Overwrite?" in await app.press()
        assert Path("dune-matrix.dat").read_text(encoding="utf-8") == "mine"


async def test_a_run_follows_its_file():
    async with driving(*BRAY_CURTIS) as app:
        await app.keys("ctrl+r", "ctrl+r")
        Path("dune.csv").write_bytes(b"".join(Path("dune.csv").read_bytes().splitlines(True)[:19]))
        assert "18 samples" in await app.press("ctrl+r")
        assert "read again" in app.said
        Path("dune.csv").unlink()
        assert "Run 4" in await app.press("ctrl+r")
        assert "is gone" in app.said


@pytest.mark.skipif(os.name != "posix", reason="Windows does not delete a folder in use")
async def test_the_current_folder_may_vanish(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    Path("doomed").mkdir()
    monkeypatch.chdir("doomed")
    async with driving(tmp_path / "dune.csv") as app:
        await app.press("ctrl+r")
        (tmp_path / "doomed").rmdir()
        await app.keys("e", *"t.nwk", "enter")
        assert (tmp_path / "t.nwk").exists()


async def test_the_file_that_changed_is_the_one_that_is_named():
    for name, sample in (("one.csv", "A"), ("two.csv", "C")):
        Path(name).write_text(f"Sample,Abra alba,Spio sp.\n{sample}1,1,2\n{sample}2,5,1\n", encoding="utf-8")
    async with driving("one.csv", "--add", "two.csv", "--simopt", "6") as app:
        Path("two.csv").write_text("Sample,Abra alba,Spio sp.\nC1,11,2\nC2,5,1\n", encoding="utf-8")
        await app.keys("ctrl+r")
        assert "two.csv has changed" in app.said
        assert "one.csv" not in app.said


async def test_a_mended_count_keeps_the_cut_and_a_new_column_opens_the_preview():
    def write(*rows):
        Path("own.csv").write_text("\n".join(rows), encoding="utf-8")

    write("Sample,Fines,ACRU,ACSA", "A,30,1,2", "B,40,2,2", "C,5,9,1")
    async with driving("own.csv", "--factor", "2", "--simopt", "6") as app:
        await app.command("cut 2")
        await app.command("keep the cut")
        await app.keys("enter", "ctrl+r")
        write("Sample,Fines,ACRU,ACSA", "A,30,1,2", "B,40,2,2", "C,5,19,1")
        assert "2 groups" in await app.press("ctrl+r")
        assert app.session.opened.source.selection.assign
        write("Sample,FAGR,Fines,ACRU,ACSA", "A,1,30,1,2", "B,0,40,2,2", "C,0,5,19,1")
        assert "Import" in (await app.press("ctrl+r")).split("\n")[0]
        assert app.session.shown.number == 2
