"""Tables of shades: the two-way table between its two trees, and any grid of numbers as a heat map."""

import math

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import Colormap, Normalize
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from compahtui.core.data.table import pick
from compahtui.core.numerics.arrays import Floats
from compahtui.render.figures.dendrogram import draw_branches, draw_ruler
from compahtui.render.figures.leaves import (
    MOST_LABELS,
    Edge,
    draw_groups,
    draw_labels,
    draw_marks,
    group_spans,
    pitch_for,
)
from compahtui.render.figures.page import POINTS_PER_MM, Layout, Legend, LegendEntry, Page, Scale
from compahtui.render.figures.style import INK
from compahtui.render.views import NumberGrid, TreeView, TwoWay

_TREE_LENGTH = 90.0
_PICTURE_SIDE = 1_600
_MOST_DRAWN_CELLS = 10_000
"""More are embedded as a picture, since a shape for each would choke a drawing program."""


def draw_two_way(view: TwoWay, layout: Layout) -> Page:
    """Samples across, under their tree; species down, beside theirs. An absence is white."""
    samples, species = view.samples, view.species
    values = view.values[np.ix_(samples.tree.order, species.tree.order)].T
    rows, columns = values.shape
    across, down = _pitch(columns, layout, True), _pitch(rows, layout, False)
    page = Page(layout, columns * across, rows * down, needs_width=columns > 20)

    draw_labels(
        Edge(page, True, page.height + 3, 1, across), pick(samples.labels, samples.tree.order), share=0.2
    )
    names = pick(species.labels, species.tree.order)
    draw_labels(Edge(page, False, page.width + 3, 1, down), names, species=True, share=0.36)
    low, high = min(float(values.min()), 0.0), max(float(values.max()), 0.0)
    shades, span = page.palette.amount_shades, (0.0, high or 1.0)
    if low < 0:
        shades, span = page.palette.signed_shades, (-max(high, -low), max(high, -low))
    _draw_cells(page, np.where(values == 0, np.nan, values), shades, span)
    page.keys.append(Scale(view.value_name, shades, span))

    keys = _draw_side(Edge(page, True, -2, -1, across), samples, page.height)
    keys += _draw_side(Edge(page, False, -2, -1, down), species, page.width)
    if keys:
        page.keys.append(Legend("", list({key.text[0]: key for key in keys}.values())))
    return page


def _pitch(count: int, layout: Layout, across: bool) -> float:
    return pitch_for(count, 16 if count <= 10 else 11 if count <= 40 else 8, layout, across)


def _draw_side(edge: Edge, view: TreeView, depth: float) -> list[LegendEntry]:
    """From the table outward: the factor's marks, the groups and the tree. Lines separate the groups."""
    order, layout = view.tree.order, edge.page.layout
    if view.groups is not None:
        for _, first, _ in group_spans(view.groups[order])[1:]:
            edge.line(np.full(2, first - 0.5), np.array([-2, -2 - depth]), color=INK, linewidth=0.5)
    if view.marks:
        edge = edge.moved(draw_marks(edge, view) + 1)
    if view.groups is not None:
        edge = edge.moved(draw_groups(edge, view) + 1)
    whole = layout.look.millimetres[1 if edge.across else 0] or math.inf
    edge, length = edge.moved(4), min(_TREE_LENGTH * layout.scale, 0.14 * whole * POINTS_PER_MM)
    draw_ruler(edge, view, length, len(order) * edge.pitch + 4, 1, max(edge.page.size - 1, 5))
    return draw_branches(edge, view, length)


def draw_heat_map(grid: NumberGrid, layout: Layout) -> Page:
    rows, columns = len(grid.row_labels), len(grid.column_labels)
    across, down = _pitch(columns, layout, True), _pitch(rows, layout, False)
    # Only a table of samples has species for its columns; a matrix has the same labels on both sides.
    is_table = grid.row_labels != grid.column_labels
    if not is_table:
        across = down = min(across, (layout.height or math.inf) / rows)
    page = Page(layout, columns * across, rows * down, needs_width=columns > 20)
    species_down = grid.corner == "Species"
    draw_labels(Edge(page, False, -3, -1, down), grid.row_labels, species_down, share=0.3)
    draw_labels(
        Edge(page, True, -3, -1, across), grid.column_labels, is_table and not species_down, share=0.2
    )
    factor = 100 if grid.percent else 1
    lightest, darkest = (factor * end for end in grid.shade_range)
    shades = page.palette.amount_shades if lightest <= darkest else page.palette.amount_shades.reversed()
    span = min(lightest, darkest), max(lightest, darkest) + (lightest == darkest)
    values = factor * _block_means(grid)
    _draw_cells(
        page, np.where(values == 0, np.nan, values) if is_table and not lightest else values, shades, span
    )
    title = (
        grid.notes[0].split(". ")[0].removeprefix("Values of ").removesuffix(".")
        if grid.notes
        else f"{grid.title} values"
    )
    page.keys.append(Scale(title, shades, span))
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
    width, height = page.width, page.height
    rows, columns = values.shape
    norm = Normalize(*span)
    if values.size <= _MOST_DRAWN_CELLS:
        gap = 0.3 if min(width / columns, height / rows) >= 3 else 0
        edges = np.linspace(0, width, columns + 1), np.linspace(0, height, rows + 1)
        page.axes.pcolormesh(*edges, values, cmap=shades, norm=norm, edgecolors="white", linewidth=gap)
    else:
        colours = shades(norm(np.ma.masked_invalid(values)), bytes=True)
        if page.layout.kind == "png":
            page.axes.add_artist(_Cells(np.asarray(colours)))
        else:
            # Many viewers blur a picture as they enlarge it, so each cell gets several pixels.
            for axis, cells in enumerate(values.shape):
                colours = np.repeat(colours, max(_PICTURE_SIDE // cells, 1), axis)
            page.axes.imshow(colours, extent=(0, width, height, 0), aspect="auto", interpolation="none")
    page.axes.add_patch(Rectangle((0, 0), width, height, fill=False, ec=INK, lw=0.6, clip_on=False, zorder=3))


class _Cells(Artist):
    """Colours that fill the axes of a PNG, painted a strip at a time.

    matplotlib's own images are enlarged whole and in floating point, at some 45 bytes for each pixel.
    """

    _STRIP = 128

    def __init__(self, colours: NDArray[np.uint8]) -> None:
        super().__init__()
        self._colours = colours

    def draw(self, renderer: RendererBase) -> None:
        assert self.axes
        left, bottom, right, top = np.round(self.axes.bbox.extents).astype(int).tolist()
        rows, columns = (
            ((np.arange(pixels) + 0.5) * cells / pixels).astype(np.intp)
            for cells, pixels in zip(self._colours.shape, (top - bottom, right - left), strict=False)
        )
        context = renderer.new_gc()
        for start in range(0, len(rows), self._STRIP):
            strip = self._colours[np.ix_(rows[::-1][start : start + self._STRIP], columns)]
            renderer.draw_image(context, left, bottom + start, strip)
        context.restore()
