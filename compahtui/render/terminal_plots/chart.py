"""A chart in terminal cells: the frame and the legend around the field that `plot_field` draws.

The plotting libraries for terminals (plotext 6.1, plotille 6.0) were weighed and left. Neither keeps a plot
at equal aspect, which an ordination needs. Both colour with their own codes, where the app colours by role
from its theme, and the app's cursor must know the cell of every point.
"""

from dataclasses import dataclass, replace

from compahtui.render.terminal_plots.axes import Ruler, most_ticks, rulers, sized
from compahtui.render.terminal_plots.canvas import Canvas, Role, Run
from compahtui.render.terminal_plots.field import PLAIN, UNICODE, Field, PlotPoint, legend_entries
from compahtui.render.text.ascii import to_ascii
from compahtui.render.text.widths import cell_width, shorten_middle
from compahtui.render.views import Chart

_Entry = tuple[str, Role, str]
_ENTRY_GAP = 2
_ROOMY_HEIGHT = 8
"""With fewer rows the axes' names share a line, and there is no legend."""
_ROOMY_WIDTH = 56


@dataclass(frozen=True)
class TextPlot:
    lines: list[list[Run]]
    """`height` lines, each `width` cells wide."""
    points: list[PlotPoint]

    def plain_lines(self) -> list[str]:
        return ["".join(text for text, _ in line).rstrip() for line in self.lines]


def plot(chart: Chart, width: int, height: int, ascii: bool = False) -> TextPlot:
    """Draw a chart without its title and notes. Points that are NaN, or 0 on a log axis, are left out."""
    page = Canvas(max(width, 0), max(height, 0))
    glyphs = PLAIN if ascii else UNICODE
    top, right, bottom = _draw_margins(page, chart, legend_entries(chart, glyphs))
    axes, rows = rulers(chart), bottom - top
    if rows < 1:
        return _finished(page, [], ascii)
    # At equal aspect the ticks depend on the field's width, which depends on the ticks' own.
    left = 1
    while True:
        across, upward = sized(chart, axes, right - left, rows)
        ticks = upward.ticks(most_ticks(rows))
        need = max((len(text) for _, text in ticks), default=0) + 2
        if need <= left:
            break
        left = need
    if right - left < 2:
        return _finished(page, [], ascii)

    field = Field(chart, across, upward, glyphs)
    page.paste(field.canvas, left, top)
    for row in range(top, bottom):
        page.put(left - 1, row, "│", "axis")
    for cell, text in ticks:
        page.write(left - 2 - len(text), bottom - 1 - cell, f"{text} ┤", "axis")
    _draw_lower_axis(page, across, left, bottom)
    if height >= _ROOMY_HEIGHT:
        name = shorten_middle(chart.x_label, width)
        centred = left + (across.cells - cell_width(name)) // 2
        page.write(max(min(centred, width - cell_width(name)), 0), height - 1, name, "label")
    points = [replace(point, column=point.column + left, row=point.row + top) for point in field.points]
    return _finished(page, points, ascii)


def _finished(page: Canvas, points: list[PlotPoint], ascii: bool) -> TextPlot:
    lines = page.runs()
    if ascii:
        lines = [[(to_ascii(text), role) for text, role in line] for line in lines]
    return TextPlot(lines, points)


def _draw_margins(page: Canvas, chart: Chart, entries: list[_Entry]) -> tuple[int, int, int]:
    """Draw the upright axis's name and the legend. Gives the field's first row, and the ends of it."""
    width, height = page.width, page.height
    if height < _ROOMY_HEIGHT:
        names = " by ".join(name for name in (chart.y_label, chart.x_label) if name)
        page.write(0, 0, shorten_middle(names, width), "label")
        return 1, width, height - 2
    name = shorten_middle(chart.y_label, width)
    page.write(0, 0, name, "label")
    needed = sum(_entry_width(entry) + _ENTRY_GAP for entry in entries) - _ENTRY_GAP
    if not entries or cell_width(name) + 3 + needed <= width:
        _draw_legend_row(page, entries, width - needed, 0)
        return 1, width, height - 3
    if needed <= width or width < _ROOMY_WIDTH:
        _draw_legend_row(page, entries, max(width - needed, 0), 1)
        return 2, width, height - 3
    side = min(max(map(_entry_width, entries)), width // 3)
    shown = entries if len(entries) < height - 2 else entries[: height - 4]
    if len(shown) < len(entries):
        shown = [*shown, ("…", "guide", f"{len(entries) - len(shown):,} more")]
        side = max(side, _entry_width(shown[-1]))
    for row, entry in enumerate(shown, 1):
        _draw_entry(page, entry, width - side, row)
    return 1, width - side - _ENTRY_GAP, height - 3


def _entry_width(entry: _Entry) -> int:
    return len(entry[0]) + 1 + cell_width(entry[2])


def _draw_entry(page: Canvas, entry: _Entry, column: int, row: int) -> None:
    sample, role, name = entry
    page.write(column, row, sample, role)
    column += len(sample) + 1
    page.write(column, row, shorten_middle(name, page.width - column), "label")


def _draw_legend_row(page: Canvas, entries: list[_Entry], column: int, row: int) -> None:
    for done, entry in enumerate(entries):
        later = len(entries) - done - 1
        if done and column + _entry_width(entry) + (len(f" +{later}") if later else 0) > page.width:
            page.write(column - 1, row, f"+{later + 1}", "guide")
            return
        _draw_entry(page, entry, column, row)
        column += _entry_width(entry) + _ENTRY_GAP


def _draw_lower_axis(page: Canvas, across: Ruler, left: int, row: int) -> None:
    page.write(left - 1, row, "└" + "─" * across.cells, "axis")
    longest = max((len(text) for _, text in across.ticks(6)), default=1)
    free_from = 0
    for cell, text in across.ticks(max(across.cells // max(longest + 3, 8), 2)):
        start = min(left + cell - (len(text) - 1) // 2, left + across.cells - len(text))
        if start >= free_from:
            page.put(left + cell, row, "┬", "axis")
            page.write(start, row + 1, text, "axis")
            free_from = start + len(text) + 1
