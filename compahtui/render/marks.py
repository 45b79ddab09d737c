"""What the terminal's plots and the figures agree on: each series' colour, and which points can be drawn."""

import numpy as np

from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.render.views import Chart, Series, Surface


def colour_numbers(chart: Chart) -> list[int | None]:
    """For each series, its place in the palette from 0, or None if it is drawn in grey.

    Series of one name share a colour. A band takes that of its line: the one of its name, else the next.
    """
    numbers: list[int | None] = [None] * len(chart.series)
    known: dict[str | int, int] = {}
    for position, series in enumerate(chart.series):
        if series.kind in ("line", "points"):
            numbers[position] = known.setdefault(series.name or position, len(known))
    for position, series in enumerate(chart.series):
        if series.kind == "band":
            following = enumerate(chart.series[position + 1 : position + 2], position + 1)
            next_line = next((numbers[later] for later, line in following if line.kind == "line"), None)
            numbers[position] = known.get(series.name, next_line)
    return numbers


def shape_number(chart: Chart, colour: int) -> int:
    """A marker's shape goes with its colour, but markers that need no telling apart are round."""
    points = sum(series.kind == "points" for series in chart.series)
    return colour if points > 1 or marks_lines(chart) else 0


def marks_lines(chart: Chart) -> bool:
    """Whether there are lines to tell apart."""
    return sum(series.kind == "line" for series in chart.series) > 1


def keeps_aspect(chart: Chart) -> bool:
    """Equal aspect means nothing on a log axis, where a unit has no one length."""
    return chart.equal_aspect and not (chart.log_x or chart.log_y)


def drawable(chart: Chart, series: Series) -> Bools:
    """Which of a series' points have a place: finite, and above 0 on a log axis."""
    top = series.y if series.upper is None else series.upper
    return has_place(series.x, chart.log_x) & has_place(top, chart.log_y) & np.isfinite(series.y)


def has_place(values: Floats, log: bool) -> Bools:
    return np.isfinite(values) & (values > 0) if log else np.isfinite(values)


def shade_range(chart: Chart) -> tuple[float, float] | None:
    """The lowest and highest value of the numeric factor that shades the points, if there is one."""
    shades = np.concatenate([[], *(series.shades for series in chart.series if series.shades is not None)])
    shades = shades[np.isfinite(shades)]
    return (float(shades.min()), float(shades.max())) if len(shades) else None


def surface_range(surface: Surface) -> tuple[float, float] | None:
    heights = surface.z[np.isfinite(surface.z)]
    return (float(heights.min()), float(heights.max())) if len(heights) else None


def fractions(values: Floats, span: tuple[float, float]) -> Floats:
    """Where values lie in a span, from 0 to 1; NaN stays NaN."""
    low, high = span
    if high <= low:
        return np.where(np.isnan(values), np.nan, 1.0)
    return np.clip((values - low) / (high - low), 0, 1)
