"""What is set on a plot in the app is what is exported."""

from pathlib import Path

from compahtui.cli.main import main
from scripts.driving import driving


async def test_a_plot_is_drawn_on_sized_and_exported_as_its_command_does():
    async with driving("dune.csv", "--simopt", "6") as app:
        await app.show("PCoA")
        screen = await app.press("d", "down", "down", *"Man", "down", *"Use", "down", *"hull", "enter")
        assert all(text in screen for text in ("██ SF", "● Haypastu", "Management SF", "Lolipere 7"))
        assert "Management SF" not in await app.press("/", *"meadow 17", "enter")
        assert "85 mm wide" in await app.press("e", "tab", *"one", "enter")
        await app.press("enter")
        request, _ = app.app.bench.showing()
    assert main([*request.words()[1:], "--export", "again.svg"]) == 0
    assert "--outline hull" in request.command_line() and "--width one-column" in request.command_line()
    for ending in (".svg", ".svg.caption.txt"):
        assert Path(f"dune-pcoa{ending}").read_bytes() == Path(f"again{ending}").read_bytes()
