"""The results of BEST, as tables and a chart."""

import math

from compahtui.analyses.readings import verdict
from compahtui.analyses.scatter import pairs_chart
from compahtui.core.data.table import Labels, pick
from compahtui.core.environment.best import Best, Match
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import counted, listed
from compahtui.render.views import Cell, Chart, Listing

_MOST_ROWS = 20


def _names(match: Match, names: Labels) -> str:
    return ", ".join(pick(names, match.variables))


def by_size_listing(found: Best, names: Labels, notes: tuple[str, ...]) -> Listing:
    """List the best subset of each size."""
    top = found.matches[0]
    rows: list[list[Cell]] = [
        [str(len(match.variables)), match.rho, "best" if match == top else "", _names(match, names)]
        for match in found.by_size
    ]
    test = "" if math.isnan(found.p) else f", p = {found.p:.2g}"
    reading = verdict(found.p, "better than chance", "no better than chance")
    summary = f"Best: {listed(pick(names, top.variables))} (ρ = {top.rho:.3f}{test}), {reading}."
    stepped = ["The search was stepwise, so it may have missed a better subset."] if found.stepwise else []
    return Listing(
        "BEST",
        ("Size", "ρ", "Overall", "Variables"),
        rows,
        (summary, *notes, *stepped),
        caption="The subsets of variables that best match the community pattern, by their size.",
    )


def subsets_listing(found: Best, names: Labels) -> Listing:
    """List the best subsets, whatever their size."""
    rows: list[list[Cell]] = [
        [str(rank), match.rho, len(match.variables), _names(match, names)]
        for rank, match in enumerate(found.matches[:_MOST_ROWS], 1)
    ]
    note = (
        f"The best {len(rows):,} of {counted(len(found.matches), 'subset')} tried. Where several are "
        "close, the "
        "data do not choose among them."
    )
    return Listing(
        "Subsets",
        ("Rank", "ρ", "Size", "Variables"),
        rows,
        (note,),
        caption="The best subsets of variables, whatever their size.",
    )


def match_chart(distances: Floats, apart: Floats, index_title: str, names: Labels) -> Chart:
    """Plot the run's distances against those of the best subset."""
    units = " (z-scores)" if len(names) > 1 else ""
    caption = f"The dissimilarity of each pair of samples against their distance by {listed(names, 20)}."
    return pairs_chart(
        "Match", apart, distances, f"Distance by {listed(names, 4)}{units}", index_title, caption
    )
