"""The results of BEST, as tables and a chart."""

import math

from compahtui.analyses.scatter import pairs_chart
from compahtui.analyses.variable_outcomes import TESTS, Outcome
from compahtui.core.data.table import Labels, pick
from compahtui.core.environment.best import Best, Match
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import counted, listed
from compahtui.render.views import Cell, Chart, Listing

_MOST_ROWS = 20


def _names(match: Match, names: Labels) -> str:
    return ", ".join(pick(names, match.variables))


def by_size_listing(found: Best, names: Labels, outcome: Outcome, notes: tuple[str, ...]) -> Listing:
    """List the best subset of each size."""
    top = found.matches[0]
    rows: list[list[Cell]] = [
        [str(len(match.variables)), match.rho, "best" if match == top else "", _names(match, names)]
        for match in found.by_size
    ]
    test = "" if math.isnan(found.p) else f", p = {found.p:.2g}"
    summary = f"Best: {listed(pick(names, top.variables))} (ρ = {top.rho:.3f}{test})."
    reading = (
        []
        if outcome.as_samples
        else [f"That takes the samples as independent. The finding goes by the design: see {TESTS}."]
    )
    stepped = ["The search was stepwise, so it may have missed a better subset."] if found.stepwise else []
    return Listing(
        "BEST",
        ("Size", "ρ", "Overall", "Variables"),
        rows,
        (summary, *reading, *notes, *stepped),
        caption="The subsets of variables that best match the community pattern, by their size.",
        role="summary" if outcome.as_samples else "detail",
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
        role="detail",
    )


def match_chart(distances: Floats, apart: Floats, index_title: str, names: Labels) -> Chart:
    """Plot the run's distances against those of the best subset."""
    units = " (z-scores)" if len(names) > 1 else ""
    caption = f"The dissimilarity of each pair of samples against their distance by {listed(names, 20)}."
    return pairs_chart(
        "Match", apart, distances, f"Distance by {listed(names, 4)}{units}", index_title, caption
    )
