"""Views as rows of cells with every digit, for CSV files and workbooks. The first row holds the headings."""

from collections.abc import Iterator, Sequence

import numpy as np

from compahtui.core.data.table import pick
from compahtui.render.tables import fusions_listing
from compahtui.render.views import Cell, Chart, Document, Listing, NumberGrid, TreeView, TwoWay, View

Rows = Iterator[Sequence[Cell]]


def view_rows(view: View) -> Rows:
    """A tree gives its fusions, a chart its points, and a document a row for each line."""
    if isinstance(view, TreeView):
        view = fusions_listing(view.tree, view.index)
    if isinstance(view, Listing):
        yield view.headings
        yield from ([_plain(cell) for cell in row] for row in view.rows)
    elif isinstance(view, NumberGrid):
        yield (view.corner, *view.column_labels)
        yield from ((label, *view.row(row).tolist()) for row, label in enumerate(view.row_labels))
    elif isinstance(view, Document):
        yield from ((line,) for line in view.lines)
    else:
        yield from _chart_rows(view) if isinstance(view, Chart) else _two_way_rows(view)


def _plain(cell: Cell) -> Cell:
    return cell.item() if isinstance(cell, np.generic) else cell


def _chart_rows(chart: Chart) -> Rows:
    """A row to a point. Only a chart that has labels, a band, shades or a surface gets a column for them."""
    shaded = [series.name or "Shade" for series in chart.series if series.shades is not None]
    headings = {
        "name": "Series",
        "label": "Label" if any(series.labels for series in chart.series) else "",
        "x": chart.x_label or "x",
        "y": chart.y_label or "y",
        "upper": "Upper edge" if any(series.upper is not None for series in chart.series) else "",
        "shade": shaded[0] if shaded else "",
        "z": (chart.surface.name or "Height") if chart.surface else "",
    }
    columns = [column for column, heading in headings.items() if heading]
    yield [headings[column] for column in columns]
    for series in chart.series:
        # A guide without a name, such as the line through the origin, is only there for the eye.
        if series.kind == "guide" and not series.name:
            continue
        numbers = {"x": series.x, "y": series.y, "upper": series.upper, "shade": series.shades}
        cells: dict[str, Sequence[Cell]] = {
            key: each.tolist() for key, each in numbers.items() if each is not None
        }
        cells |= {"name": [series.name] * len(series.x), "label": series.labels}
        for point in range(len(series.x)):
            yield [cells[column][point] if cells.get(column) else None for column in columns]
    if surface := chart.surface:
        for y, heights in zip(surface.y.tolist(), surface.z.tolist(), strict=True):
            for x, z in zip(surface.x.tolist(), heights, strict=True):
                yield [{"name": surface.name, "x": x, "y": y, "z": z}.get(column) for column in columns]


def _two_way_rows(view: TwoWay) -> Rows:
    """As the figure has it: species down and samples across, each in its tree's order."""
    samples, species = view.samples.tree, view.species.tree
    yield ("Species", *pick(samples.labels, samples.order))
    for column in species.order.tolist():
        yield (species.labels[column], *view.values[samples.order, column].tolist())
