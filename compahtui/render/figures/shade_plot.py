"""Tables of shades: the two-way table between its two trees, and any grid of numbers as a heat map."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.colors import Colormap, Normalize
from matplotlib.patches import Rectangle

from compahtui.core.data.table import pick
from compahtui.core.numerics.arrays import Floats
from compahtui.render.figures.dendrogram import draw_branches, draw_ruler
from compahtui.render.figures.leaves import (
    MOST_LABELS,
    STRIP,
    Edge,
    draw_groups,
    draw_labels,
    draw_marks,
    group_spans,
    pitch_for,
)
from compahtui.render.figures.page import Page
from compahtui.render.figures.style import AMOUNT_SHADES, INK
from compahtui.render.views import NumberGrid, TreeView, TwoWay

_TREE_LENGTH = 90.0
_MOST_DRAWN_CELLS = 10_000
"""More are embedded as a picture, since a shape for each would choke a drawing program."""


def draw_two_way(view: TwoWay) -> Page:
    """Samples across, under their tree; species down, beside theirs. An absence is white."""
    samples, species = view.samples, view.species
    values = view.values[np.ix_(samples.tree.order, species.tree.order)].T
    rows, columns = values.shape
    across, down = _pitch(columns), _pitch(rows)
    page = Page(columns * across, rows * down)
    width, height = columns * across, rows * down

    draw_labels(Edge(page, True, height + 3, 1, across), pick(samples.labels, samples.tree.order))
    names = pick(species.labels, species.tree.order)
    page.key_left += draw_labels(Edge(page, False, width + 3, 1, down), names, italic=True) + 4
    low, high = min(float(values.min()), 0.0), max(float(values.max()), 0.0)
    shades, span = AMOUNT_SHADES, (0.0, high or 1.0)
    if low < 0:
        shades, span = colormaps["RdBu"], (-max(high, -low), max(high, -low))
    _draw_cells(page, np.where(values == 0, np.nan, values), shades, span)
    page.add_scale(f"{view.value_name}; white is absent. {view.note}".strip(), shades, span)

    keys = _draw_side(Edge(page, True, -2, -1, across), samples, height)
    keys += _draw_side(Edge(page, False, -2, -1, down), species, width)
    page.add_legend([(sample, name) for name, sample in {name: sample for sample, name in keys}.items()])
    return page


def _pitch(count: int) -> float:
    return pitch_for(count, widest=16 if count <= 10 else 11 if count <= 40 else 8)


def _draw_side(edge: Edge, view: TreeView, depth: float) -> list[tuple[Artist, str]]:
    """From the table outward: the factor's marks, the groups and the tree. Lines separate the groups."""
    order = view.tree.order
    if view.groups is not None:
        for _, first, _ in group_spans(view.groups[order])[1:]:
            edge.line(np.full(2, first - 0.5), np.array([-2, -2 - depth]), color=INK, linewidth=0.5)
    if view.marks:
        draw_marks(edge, view)
        edge = edge.moved(STRIP + 1)
    if view.groups is not None:
        edge = edge.moved(draw_groups(edge, view.groups[order]) + 1)
    edge = edge.moved(4)
    draw_ruler(edge, view, _TREE_LENGTH, len(order) * edge.pitch + 4, side=1, size=7)
    return draw_branches(edge, view, _TREE_LENGTH)


def draw_heat_map(grid: NumberGrid) -> Page:
    rows, columns = len(grid.row_labels), len(grid.column_labels)
    across, down = _pitch(columns), _pitch(rows)
    page = Page(columns * across, rows * down)
    draw_labels(Edge(page, False, -3, -1, down), grid.row_labels)
    # Only a table of samples has species for its columns; a matrix has the same labels on both sides.
    is_table = grid.row_labels != grid.column_labels
    draw_labels(Edge(page, True, -3, -1, across), grid.column_labels, italic=is_table)
    lightest, darkest = grid.shade_range
    shades = AMOUNT_SHADES if lightest <= darkest else AMOUNT_SHADES.reversed()
    span = min(lightest, darkest), max(lightest, darkest) + (lightest == darkest)
    values = _block_means(grid)
    _draw_cells(
        page, np.where(values == 0, np.nan, values) if is_table and not lightest else values, shades, span
    )
    page.add_scale(grid.notes[0].removesuffix(".") if grid.notes else grid.title, shades, span)
    return page


def _block_means(grid: NumberGrid) -> Floats:
    """The grid's numbers; where there are more than a page can show, the means of neighbouring ones."""
    rows, columns = len(grid.row_labels), len(grid.column_labels)
    down, across = math.ceil(rows / MOST_LABELS), math.ceil(columns / MOST_LABELS)
    starts = np.arange(0, columns, across)
    sums, counts = np.zeros((2, math.ceil(rows / down), len(starts)))
    for row in range(rows):
        values = grid.row(row)
        known = np.isfinite(values)
        sums[row // down] += np.add.reduceat(np.where(known, values, 0), starts)
        counts[row // down] += np.add.reduceat(known.astype(float), starts)
    return np.asarray(sums / np.where(counts > 0, counts, np.nan))


def _draw_cells(page: Page, values: Floats, shades: Colormap, span: tuple[float, float]) -> None:
    """Fill the page's main drawing with shades, and frame it. NaN is left white."""
    width, height = page.axes.get_xlim()[1], page.axes.get_ylim()[0]
    rows, columns = values.shape
    norm = Normalize(*span)
    if values.size <= _MOST_DRAWN_CELLS:
        edges = np.linspace(0, width, columns + 1), np.linspace(0, height, rows + 1)
        page.axes.pcolormesh(*edges, values, cmap=shades, norm=norm, edgecolors="white", linewidth=0.3)
    else:
        colours = shades(norm(np.ma.masked_invalid(values)), bytes=True)
        page.axes.imshow(colours, extent=(0, width, height, 0), aspect="auto", interpolation="none")
    page.axes.add_patch(Rectangle((0, 0), width, height, fill=False, ec=INK, lw=0.6, clip_on=False, zorder=3))
