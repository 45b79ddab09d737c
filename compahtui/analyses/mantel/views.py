"""The results of Mantel tests, as a table and a chart."""

from collections.abc import Mapping

import numpy as np

from compahtui.analyses.readings import cell, verdict
from compahtui.core.numerics.arrays import Floats
from compahtui.core.stats.mantel import Mantel
from compahtui.render.views import Cell, Chart, Listing, Series

_MOST_POINTS = 3000


def mantel_listing(results: Mapping[str, Mantel], notes: tuple[str, ...], *, circular: str = "") -> Listing:
    """`circular` names the row, if any, whose two matrices come from the same table."""
    rows: list[list[Cell]] = [
        [
            name,
            cell(result.r),
            cell(result.p),
            result.items,
            "same data: judge by r"
            if name == circular
            else verdict(result.p, "related", "no relation shown"),
        ]
        for name, result in results.items()
    ]
    return Listing("Mantel", ("Against", "r", "p", "Samples", "Reading"), rows, notes)


def mantel_chart(ours: Floats, theirs: Floats, our_name: str, their_name: str) -> Chart:
    """Each pair's distance in one matrix against that in the other."""
    shown = np.argsort(theirs, kind="stable")[:: -(-len(ours) // _MOST_POINTS)]
    note = (
        f"{len(shown):,} of the {len(ours):,} pairs."
        if len(shown) < len(ours)
        else "One point for each pair."
    )
    points = Series("", "points", theirs[shown], ours[shown])
    return Chart(
        "Distances", f"Distance by {their_name}", f"Distance by {our_name}", (points,), notes=(note,)
    )
