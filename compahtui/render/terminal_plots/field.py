"""The inside of a plot in the terminal: the surface, the series and the points' names."""

import math
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.render.boxes import FEWEST_FOR_A_BOX, Box, boxes, letter_places
from compahtui.render.marks import (
    drawable,
    fractions,
    has_bars,
    largest_size,
    marks_lines,
    pens,
    shade_range,
    surface_range,
)
from compahtui.render.taxon_names import name_runs, with_initial, without_authority
from compahtui.render.terminal_plots.axes import CELL_SHAPE, Ruler
from compahtui.render.terminal_plots.canvas import Canvas, Role
from compahtui.render.terminal_plots.glyphs import Glyphs, role_of
from compahtui.render.text.widths import cell_width, shorten_middle
from compahtui.render.views import Chart, Series, Surface

_MOST_NAMED_POINTS = 60
_LONGEST_NAME = 16
_CROWD = 100
_ARROWS = "→↗↑↖←↙↓↘"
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
    at: int = 0
    """Its place in its series."""
    panel: int | None = None
    """In a grid, its chart's place among the panels."""
    number: int = 0
    """What stands beside it in place of a name that has no room, and is explained in the legend."""


class PlotArea:
    """Draws the contents of a chart that has been `laid_out` on `canvas`, and lists its named `points`."""

    def __init__(
        self, chart: Chart, across: Ruler, upward: Ruler, glyphs: Glyphs, bar_width: float, numbered: bool
    ) -> None:
        """`numbered` is whether the legend has room to explain numbers."""
        self._numbered, self._unnamed = numbered, list[PlotPoint]()
        self._chart, self._across, self._upward, self._glyphs = chart, across, upward, glyphs
        self._bar_width, self._largest = bar_width, largest_size(chart)
        self._pens = dict(zip(chart.series, pens(chart), strict=True))
        self.canvas = Canvas(across.cells, upward.cells)
        self.points: list[PlotPoint] = []
        if chart.surface:
            self._surface(chart.surface)
        for row in _nearest(self._rows(np.array([each.value for each in chart.thresholds]))).tolist():
            for column in range(across.cells):
                self.canvas.put(column, row, "╌", "guide", firm=False)
        # Later layers cover earlier ones.
        layers = (
            {"band": self._band, "bars": self._bars, "stack": self._bars},
            {"guide": self._guide, "arrows": self._shafts, "outline": self._outline}
            | {"means": self._intervals, "boxes": self._boxes},
            {"line": self._line, "path": self._path},
            dict.fromkeys(("points", "means", "boxes", "landmarks", "centroids"), self._markers),
            {
                "line": self._line_markers,
                "arrows": self._heads,
                "means": self._letters,
                "boxes": self._letters,
            },
        )
        for layer in layers:
            for series, pen in self._pens.items():
                if series.kind in layer:
                    layer[series.kind](series, role_of(series, pen))
        # A line that is fitted to a cloud of points would be lost under them.
        for cloud, (series, pen) in zip(chart.series, list(self._pens.items())[1:], strict=False):
            if series.kind == "line" and cloud.kind == "points" and len(cloud.x) > _CROWD:
                self._line(series, role_of(series, pen))
        self._list_points()
        self._name_points()

    def _places(self, series: Series) -> tuple[Floats, Floats]:
        """Columns and rows, with NaN for a point that has no place."""
        shown = drawable(self._chart, series)
        columns = self._across.place(np.where(shown, series.x, np.nan))
        y = series.y
        if series.kind == "stack" and series.lower is not None:
            y = series.lower + y / 2
        return columns, self._rows(np.where(shown, y, np.nan))

    def _rows(self, values: Floats) -> Floats:
        return self._upward.cells - 1 - self._upward.place(values)

    def _cells(self, series: Series) -> list[tuple[int, int, int]]:
        """The position in the series, the column and the row of each point that has a place."""
        columns, rows = self._places(series)
        shown = np.flatnonzero(np.isfinite(columns))
        for box in boxes(self._chart, series) if series.kind == "boxes" else ():
            # The values stand to the right of their box, and those of one row side by side.
            middle, half, last = self._box_columns(box)
            lines = _nearest(rows[box.members])
            before = np.arange(len(lines)) - np.searchsorted(-lines, -lines)
            columns[box.members] = np.minimum(middle + half + 1 + before, last)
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

    def _bars(self, series: Series, role: Role) -> None:
        """A cell belongs to the bar that covers its middle."""
        assert series.lower is not None and series.upper is not None
        shown = drawable(self._chart, series)
        lefts, rights = (self._across.place(series.x[shown] + side * self._bar_width / 2) for side in (-1, 1))
        ends = np.sort([self._rows(each[shown]) for each in (series.lower, series.upper)], axis=0)
        tops, bottoms = np.clip(ends, -1, self.canvas.height)
        fill = self._glyphs.fill(self._pens[series])
        for left, right, top, bottom in zip(lefts, rights, tops, bottoms, strict=True):
            columns = range(max(math.ceil(left), 0), min(math.ceil(right), self.canvas.width))
            for column in columns or [round((left + right) / 2)]:
                for row in (
                    range(math.ceil(top - 1e-3), math.floor(bottom + 1e-3) + 1) if top < bottom else ()
                ):
                    self.canvas.put(column, row, fill, role)

    def _box_columns(self, box: Box) -> tuple[int, int, int]:
        """A box's middle column, how far it reaches to each side, and the last column for its values."""
        left, centre, right = self._across.place(box.x + np.array([-0.5, 0, 0.5]) * self._bar_width).tolist()
        half = 2 if right - left >= 14 else 1 if right - left >= 6 else 0
        middle = math.floor(centre + 0.5) - (half > 0)
        return middle, half, min(max(int(right), middle + half + 1), self.canvas.width - 1)

    def _boxes(self, series: Series, role: Role) -> None:
        for box in boxes(self._chart, series):
            middle, half, _ = self._box_columns(box)
            low, lower, median, upper, high = _nearest(self._rows(np.array(box[1:6]))).tolist()
            parts = dict.fromkeys(range(high, low + 1), "│") | {high: "┬", low: "┴"}
            parts |= dict.fromkeys(range(upper, lower + 1), self._glyphs.shades[1] * (2 * half + 1))
            drawn = parts.items() if len(box.members) >= FEWEST_FOR_A_BOX else ()
            for row, text in (*drawn, (median, "━" * (2 * half + 1))):
                self.canvas.write(middle - len(text) // 2, row, text, role)

    def _letters(self, series: Series, _: Role) -> None:
        middles = {box.x: self._box_columns(box)[0] for box in boxes(self._chart, series) if self._bar_width}
        for x, top, text in letter_places(self._chart, series):
            column = middles.get(x, _nearest(self._across.place(np.array([x])))[0]) - (len(text) - 1) // 2
            column = max(min(column, self.canvas.width - len(text) - 1), 1)
            row = max(_nearest(self._rows(np.array([top])))[0] - 1, 0)
            # Letters that touch their neighbour's would read as one word.
            clear = (
                each for each in range(row, -1, -1) if self.canvas.is_free(column - 1, each, len(text) + 2)
            )
            self.canvas.write(column, next(clear, row), text, "title")

    def _intervals(self, series: Series, role: Role) -> None:
        if series.joined and not has_bars(self._chart):
            self.canvas.trace(*self._places(series), role, dashed=True)
        if series.lower is None or series.upper is None:
            return
        for at, column, _ in self._cells(series):
            ends = self._rows(np.array([series.upper[at], series.lower[at]]))
            if np.isfinite(ends).all():
                top, bottom = _nearest(np.clip(ends, -1, self.canvas.height)).tolist()
                for row in range(top, bottom + 1):
                    self.canvas.put(column, row, "┬" if row == top else "┴" if row == bottom else "│", role)

    def _outline(self, series: Series, role: Role) -> None:
        columns, rows = (np.append(each, each[:1]) for each in self._places(series))
        self.canvas.trace(columns, rows, role, firm=False)

    def _path(self, series: Series, role: Role) -> None:
        columns, rows = self._places(series)
        self.canvas.trace(columns, rows, role, firm=False)
        for column, row, across, down in zip(columns, rows, np.diff(columns), np.diff(rows), strict=False):
            if math.hypot(across, CELL_SHAPE * down) >= 3:
                self.canvas.put(round(column + across / 2), round(row + down / 2), _arrow(across, down), role)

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
        # Staggered, since lines often share their ends.
        target = cells[0][1] + (cells[-1][1] - cells[0][1]) * (0.25 + self._pens[series].symbol * 0.382 % 0.6)
        for _, column, row in (min(cells, key=lambda cell: abs(cell[1] - target)), cells[-1]):
            self.canvas.put(column, row, self._glyphs.marker("line", self._pens[series]), role)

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
            self.canvas.put(
                column, row, _arrow(columns[position] - origin[0], rows[position] - origin[1]), role
            )

    def _markers(self, series: Series, role: Role) -> None:
        glyphs, pen, span = self._glyphs, self._pens[series], shade_range(self._chart)
        crowded = series.kind == "points" and len(series.x) > _CROWD and not series.labels and not pen.symbol
        characters = [glyphs.small if crowded else glyphs.marker(series.kind, pen)] * len(series.x)
        grades = None
        if series.sizes is not None:
            grades = np.sqrt(np.maximum(series.sizes, 0) / (self._largest or 1))
            # The smallest sign is kept for an absence.
            grades = np.where(grades > 0, 0.2 + 0.8 * grades, grades)
        elif series.shades is not None and span:
            grades = fractions(series.shades, span)
        if grades is not None:
            steps = len(glyphs.sizes)
            characters = [
                glyphs.sizes[min(int(grade * steps), steps - 1)] if grade == grade else _UNKNOWN_SHADE
                for grade in grades.tolist()
            ]
        for position, column, row in self._cells(series):
            self.canvas.put(column, row, characters[position], role)

    def _list_points(self) -> None:
        for number, series in enumerate(self._chart.series):
            for at, column, row in self._cells(series) if series.labels and series.kind != "outline" else ():
                if series.labels[at]:
                    x, y = float(series.x[at]), float(series.y[at])
                    self.points.append(PlotPoint(number, series.labels[at], x, y, column, row, at))

    def _name_points(self) -> None:
        """Write each name where it touches its own point and no other: arrows first, points if few."""
        chart = self._chart

        def of(*kinds: str) -> list[PlotPoint]:
            return [point for point in self.points if chart.series[point.series].kind in kinds]

        for series in chart.series:
            if series.kind == "outline" and series.labels:
                self._name_outline(series)
        arrows, others = of("arrows"), of("points", "centroids", "line")
        roomy = len(others) <= min(_MOST_NAMED_POINTS, self.canvas.width * self.canvas.height // 35)
        middle = float(np.median([point.column for point in self.points] or [0]))
        for point in sorted(arrows, key=lambda tip: -math.hypot(tip.x, tip.y)):
            self._name(point, "label", point.column >= self._origin()[0])
        for point in of("landmarks", "path"):
            self._name(point, "label", point.column >= middle)
        self._name_the_rest()
        if chart.point_labels == "on" or (chart.point_labels == "auto" and roomy and not arrows):
            for point in others:
                self._name(point, "guide", point.column >= middle)

    def _name_outline(self, series: Series) -> None:
        text = shorten_middle(series.labels[0], _LONGEST_NAME)
        for _, column, row in sorted(self._cells(series), key=lambda cell: cell[2]):
            for start, line in ((column, row - 1), (column + 1, row), (column - cell_width(text), row)):
                if self.canvas.is_free(start, line, cell_width(text)):
                    self.canvas.write(start, line, text, "label")
                    return

    def _name(self, point: PlotPoint, role: Role, rightward: bool) -> None:
        text = short_name(self._chart, point, max(_LONGEST_NAME, self.canvas.width // 3))
        width = cell_width(text)
        # The blank beyond a name keeps it from seeming to belong to the next point.
        sides = [(point.column + 1, " " + text), (point.column - width - 1, text + " ")]
        for column, spaced in sides if rightward else sides[::-1]:
            start = max(column - 2, 0) if column < point.column else column
            end = column + width + 1 if column < point.column else min(column + width + 3, self.canvas.width)
            if 0 <= column < self.canvas.width - width and self.canvas.is_free(start, point.row, end - start):
                self.canvas.write(column, point.row, spaced, role)
                return
        self._unnamed += [point] if role == "label" else []

    def _name_the_rest(self) -> None:
        """Nothing else says what an arrow or a landmark is, so it gets a number, or its name stands off."""
        most = None if self._numbered else self.canvas.height // 4 + 1
        for number, point in enumerate(self._unnamed[:most], 1):
            sign = self.canvas.character(point.column, point.row)
            name = short_name(self._chart, point, _LONGEST_NAME)
            text = str(number) if self._numbered else f"{name}({sign})"
            self.canvas.write_near(point.column, point.row, text, "title" if self._numbered else "label")
            self.points[self.points.index(point)] = replace(point, number=number * self._numbered)


def short_name(chart: Chart, point: PlotPoint, width: int) -> str:
    """Fit a point's name to a width. A species first has its genus cut to an initial."""
    series = chart.series[point.series]
    text = series.texts[point.at] if series.texts else point.label
    if series.species and cell_width(text) > width:
        text = "".join(piece for piece, _ in with_initial(without_authority(name_runs(text))))
    return shorten_middle(text, width)


def _arrow(across: float, down: float) -> str:
    return _ARROWS[round(math.atan2(-down * CELL_SHAPE, across) / (math.pi / 4)) % 8]


def _nearest(places: Floats) -> Ints:
    return np.floor(places + 0.5).astype(np.intp)


def _closest(places: Floats, cells: int) -> Ints:
    """For each cell, which of the places is closest to it, or −1 beyond them all."""
    centres = np.arange(cells)
    closest = np.abs(centres[:, None] - np.nan_to_num(places, nan=1e9)).argmin(axis=1)
    return np.where((centres < np.nanmin(places) - 0.5) | (centres > np.nanmax(places) + 0.5), -1, closest)
