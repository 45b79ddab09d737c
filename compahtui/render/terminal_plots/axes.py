"""The axes of a plot in the terminal: their ranges, their round ticks, and where a value falls."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.render.marks import drawable, has_place, keeps_aspect
from compahtui.render.views import Chart

CELL_SHAPE = 2.0
"""A terminal cell's height over its width."""
_NOTHING = 1e-200


@dataclass(frozen=True)
class Ruler:
    """`low` falls in the middle of the first cell and `high` of the last; on a log axis they are logs."""

    low: float
    high: float
    log: bool
    whole: bool
    """Whether the values are counts, which have no ticks between whole numbers."""
    cells: int = 2
    step: float = 0.0
    """The distance between ticks, where it has been fitted to the cells."""

    @classmethod
    def covering(cls, parts: Sequence[Floats], log: bool) -> Self:
        values = np.concatenate([[], *parts])
        values = values[has_place(values, log)]
        if not len(values):
            return cls(0, 1, log, False)
        low, high = float(values.min()), float(values.max())
        whole = bool((values == np.round(values)).all())
        if log:
            low, high = math.log10(low), math.log10(high)
        elif 0 < low < high / 8:
            low = 0
        if high - low <= max(1e-12 * abs(high), _NOTHING):
            spare = 0.5 if log else max(abs(high) / 10, 1 if whole or abs(high) < 1e12 * _NOTHING else 0)
            low, high = low - spare, high + spare
        return cls(low, high, log, whole)

    @property
    def per_cell(self) -> float:
        return (self.high - self.low) / max(self.cells - 1, 1)

    @property
    def ends(self) -> tuple[float, float]:
        return (10**self.low, 10**self.high) if self.log else (self.low, self.high)

    def widened(self, per_cell: float) -> Self:
        middle, reach = (self.low + self.high) / 2, per_cell * max(self.cells - 1, 1) / 2
        return replace(self, low=middle - reach, high=middle + reach)

    def on_whole_cells(self, most: int, waste: float = 0.2) -> Self:
        """The ruler widened a little, if that puts its ticks a whole number of cells apart."""
        for allowed in () if self.log or self.cells < 5 else (most, most - 2, most + 1):
            values = _round_values(self.low, self.high, max(allowed, 2), self.whole)
            step = values[1] - values[0] if len(values) > 1 else 0.0
            for apart in range(int(step / self.per_cell) + 1, 1, -1):
                per_cell = step / apart
                # The ends may lie anywhere in their cells.
                first, last = (math.floor(end / per_cell + 0.5) for end in (self.low, self.high))
                spare = self.cells - 1 - (last - first)
                if 0 <= spare <= self.cells * waste:
                    low = (first - (spare // 2 if first else 0)) * per_cell
                    return replace(self, low=low, high=low + per_cell * (self.cells - 1), step=step)
        return self

    def place(self, values: Floats) -> Floats:
        """In cells from the low end. What lies below a log axis falls far below it."""
        scaled = np.log10(np.maximum(values, 1e-300)) if self.log else values
        # The nudge keeps a tick and a point of one value together when both lie between two cells.
        return (scaled - self.low) / (self.high - self.low) * (self.cells - 1) + 1e-7

    def ticks(self, most: int) -> list[tuple[int, str]]:
        """The cell and the text of at most about `most` round values."""
        if self.step:
            values = _multiples(self.low, self.high, self.step)
        elif not self.log:
            values = _round_values(self.low, self.high, most, self.whole)
        elif len(values := _round_powers(self.low, self.high, most)) < 2:
            values = _round_values(10**self.low, 10**self.high, most, self.whole)
        cells = np.floor(self.place(np.array(values)) + 0.5).astype(int).tolist()
        return list(dict(zip(cells, _tick_texts(values, self.log), strict=True)).items())


def rulers(chart: Chart, bar_width: float = 0.0) -> tuple[Ruler, Ruler]:
    """Axes that hold everything on a chart that has been `laid_out`."""
    across = []
    upward = [] if chart.classes else [np.array([each.value for each in chart.thresholds])]
    for series in chart.series:
        shown = drawable(chart, series)
        across.append(series.x[shown])
        upward += [values[shown] for values in (series.y, series.lower, series.upper) if values is not None]
        if series.kind in ("bars", "stack", "boxes"):
            across += [series.x[shown] + side * 0.6 * bar_width for side in (-1, 1)]
        if series.kind == "arrows":
            across.append(np.zeros(1))
            upward.append(np.zeros(1))
    if chart.categories:
        return Ruler(-0.5, len(chart.categories) - 0.5, False, True), Ruler.covering(upward, chart.log_y)
    if chart.surface:
        across.append(chart.surface.x)
        upward.append(chart.surface.y)
    lower = Ruler.covering(across, chart.log_x)
    if bar_width:
        lower = replace(lower, whole=bar_width * sum(each.kind == "bars" for each in chart.series) >= 0.79)
    return lower, Ruler.covering(upward, chart.log_y)


def sized(chart: Chart, axes: tuple[Ruler, Ruler], columns: int, rows: int) -> tuple[Ruler, Ruler]:
    """The axes over so many cells, one of them widened if a unit must be as long on both."""
    across, upward = replace(axes[0], cells=columns), replace(axes[1], cells=rows)
    if not keeps_aspect(chart):
        if any(series.letters for series in chart.series):
            upward = replace(upward, high=upward.high + (upward.high - upward.low) / max(rows - 2, 1))
        # Stacks that fill 100% must not get an axis to 120, and boxes need every row.
        waste = 0.08 if any(series.kind in ("stack", "boxes") for series in chart.series) else 0.2
        return across, upward if chart.surface else upward.on_whole_cells(most_ticks(rows), waste)
    upward = upward.widened(max(upward.per_cell, across.per_cell * CELL_SHAPE))
    if (
        evened := upward.on_whole_cells(most_ticks(rows), waste=0.1)
    ).per_cell >= across.per_cell * CELL_SHAPE:
        upward = evened
    return across.widened(upward.per_cell / CELL_SHAPE), upward


def most_ticks(rows: int) -> int:
    """How many numbers an upright axis has room for."""
    return max(min(rows // 2 + 1, 8), 2)


def _round_values(low: float, high: float, most: int, whole: bool) -> list[float]:
    """The multiples of the smallest step of 1, 2 or 5 times a power of ten that gives no more than `most`."""
    power = math.floor(math.log10((high - low) / (most + 1)))
    values: list[float] = []
    for digit in (1, 2, 5, 10, 20, 50):
        step = digit * 10.0 ** (max(power, 0) if whole and high - low >= 1 else power)
        multiples = _multiples(low, high, step)
        if len(multiples) < 2 and values:
            break
        values = multiples
        if len(values) <= most:
            break
    return values


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [each * step for each in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def _round_powers(low: float, high: float, most: int) -> list[float]:
    decades = range(math.floor(low), min(math.ceil(high), 307) + 1)
    for digits in ((1, 2, 5), (1, 3), (1,)):
        values = [
            digit * 10.0**decade
            for decade in decades
            for digit in digits
            if low - 1e-9 <= math.log10(digit) + decade <= high + 1e-9
        ]
        if len(values) <= most:
            return values
    return values[:: math.ceil(len(values) / most)]


def _tick_texts(values: Sequence[float], log: bool) -> list[str]:
    """The fewest digits that give each value."""
    sizes = [abs(value) for value in values if value]
    if sizes and (max(sizes) >= 1e7 or min(sizes) < 0.99e-4):
        parts = (f"{value:.11e}".split("e") for value in values)
        return [f"{float(digits):.12g}e{int(power)}" if float(digits) else "0" for digits, power in parts]
    comma = "," if sizes and max(sizes) >= 1e4 else ""
    needs = [
        len(np.format_float_positional(float(f"{value:.14g}"), trim=".").split(".")[1]) for value in values
    ]
    return [
        f"{value:{comma}.{need if log else max(needs)}f}" for value, need in zip(values, needs, strict=True)
    ]
