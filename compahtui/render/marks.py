"""What the terminal's plots and the figures agree on: colours, symbols, and where each mark stands."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from compahtui.core.data.table import Labels
from compahtui.core.data.variables import Variable
from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.render.views import Chart, Mark, Series, Surface, TreeView

MISSING_LEVEL = "(missing)"
_MOST_STEPS = 8
_PALETTE_LENGTHS = (8, 10)
"""The terminal's, and the figures'."""
_COLOURED = ("line", "points", "bars", "stack", "means", "boxes", "path", "centroids")
_WITH_SYMBOLS = ("points", "means", "boxes", "centroids")


def level_marks(factor: Variable, study: Labels = ()) -> dict[str, Mark]:
    """A mark for each level that `factor` has, in the order of a legend.

    `study` is the factor in the whole file, so that leaving samples out changes no colour. Levels that are
    numbers rise, if given no order. Unless they were declared a category, they get evenly spaced shades, so
    that doses of 0, 0.1 and 44 can all be told apart.
    """
    levels = _all_levels(factor, study)
    numeric = Variable(factor.name, tuple(map(str.strip, levels)))
    if numeric.kind == "number" and not factor.ordered:
        levels = tuple(levels[place] for place in np.argsort(numeric.numbers(levels), kind="stable"))
    shaded = numeric.kind == factor.kind == "number" and len(levels) > 2
    present = set(factor.levels)
    return {
        level: Mark(factor.name, level, number, number / (len(levels) - 1) if shaded else None)
        for number, level in enumerate(levels)
        if level in present
    }


def is_continuous(factor: Variable, study: Labels = ()) -> bool:
    """Whether a factor has so many numbers that it needs a scale in place of a legend."""
    return factor.kind == "number" and len(_all_levels(factor, study)) > _MOST_STEPS


def _all_levels(factor: Variable, study: Labels) -> Labels:
    return Variable(factor.name, (*study, *factor.texts)).levels


def group_colours(view: TreeView) -> list[int]:
    """Each group's place in the palette, such that neighbours in the tree never share a colour."""
    if view.groups is None:
        return []
    count = int(view.groups.max())
    colours = list(view.colours if len(view.colours) == count else range(count))
    drawn = view.groups[view.tree.order] - 1
    drawn = drawn[np.diff(drawn, prepend=-1) != 0].tolist()
    spare = max(colours) + 1

    def clashes(number: int, others: list[int]) -> bool:
        return any((number - colours[other]) % length == 0 for other in others for length in _PALETTE_LENGTHS)

    for place, group in enumerate(drawn[1:], 1):
        if clashes(colours[group], drawn[place - 1 : place]):
            while clashes(spare, [drawn[place - 1], *drawn[place + 1 : place + 2]]):
                spare += 1
            colours[group], spare = spare, spare + 1
    return colours


class Pen(NamedTuple):
    """What a series is drawn with."""

    colour: int | None = None
    """A place in the palette from 0, or None for grey."""
    symbol: int = 0
    shade: float | None = None

    @classmethod
    def of(cls, mark: Mark) -> "Pen":
        return cls(mark.number, mark.number or 0, mark.shade)


def pens(chart: Chart) -> list[Pen]:
    """Each series' pen. Without marks, series are coloured in turn, and those of one name alike.

    A band takes the colour of its line: the one of its name, else the next. Sets of arrows and of landmarks
    are told apart by their `symbol`.
    """
    known: dict[str | int, int] = {}
    for place, series in enumerate(chart.series):
        if series.kind in _COLOURED and not (series.colour or series.symbol):
            known.setdefault(series.name or place, len(known))
    # Symbols that need no telling apart are round.
    varied = sum(series.kind in _WITH_SYMBOLS for series in chart.series) > 1 or marks_lines(chart)
    found: list[Pen] = []
    for place, series in enumerate(chart.series):
        if series.colour:
            pen = Pen() if series.kind == "landmarks" else Pen.of(series.colour)
        elif series.kind in _COLOURED:
            number = known.get(series.name or place, 0)
            pen = Pen(number, number if varied else 0)
        elif series.kind in ("arrows", "landmarks"):
            sets = dict.fromkeys(other.name for other in chart.series if other.kind == series.kind)
            pen = Pen(None, list(sets).index(series.name))
        else:
            pen = Pen()
        found.append(pen._replace(symbol=symbol_of(series.symbol)) if series.symbol else pen)
    return [_band_pen(chart, place, found, known) or pen for place, pen in enumerate(found)]


def _band_pen(chart: Chart, place: int, found: Sequence[Pen], known: Mapping[str | int, int]) -> Pen | None:
    """Return the pen of the line that a band without a mark belongs to; None for any other series."""
    band, *after = chart.series[place : place + 2]
    if band.kind != "band" or band.colour:
        return None
    if band.name in known:
        return Pen(known[band.name])
    return found[place + 1] if after and after[0].kind == "line" else Pen()


def symbol_of(mark: Mark) -> int:
    """A missing value has the last of the symbols."""
    return -1 if mark.number is None else mark.number


def laid_out(chart: Chart, *, means_beside_bars: bool = False) -> tuple[Chart, float]:
    """The chart with bars, boxes and means side by side and stacks piled up, and the width of a bar or box.

    Each bar then runs from its `lower` to its `upper`.
    """
    placed = [series for series in chart.series if series.kind in ("bars", "stack", "means", "boxes")]
    if not placed:
        return chart, 0.0
    places = np.concatenate([series.x for series in placed])
    steps = np.diff(np.unique(places[np.isfinite(places)]))
    step = float(steps.min()) if len(steps) and not chart.categories else 1.0
    wide = [series for series in placed if series.kind in ("bars", "boxes")]
    means = [series for series in placed if series.kind == "means"]
    if wide and means_beside_bars:
        wide = means = [*wide, *means]
    width = 0.8 * step / max(len(wide), 1)
    gap = width if means is wide else step * min(0.2, 0.7 / max(len(means), 1))
    tops: dict[float, float] = {}

    def moved(series: Series) -> Series:
        if series.kind == "stack":
            lower = np.array([tops.get(x, 0.0) for x in series.x.tolist()])
            upper = lower + np.nan_to_num(series.y, posinf=0, neginf=0)
            tops.update(zip(series.x.tolist(), upper.tolist(), strict=True))
            return replace(series, lower=lower, upper=upper)
        if series not in placed:
            return series
        others, apart = (means, gap) if series.kind == "means" else (wide, width)
        shifted = replace(series, x=series.x + (others.index(series) - (len(others) - 1) / 2) * apart)
        if series.kind != "bars":
            return shifted
        return replace(shifted, lower=np.zeros(len(series.y)), upper=series.y)

    only_means = all(series.kind == "means" for series in placed)
    return replace(chart, series=tuple(map(moved, chart.series))), 0.0 if only_means else width


def has_bars(chart: Chart) -> bool:
    return any(series.kind in ("bars", "stack") for series in chart.series)


def is_grid(chart: Chart) -> bool:
    """Whether a chart is nothing but its panels."""
    return bool(chart.panels) and not chart.series


def grid_columns(panels: int, most: float) -> int:
    """How many panels stand in a row, where `most` would fit: about square, with the last row well filled."""
    columns = max(min(panels if panels <= 3 else math.ceil(math.sqrt(panels)), int(most)), 1)
    return math.ceil(panels / math.ceil(panels / columns))


def category_at(chart: Chart, x: float) -> str:
    """The category that a place on the x axis belongs to, if any."""
    return (
        chart.categories[int(x + 0.5)] if chart.categories and -0.5 < x < len(chart.categories) - 0.5 else ""
    )


def marks_lines(chart: Chart) -> bool:
    """Whether there are lines to tell apart."""
    return sum(series.kind == "line" for series in chart.series) > 1


def keeps_aspect(chart: Chart) -> bool:
    """Equal aspect means nothing on a log axis, where a unit has no one length."""
    return chart.equal_aspect and not (chart.log_x or chart.log_y)


def drawable(chart: Chart, series: Series) -> Bools:
    """Which of a series' points have a place: finite, and above 0 on a log axis."""
    top = series.y if series.upper is None or series.kind == "means" else series.upper
    return has_place(series.x, chart.log_x) & has_place(top, chart.log_y) & np.isfinite(series.y)


def has_place(values: Floats, log: bool) -> Bools:
    return np.isfinite(values) & (values > 0) if log else np.isfinite(values)


def shade_range(chart: Chart) -> tuple[float, float] | None:
    """The lowest and highest value of the numeric factor that shades the points, if there is one."""
    shades = np.concatenate([[], *(series.shades for series in chart.series if series.shades is not None)])
    shades = shades[np.isfinite(shades)]
    return (float(shades.min()), float(shades.max())) if len(shades) else None


def largest_size(chart: Chart) -> float | None:
    """The value of the largest bubble, if there are bubbles."""
    sizes = [np.nan_to_num(series.sizes) for series in chart.series if series.sizes is not None]
    return float(np.concatenate([[0], *sizes]).max()) if sizes else None


def surface_range(surface: Surface) -> tuple[float, float] | None:
    heights = surface.z[np.isfinite(surface.z)]
    return (float(heights.min()), float(heights.max())) if len(heights) else None


def fractions(values: Floats, span: tuple[float, float]) -> Floats:
    """Where values lie in a span, from 0 to 1; NaN stays NaN."""
    low, high = span
    if high <= low:
        return np.where(np.isnan(values), np.nan, 1.0)
    return np.clip((values - low) / (high - low), 0, 1)
