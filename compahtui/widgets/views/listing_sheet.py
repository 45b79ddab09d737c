"""A table of text and numbers that can be sorted and searched."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
from rich.style import Style
from textual.binding import Binding, BindingType
from textual.content import Content

from compahtui.core.words import exact_number
from compahtui.render.text.numbers import column_texts
from compahtui.render.text.widths import Align, cell_width, leading, pad
from compahtui.render.views import Cell, Listing
from compahtui.widgets.dialog import Page
from compahtui.widgets.views.lines import BOLD, CURSOR, PLAIN, Piece, next_match
from compahtui.widgets.views.sheet import Sheet


def _fitted(text: str, width: int, align: Align = "left") -> str:
    return pad(text if cell_width(text) <= width else leading(text, width - 1) + "…", width, align)


class ListingSheet(Sheet):
    HELP = "The arrows move over the table, and the line below gives the cell with all its digits."
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "sort", "Sort", tooltip="Sort by the cursor's column: down, up, then as it was"),
        Binding("i", "whole_row", "Whole row", show=False, tooltip="Read the cursor's row in full"),
    ]

    def __init__(self, listing: Listing) -> None:
        super().__init__()
        self._order = list(range(len(listing.rows)))
        self._sorting: tuple[int, bool] | None = None
        self.revise(listing)

    def revise(self, listing: Listing) -> None:
        """The same rows with other cells. Their order and the cursor stay."""
        self._listing = listing
        self._columns = [
            [row[k] if k < len(row) else None for row in listing.rows] for k in range(len(listing.headings))
        ]
        self._texts = [column_texts(cells) for cells in self._columns]
        self._numeric = [any(not isinstance(cell, str | None) for cell in cells) for cells in self._columns]
        self._needs = [
            max(map(cell_width, [name, *texts])) + 2
            for name, texts in zip(listing.headings, self._texts, strict=True)
        ]
        self._fit()
        self.refresh()

    def _fit(self) -> None:
        """Narrow the widest columns of text until the table fits, or until they would be unreadable."""
        room, widths = (self.outer_size.width or 80) - 1, self._needs
        for limit in range(min(max(widths), room), 17, -1):
            widths = [
                need if numeric else min(need, limit)
                for need, numeric in zip(self._needs, self._numeric, strict=True)
            ]
            if sum(widths) <= room:
                break
        else:
            widths = [min(need, 34) for need in self._needs]
        self.lay_out(len(self._order), [min(widths[0], max(room // 2, 4)), *widths[1:]])

    def on_resize(self) -> None:
        self._fit()

    @property
    def source_row(self) -> int | None:
        """Which of the listing's rows the cursor is on, however they are sorted."""
        return self._order[self.row] if self._order else None

    def showing(self) -> Listing:
        return replace(self._listing, rows=[self._listing.rows[row] for row in self._order])

    def cells(self, row: int, columns: range) -> Iterator[Piece]:
        for column in columns:
            text = self._listing.headings[column] if row < 0 else self._texts[column][self._order[row]]
            text = " " + _fitted(text, self._widths[column] - 2, "right" if self._numeric[column] else "left")
            if row < 0:
                arrow = "▲▼"[self._sorting[1]] if self._sorting and self._sorting[0] == column else " "
                yield (
                    text + arrow,
                    self.part_style("accent") + Style(bold=True, underline=column == self.column),
                )
            else:
                yield (
                    text + " ",
                    PLAIN
                    if row != self.row
                    else BOLD + CURSOR
                    if column == self.column
                    else BOLD + self.part_style("accent"),
                )

    def status(self) -> Sequence[str]:
        if self.source_row is None:
            return ()
        cell = self._columns[self.column][self.source_row]
        value = exact_number(cell) if isinstance(cell, float) else self._texts[self.column][self.source_row]
        name = (
            self._texts[0][self.source_row]
            if self.column
            else f"Row {self.row + 1:,} of {len(self._order):,}"
        )
        return (
            f"{name} · {self._listing.headings[self.column]}: {value if cell == cell and value else 'empty'}",
        )

    def search(self, text: str) -> bool:
        found = next_match(
            ["\n".join(texts[row] for texts in self._texts) for row in self._order], text, self.row
        )
        if found is not None:
            self.go_to(found)
        return found is not None

    def action_whole_row(self) -> None:
        if (row := self.source_row) is not None:
            cells = zip(self._listing.headings, self._texts, strict=True)
            lines = [Content.assemble((f"{heading}: ", "bold"), texts[row]) for heading, texts in cells]
            self.app.push_screen(Page(self._listing.title, Content("\n").join(lines)))

    def action_sort(self) -> None:
        cells, first_way = self._columns[self.column], (self.column, self._numeric[self.column])
        second_way = (self.column, not first_way[1])
        self._sorting = {first_way: second_way, second_way: None}.get(self._sorting or (-1, False), first_way)
        self._order = list(range(len(cells)))
        if self._sorting:
            filled = [row for row in self._order if cells[row] is not None and cells[row] == cells[row]]
            filled.sort(key=lambda row: _sort_key(cells[row]), reverse=self._sorting[1])
            self._order = filled + sorted(set(self._order) - set(filled))
        self.go_to(0)


def _sort_key(cell: Cell) -> tuple[float, str]:
    """Numbers before text, in which "St 2" comes before "St 10"."""
    if not isinstance(cell, str):
        return float(cell or 0), ""
    return np.inf, re.sub(r"\d+", lambda digits: digits[0].zfill(12), cell.casefold())
