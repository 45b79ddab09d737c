"""Exploring, cutting and exporting a tree."""

import re
from pathlib import Path

from Bio import Phylo
from scipy.cluster import hierarchy

from compahtui.cli.main import main
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, dune_tree, missing


def letters(screen):
    return dict(re.findall(r"^ Meadow (\d+) .*? ([A-Z]) [-─━╌]", screen, re.M))


async def test_the_cursor_the_cut_and_the_scales():
    async with driving(*BRAY_CURTIS, size=(80, 32)) as app:
        screen = await app.press("ctrl+r", "/", *"meadow 6", "enter", "l")
        assert f"At {1 - dune_tree()[0][0, 2]:.4f}: " in screen
        assert "Meadow 7 ·" in await app.press("h", "j")
        assert 'Nothing here holds "heath"' in await app.press("/", *"heath", "enter")

        await app.command("cut 3")
        for keys, count in ((["["], 4), (["o", "6", "enter"], 6), (["o", "down", *"0.35", "enter"], 3)):
            expected = hierarchy.cut_tree(dune_tree()[0], count).ravel()
            assert letters(await app.press(*keys)) == {str(k): "ABCDEF"[g] for k, g in enumerate(expected, 1)}

        for scale in ("log10", "sqrt", "linear"):
            assert f" {scale} " in await app.press("s")
        assert "linear ×4" in await app.press("+", "+")
        assert app.session.shown.number == 1

        await app.command("keep the cut")
        await app.keys(*"Mine", "enter")
        await app.command("percent dissimilarity")
        assert not missing(await app.view("By factor"), "between Mine and the groups: 1.000")


async def test_every_style_is_drawn():
    async with driving(*BRAY_CURTIS, "--ptree", "0") as app:
        assert "PTREE is 0" in await app.press("ctrl+r")
        await app.command("ptree 0")
        for style in (1, 2, 11, 12, 13, 14, 21, 22):
            screen = await app.press(">")
            assert ("----" in screen, "log10" in screen) == (style % 2 == 1, 11 <= style <= 14)


async def test_labels_stay_text_and_wide_ones_keep_the_tree_straight():
    rows = ["Sample,Abra alba,Spio sp.", "[/x],1,2", "[b]old,3,1", "東京湾,9,9"]
    Path("odd.csv").write_text("\n".join(rows), encoding="utf-8")
    async with driving("odd.csv", "--simopt", "6") as app:
        screen = await app.press("ctrl+r")
        starts = [
            re.search(rf"{re.escape(label)} +", screen).group() for label in ("[/x]", "[b]old", "東京湾")
        ]
        assert len(starts[0]) == len(starts[1]) == len(starts[2]) + 3
        for title in ("Fusions", "Matrix", "Data", "Printout"):
            await app.view(title)
            assert "[/x]" in await app.press("/", *"[/x]", "enter", "k")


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
        await app.keys("escape")
        await app.command("cut 2")

        assert "offered to the terminal's clipboard" in await app.command("copy the tree")
        assert app.app.clipboard.count("Meadow") == 20
        await app.command("copy the command")
        command = app.app.clipboard
    assert main(command.split()[1:]) == 0
    assert f"{dune_tree()[1]:.4f}" in capsys.readouterr().out
    assert "--cut 2" in command


async def test_a_resize_keeps_the_place():
    async with driving("harbour.csv") as app:
        # The cursor is on a fold when the tree changes.
        await app.press("ctrl+r", "home", ">", "<", "/", *"O2b-24", "enter")
        for size in ((140, 50), (20, 5), (80, 24)):
            assert ("SIMOPT" in await app.resize(*size)) == (size[1] > 40)
        assert app.text.count("O2b-24") == 2


async def test_ascii_and_no_colour_lose_no_signal(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with driving(*BRAY_CURTIS, "--ascii", size=(80, 32)) as app:
        await app.command("cut 2")
        assert set(letters(app.text).values()) == {"A", "B"}
        for key in (*["tab"] * 8, "0", "escape", "f1", "escape", "f4", "f2"):
            assert (await app.press(key)).isascii()
