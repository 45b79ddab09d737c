"""The inside of a plot in the terminal: the surface, the series and the points' names."""

import math
import string
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.render.marks import (
    colour_numbers,
    drawable,
    fractions,
    marks_lines,
    shade_range,
    shape_number,
    surface_range,
)
from compahtui.render.terminal_plots.axes import CELL_SHAPE, Ruler
from compahtui.render.terminal_plots.canvas import Canvas, Role
from compahtui.render.text.numbers import cell_text
from compahtui.render.text.widths import cell_width, shorten_middle
from compahtui.render.views import Chart, Series, Surface

_LETTERS = string.ascii_lowercase + string.ascii_uppercase + string.digits
_MOST_NAMED_POINTS = 60
_LONGEST_NAME = 16
_CROWD = 100
_ARROWS = "→↗↑↖←↙↓↘"


@dataclass(frozen=True)
class Glyphs:
    markers: str
    small: str
    sizes: str
    """For a numeric factor, from low to high."""
    shades: str


UNICODE = Glyphs("●▲■◆▼○△□◇▽+×" + _LETTERS, "•", "·∘○◉●", "░▒▓")
PLAIN = Glyphs("o^#x*v+@%&$=" + _LETTERS, "o", ".:oO@", "~=%")
_UNKNOWN_SHADE = "?"


@dataclass(frozen=True)
class PlotPoint:
    """A named point, and the cell of the plot's lines that holds it."""

    series: int
    """Its series' place in `chart.series`."""
    label: str
    x: float
    y: float
    column: int
    row: int


class Field:
    """Draws a chart's contents on `canvas`, and lists its named `points`."""

    def __init__(self, chart: Chart, across: Ruler, upward: Ruler, glyphs: Glyphs) -> None:
        self._chart, self._across, self._upward, self._glyphs = chart, across, upward, glyphs
        self._roles = series_roles(chart)
        self.canvas = Canvas(across.cells, upward.cells)
        self.points: list[PlotPoint] = []
        if chart.surface:
            self._surface(chart.surface)
        layers = (
            {"band": self._band},
            {"guide": self._guide, "arrows": self._shafts},
            {"line": self._line, "points": self._markers},
            {"line": self._line_markers, "arrows": self._heads},
        )
        for layer in layers:
            for series, role in zip(chart.series, self._roles, strict=True):
                if series.kind in layer:
                    layer[series.kind](series, role)
        self._list_points()
        self._name_points()

    def _places(self, series: Series) -> tuple[Floats, Floats]:
        """Columns and rows, with NaN for a point that has no place."""
        shown = drawable(self._chart, series)
        columns = self._across.place(np.where(shown, series.x, np.nan))
        return columns, self._rows(np.where(shown, series.y, np.nan))

    def _rows(self, values: Floats) -> Floats:
        return self._upward.cells - 1 - self._upward.place(values)

    def _cells(self, series: Series) -> list[tuple[int, int, int]]:
        """The position in the series, the column and the row of each point that has a place."""
        columns, rows = self._places(series)
        shown = np.flatnonzero(np.isfinite(columns))
        cells = (shown, _nearest(columns[shown]), _nearest(rows[shown]))
        return list(zip(*(part.tolist() for part in cells), strict=True))

    def _surface(self, surface: Surface) -> None:
        span = surface_range(surface)
        if span is None:
            return
        columns = _closest(self._across.place(surface.x), self.canvas.width)
        rows = _closest(self._rows(surface.y), self.canvas.height)
        heights = np.nan_to_num(fractions(surface.z[np.ix_(rows, columns)], span))
        steps = len(self._glyphs.shades)
        levels = np.minimum(heights * (steps + 1), steps).astype(np.intp)
        levels[rows < 0], levels[:, columns < 0] = 0, 0
        for row, column in np.argwhere(levels).tolist():
            self.canvas.put(column, row, self._glyphs.shades[levels[row, column] - 1], "shade", firm=False)

    def _band(self, series: Series, role: Role) -> None:
        columns, bottoms = self._places(series)
        shown = np.flatnonzero(np.isfinite(columns))
        if not len(shown):
            return
        shown = shown[np.argsort(columns[shown])]
        tops = bottoms[shown] if series.upper is None else self._rows(series.upper[shown])
        bottoms = np.minimum(bottoms[shown], self.canvas.height - 1)
        first, last = _nearest(columns[shown[[0, -1]]])
        covered = np.arange(first, last + 1)
        edges = (_nearest(np.interp(covered, columns[shown], edge)).tolist() for edge in (tops, bottoms))
        for column, top, bottom in zip(covered.tolist(), *edges, strict=True):
            for row in range(top, bottom + 1):
                self.canvas.put(column, row, self._glyphs.shades[0], role, firm=False)

    def _line(self, series: Series, role: Role) -> None:
        self.canvas.trace(*self._places(series), role)

    def _guide(self, series: Series, role: Role) -> None:
        cells = self._cells(series)
        columns, rows = {cell[1] for cell in cells}, {cell[2] for cell in cells}
        if len(columns) != 1 and len(rows) != 1:
            self.canvas.trace(*self._places(series), role, dashed=True, firm=False)
            return
        for column in range(min(columns), max(columns) + 1):
            for row in range(min(rows), max(rows) + 1):
                self.canvas.put(column, row, "╌" if len(rows) == 1 else "╎", role, firm=False)

    def _line_markers(self, series: Series, role: Role) -> None:
        """Where colour alone would tell lines apart, each has its marker at its end and once on the way."""
        cells = self._cells(series)
        if not cells or not (marks_lines(self._chart) or len(cells) == 1):
            return
        assert isinstance(role, int)
        # Staggered, since lines often share their ends.
        target = cells[0][1] + (cells[-1][1] - cells[0][1]) * (0.25 + role * 0.382 % 0.6)
        for _, column, row in (min(cells, key=lambda cell: abs(cell[1] - target)), cells[-1]):
            self.canvas.put(column, row, _marker(self._chart, series, role, self._glyphs), role)

    def _origin(self) -> tuple[float, float]:
        column, row = self._across.place(np.zeros(1))[0], self._rows(np.zeros(1))[0]
        return max(float(column), 0), min(float(row), self.canvas.height - 1)

    def _shafts(self, series: Series, _: Role) -> None:
        ends = [
            np.column_stack([np.full(len(tips), start), tips, np.full(len(tips), np.nan)]).ravel()
            for start, tips in zip(self._origin(), self._places(series), strict=True)
        ]
        self.canvas.trace(ends[0], ends[1], "guide", firm=False)

    def _heads(self, series: Series, role: Role) -> None:
        (columns, rows), origin = self._places(series), self._origin()
        for position, column, row in self._cells(series):
            angle = math.atan2((origin[1] - rows[position]) * CELL_SHAPE, columns[position] - origin[0])
            self.canvas.put(column, row, _ARROWS[round(angle / (math.pi / 4)) % 8], role)

    def _markers(self, series: Series, role: Role) -> None:
        assert isinstance(role, int)
        sizes, span = self._glyphs.sizes, shade_range(self._chart)
        characters = [_marker(self._chart, series, role, self._glyphs)] * len(series.x)
        if series.shades is not None and span:
            characters = [
                sizes[min(int(shade * len(sizes)), len(sizes) - 1)] if shade == shade else _UNKNOWN_SHADE
                for shade in fractions(series.shades, span).tolist()
            ]
        for position, column, row in self._cells(series):
            self.canvas.put(column, row, characters[position], role)

    def _list_points(self) -> None:
        for number, series in enumerate(self._chart.series):
            for at, column, row in self._cells(series) if series.labels else ():
                if series.labels[at]:
                    x, y = float(series.x[at]), float(series.y[at])
                    self.points.append(PlotPoint(number, series.labels[at], x, y, column, row))

    def _name_points(self) -> None:
        """Write each name where it touches its own point and no other: arrows first, points if few."""
        arrows = [point for point in self.points if self._chart.series[point.series].kind == "arrows"]
        others = [point for point in self.points if self._chart.series[point.series].kind != "arrows"]
        roomy = len(others) <= min(_MOST_NAMED_POINTS, self.canvas.width * self.canvas.height // 35)
        middle = float(np.median([point.column for point in self.points] or [0]))
        for point in sorted(arrows, key=lambda tip: -math.hypot(tip.x, tip.y)):
            self._name(point, "label", point.column >= self._origin()[0])
        for point in others if roomy and not arrows else ():
            self._name(point, "guide", point.column >= middle)

    def _name(self, point: PlotPoint, role: Role, rightward: bool) -> None:
        text = shorten_middle(point.label, max(_LONGEST_NAME, self.canvas.width // 3))
        width = cell_width(text)
        # The blank beyond a name keeps it from seeming to belong to the next point.
        sides = [(point.column + 1, " " + text), (point.column - width - 1, text + " ")]
        for column, spaced in sides if rightward else sides[::-1]:
            start = max(column - 2, 0) if column < point.column else column
            end = column + width + 1 if column < point.column else min(column + width + 3, self.canvas.width)
            if 0 <= column < self.canvas.width - width and self.canvas.is_free(start, point.row, end - start):
                self.canvas.write(column, point.row, spaced, role)
                return


def series_roles(chart: Chart) -> list[Role]:
    grey: dict[str, Role] = {"band": "shade", "arrows": "label", "guide": "guide"}
    return [
        grey[series.kind] if number is None else number
        for series, number in zip(chart.series, colour_numbers(chart), strict=True)
    ]


def _marker(chart: Chart, series: Series, colour: int, glyphs: Glyphs) -> str:
    number = shape_number(chart, colour)
    crowded = series.kind == "points" and len(series.x) > _CROWD and not series.labels
    return glyphs.small if crowded and not number else glyphs.markers[number % len(glyphs.markers)]


def legend_entries(chart: Chart, glyphs: Glyphs) -> list[tuple[str, Role, str]]:
    """A sample of each named series, its role, and its name."""
    entries: dict[str, tuple[str, Role, str]] = {}
    span = shade_range(chart)
    for series, role in zip(chart.series, series_roles(chart), strict=True):
        if series.kind == "points" and series.shades is not None and span:
            entries[series.name] = (glyphs.sizes, role, _ranged(series.name, span))
        elif series.name and (series.name not in entries or series.kind in ("line", "points")):
            entries[series.name] = (_sample(chart, series, role, glyphs), role, series.name)
    if chart.surface and (span := surface_range(chart.surface)):
        return [*entries.values(), (glyphs.shades, "shade", _ranged(chart.surface.name, span))]
    return list(entries.values())


def _sample(chart: Chart, series: Series, role: Role, glyphs: Glyphs) -> str:
    if isinstance(role, int) and (series.kind == "points" or (series.kind == "line" and marks_lines(chart))):
        return _marker(chart, series, role, glyphs)
    return {"line": "⠒⠒", "guide": "╌╌", "arrows": "→", "band": glyphs.shades[0] * 2}[series.kind]


def _ranged(name: str, span: tuple[float, float]) -> str:
    low, high = map(cell_text, span)
    return f"{name} {low} to {high}".strip()


def _nearest(places: Floats) -> Ints:
    return np.floor(places + 0.5).astype(np.intp)


def _closest(places: Floats, cells: int) -> Ints:
    """For each cell, which of the places is closest to it, or −1 beyond them all."""
    centres = np.arange(cells)
    closest = np.abs(centres[:, None] - np.nan_to_num(places, nan=1e9)).argmin(axis=1)
    return np.where((centres < np.nanmin(places) - 0.5) | (centres > np.nanmax(places) + 0.5), -1, closest)
