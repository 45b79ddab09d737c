"""The screens as text and colours, small and dark, wide and light. UPDATE_SNAPSHOTS=1 rewrites them."""

import os
from itertools import groupby
from pathlib import Path

import pytest

from scripts.driving import driving

FOLDER = Path(__file__).parent / "snapshots"
TOUR = {
    "all options": ["6", "f2"],
    "keys": ["f1"],
}


def colours(lines, legend):
    """Each line as runs of cells, such as 12×3 for 12 cells in the legend's third style."""

    def number(segment):
        style = segment.style
        name = " ".join(
            [*(each for each in ("bold", "italic", "underline", "reverse") if getattr(style, each))]
            + [colour.get_truecolor().hex for colour in (style.color, style.bgcolor) if colour]
        )
        return legend.setdefault(name, len(legend) + 1)

    for line in lines:
        yield " ".join(
            f"{sum(each.cell_length for each in run)}×{style}" for style, run in groupby(line, number)
        )


@pytest.mark.parametrize(
    ("size", "theme"), [((80, 24), "harbour-night"), ((160, 45), "harbour-day")], ids=str
)
async def test_the_screens_look_as_they_did(size, theme):
    lines, legend = [], {}
    async with driving("harbour.csv", size=size) as app:
        app.app.theme = theme
        for name, keys in TOUR.items():
            lines += [f"==== {name}", await app.press(*keys), "---- colours", *colours(app.styled(), legend)]
    text = "\n".join([*lines, "==== legend", *(f"{number} {name}" for name, number in legend.items()), ""])
    path = FOLDER / "{}x{}.txt".format(*size)
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(text, encoding="utf-8")
    assert text == path.read_text(encoding="utf-8")
