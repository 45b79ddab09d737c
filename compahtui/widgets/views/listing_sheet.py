"""A table of text and numbers that can be sorted and searched."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import ClassVar

import numpy as np
from rich.style import Style
from textual.binding import Binding, BindingType
from textual.content import Content

from compahtui.core.words import exact_number
from compahtui.render.members import Members
from compahtui.render.taxon_names import fit_cell
from compahtui.render.text.numbers import column_texts
from compahtui.render.text.widths import Align, cell_width
from compahtui.render.views import Cell, Listing
from compahtui.widgets.dialog import Page
from compahtui.widgets.views.lines import BOLD, CURSOR, PLAIN, Piece, next_match
from compahtui.widgets.views.sheet import Sheet


def _sections_of(listing: Listing) -> list[Listing]:
    """A listing for each value of the first column, which their captions replace; or else the whole."""
    if not listing.sections:
        return [listing]
    return [
        Listing(listing.title, listing.headings_of(section), [row[1:] for row in rows])
        for section, (_, rows) in enumerate(groupby(listing.rows, key=lambda row: row[0]))
    ]


class ListingSheet(Sheet):
    HELP = "The arrows move over the table, and the line below gives the cell with all its digits."
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "restyle", "Sort", tooltip="Sort by the cursor's column: down, up, then as it was"),
        Binding("enter", "whole_row", "Whole row", show=False, tooltip="Read the cursor's row in full"),
        Binding("space", "section(1)", "Next", tooltip="Show the next pair or group"),
    ]

    def __init__(self, listing: Listing) -> None:
        super().__init__()
        self._whole, self._sections, self._section = listing, _sections_of(listing), 0
        self.head = 2 if listing.sections else 1
        self.rows_needed = max(len(section.rows) for section in self._sections) + self.head + 1
        self._sorting: tuple[int, bool] | None = None
        self._order = list(range(len(self._sections[0].rows)))
        self.revise(self._sections[0])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return len(self._sections) > 1 if action == "section" else super().check_action(action, parameters)

    def action_section(self, step: int) -> None:
        self._section = (self._section + step) % len(self._sections)
        self._order = list(range(len(self._sections[self._section].rows)))
        self.revise(self._sections[self._section])
        self._sort()

    def pieces(self, y: int) -> Iterator[Piece]:
        if y or not self._whole.sections:
            yield from super().pieces(y)
            return
        count = len(self._sections)
        place = f"  {self._section + 1:,} of {count:,} · space for the next" if count > 1 else ""
        caption = self._whole.sections[self._section]
        yield " " + fit_cell(caption, max(self.size.width - cell_width(place) - 3, 8)), BOLD
        yield place, Style(dim=True)

    def revise(self, listing: Listing) -> None:
        """The same rows with other cells. Their order and the cursor stay."""
        self._listing = listing
        self._columns = listing.columns()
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
        if self._whole.sections:
            return self._whole
        return replace(self._listing, rows=[self._listing.rows[row] for row in self._order])

    def cells(self, row: int, columns: range) -> Iterator[Piece]:
        for column in columns:
            text = self._listing.headings[column] if row < 0 else self._texts[column][self._order[row]]
            align: Align = "right" if self._numeric[column] else "left"
            text, here = " " + fit_cell(text, self._widths[column] - 2, align), column == self.column
            if row < 0:
                arrow = "▲▼"[self._sorting[1]] if self._sorting and self._sorting[0] == column else " "
                yield text + arrow, self.part_style("accent") + Style(bold=True, underline=here)
            elif row == self.row:
                yield text + " ", BOLD + (CURSOR if here else self.part_style("accent"))
            else:
                yield text + " ", PLAIN

    def status(self) -> Sequence[str]:
        if (row := self.source_row) is None:
            return ()
        cell, heading = self._columns[self.column][row], self._listing.headings[self.column]
        value = exact_number(cell) if isinstance(cell, float) else self._texts[self.column][row]
        name = self._texts[0][row] if self.column else f"Row {self.row + 1:,} of {len(self._order):,}"
        text = f"{name} · {heading}: {value if cell == cell and value else 'empty'}"
        needs = [cell_width(texts[row]) + 2 for texts in self._texts]
        cut = any(need > width for need, width in zip(needs, self._widths, strict=True))
        return (text + " · enter shows the whole row" * cut,)

    def search(self, text: str) -> bool:
        found = next_match(
            ["\n".join(texts[row] for texts in self._texts) for row in self._order], text, self.row
        )
        if len(self._sections) > 1 and (found is None or found <= self.row):
            later = ["\n".join(str(row[0]) for row in section.rows) for section in self._sections]
            if (section := next_match(later, text, self._section)) is not None:
                self.action_section(section - self._section)
                found = next_match([self._texts[0][row] for row in self._order], text, -1)
        if found is not None:
            self.go_to(found)
        return found is not None

    def action_whole_row(self) -> None:
        if (row := self.source_row) is not None:
            lines = []
            for heading, cells, texts in zip(self._listing.headings, self._columns, self._texts, strict=True):
                text = cell.in_full() if isinstance(cell := cells[row], Members) else texts[row]
                lines.append(Content.assemble((f"{heading}: ", "bold"), text))
            self.app.push_screen(Page(self._listing.title, Content("\n").join(lines)))

    def action_restyle(self) -> None:
        first_way = (self.column, self._numeric[self.column])
        second_way = (self.column, not first_way[1])
        self._sorting = {first_way: second_way, second_way: None}.get(self._sorting or (-1, False), first_way)
        self._sort()

    def _sort(self) -> None:
        cells = self._columns[self._sorting[0] if self._sorting else 0]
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
