"""The base of tables of any size, under fixed headings and beside fixed labels."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from rich.segment import Segment
from textual.geometry import Size
from textual.strip import Strip

from compahtui.widgets.views.lines import PLAIN, LineView, Piece


def _hidden_if_number(cell: Piece) -> Piece:
    """A part of a number would read as another number."""
    text, style = cell
    return (" " * len(text), style) if re.fullmatch(r" *[-−<]?\d[-+\d.,e%]* *", text) else cell


class Sheet(LineView):
    """Column 0 holds the labels and stays put. Subclasses say what each cell holds."""

    head = 1
    first_column = 0
    """The first that the cursor can be on."""

    def __init__(self) -> None:
        super().__init__()
        self.row, self.column = 0, self.first_column

    def lay_out(self, rows: int, widths: Sequence[int]) -> None:
        """`widths` include the gaps between columns."""
        self._rows, self._widths = rows, widths
        self._edges = [0, *accumulate(widths[1:])]
        self.virtual_size = Size(widths[0] + self._edges[-1], rows + self.head)

    def cells(self, row: int, columns: range) -> Iterator[Piece]:
        """These cells of a row, each as wide as its column. The headings are the rows below 0."""
        raise NotImplementedError

    def pieces(self, y: int) -> Iterator[Piece]:
        row = y - self.head + (self.scroll_offset.y if y >= self.head else 0)
        if row >= self._rows:
            return
        left = self.scroll_offset.x
        right = left + max(self.window.width - self._widths[0], 0)
        columns = range(
            bisect_right(self._edges, left), min(bisect_left(self._edges, right) + 1, len(self._widths))
        )
        yield from self.cells(row, range(1))
        if columns:
            cells = list(self.cells(row, columns))
            if self._edges[columns.start - 1] < left:
                cells[0] = _hidden_if_number(cells[0])
            if self._edges[columns[-1]] > right + cells[-1][0].endswith(" "):
                cells[-1] = _hidden_if_number(cells[-1])
            body = Strip([Segment(text, style) for text, style in cells])
            start = self._edges[columns.start - 1]
            cut = bool(cells[-1][0].strip() and body.crop(right - start).text.strip())
            body = body.crop(left - start, right - start - cut)
            yield from ((each.text, each.style or PLAIN) for each in body)
            yield "…" * cut, cells[-1][1]

    @property
    def position(self) -> int:
        return self.row

    def go_to(self, position: int) -> None:
        self.row = max(min(position, self._rows - 1), 0)
        left = self._edges[max(self.column - 1, 0)]
        self.reveal(self.row, left, self._edges[self.column], self._widths[0])

    def action_step(self, across: int, down: int) -> None:
        self.column = min(max(self.column + across, self.first_column), len(self._widths) - 1)
        self.go_to(self.row + down)

    def action_go_to(self, end: int) -> None:
        """Go to the first or last row; from there, to the first or last column."""
        if self.row == (max(self._rows - 1, 0) if end else 0):
            self.action_step(len(self._widths) * (1 if end else -1), 0)
        super().action_go_to(end)

    def on_resize(self) -> None:
        self.go_to(self.row)
