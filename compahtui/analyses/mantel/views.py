"""The results of Mantel tests, as a table and a chart."""

from collections.abc import Mapping

import numpy as np

from compahtui.analyses.readings import cell, verdict
from compahtui.core.environment.geography import class_means
from compahtui.core.numerics.arrays import Floats
from compahtui.core.resemblance import Index
from compahtui.core.stats.mantel import Mantel
from compahtui.core.words import counted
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
    return Listing(
        "Mantel",
        ("Against", "r", "p", "Samples", "Reading"),
        rows,
        notes,
        caption="Mantel tests of the community's dissimilarities against other distances.",
    )


def _pairs(x: Floats, y: Floats, name: str = "") -> tuple[Series, str]:
    """At most a few thousand points, evenly spaced in the order of x, and a note that says how many."""
    shown = np.argsort(x, kind="stable")[:: -(-len(x) // _MOST_POINTS)]
    note = f"{len(shown):,} of the {len(x):,} pairs." if len(shown) < len(x) else "One point for each pair."
    return Series(name, "points", x[shown], y[shown]), note


def mantel_chart(ours: Floats, theirs: Floats, our_name: str, their_title: str) -> Chart:
    """Each pair's distance in one matrix against its value in the other."""
    points, note = _pairs(theirs, ours)
    caption = f"Two measures of how far apart the samples are, as a Mantel test compares them. {note}"
    return Chart(
        "Distances", their_title, f"Distance by {our_name}", (points,), notes=(note,), caption=caption
    )


def decay_chart(values: Floats, kilometres: Floats, index: Index, result: Mantel) -> Chart:
    """Each pair's index value, in the index's own units, against the distance between its places."""
    points, note = _pairs(kilometres, values, "Pairs")
    means = Series("Class means", "line", *class_means(kilometres, values))
    test = "" if np.isnan(result.p) else f", p = {result.p:.2g}"
    line = f"The line joins the means of {counted(len(means.x), 'class', 'classes')} of distance."
    kind = "Similarity" if index.similarity else "Dissimilarity"
    return Chart(
        "Distance decay",
        "Distance (km)",
        f"{kind} ({index.short_title})",
        (points, means),
        notes=(f"Mantel r = {result.r:.3f}{test}, between dissimilarity and kilometres.", f"{note} {line}"),
        caption=f"{kind} of pairs of samples against the great-circle distance between them. {note} {line}",
    )
