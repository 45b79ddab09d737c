"""The matrix of expected species shared, and the paths, as views."""

from dataclasses import replace
from functools import partial

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Labels
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.render.views import Chart, Listing, Mark, NumberGrid, Series


def _row(matrix: Matrix, diagonal: Floats, row: int) -> Floats:
    return matrix.row(row, float(diagonal[row]))


def shared_grid(matrix: Matrix, diagonal: Floats, m: int) -> NumberGrid:
    """Return the matrix of expected species shared, with its diagonal."""
    note = (
        f"The species expected in both of two draws of {m:,} individuals, one from each sample. NNESS "
        "divides that by the mean of the two values on the diagonal, and CNESS uses their geometric mean."
    )
    shades = (0.0, float(diagonal.max()))
    return NumberGrid(
        "Shared",
        "",
        matrix.labels,
        matrix.labels,
        partial(_row, matrix, diagonal),
        shades,
        (note,),
        role="per-sample",
    )


def diagonal_listing(labels: Labels, expected: Floats, diagonal: Floats, m: int) -> Listing:
    """Return each sample's E(Sm), and the species that it shares with itself."""
    note = (
        f"The species expected in one draw of {m:,} individuals, and in both of two draws from the same "
        "sample. The second is the diagonal of the matrix, by which NNESS and CNESS allow for diversity."
    )
    rows = list(zip(labels, expected.tolist(), diagonal.tolist(), strict=True))
    return Listing("Diagonal", ("Sample", f"E(S{m})", "Shared with itself"), rows, (note,), role="per-sample")


def _paths_chart(
    title: str, axes: Labels, notes: Labels, labels: Labels, sizes: Ints, paths: Floats, m: int
) -> Chart:
    """`paths` is sizes × samples × 2. Each sample gets a line, its start, and a point at the run's m."""
    at_m, series = np.flatnonzero(sizes == m), list[Series]()
    for place, label in enumerate(labels):
        mark, (x, y) = Mark("Sample", label, place), paths[:, place].T
        series += [
            Series(label, "line", x, y, labels=tuple(f"m = {size:,}" for size in sizes), colour=mark),
            Series(label, "points", x[at_m], y[at_m], labels=(label,), colour=mark),
            Series("", "landmarks", x[:1], y[:1], colour=mark),
        ]
    chart = Chart(title, axes[0], axes[1], tuple(series), equal_aspect=True, notes=notes, caption=notes[0])
    return replace(chart, point_labels="off")


def _span(sizes: Ints, m: int) -> str:
    return f"as m grows from 1 to {sizes[-1]:,}. Crosses mark m = 1, and symbols m = {m:,}."


def species_paths(labels: Labels, species: Labels, sizes: Ints, paths: Floats, m: int) -> Chart:
    """Return the chart of the samples' paths as m grows, on the axes of two species."""
    notes = (
        f"Each sample's chances, H, of yielding two species in a draw of m individuals, {_span(sizes, m)}",
        "At m = 1 they are the species' proportions, and they rise to 1 for any species that is present.",
    )
    axes = tuple(f"H of {name}" for name in species)
    return replace(_paths_chart("Paths", axes, notes, labels, sizes, paths, m), species_named=species)


def pcah_paths(labels: Labels, percent: Floats, sizes: Ints, paths: Floats, m: int) -> Chart:
    """Return the chart of the samples' paths as m grows, on the axes of PCA-H."""
    notes = (
        f"Each sample's place, by all its species, on the axes of PCA-H {_span(sizes, m)}",
        "Distances between the symbols approximate CNESS.",
    )
    axes = tuple(f"PCA-H {axis} ({share:.0f}%)" for axis, share in enumerate(percent[:2], 1))
    return replace(_paths_chart("PCA-H paths", axes, notes, labels, sizes, paths, m), role="detail")
