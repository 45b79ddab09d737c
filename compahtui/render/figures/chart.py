"""A chart as a figure: curves, envelopes, surfaces, ordinations and biplots."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, MultipleLocator, NullFormatter

from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import listed
from compahtui.render.figures.page import Page
from compahtui.render.figures.point_labels import Name, place_names
from compahtui.render.figures.style import FACTOR_SHADES, GREY, HEIGHT_SHADES, INK, colour, shape
from compahtui.render.marks import (
    colour_numbers,
    drawable,
    fractions,
    keeps_aspect,
    shade_range,
    shape_number,
    surface_range,
)
from compahtui.render.terminal_plots.axes import Ruler, rulers
from compahtui.render.views import Chart, Series, Surface

WARNINGS = {
    "labels-left-out": "A figure has no room for some or all of its labels.",
}

_WIDTH, _HEIGHT = 300.0, 215.0
_MAP_SIDE = 340.0
_MOST_NAMED_POINTS = 60
_MOST_NAMED_ARROWS = 40
_MOST_DRAWN_POINTS = 20_000
"""More are embedded as a picture, since a shape for each would choke a drawing program."""
_ROUND = (1, 2, 5, 10)
_DASHES = ("-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (5, 1.2, 1.2, 1.2)), (0, (2.5, 1.5)))


def draw_chart(chart: Chart) -> Page:
    across, upward = rulers(chart)
    names = _names(chart)
    width, height, x_limits, y_limits = _frame(chart, across, upward, named=bool(names))
    page = Page(width, height)
    axes = page.figure.add_axes((0, 0, 1, 1), xlabel=chart.x_label, ylabel=chart.y_label)
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    axes.set(xlim=x_limits, ylim=y_limits)
    _set_ticks(axes.xaxis, across)
    _set_ticks(axes.yaxis, upward)
    if keeps_aspect(chart):
        step = np.diff(MaxNLocator(10, steps=_ROUND).tick_values(0, max(np.ptp(x_limits), np.ptp(y_limits))))[
            0
        ]
        axes.xaxis.set_major_locator(MultipleLocator(step))
        axes.yaxis.set_major_locator(MultipleLocator(step))
    axes.spines[["top", "right"]].set_visible(keeps_aspect(chart) or chart.surface is not None)

    samples: dict[str, Artist] = {}
    for series, number in zip(chart.series, colour_numbers(chart), strict=True):
        sample = _draw_series(axes, chart, series, number)
        if sample and series.name and (series.name not in samples or series.kind != "band"):
            samples[series.name] = sample
    page.add_legend([(sample, name) for name, sample in samples.items()])
    if span := shade_range(chart):
        factor = next(series.name for series in chart.series if series.shades is not None)
        page.add_scale(factor, FACTOR_SHADES, span)
    if chart.surface:
        _draw_surface(page, axes, chart.surface)
    if keeps_aspect(chart):
        # An ordination cannot be judged without its stress, its index and the scale of its arrows.
        page.add_caption(" ".join(chart.notes), height + 44, width)
    if left_out := place_names(axes, names, *_obstacles(chart)) if names else []:
        message = f"The figure has no room to name {listed(left_out)}. Export as CSV to find their places."
        page.notices.append(Notice("labels-left-out", message))
    return page


def _frame(
    chart: Chart, across: Ruler, upward: Ruler, named: bool
) -> tuple[float, float, tuple[float, float], tuple[float, float]]:
    """The width and height of the plot, and the limits of x and y."""
    margin = 0.0 if chart.surface else 0.13 if named else 0.04
    x_span, y_span = ((ruler.high - ruler.low) * (1 + 2 * margin) for ruler in (across, upward))
    width, height = _WIDTH, _HEIGHT
    if keeps_aspect(chart):
        x_span, y_span = max(x_span, 0.9 * y_span), max(y_span, 0.6 * x_span)
        width, height = (_MAP_SIDE * span / max(x_span, y_span) for span in (x_span, y_span))

    def limits(ruler: Ruler, span: float) -> tuple[float, float]:
        low, high = ((ruler.low + ruler.high + side * span) / 2 for side in (-1, 1))
        return (10**low, 10**high) if ruler.log else (low, high)

    return width, height, limits(across, x_span), limits(upward, y_span)


def _set_ticks(axis: Axis, ruler: Ruler) -> None:
    """matplotlib's own numbers for a log axis are formulas, which would not stay plain text."""
    decades = ruler.high - ruler.low
    if ruler.log and decades >= 0.7:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.5 else (1,), numticks=10))
    else:
        axis.set_major_locator(MaxNLocator(8, steps=_ROUND, integer=ruler.whole))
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


def _draw_series(axes: Axes, chart: Chart, series: Series, number: int | None) -> Artist | None:
    """Draw one series, and give its sample for the legend."""
    shown = drawable(chart, series)
    x, y = np.where(shown, series.x, np.nan), np.where(shown, series.y, np.nan)
    ink = GREY if number is None else colour(number)
    if series.kind == "band":
        upper = y if series.upper is None else series.upper
        bottom = np.maximum(y, axes.get_ylim()[0])
        return axes.fill_between(x, bottom, upper, color=ink, alpha=0.22, lw=0, zorder=1.2)
    if series.kind == "guide":
        return axes.plot(x, y, color=GREY, lw=0.6, ls=(0, (4, 3)), zorder=1.4)[0]
    if series.kind == "arrows":
        for tip in zip(x[shown].tolist(), y[shown].tolist(), strict=True):
            arrow = FancyArrowPatch((0, 0), tip, arrowstyle="-|>", mutation_scale=7, shrinkA=0, shrinkB=0)
            arrow.set(color="#4D4D4D", linewidth=0.6, zorder=2)
            axes.add_artist(arrow)
        return Line2D([], [], color="#4D4D4D", lw=0.6)
    assert number is not None
    if series.kind == "line":
        lines = [other for other in chart.series if other.kind == "line"]
        # Dashes tell lines apart in grey print, and where the colours have run out.
        dashes = _DASHES[(lines.index(series) if len(lines) <= 5 else number // 10) % len(_DASHES)]
        lone = "o" if shown.sum() == 1 else "none"
        width = 1.3 if len(lines) <= 12 else 0.7
        return axes.plot(x, y, color=ink, lw=width, ls=dashes, marker=lone, ms=3, zorder=3)[0]
    return _draw_points(axes, chart, series, number)


def _draw_points(axes: Axes, chart: Chart, series: Series, number: int) -> Artist | None:
    shown = drawable(chart, series)
    x, y = series.x[shown], series.y[shown]
    crowd = sum(len(other.x) for other in chart.series if other.kind == "points")
    size = 6.0 if crowd <= 100 else 3.2 if crowd <= 500 else 2.5 if crowd <= 5000 else 1.5
    if series.shades is not None and (span := shade_range(chart)):
        shades = fractions(series.shades[shown], span)
        fills = FACTOR_SHADES.with_extremes(bad="white")(shades)
        areas = (size * (0.75 + 0.75 * np.nan_to_num(shades))) ** 2
        axes.scatter(x, y, areas, fills, edgecolors=INK, linewidths=0.3, zorder=3, clip_on=False)
        return None
    marker = shape(shape_number(chart, number))
    style = Line2D([], [], ls="none", marker=marker, ms=6, mfc=colour(number), mec="white", mew=0.5)
    points = Line2D(x, y)
    points.update_from(style)
    points.set(ms=size, mew=0.5 * (crowd <= 100), alpha=1 if crowd <= 500 else 0.5, zorder=3, clip_on=False)
    points.set(transform=axes.transData, rasterized=len(x) > _MOST_DRAWN_POINTS)
    axes.add_line(points)
    return style


def _draw_surface(page: Page, axes: Axes, surface: Surface) -> None:
    span = surface_range(surface)
    if span is None or span[0] == span[1] or min(surface.z.shape) < 2:
        return
    heights = np.ma.masked_invalid(surface.z)
    levels = np.asarray(MaxNLocator(14, steps=_ROUND).tick_values(*span))
    shades = HEIGHT_SHADES.resampled(len(levels) - 1)
    axes.contourf(surface.x, surface.y, heights, levels, cmap=shades, zorder=0.5)
    page.add_scale(surface.name, shades, (float(levels[0]), float(levels[-1])))


def _names(chart: Chart) -> list[Name]:
    """Arrows, the longest first, and then the points if they are few enough to read."""
    found = {
        kind: [
            Name(series.labels[at], float(series.x[at]), float(series.y[at]), kind == "arrows")
            for series in chart.series
            if series.kind == kind and series.labels
            for at in np.flatnonzero(drawable(chart, series)).tolist()
            if series.labels[at]
        ]
        for kind in ("arrows", "points")
    }
    arrows = sorted(found["arrows"], key=lambda name: -np.hypot(name.x, name.y))[:_MOST_NAMED_ARROWS]
    few = len(found["points"]) <= _MOST_NAMED_POINTS // (2 if arrows else 1)
    return arrows + (found["points"] if few else [])


def _obstacles(chart: Chart) -> tuple[Floats, Floats]:
    """The points and arrows' tips, and places along the lines and arrows' shafts."""
    points, lines = [np.empty((0, 2))], [np.empty((0, 2))]
    for series in chart.series:
        places = np.column_stack([series.x, series.y])[drawable(chart, series)]
        if series.kind in ("points", "arrows"):
            points.append(places)
        if series.kind == "line":
            lines.append(places)
        if series.kind == "arrows":
            lines += [places * share for share in np.linspace(0.02, 1, 50)]
    return np.vstack(points), np.vstack(lines)
