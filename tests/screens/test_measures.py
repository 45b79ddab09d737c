"""Measures are chosen from lists, and open on their answer."""

import shutil

from scripts.driving import driving
from tests.screens.surveys import missing


async def test_from_diversity_to_ambi_against_a_variable_without_typing_a_formula(samples):
    for name in ("compliance.csv", "compliance-groups.csv"):
        shutil.copy(samples / name, name)
    async with driving("compliance.csv") as app:
        assert not missing(await app.show("Diversity"), "Species richness differed among distances", "±")
        assert "The species file" in await app.press("space", "enter")
        assert "AMBI, from Group" in await app.press(*"compliance-g", "enter")
        assert not missing(await app.press("enter"), "AMBI differed among distances", "Heavy")
        assert "AMBI rose with Carbon" in await app.press("f", *"Carbon", "enter")
