"""The results of Mantel tests, as a table and a chart."""

from collections.abc import Mapping, Sequence

from compahtui.analyses.readings import RESULT, cell
from compahtui.analyses.scatter import pair_points, pairs_chart
from compahtui.analyses.variable_outcomes import Outcome
from compahtui.core.environment.geography import class_means
from compahtui.core.numerics.arrays import Floats
from compahtui.core.resemblance import Index
from compahtui.core.stats.mantel import Mantel
from compahtui.core.words import counted
from compahtui.render.views import Cell, Chart, Heading, Listing, Series

DECAY = "Distance decay"


def mantel_listing(
    results: Mapping[str, Mantel],
    outcomes: Sequence[Outcome],
    notes: tuple[str, ...],
    of_species: bool,
    *,
    circular: str = "",
) -> Listing:
    """List the tests. `circular` names the row, if any, whose two matrices come from the same table."""
    readings = {each.name: each.reading("related", "no relation shown") for each in outcomes}
    rows: list[list[Cell]] = [
        [
            name,
            cell(result.r),
            cell(result.p),
            result.items,
            "same data: judge by r" if name == circular else readings.get(name, "cannot be tested"),
        ]
        for name, result in results.items()
    ]
    return Listing(
        "Mantel",
        ("Against", "r", "p", Heading("Species", exported="Samples") if of_species else "Samples", RESULT),
        rows,
        notes,
        caption="Mantel tests of the community's dissimilarities against other distances.",
        role="detail" if outcomes else "summary",
    )


def mantel_chart(ours: Floats, theirs: Floats, our_name: str, their_title: str) -> Chart:
    """Plot each pair's distance in one matrix against its value in the other."""
    caption = "Two measures of how far apart each pair is, as a Mantel test compares them."
    return pairs_chart("Distances", theirs, ours, their_title, our_name, caption)


def decay_chart(values: Floats, kilometres: Floats, index: Index, result: Mantel) -> Chart:
    """Plot each pair's index value, in the index's own units, against the distance between its places."""
    points, note = pair_points(kilometres, values, "Pairs")
    means = Series("Class means", "line", *class_means(kilometres, values))
    line = f"The line joins the means of {counted(len(means.x), 'class', 'classes')} of distance."
    kind = "Similarity" if index.similarity else "Dissimilarity"
    return Chart(
        DECAY,
        "Distance (km)",
        f"{kind} ({index.short_title})",
        (points, means),
        notes=(f"Mantel r = {result.r:.3f} between dissimilarity and kilometres.", f"{note} {line}"),
        caption=f"{kind} of pairs of samples against the great-circle distance between them. {note} {line}",
    )
