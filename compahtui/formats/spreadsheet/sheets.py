"""The grids that a file holds, and which of them hold a table."""

from functools import cached_property

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.words import listed
from compahtui.formats.recognise import WORKBOOK_SIGNATURES
from compahtui.formats.spreadsheet.cells import MARK, NUMBER
from compahtui.formats.spreadsheet.delimited import read_delimited
from compahtui.formats.spreadsheet.grid import Grid
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Plan
from compahtui.formats.spreadsheet.workbooks.hidden import HiddenLines

_MOST_SHEETS_TRIED = 30


class Sheets:
    """A workbook's sheets, or a text file's one grid. Each is parsed once, however often it is planned."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name, self._content, self._workbook = name, content, None
        self._grids: dict[str, Grid] = {}
        self._unread: list[DataError] = []
        self._text: tuple[object, Grid] | None = None
        if content.startswith(WORKBOOK_SIGNATURES):
            from compahtui.formats.spreadsheet.workbooks.reader import Workbook

            self._workbook = Workbook(content, name)
        self.names = self._workbook.sheets if self._workbook else ()
        """Empty for a text file."""

    def text_grid(self, layout: Layout) -> Grid:
        key = (layout.separator, layout.encoding)
        if self._text is None or self._text[0] != key:
            self._text = key, read_delimited(self._content, self.name, layout)
        return self._text[1]

    def grid(self, sheet: str) -> Grid:
        assert self._workbook
        if sheet not in self._grids:
            self._grids[sheet] = self._workbook.grid(sheet)
        return self._grids[sheet]

    def hidden_lines(self, sheet: str) -> HiddenLines:
        return self._workbook.hidden_lines(sheet) if self._workbook else HiddenLines()

    def named(self, wanted: str, flag: str) -> str:
        """The sheet of this name in any letter case, or at this position."""
        if not self.names:
            raise DataError(f'{self.name} is a text file, so it has no sheet "{wanted}". Leave out {flag}.')
        by_name = {name.casefold(): name for name in self.names}
        by_place = {str(place): name for place, name in enumerate(self.names, 1)}
        if found := by_name.get(wanted.strip().casefold()) or by_place.get(wanted):
            return found
        raise DataError(f'{self.name} has no sheet "{wanted}". Give {flag} one of {listed(self.names, 20)}.')

    @cached_property
    def tables(self) -> list[str]:
        """The sheets that hold a table, in order. Hidden ones count only if no other does."""
        assert self._workbook
        hidden, found = self._workbook.hidden, {}
        for sheet in self.names[:_MOST_SHEETS_TRIED]:
            try:
                found[sheet] = _contents(self.grid(sheet))
            except DataError as error:
                self._unread.append(error)
        numeric = [sheet for sheet, contents in found.items() if contents == "numbers"]
        if self._unread and not numeric:
            raise self._unread[0]
        tables = [
            sheet for sheet, contents in found.items() if contents == "numbers" or (contents and not numeric)
        ]
        tables = [sheet for sheet, contents in found.items() if sheet in tables or contents == "list"]
        if not tables:
            raise DataError(f"{self.name} is empty: no sheet holds a table. Check that it is the right file.")
        return [sheet for sheet in tables if sheet not in hidden] or tables

    def warn_of_unread(self, plan: Plan | None) -> None:
        """A sheet that cannot be read may be the one wanted, so another must not stand in unsaid."""
        for error in self._unread[:1] if plan else ():
            assert plan
            plan.warn("sheet-assumed", f"Read {plan.grid.name}, and passed over another. {error.template}")


def _contents(grid: Grid) -> str:
    """Whether a sheet holds "numbers", a "list" long enough to be records, other "words", or nothing."""
    rows = np.flatnonzero(grid.filled.sum(axis=1) > 1)
    if len(rows) < 2:
        return ""
    kinds = grid.kinds[rows]
    if 2 * ((kinds == NUMBER) | (kinds == MARK)).any(axis=1).sum() >= len(rows):
        return "numbers"
    return "list" if len(rows) > 200 else "words"
