"""Ordinations as charts and tables."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from compahtui.core.data.table import Labels, pick
from compahtui.core.data.variables import Variable
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import Ordination
from compahtui.core.ordination.nmds import Nmds
from compahtui.core.ordination.pcah import PcaH
from compahtui.core.ordination.pcoa import Pcoa
from compahtui.core.words import counted
from compahtui.render.views import Cell, Chart, Listing, Series

_PLOTTED_AXES = 3
_MOST_NEGATIVE_ROWS = 20


@dataclass(frozen=True)
class Marks:
    """The factor or the groups by which points are marked, with a value for each item."""

    name: str = ""
    values: Labels = ()


def plane(scores: Floats, across: int = 0, up: int = 1) -> tuple[Floats, Floats]:
    """Two axes' scores; an ordination with one axis lies along a line."""
    return scores[:, across], scores[:, up] if up < scores.shape[1] else np.zeros(len(scores))


def _points(x: Floats, y: Floats, labels: Labels, marks: Marks) -> tuple[Series, ...]:
    marking = Variable(marks.name, marks.values)
    names, codes = marking.levels, marking.codes
    if not names:
        return (Series("", "points", x, y, labels=labels),)
    if marking.kind == "number" and len(names) > 2:
        shades = marking.numbers(labels)
        return (Series(marks.name, "points", x, y, labels=labels, shades=shades),)
    groups = {name: np.flatnonzero(codes == code) for code, name in [*enumerate(names), (-1, "(missing)")]}
    return tuple(
        Series(name, "points", x[members], y[members], labels=pick(labels, members))
        for name, members in groups.items()
        if len(members)
    )


def method_title(result: Ordination) -> str:
    return {PcaH: "PCA-H", Pcoa: "PCoA", Nmds: "NMDS"}[type(result)]


def _axis_label(result: Ordination, axis: int) -> str:
    if axis >= result.axes:
        return ""
    share = f" ({result.percent[axis]:.1f}%)" if isinstance(result, PcaH | Pcoa) else ""
    return f"{method_title(result)} {axis + 1}{share}"


def stress_reading(stress: float) -> str:
    """Clarke's (1993) rule of thumb."""
    bands = (
        (0.05, "an excellent picture"),
        (0.1, "a good picture"),
        (0.2, "a usable picture; do not trust its details"),
        (0.3, "a poor picture, which may mislead"),
    )
    return next((words for below, words in bands if stress < below), "little better than random points")


def _summary(result: Ordination) -> str:
    if isinstance(result, Nmds):
        return (
            f"Stress {result.stress:.3f}: {stress_reading(result.stress)}. "
            f"{result.repeats} of {counted(len(result.start_stresses), 'start')} reached it."
        )
    assert isinstance(result, PcaH | Pcoa)
    return f"{result.percent.sum():.1f}% of the variation lies on {counted(result.axes, 'axis', 'axes')}."


def score_charts(result: Ordination, marks: Marks, made_from: str) -> list[Chart]:
    """A chart for each pair of the first three axes."""
    notes = (_summary(result), made_from + (f" Marked by {marks.name}." if marks.name else ""))
    return [
        Chart(
            method_title(result) if up == 1 else f"Axes {across + 1}, {up + 1}",
            _axis_label(result, across),
            _axis_label(result, up),
            _points(*plane(result.scores, across, up), result.labels, marks),
            equal_aspect=True,
            notes=notes,
        )
        for across, up in combinations(range(max(2, min(result.axes, _PLOTTED_AXES))), 2)
    ]


def scores_listing(result: Ordination, marks: Marks, item: str) -> Listing:
    marked = [marks.values] if marks.name else []
    rows: list[list[Cell]] = [
        [*texts, *scores]
        for *texts, scores in zip(result.labels, *marked, result.scores.tolist(), strict=True)
    ]
    axes = (f"Axis {axis + 1}" for axis in range(result.axes))
    return Listing("Scores", (item.capitalize(), *([marks.name] if marks.name else []), *axes), rows)


def axes_listing(result: PcaH | Pcoa) -> Listing:
    columns = np.column_stack([result.eigenvalues, result.percent, np.cumsum(result.percent)]).tolist()
    rows: list[list[Cell]] = [[str(axis), *numbers] for axis, numbers in enumerate(columns, 1)]
    notes = ["An eigenvalue is the sum of the squared scores on its axis."]
    if isinstance(result, Pcoa) and len(result.negative):
        for place, value in enumerate(result.negative[:_MOST_NEGATIVE_ROWS].tolist()):
            rows.append([str(len(result.labels) - place), value, -100 * value / result.total, None])
        notes.append(
            f"{counted(len(result.negative), 'negative eigenvalue')}, with "
            f"{-result.negative.sum() / result.total:.1%} of Σ|λ|: the part of the distances that no "
            "picture can show."
        )
    return Listing("Axes", ("Axis", "Eigenvalue", "%", "Cum. %"), rows, tuple(notes))


def contributions_listing(result: PcaH) -> Listing:
    order = np.argsort(-result.contribution, kind="stable")
    overall = result.contribution[order]
    columns = np.column_stack([overall, np.cumsum(overall), result.contribution_by_axis[order]]).tolist()
    rows: list[list[Cell]] = [
        [name, *numbers] for name, numbers in zip(pick(result.species, order), columns, strict=True)
    ]
    headings = ("Species", "CNESS %", "Cum. %", *(f"Axis {axis + 1} %" for axis in range(result.axes)))
    note = "Each species' share of the squared CNESS distances, and of each axis."
    return Listing("Species", headings, rows, (note,))


def biplots(result: PcaH, marks: Marks, arrows: int) -> list[Chart]:
    """Gabriel's Euclidean and covariance biplots, with the species that count most on axes 1 and 2."""
    in_plane = (result.loadings[:, :2] ** 2) @ result.eigenvalues[:2]
    leading = np.argsort(-in_plane, kind="stable")[:arrows]
    kinds = (
        ("Biplot", result.euclidean_biplot(), "Euclidean biplot: distances between samples show CNESS."),
        (
            "Covariance",
            result.covariance_biplot(),
            "Covariance biplot: species that go together point alike.",
        ),
    )
    plain, charts = score_charts(result, marks, "")[0], []
    for title, (samples, species), reading in kinds:
        tips = species[leading, :2]
        reach = np.linalg.norm(samples[:, :2], axis=1).max() / np.linalg.norm(tips, axis=1).max()
        stretch = float(f"{reach:.2g}")
        series = (
            *_points(*plane(samples), result.labels, marks),
            Series("", "arrows", *plane(stretch * tips), labels=pick(result.species, leading)),
        )
        note = (
            f"The {len(leading)} leading species of {len(result.species):,}; arrows are drawn × {stretch:g}."
        )
        charts.append(replace(plain, title=title, series=series, notes=(reading, note)))
    return charts


def shepard_chart(result: Nmds, index_title: str) -> Chart:
    shepard, pairs = result.shepard, len(result.labels) * (len(result.labels) - 1) // 2
    series = (
        Series("pairs", "points", shepard.dissimilarities, shepard.distances),
        Series("monotone fit", "line", shepard.dissimilarities, shepard.fitted),
    )
    shown = f" {len(shepard.fitted):,} of the {pairs:,} pairs." if len(shepard.fitted) < pairs else ""
    note = f"Stress is the scatter about the line; non-metric fit R² = {1 - result.stress**2:.3f}.{shown}"
    return Chart("Shepard", f"Distance by {index_title}", "Distance in the plot", series, notes=(note,))
