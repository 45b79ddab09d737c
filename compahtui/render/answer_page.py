"""The page that answers a question: its findings, over the tables and the chart that bear them out."""

from collections.abc import Sequence
from itertools import chain, zip_longest

import numpy as np

from compahtui.core.finding import Finding
from compahtui.core.words import counted
from compahtui.render.terminal_plots.canvas import Run
from compahtui.render.terminal_plots.chart import plot
from compahtui.render.text.numbers import column_texts
from compahtui.render.text.widths import cell_width, leading, pad, wrap
from compahtui.render.views import Cell, Chart, Listing

Line = list[Run]

_LONGEST_PROSE = 118
_LEAST_CHART = (30, 10)
"""Columns and rows."""
_NARROWEST_TEXT, _GAP = 16, 2
_DIVIDER: Run = (" │ ", "axis")


def answer_page(
    findings: Sequence[Finding],
    evidence: Sequence[Listing | Chart],
    further: Sequence[Listing],
    size: tuple[int, int],
    ascii: bool = False,
) -> list[Line]:
    """Lay out the page for a window of this width and height. It is longer only if the evidence needs that.

    The `further` tables fill any room that is left.
    """
    width, height = size
    tables = [view for view in evidence if isinstance(view, Listing)]
    chart = next((view for view in evidence if isinstance(view, Chart)), None)
    needed = max(sum(len(table.rows) + 2 for table in tables) - 1, _LEAST_CHART[1] if chart else 0)
    top, later = _findings(findings, min(width, _LONGEST_PROSE), max(height - needed - 1, 2 * height // 5))
    room = height - len(top)

    left = width
    if chart and tables:
        least = max(sum(_widths(table, 0)) for table in tables) - _GAP
        wanted = max(sum(_widths(table, width)) for table in (*tables, *further)) - _GAP
        own = max(sum(_widths(table, width)) for table in tables) - _GAP
        spare = width - len(_DIVIDER[0]) - _LEAST_CHART[0]
        left = min(max(own, min(wanted, width // 2)), spare) if least <= spare else width
    beside = left < width
    body = [line for table in tables for line in (*_table(table, left, room - 1), [])]
    for table in further if beside or not chart else ():
        if len(body) + len(table.rows) + 2 <= room and sum(_widths(table, 0)) - _GAP <= left:
            body += [[(table.title, "title")], *_table(table, left, room), []]
    if chart and beside:
        drawn = plot(chart, width - left - len(_DIVIDER[0]), max(room, _LEAST_CHART[1]), ascii).lines
        rows = zip_longest(body[:-1], drawn, fillvalue=Line())
        body = [[*_padded(line, left), _DIVIDER, *picture] for line, picture in rows]
    elif chart:
        rows_left = room - len(body)
        body += plot(chart, width, rows_left if rows_left >= _LEAST_CHART[1] else height, ascii).lines
    else:
        body = body[:-1]
    return [*top, *body, *later]


def _findings(findings: Sequence[Finding], width: int, most: int) -> tuple[list[Line], list[Line]]:
    """Return the lines over the evidence, and those under it: the whole of any finding that was cut short."""
    main = [each for each in findings if not each.minor]
    whole = [_paragraph(each.text, len(each.headline) * (each is main[0]), width) for each in main]
    if sum(len(lines) + 1 for lines in whole) <= most + 1:
        return [line for lines in whole for line in (*lines, [])], []
    shown = [_paragraph(each.headline, len(each.headline) * (each is main[0]), width) for each in main]
    while len(shown) > 1 and sum(map(len, shown)) > most:
        shown.pop()
    if sum(map(len, [whole[0], *shown[1:]])) <= most:
        shown[0] = whole[0]
    later = [line for full, short in zip_longest(whole, shown) if full != short for line in (Line(), *full)]
    hint = f"↓ {counted(len(main) - len(shown), 'more finding')} below" if len(shown) < len(main) else ""
    return [*chain(*shown), [(leading(hint, width), "guide")]], later


def _paragraph(text: str, bright: int, width: int) -> list[Line]:
    """Wrap a text whose first `bright` characters stand out."""
    lines: list[Line] = []
    for line in wrap(text, width):
        lines.append([(line[: max(bright, 0)], "finding"), (line[max(bright, 0) :], "label")])
        bright -= len(line) + 1
    return lines


def _padded(line: Line, width: int) -> Line:
    return [*line, (" " * (width - sum(cell_width(text) for text, _ in line)), "label")]


def _columns(table: Listing) -> list[tuple[list[str], bool]]:
    """Return each column's heading and cells as text, and whether it holds numbers."""
    columns = []
    for place, heading in enumerate(table.headings):
        cells: list[Cell] = [row[place] if place < len(row) else None for row in table.rows]
        numeric = any(not isinstance(cell, str | None) for cell in cells)
        if any(texts := column_texts(cells, brief=True)):
            columns.append(([heading, *texts], numeric))
    return columns


def _widths(table: Listing, width: int) -> list[int]:
    return _narrowed(_columns(table), width)


def _narrowed(columns: list[tuple[list[str], bool]], width: int) -> list[int]:
    """Return each column's width with its gap. Text after the first column is narrowed to fit."""
    needs = np.array([max(map(cell_width, texts)) + _GAP for texts, _ in columns], dtype=int)
    prose = np.array([place > 0 and not numeric for place, (_, numeric) in enumerate(columns)], dtype=bool)
    while needs.sum() - _GAP > width and needs[prose].max(initial=0) > _NARROWEST_TEXT + _GAP:
        needs[np.argmax(needs * prose)] -= 1
    return [int(need) for need in needs]


def _table(table: Listing, width: int, most_rows: int) -> list[Line]:
    """Return a table's first rows and columns, and a line that names its view if there are more."""
    widths = _widths(table, width)
    fitting = max(int(np.searchsorted(np.cumsum(widths) - _GAP, width, side="right")), 1)
    kept = _columns(table)[:fitting]
    columns = list(zip(kept, _narrowed(kept, width), strict=True))
    most_rows = max(most_rows, 6)
    shown = len(table.rows) if len(table.rows) <= most_rows else most_rows - 1
    lines: list[Line] = []
    for row in range(shown + 1):
        cells = (_cell(texts[row], min(room - _GAP, width), numeric) for (texts, numeric), room in columns)
        lines.append([((" " * _GAP).join(cells), "label" if row else "heading")])
    if shown < len(table.rows) or fitting < len(widths):
        lines.append([(leading(f"… more in {table.title}", width), "guide")])
    return lines


def _cell(text: str, width: int, numeric: bool) -> str:
    fitted = text if cell_width(text) <= width else leading(text, width - 1) + "…"
    return pad(fitted, width, "right" if numeric else "left")
