"""Any analysis is ctrl+p, its name and enter; and 0 lists them all."""

from pathlib import Path

from compahtui.analyses.request import Request, SecondRun
from compahtui.core.options import Options
from compahtui.files.source import Source
from compahtui.screens.commands.palette import Palette
from compahtui.session.analysis_state import all_methods, method_named
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS


async def test_each_name_leads_to_its_analysis_or_its_option():
    async with driving(*BRAY_CURTIS, "--trans", "sqrt") as app:
        await app.press("ctrl+r", "[", "[")
        screen = await app.press("0")
        assert all(f" {method.entry.title} " in screen for method in all_methods())
        assert "Matrix" in (await app.press("right", "enter")).split("\n")[2]

        palette = Palette(app.app.bench, app.app.screen)
        for method in all_methods():
            assert palette.found(method.entry.title.lower())[0].label == method.entry.title
        first = {
            "mds": "NMDS",
            "adonis": "PERMANOVA",
            "PCO": "PCoA",
            "heatmap": "Shade plot",
            "heat map": "Shade plot",
            "simper by man": "SIMPER by Management",
            "permanova Use*Management": "PERMANOVA by Use*Management",
            "jaccard": "Index: Jaccard",
            "sorensen": "Index: Sørensen",
            "simopt 7": "Index: Euclidean",
            "fourth": "Transform: Fourth root",
            "log": "Transform: log10(x+1)",
            "m 20": "Draw size: 20",
            "beta -0.5": "Sharpness: -0.5",
            "cut 5": "Cut the tree into 5 groups",
            "run": "Run",
            "runs": "Runs",
        }
        assert {text: palette.found(text)[0].label for text in first} == first
        assert len({each.label for each in palette.found("czekanowski")[:2]}) == 2

        screen = await app.command("anosim")
        assert "Which factor gives the groups?" in screen and "The tree's groups" in screen
        assert "Press enter to choose" in await app.press("escape") and "0.001" not in app.text
        screen = await app.press("enter", *"Man", "enter")
        assert "By Management" in screen and "2.7366" in screen  # As vegan's adonis2.
        assert "By Management" in await app.command("indval") and "IndVal" in app.text.split("\n")[2][:9]
        assert "cut from the same matrix" in await app.press("f", *"tree", "enter")
        assert "2.7366" in await app.command("permanova management")
        assert "▓" in await app.press("0", *"shade", "enter")


async def test_a_request_is_shown_and_given_back():
    async with driving("bci.csv") as app:
        source, bench = Source(Path("dune.csv")), app.app.bench
        versus = SecondRun(source, Options(simopt=7))
        for request, view in (
            (Request("run", source, Options(simopt=6), method_named("Tree").spec.settings(cut=3)), "Fusions"),
            (
                Request("groups", source, Options(simopt=1), method_named("ANOSIM").spec.settings(by="Use")),
                "IndVal",
            ),
            (
                Request("compare", source, Options(), method_named("Compare").spec.settings(cut=3), versus),
                "Agreement",
            ),
        ):
            bench.flows.start(lambda request=request, view=view: bench.show_request(request, view))
            await app.press()
            shown, title = bench.showing()
            assert (shown.to_json(), title) == (request.to_json(), view)
