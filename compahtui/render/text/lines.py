"""Views as lines of plain text, for reports, pipes and .txt files."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.render.text.numbers import NumberStyle, column_texts
from compahtui.render.text.widths import Align, cell_width, pad, wrap
from compahtui.render.views import Cell, Chart, Document, Listing, NumberGrid

_GAP = "  "
_LONGEST_PROSE = 100
_NARROWEST_WRAPPED = 24
_PLOT_WIDTH, _PLOT_HEIGHT = 90, 24


@dataclass
class _Column:
    heading: str
    width: int
    align: Align


def view_lines(view: Listing | NumberGrid | Chart | Document, width: int = 132) -> Iterator[str]:
    """The title, the body and the notes, in lines of at most `width` cells. A document is left as it is."""
    if isinstance(view, Document):
        yield from view.lines
        return
    if view.title:
        yield from wrap(view.title, width)
        yield ""
    if isinstance(view, Listing):
        yield from (*wrap(view.lead, min(width, _LONGEST_PROSE)), "") if view.lead else ()
        yield from _listing_lines(view, width)
    elif isinstance(view, NumberGrid):
        yield from _grid_lines(view, width)
    else:
        from compahtui.render.terminal_plots.chart import plot

        yield from plot(view, min(width, _PLOT_WIDTH), _PLOT_HEIGHT).plain_lines()
    if view.notes:
        yield ""
    for note in view.notes:
        yield from wrap(note, min(width, _LONGEST_PROSE))


def _listing_lines(listing: Listing, width: int) -> Iterator[str]:
    columns, texts = [], []
    for heading, cells in zip(listing.headings, listing.columns(), strict=True):
        texts.append(column_texts(cells))
        widest = max(map(cell_width, texts[-1]), default=0)
        columns.append(_Column(heading, max(widest, cell_width(heading), 1), _alignment(cells)))
    if not columns:
        return
    _narrow(columns, [max(map(cell_width, column), default=1) for column in texts], width)
    for number, block in enumerate(_blocks(columns, width)):
        if number:
            yield ""
        shown = [0, *block]
        rows = zip(*(texts[position] for position in shown), strict=True)
        yield from _table_lines([columns[position] for position in shown], rows)


def _alignment(cells: Sequence[Cell]) -> Align:
    words = [cell for cell in cells if isinstance(cell, str) and cell]
    numbers = any(cell is not None and not isinstance(cell, str) for cell in cells)
    short = all(len(word) <= _NARROWEST_WRAPPED for word in words)
    return "right" if not words or (numbers and short) else "left"


def _grid_lines(grid: NumberGrid, width: int) -> Iterator[str]:
    """Rows are fetched again for each block of columns, so that the grid is never whole in memory."""
    style = NumberStyle.suiting(grid.row(row) for row in range(len(grid.row_labels)))
    needs = [max(map(cell_width, grid.row_labels), default=1), *_number_widths(grid, style)]
    columns = [
        _Column(heading, max(need, cell_width(heading)), "right" if position else "left")
        for position, (heading, need) in enumerate(
            zip((grid.corner, *grid.column_labels), needs, strict=True)
        )
    ]
    _narrow(columns, needs, width)
    for number, block in enumerate(_blocks(columns, width)):
        if number:
            yield ""
        rows = (
            [label, *map(style.text, grid.row(row)[block.start - 1 : block.stop - 1].tolist())]
            for row, label in enumerate(grid.row_labels)
        )
        yield from _table_lines([columns[0], *columns[block.start : block.stop]], rows)


def _number_widths(grid: NumberGrid, style: NumberStyle) -> list[int]:
    """The longest number of a column is one of its extremes, or the one nearest 0 on either side."""
    extremes = np.full((4, len(grid.column_labels)), np.nan)
    for row in range(len(grid.row_labels)):
        values = grid.row(row)
        for side, sizes in enumerate((values, -values)):
            sizes = np.where(sizes > 0, sizes, np.nan)
            np.fmax(extremes[2 * side], sizes, out=extremes[2 * side])
            np.fmin(extremes[2 * side + 1], sizes, out=extremes[2 * side + 1])
    extremes[2:] *= -1
    return [max(len(style.text(value)) for value in (0.0, *column)) for column in extremes.T.tolist()]


def _narrow(columns: list[_Column], needs: Sequence[int], width: int) -> None:
    """Wrap headings, then long text, as far as it helps the table to fit. Numbers are never wrapped."""

    def excess() -> int:
        return sum(column.width + len(_GAP) for column in columns) - len(_GAP) - width

    if excess() > 0:
        for column, need in zip(columns, needs, strict=True):
            longest_word = max(map(cell_width, column.heading.split()), default=1)
            column.width = max(need, min(longest_word, _NARROWEST_WRAPPED), min(column.width // 3, 40))
    prose = [column for column in columns if column.align == "left" and column.width > _NARROWEST_WRAPPED]
    if 0 < excess() <= sum(column.width - _NARROWEST_WRAPPED for column in prose):
        room = sum(column.width for column in prose) - excess()
        for done, column in enumerate(sorted(prose, key=lambda column: column.width)):
            column.width = min(column.width, room // (len(prose) - done))
            room -= column.width
    elif excess() > 0:
        columns[0].width = min(columns[0].width, max(width * 2 // 5, 1))
        for column in columns[1:]:
            column.width = min(column.width, max(width - columns[0].width - len(_GAP), 1))


def _blocks(columns: Sequence[_Column], width: int) -> Iterator[range]:
    """Runs of columns that fit beside the first, which names the rows in every block."""
    start, used = 1, columns[0].width
    for position in range(1, len(columns)):
        need = len(_GAP) + columns[position].width
        if used + need > width and position > start:
            yield range(start, position)
            start, used = position, columns[0].width
        used += need
    yield range(start, len(columns))


def _table_lines(columns: Sequence[_Column], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    headings = [wrap(column.heading, column.width) for column in columns]
    depth = max(map(len, headings))
    yield from _side_by_side(columns, [[""] * (depth - len(lines)) + lines for lines in headings])
    yield _GAP.join("-" * column.width for column in columns)
    template = _GAP.join(f"%{'-' if column.align == 'left' else ''}{column.width}s" for column in columns)
    full = sum(column.width + len(_GAP) for column in columns) - len(_GAP)
    for row in rows:
        line = template % tuple(row)
        if len(line) == full and line.isascii():
            yield line.rstrip()
        else:
            cells = [wrap(text, column.width) for text, column in zip(row, columns, strict=True)]
            yield from _side_by_side(columns, cells)


def _side_by_side(columns: Sequence[_Column], cells: Sequence[list[str]]) -> Iterator[str]:
    for line in range(max(map(len, cells))):
        yield _GAP.join(
            pad(lines[line] if line < len(lines) else "", column.width, column.align)
            for column, lines in zip(columns, cells, strict=True)
        ).rstrip()
