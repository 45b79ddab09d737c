"""Views as rows of cells with every digit, for CSV files and workbooks. The first row holds the headings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from compahtui.render.marks import category_at, is_grid
from compahtui.render.members import Members
from compahtui.render.tables import fusions_listing, two_way_grid
from compahtui.render.views import (
    Cell,
    Chart,
    Document,
    Heading,
    Listing,
    NumberGrid,
    Series,
    TreeView,
    TwoWay,
    View,
)

Rows = Iterator[Sequence[Cell]]
_ADDED = ("path", "outline", "centroids", "landmarks")
"""The kinds of series whose rows could be taken for samples."""


def view_rows(view: View) -> Rows:
    """A tree gives its fusions, a chart its points, and a document a row for each line."""
    if isinstance(view, TreeView):
        view = fusions_listing(view.tree, view.index)
    elif isinstance(view, TwoWay):
        view = two_way_grid(view)
    if isinstance(view, Listing):
        yield [_plain(heading) for heading in view.headings]
        yield from ([_plain(cell) for cell in row] for row in view.rows)
    elif isinstance(view, NumberGrid):
        yield (view.corner, *view.column_labels)
        yield from ((label, *view.row(row).tolist()) for row, label in enumerate(view.row_labels))
    elif isinstance(view, Document):
        yield from ((line,) for line in view.lines)
    else:
        yield from _panel_rows(view) if is_grid(view) else _chart_rows(view)


def _plain(cell: Cell) -> Cell:
    if isinstance(cell, Members):
        return cell.exported()
    if isinstance(cell, Heading):
        return cell.exported
    return cell.item() if isinstance(cell, np.generic) else cell


def _panel_rows(grid: Chart) -> Rows:
    """The points of all the panels in one table, under every heading that any of them has."""
    points = []
    for panel in grid.panels:
        names, *rows = _chart_rows(replace(panel, x_label=grid.x_label, y_label=grid.y_label or "Value"))
        points += [(panel.title, dict(zip(_numbered(names), row, strict=True))) for row in rows]
    columns = dict.fromkeys(column for _, cells in points for column in cells)
    yield ["Panel", *(heading for heading, _ in columns)]
    yield from ([title, *map(cells.get, columns)] for title, cells in points)


def _numbered(headings: Sequence[Cell]) -> list[tuple[Cell, int]]:
    """Tell apart the headings that repeat, as when a factor is called Label."""
    return [(heading, headings[:place].count(heading)) for place, heading in enumerate(headings)]


def _chart_rows(chart: Chart) -> Rows:
    """A row to a point. A chart gets only the columns for which it has something."""
    # A guide without a name, such as the line through the origin, is only there for the eye.
    parts = [_series_columns(chart, each) for each in chart.series if each.kind != "guide" or each.name]
    headings = _chart_headings(chart)
    filled = {"name", "x", "y", *(key for part in parts for key in part), *(["z"] if chart.surface else [])}
    if not any(series.kind in _ADDED for series in chart.series):
        filled.discard("kind")
    columns = [column for column in headings if column in filled]
    yield [_plain(headings[column]) for column in columns]
    for cells in parts:
        for point in range(len(cells["x"])):
            yield [cells[column][point] if column in cells else None for column in columns]
    if surface := chart.surface:
        for y, heights in zip(surface.y.tolist(), surface.z.tolist(), strict=True):
            for x, z in zip(surface.x.tolist(), heights, strict=True):
                yield [{"name": surface.name, "x": x, "y": y, "z": z}.get(column) for column in columns]


def _chart_headings(chart: Chart) -> dict[str, str]:
    shaded = [series.name or "Shade" for series in chart.series if series.shades is not None]
    symbols = [series.symbol.factor for series in chart.series if series.symbol]
    return {
        "name": "Series",
        "kind": "Drawn as",
        "symbol": symbols[0] if symbols else "",
        "label": "Label",
        "x": chart.x_label or "x",
        "y": chart.y_label or "y",
        "lower": "Lower edge",
        "upper": "Upper edge",
        "shade": shaded[0] if shaded else "",
        "size": chart.size_title or "Size",
        "letters": "Letters",
        "z": (chart.surface.name or "Height") if chart.surface else "",
    }


def _series_columns(chart: Chart, series: Series) -> dict[str, Sequence[Cell]]:
    count = len(series.x)
    numbers = {"y": series.y, "lower": series.lower, "upper": series.upper}
    numbers |= {"shade": series.shades, "size": series.sizes}
    cells: dict[str, Sequence[Cell]] = {
        key: each.tolist() for key, each in numbers.items() if each is not None
    }
    cells["x"] = [category_at(chart, x) or x for x in series.x.tolist()]
    cells["name"] = [series.name or (series.colour.level if series.colour else "")] * count
    cells["kind"] = [series.kind] * count
    if series.letters:
        letters = dict(zip(np.unique(series.x).tolist(), series.letters, strict=False))
        cells["letters"] = [letters.get(x) for x in series.x.tolist()]
    if series.symbol:
        cells["symbol"] = [series.symbol.level] * count
    if series.labels:
        cells["label"] = series.labels[:1] * count if series.kind == "outline" else series.labels
    return cells
