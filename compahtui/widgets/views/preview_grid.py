"""A sheet's cells as they stand in the file, with the role of each row and column."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np
from rich.style import Style
from textual.binding import Binding, BindingType
from textual.events import Click

from compahtui.files.preview import Preview
from compahtui.formats.spreadsheet.cells import NUMBER
from compahtui.formats.spreadsheet.plan import Role
from compahtui.render.text.widths import cell_width, pad, shorten_middle
from compahtui.widgets.views.lines import BOLD, CURSOR, PLAIN, Piece
from compahtui.widgets.views.sheet import Sheet

_ROLE_WIDTH, _WIDEST, _WIDEST_NUMBERS, _ROWS_MEASURED = 7, 20, 10, 30
_PARTS = {Role.LABEL: "label", Role.SPECIES: "label", Role.FACTOR: "factor", Role.IGNORED: "quiet"}


class PreviewGrid(Sheet):
    """The sheet's column 0 is this view's column 1, after the rows' numbers and roles."""

    DEFAULT_CSS = """
    PreviewGrid > .line-view--label { color: $text-primary; }
    PreviewGrid > .line-view--factor { color: $text-accent; }
    PreviewGrid > .line-view--counts { color: $text-success; }
    PreviewGrid > .line-view--odd { color: $text-error; }
    """
    COMPONENT_CLASSES: ClassVar[set[str]] = {
        f"line-view--{part}" for part in ("label", "factor", "counts", "odd")
    }
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("home", "edge(-1)", "First column", show=False, tooltip="Go to the first column"),
        Binding("end", "edge(1)", "Last column", show=False, tooltip="Go to the last column"),
    ]
    head, first_column = 2, 1

    def __init__(self) -> None:
        super().__init__()
        self._preview: Preview | None = None
        self._corner: tuple[int, int] | None = None
        """Where a range began."""
        self.lay_out(0, [0, 0])

    def show(self, preview: Preview) -> None:
        same_sheet = self._preview and self._preview.grid and self._preview.sheet == preview.sheet
        self._preview, grid = preview, preview.grid
        if grid is None:
            self.lay_out(0, [0, 0])
            return
        self._untreated = {odd.text for odd in preview.odd_texts if odd.value is None}
        self._digits = len(str(grid.height))
        self.lay_out(grid.height, [self._digits + _ROLE_WIDTH + 3, *self._column_widths(preview)])
        if not same_sheet:
            self.row, self.column = (preview.plan and preview.plan.header) or 0, 1
            self.scroll_to(0, 0, animate=False)
        self.action_step(0, 0)

    def _column_widths(self, preview: Preview) -> list[int]:
        """Text gets more room than numbers, whose headings the status line gives in full."""
        grid = preview.grid
        assert grid
        start = (preview.plan and preview.plan.header) or 0
        codes = grid.codes[start : start + _ROWS_MEASURED]
        used, places = np.unique(codes, return_inverse=True)
        widths = np.array([cell_width(grid.cells.text(code)[:_WIDEST]) for code in used.tolist()])[places]
        numeric = (grid.cells.kinds[codes[1:]] == NUMBER).any(axis=0)
        widest = np.minimum(
            widths.reshape(codes.shape).max(axis=0), np.where(numeric, _WIDEST_NUMBERS, _WIDEST)
        )
        return [int(width) + 1 for width in np.maximum(widest, _ROLE_WIDTH)]

    def chosen(self, noun: str) -> range:
        """The sheet's rows or columns that the cursor or the range covers."""
        row, column = self._corner or (self.row, self.column)
        ends = sorted((row, self.row) if noun == "row" else (column - 1, self.column - 1))
        return range(ends[0], ends[1] + 1)

    def drop_range(self) -> bool:
        """Whether there was one."""
        had, self._corner = self._corner is not None, None
        self.action_step(0, 0)
        return had

    def start_range(self) -> None:
        self._corner = self.row, self.column

    def action_edge(self, direction: int) -> None:
        self.action_step(direction * len(self._widths), 0)

    def on_click(self, event: Click) -> None:
        if event.x >= self._widths[0]:
            place = event.x - self._widths[0] + self.scroll_offset.x
            self.action_step(int(np.searchsorted(self._edges, place, side="right")) - self.column, 0)

    def pieces(self, y: int) -> Iterator[Piece]:
        if self._preview and self._preview.grid:
            yield from super().pieces(y)

    def cells(self, row: int, columns: range) -> Iterator[Piece]:
        for column in columns:
            if column == 0:
                yield self._margin(row)
            else:
                text, style = self._top(row, column - 1) if row < 0 else self._cell(row, column - 1)
                width = self._widths[column] - 1
                yield from ((pad(shorten_middle(text, width), width), style), (" ", PLAIN))

    def _look(self, role: Role | None) -> Style:
        return self.part_style(_PARTS.get(role, "counts") if role else "quiet")

    def _margin(self, row: int) -> Piece:
        assert self._preview
        if row < 0:
            return " " * self._widths[0], PLAIN
        role = self._preview.role("row", row)
        text = f" {row + 1:>{self._digits}} {self._preview.role_word('row', role):<{_ROLE_WIDTH}} "
        return text, self._look(role) + (BOLD if row in self.chosen("row") else PLAIN)

    def _top(self, row: int, column: int) -> Piece:
        """The column's position, and under it its role."""
        assert self._preview
        role, chosen = self._preview.role("column", column), column in self.chosen("column")
        if row == -self.head:
            return str(column + 1), BOLD if chosen else self.part_style("quiet")
        style = self._look(role) + BOLD
        return self._preview.role_word("column", role), style + CURSOR if chosen else style

    def _cell(self, row: int, column: int) -> Piece:
        preview = self._preview
        assert preview and preview.grid
        text = preview.grid.text(row, column)
        roles = preview.role("row", row), preview.role("column", column)
        if roles == (Role.COUNTS, Role.COUNTS):
            odd = text in self._untreated
            text, style = ("!" + text, self.part_style("odd") + BOLD) if odd else (text, PLAIN)
        elif Role.IGNORED in roles or None in roles:
            style = self.part_style("quiet")
        else:
            role = Role.FACTOR if Role.FACTOR in roles else Role.LABEL
            style = self._look(role) + Style(bold=roles[0] is Role.LABEL)
        chosen = row in self.chosen("row") and column in self.chosen("column")
        return text, style + CURSOR if chosen else style
