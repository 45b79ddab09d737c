"""The few plausible readings of a file (each sheet, as a table or as records), and the likeliest of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.formats.spreadsheet.cells import NUMBER, TEXT
from compahtui.formats.spreadsheet.counts import with_marks
from compahtui.formats.spreadsheet.explicit_layout import plan_told_table
from compahtui.formats.spreadsheet.grid import Grid, block, spread
from compahtui.formats.spreadsheet.guess.header import Header, find_header
from compahtui.formats.spreadsheet.guess.names import (
    SAMPLE_NAMES,
    SPECIES_NAMES,
    is_latin,
    is_taxon,
    kind,
    share,
)
from compahtui.formats.spreadsheet.guess.record_columns import guess_records
from compahtui.formats.spreadsheet.guess.table import plan_table
from compahtui.formats.spreadsheet.guess.weights import DOUBT, OFFER, WEIGHTS, ramp, ranked, score
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.long_form import plan_records, told_records
from compahtui.formats.spreadsheet.plan import Plan, Rival, Role, Verdict, make_side, ranges
from compahtui.formats.spreadsheet.sheets import Sheets
from compahtui.formats.spreadsheet.square import Square, find_square, plan_square

WARNINGS = {
    "sheet-assumed": "Several sheets of a workbook hold a table, and the likeliest was read.",
    "header-assumed": "The row taken as the header holds numbers, or no row names the columns.",
}

Planner = Callable[[Plan], None]
_SECOND_TABLE = Verdict(Role.IGNORED, "a second table, beside the first", warn=True)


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
    def points(self) -> float:
        if self.refusal or self.square:
            return -1e9 if self.refusal else score(symmetric=1)
        # What speaks for records, as against a table, is no merit as against another sheet.
        return float(score(**_as_community(self.checked())) + min(self.checked().support, 0))


def _as_community(plan: Plan) -> dict[str, float]:
    """A community has many species named as taxa, each once; several samples; and many zeros."""
    rows, columns = plan.rows.having(Role.COUNTS), plan.columns.having(Role.COUNTS)
    some = spread(rows, 400), spread(columns, 400)
    values, traits = np.nan_to_num(plan.grid.rough_numbers(*some)), 0.0
    by_rows = plan.shape == "table" and plan.samples_in == "rows"
    side, lines = (plan.columns, columns) if by_rows else (plan.rows, rows)
    names = [side.headings[line] or str(line) for line in lines.tolist()]
    species, filled = list(dict.fromkeys(names)), float((values != 0).mean()) if values.size else 1.0
    if plan.shape == "long":
        keys = plan.columns.joined(plan.columns.labels, rows)
        samples, repeats = len(set(keys)), keys.count("") / len(keys)
        filled *= len(set(zip(keys, names, strict=True))) / samples / len(species)
    else:
        samples, repeats = len(rows if by_rows else columns), 1 - len(species) / len(names)
        traits = 0.0 if by_rows else _share_of_traits(plan, some[1].tolist())
    naming = plan.species or ([] if by_rows else plan.columns.labels)
    headed = any(kind(plan.columns.headings[line]) in SPECIES_NAMES for line in naming)
    # Many rows make a large table of any sheet, which is no merit unless it has species too.
    several = min(1, 0.4 + len(species) / 10)
    return {
        "species_are_taxa": ramp(4 * share(is_taxon, species) + share(is_latin, species) + 2 * headed, 0, 3),
        "many_species": ramp(math.log2(len(species)), 0, 7),
        "many_samples": ramp(math.log2(samples), 0, 3) * several,
        "many_records": ramp(math.log2(1 + samples * len(species) * filled), 0, 9) * several,
        "sparse": ramp(1 - filled, 0, 0.25),
        "whole_numbers": (values == np.round(values)).all(),
        "one_sample": samples == 1,
        "some_negative": (values < 0).any(),
        "names_repeat": repeats,
        "samples_are_traits": traits,
        "text_among_counts": ramp(
            (block(plan.grid.kinds, *some) == TEXT).sum() / max(values.size, 1), 0, 0.15
        ),
    }


def _share_of_traits(plan: Plan, counted: list[int]) -> float:
    """How far the columns describe the species: by their headings, or as text among numbers."""
    side = plan.columns
    may_name = ("", *SAMPLE_NAMES, "replicate", "design", "time")
    described = share(
        lambda name: kind(name, by_any_word=True) not in may_name, [side.headings[k] for k in counted]
    )
    words = [line for line in side.having(Role.FACTOR).tolist() if kind(side.headings[line]) != "taxonomy"]
    return max(described, ramp(len(words) / len(counted), 0.2, 0.7) * ramp(len(words), 1, 4))


def likeliest_draft(sheets: Sheets, layout: Layout) -> Draft:
    """Return the best reading of the best sheet, with the runners-up as its plan's rivals."""
    if layout.sheet or not sheets.names:
        return _draft_of(sheets, sheets.named(layout.sheet, ref("sheet")) if layout.sheet else "", layout)
    if len(sheets.tables) == 1:
        drafts = [_draft_of(sheets, sheets.tables[0], layout)]
        sheets.warn_of_unread(drafts[0].plan)
        return drafts[0]
    # The sheets are ranked as they stand, so that giving a column a role does not change the sheet.
    drafts = [_draft_of(sheets, sheet, Layout()) for sheet in sheets.tables]
    # People put their data first, and what they derive from them later.
    enough = max(draft.points for draft in drafts) - WEIGHTS["first_of_its_like"]
    order = [draft for draft, _ in ranked({draft: min(draft.points, enough) for draft in drafts})]
    chosen = order[0]
    if layout != Layout():
        told = (_draft_of(sheets, each.sheet, layout) for each in order)
        chosen = next(told)
        chosen = next((each for each in told if not each.refusal), chosen) if chosen.refusal else chosen
    if plan := chosen.plan:
        others = {
            each.sheet: max(order[0].points - each.points, 0) for each in order if each.sheet != chosen.sheet
        }
        message = f"Read the sheet {chosen.sheet}, but there is also a table in {listed(list(others))}."
        plan.warn("sheet-assumed", f"{message} Choose one with {ref('sheet')}.")
        plan.rivals += [Rival(f"from the sheet {name}", {"sheet": name}, by) for name, by in others.items()]
    sheets.warn_of_unread(plan)
    return chosen


def _draft_of(sheets: Sheets, sheet: str, layout: Layout) -> Draft:
    """The likeliest reading of one sheet, with the other as its rival."""
    grid = with_marks(sheets.grid(sheet) if sheet else sheets.text_grid(layout), layout)
    try:
        drafts = _shapes(sheet, grid, sheets.hidden_lines(sheet).applied(layout))
    except DataError as error:
        return Draft(sheet, grid, refusal=error)
    if len(drafts) == 1:
        return drafts[0]
    (best, _), (other, margin) = ranked(
        {each: each.points + max(each.plan.support if each.plan else 0, 0) for each in drafts}
    )
    if best.plan and other.plan:
        what = "as a table" if other.plan.shape == "table" else "as a list of records"
        best.plan.rivals.insert(0, Rival(what, {"shape": other.plan.shape}, margin))
    return best


def _shapes(sheet: str, grid: Grid, layout: Layout) -> list[Draft]:
    if not grid.filled.any():
        raise DataError(f"{grid.name} is empty. Check that it is the right file and sheet.")
    # Settings that only a table has say that it is one.
    tabular = layout.samples_in or layout.label or layout.counts or not layout.guess
    shape = "long" if layout.long else layout.shape or ("table" if tabular else None)
    if shape in (None, "matrix") and (square := find_square(grid, layout)):
        return [Draft(sheet, grid, plan_square(grid, square), square)]
    header = find_header(grid, layout.header_row, layout if layout.guess and not layout.long else None)
    layout = layout.extended({"ignore": ranges(header.beside)})
    draft = partial(_planned, sheet, grid, header)
    if long := layout.long:
        return [draft(lambda plan: plan_records(plan, told_records(plan.columns, long), layout))]
    table = partial(partial(plan_table, body=header.body) if layout.guess else plan_told_table, layout=layout)
    if shape == "table" or not len(header.body):
        return [draft(table)]
    return [draft(each) for each in _table_or_records(grid, header, layout, table)]


def _table_or_records(grid: Grid, header: Header, layout: Layout, table: Planner) -> list[Planner]:
    """Both, unless the sheet's features leave no doubt."""
    side, told = make_side(grid, "column", header.headings), layout.shape == "long"
    found = guess_records(side, header.row, set(side.find_all(layout.ignore, ref("ignore"))), told)
    if told and not found:
        raise DataError(f"{grid.name}: name the records' columns with {ref('long', 'SAMPLE,SPECIES,COUNT')}.")
    numbers = (grid.kinds[header.body] == NUMBER).any()
    if not found or (not told and numbers and found.support < -2 * OFFER):
        return [table]
    records = partial(plan_records, records=found, layout=layout)
    return [records] if told or found.support > 1.5 * DOUBT else [table, records]


def _planned(sheet: str, grid: Grid, header: Header, fill_in: Planner) -> Draft:
    sides = make_side(grid, "column", list(header.headings)), make_side(grid, "row", [""] * grid.height)
    plan = Plan(grid, "table", header.row, *sides, rivals=list(header.rivals))
    if header.doubt:
        plan.warn("header-assumed", f"{header.doubt} If that is wrong, use {ref('header_row')} (0 for none).")
    try:
        if not len(header.body):
            raise DataError(
                f"{grid.name} has headings but no data below them. Check the file, or {ref('header_row')}."
            )
        fill_in(plan)
    except DataError as error:
        return Draft(sheet, grid, plan, refusal=error)
    for column in header.beside:
        plan.columns.verdicts[column] = _SECOND_TABLE
    return Draft(sheet, grid, plan)
