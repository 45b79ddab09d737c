"""Exploring, cutting and exporting a tree."""

import re
from pathlib import Path

from Bio import Phylo
from scipy.cluster import hierarchy

from compahtui.cli.main import main
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune_tree, write_large


def letters(screen):
    return dict(re.findall(r"^ Meadow (\d+) +([A-Z]) ", screen, re.M))


async def test_the_cursor_the_cut_and_the_scales():
    async with driving(*BRAY_CURTIS, size=(80, 30)) as app:
        screen = await app.press("ctrl+r", "/", *"meadow 6", "enter", "l")
        assert f"At {1 - dune_tree()[0][0, 2]:.4f}: Meadow 6 + Meadow 7" in screen
        assert "Differ most in" in screen and "┛" in screen and "╌" not in screen
        assert "Meadow 7 ·" in await app.press("h", "j")
        assert 'Nothing here holds "heath"' in (await app.press("/", *"heath", "enter")).split("\n")[-1]
        assert "F1 Help" in await app.press("k")

        for keys, count in (
            ("[[[", 4),
            ("]", 3),
            ([*"c6", "enter"], 6),
            (["c", "down", *"0.35", "enter"], 3),
        ):
            expected = hierarchy.cut_tree(dune_tree()[0], count).ravel()
            assert letters(await app.press(*keys)) == {str(k): "ABCDEF"[g] for k, g in enumerate(expected, 1)}

        matrix = app.session.run.pipeline.matrix
        for scale in ("log10", "sqrt", "linear"):
            assert f" {scale} " in await app.press("s")
        assert "linear ×4" in await app.press("+", "+")
        for _ in range(6):
            numbers = (await app.press("L")).split("\n")[3].split()[1:]
            assert all(re.fullmatch(r"[01]\.\d+", number) for number in numbers)
        assert "×" not in (await app.press("-", "-")).split("\n")[4]
        assert app.session.shown.number == 1 and app.session.run.pipeline.matrix is matrix

        await app.press("K", *"Mine", "enter")
        await app.command("percent dissimilarity")
        await app.command("groups mine")
        assert "between Mine and the groups: 1.000" in await app.press("v", "v")


async def test_a_large_tree_folds_to_its_groups_and_a_search_unfolds_it():
    async with driving(write_large(1200), "--clusm", "issq") as app:
        screen = await app.press("ctrl+r", "c", "5", "enter", "g")
        assert sum(int(size.replace(",", "")) for size in re.findall(r"▸ ([\d,]+) samples", screen)) == 1200
        assert "S1177 ·" in await app.press("/", *"S1177", "enter")
        assert "▸" in await app.press("space")


async def test_every_style_is_drawn():
    async with driving(*BRAY_CURTIS, "--ptree", "0") as app:
        assert "PTREE is 0" in await app.press("ctrl+r")
        await app.command("ptree 0")
        for style in (1, 2, 11, 12, 13, 14, 21, 22):
            screen = await app.press(">")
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


async def test_exports_spare_other_files_and_the_copied_command_repeats_the_run(capsys):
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

        assert "offered to the terminal's clipboard" in await app.press("[", "y")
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
            assert ("SIMOPT" in await app.settled()) == (size[0] > 120)
        assert app.text.count("O2b-24") == 2


async def test_ascii_and_no_colour_lose_no_signal(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with driving(*BRAY_CURTIS, "--ascii") as app:
        await app.press("ctrl+r", "[", "end")
        assert set(letters(app.text).values()) == {"A", "B"}
        for key in (*"123456789", "f1", "escape", "f4", "f2"):
            assert (await app.press(key)).isascii()
