"""Exploring, cutting and exporting a tree."""

import re
from pathlib import Path

import pytest
from Bio import Phylo
from scipy.cluster import hierarchy

from compahtui.cli.main import main
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune_tree, write_large


def letters(screen):
    return dict(re.findall(r"^ Meadow (\d+) +([A-Z]) ", screen, re.M))


async def test_the_cursor_tells_a_fusions_level_members_and_species():
    async with driving(*BRAY_CURTIS) as app:
        screen = await app.press("ctrl+r", "/", *"meadow 6", "enter", "l")
        assert f"At {1 - dune_tree()[0][0, 2]:.10f}: Meadow 6 + Meadow 7" in screen
        assert "Differ most in" in screen and "┛" in screen
        assert "Meadow 7 ·" in await app.press("h", "j")
        await app.press("/", *"heath", "enter")
        assert 'Nothing here holds "heath"' in app.said


async def test_the_cut_gives_scipys_groups_by_keys_by_number_and_by_level():
    async with driving(*BRAY_CURTIS, size=(80, 30)) as app:
        await app.press("ctrl+r")
        for keys, count in (
            ("[[[", 4),
            ("]", 3),
            ([*"c6", "enter"], 6),
            (["c", "down", *"0.35", "enter"], 3),
        ):
            expected = hierarchy.cut_tree(dune_tree()[0], count).ravel()
            assert letters(await app.press(*keys)) == {str(k): "ABCDEF"[g] for k, g in enumerate(expected, 1)}


async def test_scales_and_zoom_redraw_without_a_run():
    async with driving(*BRAY_CURTIS) as app:
        assert " linear " in await app.press("ctrl+r")
        matrix = app.session.run.pipeline.matrix
        for scale in ("log10", "sqrt", "linear"):
            assert f" {scale} " in await app.press("s")
        assert "linear ×4" in await app.press("+", "+")
        for _ in range(6):
            numbers = (await app.press("L")).split("\n")[3].split()[1:]
            assert all(re.fullmatch(r"[01]\.\d+", number) for number in numbers)
        assert "×" not in (await app.press("-", "-")).split("\n")[4]
        assert app.session.shown.number == 1 and app.session.run.pipeline.matrix is matrix


async def test_a_large_tree_folds_to_its_groups_and_a_search_unfolds_it():
    async with driving(write_large(1200), "--clusm", "issq") as app:
        screen = await app.press("ctrl+r", "c", "5", "enter", "g")
        assert sum(int(size.replace(",", "")) for size in re.findall(r"▸ ([\d,]+) samples", screen)) == 1200
        assert "S1177 ·" in await app.press("/", *"S1177", "enter")
        assert "▸" in await app.press("space")


async def test_a_kept_cut_is_a_factor_for_later_runs():
    async with driving(*BRAY_CURTIS) as app:
        await app.press("ctrl+r", "[", "[", "K", *"Mine", "enter", "f2", *"17", "ctrl+r")
        screen = await app.press("5", "o", *"Mine", "enter")
        assert "between Mine and the groups: 1.000" in screen


async def test_simprof_breaks_the_lines_that_are_not_real():
    async with driving(*BRAY_CURTIS) as app:
        assert "╌" not in await app.press("ctrl+r")
        assert "╌" in await app.press("p") and letters(app.text)


@pytest.mark.parametrize("style", [1, 2, 11, 12, 13, 14, 21, 22])
async def test_every_style_is_drawn(style):
    async with driving(*BRAY_CURTIS, "--ptree", style) as app:
        screen = await app.press("ctrl+r")
        assert ("----" in screen, "log10" in screen) == (style % 2 == 1, 11 <= style <= 14)
        assert len(re.findall(r"^ Meadow \d+  ", screen, re.M)) == (8 if style > 12 else 16)


async def test_labels_stay_text_and_wide_ones_keep_the_tree_straight():
    rows = ["Sample,Abra alba,Spio sp.", "[/x],1,2", "[b]old,3,1", "東京湾,9,9"]
    Path("odd.csv").write_text("\n".join(rows), encoding="utf-8")
    async with driving("odd.csv", "--simopt", "6") as app:
        screen = await app.press("ctrl+r")
        starts = [
            re.search(rf"{re.escape(label)} +", screen).group() for label in ("[/x]", "[b]old", "東京湾")
        ]
        assert len(starts[0]) == len(starts[1]) == len(starts[2]) + 3
        for pane in "2349":
            await app.press(pane, *(["/", *"[/x]", "enter"] if pane == "9" else []))
            assert "[/x]" in app.text


async def test_exports_ask_before_replacing_and_spare_the_input():
    async with driving(*BRAY_CURTIS) as app:
        await app.press("ctrl+r", "e", *"t.nwk", "enter")
        assert Phylo.read("t.nwk", "newick").count_terminals() == 20
        assert "already exists" in await app.press("e", *"t.nwk", "enter")
        before = Path("dune.csv").read_bytes()
        await app.press("escape", "e", *"dune.csv", "enter")
        await app.press("y")
        assert Path("dune.csv").read_bytes() == before
        assert "nowhere" in await app.press("escape", "e", *"nowhere/t.svg", "enter")
        assert "Meadow 10" in await app.press("escape")


async def test_the_copied_command_repeats_the_run(capsys):
    async with driving(*BRAY_CURTIS) as app:
        await app.press("ctrl+r", "[", "y")
        assert app.app.clipboard.count("Meadow") == 20
        await app.press("Y")
        command = app.app.clipboard
    assert main(command.split()[1:]) == 0
    assert f"{dune_tree()[1]:.4f}" in capsys.readouterr().out and "--cut 2" in command


async def test_a_resize_keeps_the_place():
    async with driving("harbour.csv") as app:
        await app.press("ctrl+r", "/", *"O2b-24", "enter")
        for size in ((140, 50), (20, 5), (80, 24)):
            await app.pilot.resize_terminal(*size)
            await app.press()
        assert app.text.count("O2b-24") == 2


async def test_ascii_and_no_colour_lose_no_signal(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with driving(*BRAY_CURTIS, "--ascii") as app:
        await app.press("ctrl+r", "[", "end")
        assert set(letters(app.text).values()) == {"A", "B"}
        for key in (*"123456789", "f1", "escape", "f4", "f2"):
            assert (await app.press(key)).isascii()
