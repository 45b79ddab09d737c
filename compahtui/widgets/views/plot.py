"""A chart in the terminal, with a cursor that names a point."""

from collections.abc import Iterator, Sequence

from rich.segment import Segment
from textual.events import Click
from textual.geometry import Size
from textual.strip import Strip

from compahtui.render.terminal_plots.canvas import Run
from compahtui.render.terminal_plots.chart import panel_lines, plot, point_text
from compahtui.render.terminal_plots.field import PlotPoint
from compahtui.render.terminal_plots.glyphs import UNICODE
from compahtui.render.views import Chart
from compahtui.widgets.views.lines import CURSOR, PLAIN, LineView, Piece, next_match


class Plot(LineView):
    HELP = """\
The arrows move the cursor to the nearest point that way, and the page keys through every point in turn."""

    def __init__(self, chart: Chart, *, ascii_only: bool) -> None:
        super().__init__()
        self._chart, self._ascii_only, self._at = chart, ascii_only, 0
        self._plot = plot(chart, 0, 0)
        self.has_cursor = any(series.labels for each in (chart, *chart.panels) for series in each.series)
        self._panel: list[list[Run]] = []

    def on_resize(self) -> None:
        self._plot = plot(self._chart, self.size.width - 2, self.size.height, self._ascii_only, cursor=True)
        self.virtual_size = Size(0, len(self._plot.lines))
        self.go_to(self._at)

    def showing(self) -> Chart:
        return self._chart

    @property
    def _point(self) -> PlotPoint | None:
        return self._plot.points[self._at] if self.can_focus and self._at < len(self._plot.points) else None

    def pieces(self, y: int) -> Iterator[Piece]:
        y += self.scroll_offset.y
        if y >= len(self._plot.lines):
            return
        line = Strip([Segment(text, self.role_style(role)) for text, role in self._plot.lines[y]])
        if self._plot.panel is not None and y < len(self._panel):
            panel = Strip([Segment(text, self.role_style(role)) for text, role in self._panel[y]])
            line = Strip.join([line.crop(0, self._plot.panel), panel])
        if (point := self._point) and point.row == y:
            under = next(iter(line.crop(point.column, point.column + 1)), Segment(" "))
            # A bar's own character would be a hole, in reverse.
            on = Strip([Segment("▼" if under.text in UNICODE.fills else under.text, under.style)])
            on = on.apply_style(CURSOR)
            line = Strip.join([line.crop(0, point.column), on, line.crop(point.column + 1)])
        yield " ", PLAIN
        yield from ((each.text, each.style or PLAIN) for each in line)

    def status(self) -> Sequence[str]:
        return (point_text(self._chart, self._point),) if self._point else ()

    @property
    def position(self) -> int:
        return self._at

    def go_to(self, position: int) -> None:
        self._at = max(min(position, len(self._plot.points) - 1), 0)
        if self._plot.panel is not None:
            width, height = self.size.width - 2 - self._plot.panel, self.size.height
            self._panel = panel_lines(
                self._chart, self._point, width, height, self._ascii_only, self._plot.points
            )
        if self._point:
            # With its panel's heading and axis, in a grid that is taller than the window.
            self.reveal(min(self._point.row + 4, len(self._plot.lines) - 1))
        self.reveal(max(self._point.row - 7, 0) if self._point else self.scroll_offset.y)

    def action_page(self, direction: int) -> None:
        self.go_to((self._at + direction) % max(len(self._plot.points), 1))

    def action_step(self, across: int, down: int) -> None:
        if (here := self._point) is None:
            self.scroll_relative(y=3 * down, animate=False)
            return
        costs = {}
        for place, point in enumerate(self._plot.points):
            # A cell is about twice as high as it is wide.
            dx, dy = point.column - here.column, 2 * (point.row - here.row)
            if (ahead := dx * across + dy * down) > 0:
                costs[place] = ahead + 2 * abs(dx * down + dy * across)
        self.go_to(min(costs, key=costs.__getitem__, default=self._at))

    def on_click(self, event: Click) -> None:
        event.prevent_default()
        y = event.y + self.scroll_offset.y
        away = [abs(point.column + 1 - event.x) + 2 * abs(point.row - y) for point in self._plot.points]
        self.go_to(away.index(min(away)) if away else 0)

    def search(self, text: str) -> bool:
        found = next_match([point.label for point in self._plot.points], text, self._at)
        if found is not None:
            self.go_to(found)
        return found is not None
