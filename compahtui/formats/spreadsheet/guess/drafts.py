"""The few plausible readings of a file (each sheet, as a table or as records), and the likeliest of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.formats.spreadsheet.counts import with_marks
from compahtui.formats.spreadsheet.explicit_layout import plan_told_table
from compahtui.formats.spreadsheet.grid import Grid
from compahtui.formats.spreadsheet.guess.header import Header, find_header
from compahtui.formats.spreadsheet.guess.long_form import Records, plan_records, told_records
from compahtui.formats.spreadsheet.guess.merit import CLOSE, MATRIX_MERIT, merit
from compahtui.formats.spreadsheet.guess.record_columns import guess_records
from compahtui.formats.spreadsheet.guess.square import Square, find_square, plan_square
from compahtui.formats.spreadsheet.guess.wide import plan_table
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Plan, Rival, make_side
from compahtui.formats.spreadsheet.sheets import Sheets

WARNINGS = {
    "sheet-assumed": "Several sheets of a workbook hold a table, and the likeliest was read.",
    "header-assumed": "The row taken as the header holds numbers, or no row names the columns.",
}

_LEAD_OF_EARLIER_SHEET = 1.25
"""People put their data first, and what they derive from them later."""


@dataclass(eq=False)
class Draft:
    """One way to read one sheet, as far as it could be planned."""

    sheet: str
    grid: Grid | None = None
    plan: Plan | None = None
    square: Square | None = None
    refusal: DataError | None = None

    def checked(self) -> Plan:
        if self.refusal:
            raise self.refusal
        assert self.plan
        return self.plan

    @cached_property
    def merit(self) -> float:
        return -math.inf if self.refusal else MATRIX_MERIT if self.square else merit(self.checked())


def likeliest_draft(sheets: Sheets, layout: Layout) -> Draft:
    if layout.sheet:
        sheet = sheets.named(layout.sheet, ref("sheet"))
        return _draft_of(sheets, sheet, layout)
    if not sheets.names:
        return _draft_of(sheets, "", layout)
    if len(sheets.tables) == 1:
        return _draft_of(sheets, sheets.tables[0], layout)
    # The sheets are ranked as they stand, so that giving a column a role does not change the sheet.
    drafts = [_draft_of(sheets, sheet, Layout()) for sheet in sheets.tables]
    best = max(draft.merit for draft in drafts)
    ranked = sorted(drafts, key=lambda draft: -min(draft.merit, best - _LEAD_OF_EARLIER_SHEET))
    chosen = ranked[0]
    if layout != Layout():
        told = (_draft_of(sheets, each.sheet, layout) for each in ranked)
        chosen = next(told)
        chosen = next((each for each in told if not each.refusal), chosen) if chosen.refusal else chosen
    others = [each for each in ranked if each.sheet != chosen.sheet]
    if plan := chosen.plan:
        names = listed([each.sheet for each in others])
        message = f"Read the sheet {chosen.sheet}, but there is also a table in {names}."
        plan.warn("sheet-assumed", f"{message} Choose one with {ref('sheet')}.")
        plan.rivals += [
            Rival(f"from the sheet {each.sheet}", {"sheet": each.sheet}, each.merit > ranked[0].merit - CLOSE)
            for each in others
            if each.merit > best / 2
        ]
    return chosen


def _draft_of(sheets: Sheets, sheet: str, layout: Layout) -> Draft:
    """The likeliest reading of one sheet, with the other as its rival."""
    grid = with_marks(sheets.grid(sheet) if sheet else sheets.text_grid(layout), layout)
    layout = sheets.hidden_lines(sheet).applied(layout)
    try:
        drafts = _shapes(sheet, grid, layout)
    except DataError as error:
        return Draft(sheet, grid, refusal=error)
    if len(drafts) == 1:
        return drafts[0]
    best, other = sorted(drafts, key=lambda draft: -draft.merit)
    if best.plan and other.plan and not other.refusal:
        what = "as a table" if other.plan.shape == "table" else "as a list of records"
        if other.merit > best.merit - (2 if other.plan.shape == "long" else 1) * CLOSE:
            best.plan.rivals.insert(
                0, Rival(what, {"shape": other.plan.shape}, other.merit > best.merit - CLOSE)
            )
    return best


def _shapes(sheet: str, grid: Grid, layout: Layout) -> list[Draft]:
    if not grid.filled.any():
        raise DataError(f"{grid.name} is empty. Check that it is the right file and sheet.")
    shape = "long" if layout.long else layout.shape
    # Settings that only a table has say that it is one.
    shape = shape or (
        "table" if layout.samples_in or layout.label or layout.counts or not layout.guess else None
    )
    if shape in (None, "matrix") and (square := find_square(grid, layout)):
        return [Draft(sheet, grid, plan_square(grid, square), square)]
    header = find_header(grid, layout.header_row)
    draft = partial(_planned, sheet, grid, header)
    if layout.long:
        return [draft(lambda plan: plan_records(plan, told_records(plan.columns, layout.long or ""), layout))]
    found: Records | None = None
    if shape != "table" and len(header.body):
        found = guess_records(make_side(grid, "column", header.headings), header.row, layout)
    drafts = []
    if not (found and (shape or found.plain)):
        table = partial(plan_table, body=header.body) if layout.guess else plan_told_table
        drafts.append(draft(partial(table, layout=layout)))
    if found:
        drafts.append(draft(partial(plan_records, records=found, layout=layout)))
    return drafts


def _planned(sheet: str, grid: Grid, header: Header, fill_in: Callable[[Plan], None]) -> Draft:
    columns, rows = (
        make_side(grid, "column", list(header.headings)),
        make_side(grid, "row", [""] * grid.height),
    )
    plan = Plan(grid, "table", header.row, columns, rows)
    if header.doubt:
        plan.warn("header-assumed", f"{header.doubt} If that is wrong, use {ref('header_row')} (0 for none).")
        row = 0 if header.row is not None else int(header.body[0]) + 1
        plan.rivals.append(
            Rival(f"with row {row} as the header" if row else "with no header", {"header_row": row}, False)
        )
    try:
        if not len(header.body):
            raise DataError(
                f"{grid.name} has headings but no data below them. Check the file, or {ref('header_row')}."
            )
        fill_in(plan)
    except DataError as error:
        return Draft(sheet, grid, plan, refusal=error)
    return Draft(sheet, grid, plan)
