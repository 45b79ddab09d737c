"""The design's question is asked once, and stepping an option says whether a finding held."""

from pathlib import Path

import numpy as np

from scripts.driving import driving
from tests.screens.surveys import missing


def write_mice():
    """Simulated: five mice on each diet, numbered afresh and sampled four times."""
    generator, rows = (
        np.random.default_rng(3),
        ["Sample,Diet,Mouse," + ",".join(f"Taxon {k}" for k in "abcdefgh")],
    )
    for diet in ("plain", "fatty"):
        for mouse in range(1, 6):
            means = 30 * generator.lognormal(0, 0.8, 8)
            for _ in range(4):
                rows.append(f"s{len(rows)},{diet},M{mouse}," + ",".join(map(str, generator.poisson(means))))
    Path("mice.csv").write_text("\n".join(rows), encoding="utf-8")
    return "mice.csv"


def verdict(app):
    return app.app.screen.pane.result.findings[0].verdict


async def test_the_question_is_one_key_and_is_not_asked_again():
    async with driving(write_mice()) as app:
        assert "One question" in await app.show("permanova")
        assert not missing(await app.press("escape"), "F5 Answer")
        await app.press("f5", "1")
        assert verdict(app) != "cannot tell"
        await app.press("ctrl+z")
        assert verdict(app) == "cannot tell"
        await app.keys("ctrl+y")
    async with driving("mice.csv") as app:
        assert "Diet (2) › Mouse (10), 4 samples each" in app.text
        await app.show("permanova")
        assert verdict(app) != "cannot tell"
        await app.command("design")
        await app.press("i")
        assert app.session.opened.source.selection.design == "none"


async def test_a_remembered_design_that_no_longer_fits_is_passed_over():
    async with driving(write_mice()) as app:
        await app.command("design")
        await app.keys("1")
    Path("mice.csv").write_text(Path("mice.csv").read_text("utf-8").replace("Diet", "Food"), "utf-8")
    async with driving("mice.csv") as app:
        assert app.session.opened.source.selection.design is None


async def test_stepping_says_whether_the_finding_held():
    async with driving("dune.csv", "--simopt", "6") as app:
        assert "same as with" not in await app.show("groups", "Management")
        assert not missing(await app.press(">"), "with Bray-Curtis")
