"""A matrix or a table of abundances, as numbers or as shades."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import ClassVar

import numpy as np
from rich.style import Style
from textual.binding import Binding, BindingType

from compahtui.core.words import exact_number, group_letter
from compahtui.render.text.numbers import NumberStyle
from compahtui.render.text.widths import cell_width, pad, shorten_middle
from compahtui.render.views import NumberGrid
from compahtui.widgets.views.lines import CURSOR, PLAIN, Piece, next_match
from compahtui.widgets.views.sheet import Sheet

_SHADES = " ░▒▓█"
_WIDEST_HEADING = 12


class GridSheet(Sheet):
    HELP = "The arrows move over the cells, and the line below names the one under the cursor."
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "restyle", "Shades", tooltip="Show shades instead of numbers, or numbers again"),
    ]
    first_column = 1

    def __init__(
        self,
        grid: NumberGrid,
        *,
        shaded: bool = False,
        strip: Sequence[int] = (),
        colours: Sequence[int] = (),
    ) -> None:
        """`strip` gives each column's group, which heads it while it is too narrow for a name.

        `colours` gives each group's place in the palette.
        """
        super().__init__()
        self._grid, self.shaded, self._strip = grid, shaded, strip
        self._colours = colours
        self._fetch = lru_cache(maxsize=128)(grid.row)
        rows = len(grid.row_labels)
        some = [grid.row(row) for row in range(0, rows, rows // 20 + 1)]
        extremes = np.array(grid.shade_range)
        self._numbers = NumberStyle.suiting([*some, extremes])
        samples = np.concatenate([extremes, *(row[:200] for row in some)]).tolist()
        self._number_width = max(len(self._numbers.text(value)) for value in samples)
        self._label_width = min(max(map(cell_width, (grid.corner, *grid.row_labels))), 24) + 2
        # A long name takes two lines, as genus and species.
        self._two_lines = max(map(cell_width, grid.column_labels)) > _WIDEST_HEADING
        self._heading_width = min(max(map(cell_width, grid.column_labels)), _WIDEST_HEADING)
        self._fit()

    def _fit(self) -> None:
        count, room = len(self._grid.column_labels), (self.outer_size.width or 80) - 1 - self._label_width
        width = (
            min(max(room // count, 1), 3) if self.shaded else max(self._number_width, self._heading_width) + 1
        )
        self.head = 2 if self._two_lines and not self.shaded else 1
        self.lay_out(len(self._grid.row_labels), [self._label_width, *[width] * count])

    def on_resize(self) -> None:
        self._fit()

    def showing(self) -> NumberGrid:
        return self._grid

    def cells(self, row: int, columns: range) -> Iterator[Piece]:
        grid, width = self._grid, self._widths[columns.start]
        heading = self.part_style("accent")
        if columns.start == 0:
            label = shorten_middle(grid.row_labels[row] if row >= 0 else grid.corner * (row == -1), width - 2)
            style = heading + Style(bold=row in (-1, self.row), underline=row == self.row)
            yield pad(" " + label, width), style
        elif row < 0:
            yield from (self._heading(row, column, width, heading) for column in columns)
        else:
            values = self._fetch(row)[columns.start - 1 : columns.stop - 1].tolist()
            for column, value in zip(columns, values, strict=True):
                yield self._cell(value, width, (row, column) == (self.row, self.column))

    def _heading(self, row: int, column: int, width: int, style: Style) -> Piece:
        style += Style(bold=True, underline=column == self.column and row == -1)
        if not self.shaded:
            name = self._grid.column_labels[column - 1]
            lines = ["", *(name.replace("_", " ").split(" ", 1) if cell_width(name) >= width else [name])]
            return pad(shorten_middle(lines[row], width - 1), width, "right"), style
        if self._strip:
            group = self._strip[column - 1]
            return pad(group_letter(group)[-1], width), style + self.colour(self._colours[group - 1])
        return pad("▼" if column == self.column else "", width), style + Style(underline=False)

    def _cell(self, value: float, width: int, on_cursor: bool) -> Piece:
        if not self.shaded:
            text = self._numbers.text(value)
            text = text if len(text) < width else f"{value:.0e}"
            style = self.part_style("quiet") if value == 0 else PLAIN
            return text.rjust(width), CURSOR if on_cursor else style
        if on_cursor:
            return "+".center(width), self.part_style("accent") + CURSOR
        lightest, darkest = self._grid.shade_range
        depth = np.clip(np.nan_to_num((value - lightest) / (darkest - lightest or 1.0)), 0, 1)
        return _SHADES[math.ceil(depth * (len(_SHADES) - 1))] * width, self.colour(0)

    def status(self) -> Sequence[str]:
        grid, value = self._grid, float(self._fetch(self.row)[self.column - 1])
        number = f"{value:.4g}" if self.shaded and value % 1 else exact_number(value)
        text = "empty" if math.isnan(value) else number
        return (f"{grid.row_labels[self.row]} × {grid.column_labels[self.column - 1]}: {text}",)

    def search(self, text: str) -> bool:
        row = next_match(self._grid.row_labels, text, self.row)
        column = next_match(self._grid.column_labels, text, self.column - 1)
        if row is None and column is not None:
            self.column = column + 1
        self.go_to(self.row if row is None else row)
        return row is not None or column is not None

    def action_restyle(self) -> None:
        self.shaded = not self.shaded
        self._fit()
        self.call_after_refresh(self.go_to, self.row)
        self.go_to(self.row)
