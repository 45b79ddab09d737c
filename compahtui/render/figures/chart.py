"""A chart as a figure: its frame, its axes and the names of its points."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, MultipleLocator, NullFormatter

from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import listed
from compahtui.render.figures.leaves import Edge, draw_labels
from compahtui.render.figures.lettering import text_width, wrapped
from compahtui.render.figures.page import Layout, Page, Scale
from compahtui.render.figures.point_labels import Labeller, Name
from compahtui.render.figures.series import Painter
from compahtui.render.figures.style import GREY, HEIGHT_SHADES, INK
from compahtui.render.marks import drawable, keeps_aspect, laid_out, surface_range
from compahtui.render.terminal_plots.axes import Ruler, rulers
from compahtui.render.views import Chart, Series, Surface

WARNINGS = {
    "labels-left-out": "A figure has no room for some or all of its labels.",
}

_WIDTH, _HEIGHT = 300.0, 215.0
_MAP_SIDE = 340.0
_PANEL_GAP = 2.4
"""In units of the type's size."""
_ROOM_PER_NAME = 1250.0
"""In square points. Unless labels are asked for, points with less room than this go without."""
_MOST_NAMED_POINTS = 60
_MOST_NAMED_ARROWS = 40
_ROUND = (1, 2, 5, 10)
_Limits = tuple[float, float]


def draw_chart(chart: Chart, layout: Layout) -> Page:
    panels = [laid_out(each) for each in (chart, *chart.below)]
    chart, bar_width = panels[0]
    across = rulers(
        replace(chart, series=tuple(each for panel, _ in panels for each in panel.series)), bar_width
    )[0]
    width, height, x_limits, _ = _frame(chart, across, rulers(chart)[1], layout, bar_width)
    gap = _PANEL_GAP * layout.look.type_size
    if len(panels) > 1:
        height = min(
            max(0.55 * height, 13 * layout.look.type_size),
            ((layout.height or math.inf) + gap) / len(panels) - gap,
        )
        height = max(height, gap)
    page = Page(layout, width, len(panels) * (height + gap) - gap, species_named=chart.species_named)
    for number, (panel, bar_width) in enumerate(panels):
        bottom = page.height - number * (height + gap) - height
        axes = page.figure.add_axes((0, bottom / page.height, 1, height / page.height))
        upward = rulers(panel)[1]
        axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if panel.log_y else "linear")
        axes.set(xlim=x_limits, ylim=_frame(panel, across, upward, layout, bar_width)[3])
        _rule(page, axes, panel, across, upward, last=number == len(panels) - 1)
        painter = Painter(page, axes, panel, bar_width)
        painter.draw()
        if panel.surface:
            _draw_surface(page, axes, panel.surface)
        if len(panels) == 1:
            _name_points(page, axes, panel, painter)
    _name_axes(page, [panel for panel, _ in panels], height, gap)
    return page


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
    chart: Chart, across: Ruler, upward: Ruler, layout: Layout, bar_width: float
) -> tuple[float, float, _Limits, _Limits]:
    """The width and height of the plot, and the limits of x and y."""
    most = _most_names(0.75 * (layout.width or _MAP_SIDE * layout.scale) ** 2, layout)
    named = any(_is_named(chart, series, most) for series in chart.series)
    margin = 0.0 if chart.surface else 0.13 if named else 0.06 if keeps_aspect(chart) else 0.04
    x_span, y_span = ((ruler.high - ruler.low) * (1 + 2 * margin) for ruler in (across, upward))
    width = layout.width or layout.scale * max(_WIDTH, 7.0 * min(len(chart.categories), 500))
    height = min(
        max(_HEIGHT / _WIDTH * min(width, _WIDTH * layout.scale), 0.55 * min(width, 500)),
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
    return width, height, x_limits, (0.0 if bar_width and upward.low == 0 and not upward.log else bottom, top)


def _name_axes(page: Page, panels: list[Chart], height: float, gap: float) -> None:
    size, left = page.size + 1, page.reach.left
    if panels[0].categories:
        _name_categories(page, panels[0])
    bottom = page.reach.bottom
    for number, line in enumerate(wrapped(page.title(panels[0].x_label), size, max(page.width, 12 * size))):
        page.write(page.width / 2, bottom + (0.9 + 1.25 * number) * size, line, "center", size=size)
    for place, panel in enumerate(panels):
        top, lines = place * (height + gap), wrapped(page.title(panel.y_label), size, max(height, 10 * size))
        for number, line in enumerate(lines[::-1]):
            page.write(
                left - (0.9 + 1.25 * number) * size, top + height / 2, line, "center", size=size, upright=True
            )
        if len(panels) > 1:
            page.write(left - 1.5 * size, top - 0.7 * size, f"({chr(ord('a') + place)})", "left", bold=True)


def _name_categories(page: Page, chart: Chart) -> None:
    """Lying, on up to five lines, if every word fits; else upright."""
    pitch, size = page.width / len(chart.categories), page.size
    room = pitch - size / 2
    fits = all(text_width(word, size) <= room for name in chart.categories for word in name.split())
    names = [wrapped([(name, False)], size, room) for name in chart.categories] if fits else []
    if not names or max(map(len, names)) > 5:
        draw_labels(Edge(page, True, page.height + 4, 1, pitch), chart.categories, share=0.2)
        return
    for place, lines in enumerate(names):
        for number, line in enumerate(lines):
            page.write((place + 0.5) * pitch, page.height + 4 + (0.5 + 1.2 * number) * size, line, "center")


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
        if start is not None:
            lines += [start + (places - start) * share for share in np.linspace(0.02, 1, 50)]
        if series.kind in ("line", "path", "outline"):
            ends = (
                np.roll(places, -1, axis=0)
                if series.kind == "outline"
                else np.vstack([places[1:], places[-1:]])
            )
            lines += [
                places + (ends - places) * share for share in np.linspace(0, 1, 20 if len(places) < 40 else 1)
            ]
        elif series.kind not in ("band", "guide"):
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
    if left_out := labeller.place([name for each in names.values() for name in each]):
        message = f"The figure has no room to name {listed(left_out)}. Export as CSV to find their places."
        page.warn(Notice("labels-left-out", message))
