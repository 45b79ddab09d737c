"""A chart in terminal cells: the frame and the legend around its `PlotArea`, or a grid of such.

The plotting libraries for terminals (plotext 6.1, plotille 6.0) were weighed and left. Neither keeps a plot
at equal aspect, which an ordination needs. Both colour with their own codes, where the app colours by role
from its theme, and the app's cursor must know the cell of every point.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from compahtui.render.boxes import threshold_names
from compahtui.render.marks import category_at, grid_columns, is_grid, keeps_aspect, laid_out
from compahtui.render.terminal_plots.axes import CELL_SHAPE, Ruler, most_ticks, rulers, sized
from compahtui.render.terminal_plots.canvas import Canvas, Run
from compahtui.render.terminal_plots.field import PlotArea, PlotPoint, short_name
from compahtui.render.terminal_plots.glyphs import PLAIN, UNICODE, Glyphs, LegendLine, legend_keys
from compahtui.render.terminal_plots.panel import KEY_GAP, draw_key_row, draw_panel, key_width, packed
from compahtui.render.text.ascii import to_ascii
from compahtui.render.text.widths import cell_width, leading, shorten_middle
from compahtui.render.views import Chart

_ROOMY_HEIGHT = 8
"""With fewer rows the axes' names share a line, and there is no legend."""
_ROOMY_WIDTH = 56
_FEW_KEYS = 6
_PANEL_WIDTHS = (24, 48)
_SMALL_MAP = (50, 15)
"""With fewer columns and rows than these, an ordination has no axes."""
_GRID_CELL = (24, 9)
"""The least columns and rows of a chart in a grid. It gives up one row if all then fit in the window."""


@dataclass(frozen=True)
class TextPlot:
    lines: list[list[Run]]
    """`height` lines, each `width` cells wide. A grid has more lines, if its panels need them."""
    points: list[PlotPoint]
    panel: int | None = None
    """The column at which an ordination's side panel starts; `panel_lines` fills it for a cursor."""

    def plain_lines(self) -> list[str]:
        return ["".join(text for text, _ in line).rstrip() for line in self.lines]


def plot(chart: Chart, width: int, height: int, ascii: bool = False, cursor: bool = False) -> TextPlot:
    """Draw a chart without its title and notes. Points that are NaN, or 0 on a log axis, are left out.

    With `cursor`, an ordination keeps room at its side for the point under it.
    """
    page = Canvas(max(width, 0), max(height, 0))
    glyphs = PLAIN if ascii else UNICODE
    if is_grid(chart) and width > 0:
        return _finished(*_draw_grid(chart, width, height, glyphs), ascii)
    keys = legend_keys(chart, glyphs)
    named = any(series.kind in ("arrows", "landmarks") for series in chart.series)
    panel = _panel_column(chart, rulers(chart), page) if cursor or named or len(keys) > _FEW_KEYS else None
    if keeps_aspect(chart) and not cursor and 8 < width < _SMALL_MAP[0] and 4 < height < _SMALL_MAP[1]:
        return _finished(page, _draw_sketch(page, chart, glyphs), ascii)
    if panel is None:
        return _finished(page, _draw_frame(page, chart, glyphs, *_draw_margins(page, chart, keys)), ascii)
    points = _draw_frame(page, chart, glyphs, *_draw_margins(page, chart, [], panel - KEY_GAP), numbered=True)
    page.paste(
        draw_panel([*keys, *_number_keys(chart, points, width - panel)], width - panel, height), panel, 0
    )
    return replace(_finished(page, points, ascii), panel=panel)


def _draw_sketch(page: Canvas, chart: Chart, glyphs: Glyphs) -> list[PlotPoint]:
    """Draw a small ordination over its legend, without the axes and landmarks that would crowd it."""
    chart = replace(chart, series=tuple(series for series in chart.series if series.kind != "landmarks"))
    legend = [key for key in legend_keys(chart, glyphs) if key.sample and key.sample != "→"]
    lines = min(len(packed(legend, page.width)), 2)
    page.paste(draw_panel(legend, page.width, lines), 0, page.height - lines)
    chart, bar_width = laid_out(chart)
    axes = sized(chart, rulers(chart), page.width, page.height - lines)
    area = PlotArea(chart, *axes, glyphs, bar_width, numbered=False)
    page.paste(area.canvas, 0, 0)
    return area.points


def _number_keys(chart: Chart, points: Sequence[PlotPoint], width: int) -> list[LegendLine]:
    numbered = sorted((point for point in points if point.number), key=lambda point: point.number)
    keys = [LegendLine(str(point.number), "title", short_name(chart, point, width - 3)) for point in numbered]
    return [LegendLine("", "label", "Numbered"), *keys] if keys else []


def _draw_grid(chart: Chart, width: int, height: int, glyphs: Glyphs) -> tuple[Canvas, list[PlotPoint]]:
    """Draw the panels under one legend, each headed by what it shows."""
    marks = max(len(panel.categories) * max(4 * len(panel.series), 6) for panel in chart.panels)
    columns = grid_columns(len(chart.panels), width / max(_GRID_CELL[0], marks + 8))
    rows = math.ceil(len(chart.panels) / columns)
    keys = legend_keys(chart.panels[0], glyphs)
    top = int(bool(keys or chart.y_label))
    across, down = (width + KEY_GAP) // columns, (height - top - 1) // rows
    if down < _GRID_CELL[1] - 1:
        down = _GRID_CELL[1]
    page, points = Canvas(width, max(height, top + rows * down + 1)), []
    page.write(0, 0, name := shorten_middle(chart.y_label, width // 2), "label")
    draw_key_row(page, keys, max(width - sum(key_width(key) + KEY_GAP for key in keys), len(name) + 3), 0)
    name = shorten_middle(chart.x_label, width)
    page.write((width - cell_width(name)) // 2, top + rows * down, name, "label")
    for number, panel in enumerate(chart.panels):
        part = Canvas(max(across - KEY_GAP, 0), down)
        name = shorten_middle(panel.title if chart.y_label else panel.y_label, part.width)
        part.write(0, 0, name, "title")
        beside = cell_width(name) + KEY_GAP + cell_width(panel.corner) <= part.width
        part.write(part.width - cell_width(panel.corner), 0 if beside else 1, panel.corner, "guide")
        first = 1 if beside or not panel.corner else 2
        found = _draw_frame(part, replace(panel, x_label=""), glyphs, first, part.width, down - 2)
        x, y = number % columns * across, top + number // columns * down
        page.paste(part, x, y)
        points += [replace(each, column=each.column + x, row=each.row + y, panel=number) for each in found]
    return page, points


def _draw_frame(
    page: Canvas, chart: Chart, glyphs: Glyphs, top: int, right: int, bottom: int, numbered: bool = False
) -> list[PlotPoint]:
    """Draw the field in the rows from `top` to `bottom`, with its axes, and give its named points."""
    chart, bar_width = laid_out(chart, means_beside_bars=True)
    axes = rulers(chart, bar_width)
    names = [*chart.classes, *(each.name for each in chart.thresholds)]
    margin = min(max(map(cell_width, names), default=0), right // 3)
    right -= margin + bool(margin)
    rows = bottom - top
    if rows < 1:
        return []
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
        return []

    field = PlotArea(chart, across, upward, glyphs, bar_width, numbered)
    page.paste(field.canvas, left, top)
    for row in range(top, bottom):
        page.put(left - 1, row, "│", "axis")
    for cell, text in ticks:
        page.write(left - 2 - len(text), bottom - 1 - cell, f"{text} ┤", "axis")
    page.write(left - 1, bottom, "└" + "─" * across.cells, "axis")
    if chart.categories:
        _draw_categories(page, chart, across, left, bottom)
    else:
        _draw_numbers(page, across, left, bottom)
    for value, name in threshold_names(chart, *upward.ends):
        row = bottom - 1 - math.floor(upward.place(np.array([value]))[0] + 0.5)
        if page.is_free(right + 1, row, 1):
            page.write(right + 1, row, shorten_middle(name, margin), "label")
    if page.height >= _ROOMY_HEIGHT:
        name = shorten_middle(chart.x_label, right)
        centred = left + (across.cells - cell_width(name)) // 2
        page.write(max(min(centred, right - cell_width(name)), 0), page.height - 1, name, "label")
    return [replace(point, column=point.column + left, row=point.row + top) for point in field.points]


def panel_lines(
    chart: Chart,
    point: PlotPoint | None,
    width: int,
    height: int,
    ascii: bool,
    points: Sequence[PlotPoint] = (),
) -> list[list[Run]]:
    """An ordination's side panel: the legend, and what is known of the point under the cursor."""
    keys = [*legend_keys(chart, PLAIN if ascii else UNICODE), *_number_keys(chart, points, width)]
    if point is None:
        return _finished(draw_panel(keys, width, height), [], ascii).lines
    places = ((chart.x_label, f"{point.x:.3g}"), (chart.y_label, f"{point.y:.3g}"))
    details = chart.details.get(point.label, ()) if chart.series[point.series].kind == "points" else ()
    panel = draw_panel(keys, width, height, point.label, details or [each for each in places if each[0]])
    return _finished(panel, [], ascii).lines


def point_text(chart: Chart, point: PlotPoint) -> str:
    """A point in a line: its label, its levels and its place."""
    if point.panel is not None:
        panel = chart.panels[point.panel]
        return f"{panel.title} · {point_text(panel, replace(point, panel=None))}"
    series, at = chart.series[point.series], point.at
    words = [point.label, series.name if series.shades is None else ""]
    words += [mark.level for mark in (series.colour, series.symbol) if mark]
    if chart.categories:
        words.append(category_at(chart, point.x))
    place = f"{point.y:.4g}" if chart.categories else f"{series.x[at]:.4g}, {point.y:.4g}"
    if series.kind == "means" and series.lower is not None and series.upper is not None:
        low, high = series.lower[at], series.upper[at]
        place += f" ({low:.4g} to {high:.4g})" if math.isfinite(low + high) else ""
    for name, values in ((series.name, series.shades), (chart.size_title, series.sizes)):
        words += [f"{name} {values[at]:.6g}"] if values is not None and math.isfinite(values[at]) else []
    return " · ".join([*dict.fromkeys(filter(None, words)), place])


def _panel_column(chart: Chart, axes: tuple[Ruler, Ruler], page: Canvas) -> int | None:
    """A plot at equal aspect needs only so many columns for its rows. The rest go to a panel."""
    if not keeps_aspect(chart) or page.height < _ROOMY_HEIGHT or page.width < _ROOMY_WIDTH + 8:
        return None
    across, upward = (ruler.high - ruler.low for ruler in axes)
    # With room for the ticks' numbers, and for names beside the outermost points.
    needed = min((page.height - 4) * CELL_SHAPE * across / upward, page.width) + 7 + page.width // 8
    return page.width - int(np.clip(page.width - needed, *_PANEL_WIDTHS))


def _finished(page: Canvas, points: list[PlotPoint], ascii: bool) -> TextPlot:
    lines = page.runs()
    if ascii:
        lines = [[(to_ascii(text), role) for text, role in line] for line in lines]
    return TextPlot(lines, points)


def _draw_margins(page: Canvas, chart: Chart, keys: list[LegendLine], width: int = 0) -> tuple[int, int, int]:
    """Draw the upright axis's name and the legend. Gives the field's first row, and the ends of it."""
    width, height = width or page.width, page.height
    if height < _ROOMY_HEIGHT:
        names = " by ".join(name for name in (chart.y_label, chart.x_label) if name)
        page.write(0, 0, shorten_middle(names, width), "label")
        return 1, width, height - 2
    name = shorten_middle(chart.y_label, width)
    page.write(0, 0, name, "label")
    if chart.corner and cell_width(name) + 2 + cell_width(chart.corner) <= width:
        page.write(width - cell_width(chart.corner), 0, chart.corner, "guide")
        name = " " * width
    needed = sum(key_width(key) + KEY_GAP for key in keys) - KEY_GAP
    if not keys or cell_width(name) + 3 + needed <= width:
        draw_key_row(page, keys, width - needed, 0)
        return 1, width, height - 3
    if needed > width and width < _ROOMY_WIDTH and len(packed(keys, width)) == 2:
        page.paste(draw_panel(keys, width, 2), 0, 1)
        return 3, width, height - 3
    if needed <= width or width < _ROOMY_WIDTH:
        draw_key_row(page, keys, max(width - needed, 0), 1)
        return 2, width, height - 3
    side = min(max(*map(key_width, keys), 12), width // 3)
    page.paste(draw_panel(keys, side, height - 1), width - side, 1)
    return 1, width - side - KEY_GAP, height - 3


def _draw_categories(page: Canvas, chart: Chart, across: Ruler, left: int, row: int) -> None:
    """Every name if they can be read, and else as many as there is room for."""
    count = len(chart.categories)
    every = math.ceil((min(max(map(cell_width, chart.categories)), 6) + 1) * count / across.cells)
    room = max(every * (across.cells - 1) // count - 1, 1)
    widths = [0, *map(cell_width, chart.categories), 0]
    # A long name may use the room that its neighbours leave.
    if all(one + other + 3 <= 2 * (across.cells - 1) / count for one, other in pairwise(widths)):
        every, room = 1, max(widths)
    names = chart.categories
    # Names that differ from the start read best without their ends, and then all may have room.
    cut = (across.cells - 1) // count - 1
    starts = tuple(name if cell_width(name) <= cut else leading(name, cut - 1) + "…" for name in names)
    if room < max(widths) or every > 1:
        every, names = (1, starts) if cut >= 3 and len(set(starts)) == count else (every, names)
    cells = np.floor(across.place(np.arange(count, dtype=float)) + 0.5).astype(int).tolist()
    for cell, category in list(zip(cells, names, strict=True))[::every]:
        text = shorten_middle(category, room)
        start = left + cell - (cell_width(text) - 1) // 2
        if page.is_free(start, row + 1, cell_width(text)):
            page.put(left + cell, row, "┬", "axis")
            page.write(start, row + 1, text, "axis")


def _draw_numbers(page: Canvas, across: Ruler, left: int, row: int) -> None:
    longest = max((len(text) for _, text in across.ticks(6)), default=1)
    free_from = 0
    for cell, text in across.ticks(max(across.cells // max(longest + 3, 8), 2)):
        start = min(left + cell - (len(text) - 1) // 2, left + across.cells - len(text))
        if start >= free_from:
            page.put(left + cell, row, "┬", "axis")
            page.write(start, row + 1, text, "axis")
            free_from = start + len(text) + 1
