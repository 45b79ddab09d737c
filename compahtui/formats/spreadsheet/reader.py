"""Reading a sheet: choose the grid, plan its layout, and build what the plan describes."""

from dataclasses import dataclass

from compahtui.core.data.matrix import Data
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.formats.spreadsheet.account import give_account
from compahtui.formats.spreadsheet.building import build_from_records, build_table
from compahtui.formats.spreadsheet.counts import OddText, odd_texts, with_marks
from compahtui.formats.spreadsheet.grid import Grid
from compahtui.formats.spreadsheet.guess.header import find_header, title_above
from compahtui.formats.spreadsheet.guess.long_form import guess_records, plan_records, told_records
from compahtui.formats.spreadsheet.guess.square import (
    Square,
    build_matrix,
    find_square,
    plan_square,
    wanted_cells,
)
from compahtui.formats.spreadsheet.guess.wide import plan_table
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Plan, Role, make_side
from compahtui.formats.spreadsheet.sheets import Sheets

WARNINGS = {
    "sheet-assumed": "Several sheets of a workbook hold a table, and the likeliest was read.",
    "header-assumed": "The row taken as the header holds numbers, or no row names the columns.",
}


@dataclass(frozen=True, eq=False)
class Reading:
    data: Data
    sentences: tuple[str, ...]
    """How the file was read."""
    notices: tuple[Notice, ...] = ()
    in_doubt: bool = False
    sheets: tuple[str, ...] = ()
    """The names of all a workbook's sheets."""


def read_spreadsheet(content: bytes, name: str, layout: Layout) -> Reading:
    return Attempt(Sheets(content, name), layout).read()


class Attempt:
    """One reading of a file under one layout. If it is refused, what was decided by then remains."""

    def __init__(self, sheets: Sheets, layout: Layout) -> None:
        self.sheets, self.layout = sheets, layout
        self.sheet = ""
        self.grid: Grid | None = None
        self.plan: Plan | None = None
        self._square: Square | None = None

    def make_plan(self) -> Plan:
        self.grid = with_marks(self._choose_grid(), self.layout)
        if not self.grid.filled.any():
            raise DataError(f"{self.grid.name} is empty. Check that it is the right file and sheet.")
        return self._plan(self.grid)

    def read(self) -> Reading:
        plan = self.make_plan()
        self._warn_of_other_sheets(plan)
        plan.title = title_above(plan.grid, int(plan.rows.having(Role.LABEL, Role.COUNTS)[0]))
        give_account(plan)
        if self._square:
            data: Data = build_matrix(plan, self._square, self.layout)
        else:
            data = (build_from_records if plan.shape == "long" else build_table)(plan, self.layout)
        notices = (*plan.grid.notices, *plan.notices)
        return Reading(
            data,
            (*plan.grid.sentences, *plan.sentences),
            notices,
            plan.in_doubt or bool(plan.grid.notices),
            tuple(self.sheets.names),
        )

    def odd_texts(self) -> list[OddText]:
        """The texts among the counts, once `read` has been tried."""
        if self.plan is None:
            return []
        rows, columns = self.plan.rows.having(Role.COUNTS), self.plan.columns.having(Role.COUNTS)
        wanted = wanted_cells(self.plan.grid, self._square) if self._square else None
        return odd_texts(self.plan, rows, columns, self.layout, wanted)

    def _choose_grid(self) -> Grid:
        if self.layout.sheet:
            self.sheet = self.sheets.named(self.layout.sheet, ref("sheet"))
        elif self.sheets.names:
            self.sheet = self.sheets.tables[0]
        return self.sheets.grid(self.sheet) if self.sheet else self.sheets.text_grid(self.layout)

    def _warn_of_other_sheets(self, plan: Plan) -> None:
        if self.sheet and not self.layout.sheet and (others := self.sheets.tables[1:]):
            message = f"Read the sheet {self.sheet}, but there is also a table in {listed(others)}."
            plan.warn("sheet-assumed", f"{message} Choose one with {ref('sheet')}.")

    def _plan(self, grid: Grid) -> Plan:
        layout = self.layout
        shape = "long" if layout.long else layout.shape
        # Flags that only a table has say that it is one.
        shape = shape or ("table" if layout.samples_in or layout.label or layout.counts else None)
        if shape in (None, "matrix") and (square := find_square(grid, layout)):
            self._square, self.plan = square, plan_square(grid, square)
            return self.plan
        header = find_header(grid, layout.header_row)
        columns, rows = make_side(grid, "column", header.headings), make_side(grid, "row", [""] * grid.height)
        self.plan = plan = Plan(grid, "table", header.row, columns, rows)
        if not len(header.body):
            raise DataError(
                f"{grid.name} has headings but no data below them. Check the file, or {ref('header_row')}."
            )
        if header.doubt:
            plan.warn(
                "header-assumed", f"{header.doubt} If that is wrong, use {ref('header_row')} (0 for none)."
            )
        records = told_records(columns, layout.long) if layout.long else None
        if records := records or (None if shape == "table" else guess_records(columns, header.body, layout)):
            plan.shape = "long"
            plan_records(plan, records, layout)
        else:
            columns.carried.clear()
            plan_table(plan, header.body, layout)
        return plan
