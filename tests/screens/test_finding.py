"""The palette finds anything by its name, by a question's words or by a factor."""

from pathlib import Path

from compahtui.analyses.request import Request, SecondRun
from compahtui.core.options import Options
from compahtui.files.source import Source
from compahtui.screens.commands.palette import Palette
from compahtui.session.analysis_state import all_methods, method_named
from scripts.driving import driving
from tests.screens.surveys import BRAY_CURTIS, missing

FIRST_FOUND = {
    "jaccard": "Index: Jaccard",
    "sorensen": "Index: Sørensen",
    "simopt 7": "Index: Euclidean",
    "fourth": "Transform: Fourth root",
    "log": "Transform: log10(x+1)",
    "m 20": "Draw size: 20",
    "beta -0.5": "Beta: -0.5",
    "cut 5": "Cut the tree into 5 groups",
    "cut auto": "Cut the tree into the most distinct groups",
    "cut level 0.4": "Cut the tree at 0.4",
    "factors key": "Factors key…",
    "header row": "Header row…",
    "run": "Run",
    "suspend": "Suspend",
    "twinspan": "TWINSPAN",
}
LEADS_TO = {
    "mds": ("ordinate", ""),
    "adonis": ("permanova", ""),
    "heat map": ("run", ""),
    "differ": ("groups", ""),
    "zones": ("groups", "Zone"),
    "Do the years differ?": ("groups", "Year"),
    "simper by sed": ("groups", "Sediment"),
    "permanova zone": ("groups", "Zone"),
    "which species": ("groups", ""),
    "which zones differ": ("groups", "Zone"),
    "permanova Zone*Year": ("permanova", "Zone*Year"),
}


async def test_each_name_leads_to_its_analysis_or_its_option():
    async with driving("harbour.csv") as app:
        palette = Palette(app.app.bench, app.app.screen)
        titles = [method.entry.title for method in all_methods()]
        assert [palette.found(title.lower())[0].label for title in titles] == titles
        assert {text: palette.found(text)[0].label for text in FIRST_FOUND} == FIRST_FOUND
        calls = {text: palette.found(text)[0].value.args[-2:] for text in LEADS_TO}
        assert {text: (method.name, factor) for text, (method, factor) in calls.items()} == LEADS_TO
        assert not missing(await app.command("glmm"), "compahtui has no GLMM", "needs R")


async def test_a_request_is_shown_and_given_back():
    async with driving(*BRAY_CURTIS) as app:
        source, bench = Source(Path("harbour.csv")), app.app.bench
        for name, settings, view, versus in (
            ("run", {"cut": 3}, "Fusions", None),
            ("groups", {"by": "Year", "permutations": 19}, "IndVal", None),
            ("compare", {"cut": 3}, "Agreement", SecondRun(source, Options(simopt=7))),
        ):
            request = Request(
                name, source, Options(simopt=1), method_named(name).spec.settings(**settings), versus
            )
            bench.flows.start(bench.show_request, request, view)
            await app.press()
            shown, title = bench.showing()
            assert (shown.to_json(), title) == (request.to_json(), view)
