"""The tables of an ordination, and the Shepard diagram."""

from collections.abc import Mapping

import numpy as np

from compahtui.core.data.table import Labels, pick
from compahtui.core.ordination.axes import Eigenanalysis, Ordination
from compahtui.core.ordination.ca import Ca
from compahtui.core.ordination.constrained import Constrained
from compahtui.core.ordination.nmds import Nmds
from compahtui.core.ordination.pca import TableAxes
from compahtui.core.ordination.pcah import PcaH
from compahtui.core.ordination.pcoa import Pcoa
from compahtui.core.words import counted
from compahtui.render.views import Cell, Chart, Listing, Series

_MOST_NEGATIVE_ROWS = 20


def _axis_headings(result: Ordination, title: str = "Axis", after: str = "") -> list[str]:
    return [f"{title} {axis + 1}{after}" for axis in range(result.axes)]


def scores_listing(result: Ordination, marks: Mapping[str, Labels], item: str) -> Listing:
    """`marks` are further columns of text, by their headings."""
    scores, headings, notes = result.scores, _axis_headings(result), []
    if isinstance(result, Constrained):
        scores, headings = np.hstack([scores, result.observed]), headings + _axis_headings(result, "Observed")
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


def axes_listing(result: Eigenanalysis, *, weighted: bool) -> Listing:
    columns, headings = (
        [result.eigenvalues, result.percent, np.cumsum(result.percent)],
        ["Eigenvalue", "%", "Cum. %"],
    )
    notes = [
        f"An eigenvalue is its axis's part of the inertia, {result.total:.4g} in all."
        if weighted
        else "An eigenvalue is the sum of the squared scores on its axis."
    ]
    if isinstance(result, Constrained) and result.tests.r2 > 0:
        columns.append(result.percent / result.tests.r2)
        headings.append("% of fitted")
        notes.append("% is of all the variation, and % of fitted is of what the model explains.")
    rows: list[list[Cell]] = [
        [str(axis), *numbers] for axis, numbers in enumerate(np.column_stack(columns).tolist(), 1)
    ]
    if isinstance(result, Pcoa) and len(result.negative):
        for place, value in enumerate(result.negative[:_MOST_NEGATIVE_ROWS].tolist()):
            rows.append([str(len(result.labels) - place), value, -100 * value / result.total, None])
        notes.append(
            f"{counted(len(result.negative), 'negative eigenvalue')}, with "
            f"{-result.negative.sum() / result.total:.1%} of Σ|λ|: the part of the distances that no "
            "picture can show."
        )
    return Listing(
        "Axes", ("Axis", *headings), rows, tuple(notes), caption="The variation on each axis.", role="detail"
    )


def species_listing(result: TableAxes) -> Listing:
    """Each species' share of the variation, with its part in each axis."""
    if isinstance(result, PcaH):
        share, headings, by_axis = "CNESS %", _axis_headings(result, after=" %"), result.contribution_by_axis
        note = "Each species' share of the squared CNESS distances, and of each axis."
    elif isinstance(result, Ca):
        share, headings, by_axis = "Inertia %", _axis_headings(result), result.species_scores
        note = "Each species' share of the inertia, and its place on each axis, in standard coordinates."
    else:
        share, headings, by_axis = "Variance %", _axis_headings(result, "Loading"), result.loadings
        note = (
            "Each species' share of the variance, and its loadings, whose squares add up to 1 on each axis."
        )
    order = np.argsort(-result.contribution, kind="stable")
    overall = result.contribution[order]
    columns = np.column_stack([overall, np.cumsum(overall), by_axis[order]]).tolist()
    rows: list[list[Cell]] = [
        [name, *numbers] for name, numbers in zip(pick(result.species, order), columns, strict=True)
    ]
    return Listing(
        "Species",
        ("Species", share, "Cum. %", *headings),
        rows,
        (note,),
        caption="The species that contribute most to the ordination.",
        role="detail",
    )


def shepard_chart(result: Nmds, index_title: str) -> Chart:
    shepard, pairs = result.shepard, len(result.labels) * (len(result.labels) - 1) // 2
    series = (
        Series("pairs", "points", shepard.dissimilarities, shepard.distances),
        Series("monotone fit", "line", shepard.dissimilarities, shepard.fitted),
    )
    shown = f" {len(shepard.fitted):,} of the {pairs:,} pairs." if len(shepard.fitted) < pairs else ""
    note = f"Stress is the scatter about the line; non-metric fit R² = {1 - result.stress**2:.3f}.{shown}"
    return Chart("Shepard", f"Distance by {index_title}", "Distance in the plot", series, notes=(note,))
