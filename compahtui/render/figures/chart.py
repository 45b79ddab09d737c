"""A chart as a figure: its frame, its axes and the names of its points."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, MultipleLocator, NullFormatter

from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import group_letter, listed
from compahtui.render.boxes import threshold_names
from compahtui.render.figures.leaves import Edge, draw_labels
from compahtui.render.figures.lettering import shortened, text_width, wrapped
from compahtui.render.figures.page import POINTS_PER_MM, Box, Layout, Page, Scale
from compahtui.render.figures.point_labels import Labeller, Name
from compahtui.render.figures.series import Painter
from compahtui.render.figures.style import GREY, HEIGHT_SHADES, INK
from compahtui.render.marks import (
    drawable,
    grid_columns,
    has_bars,
    is_grid,
    keeps_aspect,
    laid_out,
    surface_range,
)
from compahtui.render.terminal_plots.axes import Ruler, rulers
from compahtui.render.views import Chart, Series, Surface

WARNINGS = {
    "labels-left-out": "A figure has no room for some or all of its labels.",
}

_WIDTH, _HEIGHT = 300.0, 215.0
_MAP_SIDE = 340.0
_GRID_WIDTH = 440.0
_PANEL_GAP, _LEAST_PANEL_WIDTH = 2.4, 13.0
"""In units of the type's size."""
_ROOM_PER_NAME = 1250.0
"""In square points. Unless labels are asked for, points with less room than this go without."""
_MOST_NAMED_POINTS = 60
_MOST_NAMED_ARROWS = 40
_ROUND = (1, 2, 5, 10)
_Limits = tuple[float, float]


def draw_chart(chart: Chart, layout: Layout) -> Page:
    """Draw a chart, over its further panels if it has any; or else a grid of panels."""
    placed = [laid_out(each) for each in (*([] if is_grid(chart) else [chart]), *chart.panels)]
    panels, (first, bar_width) = [panel for panel, _ in placed], placed[0]
    every_series = tuple(series for panel in panels for series in panel.series)
    across = rulers(replace(first, series=every_series), bar_width)[0]
    width, height, x_limits, _ = _frame(first, across, rulers(first)[1], layout)
    places = [Box(0, 0, width, height)]
    if chart.panels:
        places = _panel_places(chart, panels, layout, width, height)
    page = Page(
        layout, max(each.right for each in places), places[-1].bottom, species_named=chart.species_named
    )
    lowest = {place.left: place for place in places}.values()
    frames: list[Axes] = []
    for (panel, bar_width), place in zip(placed, places, strict=True):
        corner = np.array([place.left, page.height - place.bottom, place.width, place.height])
        axes = page.figure.add_axes(tuple(corner / np.tile([page.width, page.height], 2)))
        frames.append(axes)
        upward = rulers(panel)[1]
        axes.set(xscale="log" if first.log_x else "linear", yscale="log" if panel.log_y else "linear")
        axes.set(xlim=x_limits, ylim=_frame(panel, across, upward, layout)[3])
        _rule(page, axes, panel, across, upward, last=place in lowest)
        painter = Painter(page, axes, panel, bar_width)
        painter.draw()
        if panel.surface:
            _draw_surface(page, axes, panel.surface)
        _name_thresholds(page, axes, panel, place.right)
        if not chart.panels:
            _name_points(page, axes, panel, painter)
        if panel.categories and place in lowest:
            _name_categories(page, panel, place)
    _name_axes(page, chart, panels, places, frames)
    return page


def _panel_places(
    chart: Chart, panels: list[Chart], layout: Layout, width: float, height: float
) -> list[Box]:
    """Place the panels' frames, with room between them for their numbers and names."""
    size, columns = layout.look.type_size, 1
    gap = (_PANEL_GAP + 1.3 * (is_grid(chart) and any(panel.corner for panel in panels))) * size
    digits = max(len(text) for panel in panels for _, text in rulers(panel)[1].ticks(5) or [(0, "")])
    gutter = (2 + 0.6 * digits + 2.5 * (not chart.y_label)) * size + _names_width(panels, size)
    if is_grid(chart):
        whole = (layout.look.millimetres[0] or 0) * POINTS_PER_MM or _GRID_WIDTH * layout.scale
        least = max(_LEAST_PANEL_WIDTH * size, size * len(panels[0].categories) * len(panels[0].series))
        columns = grid_columns(len(panels), (whole + gutter) / (least + gutter))
        width = max(((layout.width or whole) + gutter) / columns - gutter, size)
    rows = math.ceil(len(panels) / columns)
    height = (
        max(0.55 * height, 13 * size)
        if columns == 1
        else min(max(0.8 * width, 14 * size * (not chart.y_label)), 18 * size)
    )
    height = max(min(height, ((layout.height or math.inf) + gap) / rows - gap), gap)
    corners = [
        ((k % columns) * (width + gutter), (k // columns) * (height + gap)) for k in range(len(panels))
    ]
    return [Box(left, top, left + width, top + height) for left, top in corners]


def _names_width(charts: list[Chart], size: float) -> float:
    names = (name for chart in charts for name in (*chart.classes, *(each.name for each in chart.thresholds)))
    return max((text_width(name, size - 1) for name in names), default=0)


def _name_thresholds(page: Page, axes: Axes, chart: Chart, right: float) -> None:
    """Write the names beside the frame. One that would touch the last is left out."""
    last = math.inf
    for value, name in sorted(threshold_names(chart, *axes.get_ylim())):
        y = page.height - float(axes.transData.transform((axes.get_xlim()[1], value))[1])
        if last - y >= page.size:
            page.write(right + page.size / 2, last := y, name, "left", size=page.size - 1, colour=GREY)


def _rule(page: Page, axes: Axes, chart: Chart, across: Ruler, upward: Ruler, last: bool) -> None:
    """Give a panel its frame and ticks. Only the last has numbers under it."""
    width, height = axes.bbox.size
    _set_ticks(axes.xaxis, across, width / (4.5 * page.size))
    _set_ticks(axes.yaxis, upward, height / (2 * page.size))
    if keeps_aspect(chart):
        most = int(np.clip(max(width, height) / (3.4 * page.size), 4, 10))
        limits = axes.get_xlim(), axes.get_ylim()
        # One step serves both axes, and the shorter too must have a scale.
        for count in range(most, 3 * most):
            step = np.diff(MaxNLocator(count, steps=_ROUND).tick_values(0, np.ptp(limits, axis=1).max()))[0]
            if all(math.floor(high / step) > math.ceil(low / step) for low, high in limits):
                break
        axes.xaxis.set_major_locator(MultipleLocator(step))
        axes.yaxis.set_major_locator(MultipleLocator(step))
    axes.spines[["top", "right"]].set_visible(keeps_aspect(chart) or chart.surface is not None)
    axes.tick_params(labelbottom=last)
    if chart.categories:
        axes.set_xticks([])
    for axis in (axes.xaxis, axes.yaxis):
        if (box := axis.get_tightbbox()) is not None:
            page.cover(box.x0, page.height - box.y1, box.x1, page.height - box.y0)


def _frame(
    chart: Chart, across: Ruler, upward: Ruler, layout: Layout
) -> tuple[float, float, _Limits, _Limits]:
    """The width and height of the plot, and the limits of x and y."""
    most = _most_names(0.75 * (layout.width or _MAP_SIDE * layout.scale) ** 2, layout)
    named = any(_is_named(chart, series, most) for series in chart.series)
    margin = 0.0 if chart.surface else 0.13 if named else 0.06 if keeps_aspect(chart) else 0.04
    x_span, y_span = ((ruler.high - ruler.low) * (1 + 2 * margin) for ruler in (across, upward))
    width = layout.width or layout.scale * max(_WIDTH, 7.0 * min(len(chart.categories), 500))
    whole = width + _names_width([chart], layout.look.type_size)
    height = min(
        max(_HEIGHT / _WIDTH * min(whole, _WIDTH * layout.scale), 0.55 * min(width, 500)),
        layout.height or math.inf,
    )
    if keeps_aspect(chart):
        x_span, y_span = max(x_span, 0.9 * y_span), max(y_span, 0.6 * x_span)
        unit = layout.width / x_span if layout.width else layout.scale * _MAP_SIDE / max(x_span, y_span)
        unit = min(unit, (layout.height or math.inf) / y_span)
        width, height = unit * x_span, unit * y_span

    def limits(ruler: Ruler, span: float) -> _Limits:
        low, high = ((ruler.low + ruler.high + side * span) / 2 for side in (-1, 1))
        return (10**low, 10**high) if ruler.log else (low, high)

    x_limits = (across.low, across.high) if chart.categories else limits(across, x_span)
    bottom, top = limits(upward, y_span)
    if any(series.letters for series in chart.series):
        top = limits(upward, 1.2 * y_span)[1]
    from_zero = has_bars(chart) and upward.low == 0 and not upward.log
    return width, height, x_limits, (0.0 if from_zero else bottom, top)


def _name_axes(page: Page, chart: Chart, panels: list[Chart], places: list[Box], frames: list[Axes]) -> None:
    """Name the axes. Panels with one upright axis have their titles over them, and others a letter."""
    size, left, bottom = page.size + 1, page.reach.left, page.reach.bottom
    for number, line in enumerate(wrapped(page.title(chart.x_label), size, max(page.width, 12 * size))):
        page.write(page.width / 2, bottom + (0.9 + 1.25 * number) * size, line, "center", size=size)

    def name_upright(text: str, place: Box, left: float = left) -> None:
        lines = wrapped(page.title(text), size, max(place.height, (10 + 2 * is_grid(chart)) * size))
        for number, line in enumerate(lines[::-1]):
            x, y = place.left + left - (0.9 + 1.25 * number) * size, place.top + place.height / 2
            page.write(x, y, line, "center", size=size, upright=True)

    shared = is_grid(chart) and bool(chart.y_label)
    if shared:
        name_upright(chart.y_label, Box(0, 0, page.width, page.height))
    corners = bool(chart.panels) and any(panel.corner for panel in panels)
    for number, (panel, place) in enumerate(zip(panels, places, strict=True)):
        if corners:
            corner = shortened([(panel.corner, False)], page.size, 1.15 * place.width)
            page.write(place.left, place.top - 0.7 * size, corner, "left", colour=GREY)
        if shared:
            title = shortened(page.title(panel.title), page.size, place.width)
            page.write(place.left, place.top - (0.7 + 1.1 * corners) * size, title, "left", bold=True)
            continue
        # A panel's numbers may be wider than those of the first column.
        numbers = frames[number].yaxis.get_tightbbox() if is_grid(chart) else None
        own_left = min(left, numbers.x0 - place.left) if numbers else left
        name_upright(panel.y_label, place, own_left)
        if len(panels) > 1:
            letter = f"({group_letter(number + 1).lower()})"
            page.write(place.left + own_left - 1.5 * size, place.top - 0.7 * size, letter, "left", bold=True)


def _name_categories(page: Page, chart: Chart, place: Box) -> None:
    """Lying, on up to five lines, if every word fits; else upright."""
    pitch, size, top = place.width / len(chart.categories), page.size, place.bottom + 4
    room = pitch - size / 4
    fits = all(text_width(word, size) <= room for name in chart.categories for word in name.split())
    names = [wrapped([(name, False)], size, room) for name in chart.categories] if fits else []
    if not names or max(map(len, names)) > 5:
        draw_labels(Edge(page, True, top, 1, pitch, place.left), chart.categories, share=0.2)
        return
    for at, lines in enumerate(names):
        for number, line in enumerate(lines):
            page.write(place.left + (at + 0.5) * pitch, top + (0.5 + 1.2 * number) * size, line, "center")


def _set_ticks(axis: Axis, ruler: Ruler, room: float) -> None:
    """matplotlib's own numbers for a log axis are formulas, which would not stay plain text."""
    decades, most = ruler.high - ruler.low, int(np.clip(room, 2, 8))
    if ruler.log and decades >= 0.7:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if 3 * decades < most else (1,), numticks=most + 2))
    else:
        axis.set_major_locator(MaxNLocator(most, steps=_ROUND, integer=ruler.whole))
    if ruler.log:
        axis.set_minor_formatter(NullFormatter())
    if ruler.log or 1e4 <= ruler.high < 1e7:
        axis.set_major_formatter(FuncFormatter(lambda value, _: _tick_text(value)))


def _tick_text(value: float) -> str:
    if value == 0 or 0.99e-5 <= abs(value) < 1e7:
        return f"{value:,.10f}".rstrip("0").removesuffix(".").replace("-", "−")
    digits, power = f"{value:.6e}".split("e")
    raised = str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{float(digits):g}×10{raised}".removeprefix("1×")


def _draw_surface(page: Page, axes: Axes, surface: Surface) -> None:
    span = surface_range(surface)
    if span is None or span[0] == span[1] or min(surface.z.shape) < 2:
        return
    heights = np.ma.masked_invalid(surface.z)
    levels = np.asarray(MaxNLocator(14, steps=_ROUND).tick_values(*span))
    shades = HEIGHT_SHADES.resampled(len(levels) - 1)
    axes.contourf(surface.x, surface.y, heights, levels, cmap=shades, zorder=0.5)
    page.keys.append(Scale(surface.name, shades, (float(levels[0]), float(levels[-1]))))


def _most_names(area: float, layout: Layout) -> float:
    return min(_MOST_NAMED_POINTS, area / (_ROOM_PER_NAME * layout.scale**2))


def _is_named(chart: Chart, series: Series, most: float) -> bool:
    """Whether a series' labels are written, where there is room for `most` of the points'."""
    if series.kind in ("arrows", "landmarks", "outline", "path"):
        return bool(series.labels)
    if series.kind not in ("points", "centroids") or not series.labels or chart.point_labels == "off":
        return False
    weights = {"points": 1, "centroids": 1, "arrows": 4, "landmarks": 2}
    crowd = sum(weights.get(each.kind, 0) * len(each.labels) for each in chart.series)
    return chart.point_labels == "on" or crowd <= most


def _points_along(kind: str, places: Floats, origin: Floats) -> list[Floats]:
    """Return points on a series' lines, for labels to keep clear of."""
    if kind == "arrows":
        return [origin + (places - origin) * share for share in np.linspace(0.02, 1, 50)]
    if kind not in ("line", "path", "outline"):
        return []
    ends = np.roll(places, -1, axis=0) if kind == "outline" else np.vstack([places[1:], places[-1:]])
    return [places + (ends - places) * share for share in np.linspace(0, 1, 20 if len(places) < 40 else 1)]


def _name_points(page: Page, axes: Axes, chart: Chart, painter: Painter) -> None:
    """Outlines and arrows come first, since nothing else says what they are."""
    most = _most_names(page.width * page.height, page.layout)
    if not chart.corner and not any(_is_named(chart, series, most) for series in chart.series):
        return

    def on_page(x: Floats, y: Floats) -> Floats:
        return np.asarray(axes.transData.transform(np.column_stack([x, y])) * (1, -1) + (0, page.height))

    origin = on_page(np.zeros(1), np.zeros(1))[0]
    points, lines = [np.empty((0, 3))], [np.empty((0, 2))]
    names: dict[str, list[Name]] = {
        kind: [] for kind in ("outline", "arrows", "landmarks", "path", "centroids", "points")
    }
    for series, pen in zip(chart.series, painter.pens, strict=True):
        shown = np.flatnonzero(drawable(chart, series))
        places, radii = on_page(series.x[shown], series.y[shown]), painter.diameters(series)[shown] / 2
        start = origin if series.kind == "arrows" else None
        lines += _points_along(series.kind, places, origin)
        if series.kind not in ("line", "path", "outline", "band", "guide"):
            points.append(np.column_stack([places, radii]))
        if not len(shown) or not _is_named(chart, series, most):
            continue
        texts = page.names(series.texts or series.labels, series.species and not series.texts)
        if series.kind == "outline":
            top = places[places[:, 1].argmin()]
            names["outline"].append(Name(texts[0], top, INK, 0.5, places.mean(axis=0), bold=True))
            continue
        ink = page.palette.overlay(pen.symbol) if series.kind in ("arrows", "landmarks") else GREY
        names[series.kind] += [
            Name(texts[at], place, ink, radius, start)
            for at, place, radius in zip(shown.tolist(), places, radii.tolist(), strict=True)
            if any(text for text, _ in texts[at])
        ]
    names["arrows"].sort(key=lambda name: -float(np.hypot(*(name.at - origin))))
    del names["arrows"][_MOST_NAMED_ARROWS:]
    labeller = Labeller(page, np.vstack(points), np.vstack(lines))
    if chart.corner:
        labeller.corner(chart.corner)
    if left_out := labeller.place(list(chain(*names.values()))):
        message = f"The figure has no room to name {listed(left_out)}. Export as CSV to find their places."
        page.warn(Notice("labels-left-out", message))
