"""The screens as text, small and wide. UPDATE_SNAPSHOTS=1 rewrites them."""

import os
from pathlib import Path

import pytest

from scripts.driving import driving

FOLDER = Path(__file__).parent / "snapshots"
TOUR = {
    "form": ["6", "down", "down", "down", "6", "enter"],
    "tree": ["f5", "ctrl+r", "[", "[", "[", "right", "right"],
    "fusions": ["2"],
    "matrix": ["3", "t", "s"],
    "groups": ["5", "v"],
    "ordination": ["6"],
    "diversity": ["7"],
    "compare": ["f2", "2", "ctrl+r", "f4", "c"],
}


@pytest.mark.parametrize("size", [(80, 24), (150, 40)], ids=str)
async def test_the_screens_look_as_they_did(size):
    async with driving("harbour.csv", size=size) as app:
        screens = []
        for name, keys in TOUR.items():
            await app.press(*keys)
            screens.append(f"==== {name}\n{await app.settled()}\n")
    path = FOLDER / "{}x{}.txt".format(*size)
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text("".join(screens), encoding="utf-8")
    assert "".join(screens) == path.read_text(encoding="utf-8")
