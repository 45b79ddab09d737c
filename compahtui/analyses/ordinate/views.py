"""The tables of an ordination, and the Shepard diagram."""

from collections.abc import Mapping, Sequence

import numpy as np

from compahtui.core.data.table import Labels, pick
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import Eigenanalysis, Ordination
from compahtui.core.ordination.nmds import Nmds
from compahtui.core.ordination.pca import TableAxes
from compahtui.core.words import counted
from compahtui.render.views import Cell, Chart, Listing, Series

_MOST_NEGATIVE_ROWS = 20


def _axis_headings(result: Ordination, pattern: str = "Axis {}") -> list[str]:
    return [pattern.format(axis + 1) for axis in range(result.axes)]


def scores_listing(result: Ordination, observed: Floats, marks: Mapping[str, Labels], item: str) -> Listing:
    """List the scores, with the `observed` ones if they differ. `marks` are columns of text, by heading."""
    scores, headings, notes = result.scores, _axis_headings(result), []
    if observed is not scores:
        scores, headings = np.hstack([scores, observed]), headings + _axis_headings(result, "Observed {}")
        notes.append("Where the model puts each sample, and where its species put it.")
    rows: list[list[Cell]] = [
        [*texts, *numbers]
        for *texts, numbers in zip(result.labels, *marks.values(), scores.tolist(), strict=True)
    ]
    return Listing(
        "Scores",
        (item.capitalize(), *marks, *headings),
        rows,
        tuple(notes),
        caption="Each sample's scores.",
        role="per-sample",
    )


def axes_listing(
    result: Eigenanalysis, *, weighted: bool = False, fitted: float = 0, negative: Sequence[float] = ()
) -> Listing:
    """List each axis's share of the variation, and of the share that a model `fitted`, if one did."""
    columns = [result.eigenvalues, result.percent, np.cumsum(result.percent)]
    headings = ["Eigenvalue", "%", "Cum. %"]
    notes = [
        f"An eigenvalue is its axis's part of the inertia, {result.total:.4g} in all."
        if weighted
        else "An eigenvalue is the sum of the squared scores on its axis."
    ]
    if fitted > 0:
        columns.append(result.percent / fitted)
        headings.append("% of fitted")
        notes.append("% is of all the variation, and % of fitted is of what the model explains.")
    rows: list[list[Cell]] = [
        [str(axis), *numbers] for axis, numbers in enumerate(np.column_stack(columns).tolist(), 1)
    ]
    if negative:
        for place, value in enumerate(negative[:_MOST_NEGATIVE_ROWS]):
            rows.append([str(len(result.labels) - place), value, -100 * value / result.total, None])
        notes.append(
            f"{counted(len(negative), 'negative eigenvalue')}, with "
            f"{-sum(negative) / result.total:.1%} of Σ|λ|: the part of the distances that no "
            "picture can show."
        )
    return Listing(
        "Axes", ("Axis", *headings), rows, tuple(notes), caption="The variation on each axis.", role="detail"
    )


def species_listing(result: TableAxes, share: str, pattern: str, by_axis: Floats, note: str) -> Listing:
    """List each species' `share` of the variation, and its values `by_axis`, headed by the `pattern`."""
    order = np.argsort(-result.contribution, kind="stable")
    overall = result.contribution[order]
    columns = np.column_stack([overall, np.cumsum(overall), by_axis[order]]).tolist()
    rows: list[list[Cell]] = [
        [name, *numbers] for name, numbers in zip(pick(result.species, order), columns, strict=True)
    ]
    return Listing(
        "Species",
        ("Species", share, "Cum. %", *_axis_headings(result, pattern)),
        rows,
        (note,),
        caption="The species that contribute most to the ordination.",
        role="detail",
    )


def shepard_chart(result: Nmds, index_title: str) -> Chart:
    """Plot the distances in an NMDS against those of the index, with the monotone fit."""
    shepard, pairs = result.shepard, len(result.labels) * (len(result.labels) - 1) // 2
    series = (
        Series("pairs", "points", shepard.dissimilarities, shepard.distances),
        Series("monotone fit", "line", shepard.dissimilarities, shepard.fitted),
    )
    shown = f" {len(shepard.fitted):,} of the {pairs:,} pairs." if len(shepard.fitted) < pairs else ""
    note = f"Stress is the scatter about the line; non-metric fit R² = {1 - result.stress**2:.3f}.{shown}"
    return Chart("Shepard", f"Distance by {index_title}", "Distance in the plot", series, notes=(note,))
