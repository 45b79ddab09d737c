"""A layout that leaves nothing to guess: writing one for a plan, and planning a table by one."""

from dataclasses import replace

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.account import warn_of_positions
from compahtui.formats.spreadsheet.guess.names import kind
from compahtui.formats.spreadsheet.guess.table import choose_rows, final_row_labels
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import (
    BLANK_LINE,
    CHOSEN,
    COUNTED,
    NO_RECORD,
    NOTE,
    SUBHEADING,
    VARYING,
    Plan,
    Role,
    Side,
    Verdict,
    carried_on,
    long_setting,
)

WARNINGS = {
    "new-line-counted": (
        "With guessing off, a row or column that no setting names was counted, though it has no name or is "
        "headed like a total or a measurement."
    ),
}
_UNNAMED_TOTAL = Verdict(Role.IGNORED, "no name, and the sum of the rest")
_UNNAMED = Verdict(Role.IGNORED, "no name", warn=True)


def settled_layout(plan: Plan, layout: Layout, sheet: str) -> Layout:
    """Return a layout that reads the sheet as this plan does, and guesses nothing.

    Lines go by their headings where they can, and plain counts go unnamed, so that the layout still holds
    when species or samples are added.
    """
    grid, columns, rows = plan.grid, plan.columns, plan.rows
    settled = Layout(
        sheet=sheet or None,
        separator=grid.separator or None,
        encoding=grid.encoding or None,
        decimal=plan.decimal,
        header_row=0 if plan.header is None else plan.header + 1,
        shape=plan.shape,
        treat=layout.treat,
        cover_scale=layout.cover_scale,
        hidden=layout.hidden
        or ("read" if any(each.code == "hidden-cells" for each in plan.notices) else None),
        guess=False,
    )
    if plan.shape == "matrix":
        return settled
    start = 0 if plan.header is None else plan.header + 1
    if plan.shape == "table":
        # Rows must be named as they will be when these labels are given.
        rows = replace(rows, headings=final_row_labels(plan))
    ignored_columns, ignored_rows = _ignored(columns), [row for row in _ignored(rows) if row >= start]
    # A position would hold data, once the sheet has grown.
    if not any(_unnamed(plan, side, side.having(Role.COUNTS).tolist()) for side in (columns, rows)):
        unnamed_columns = _unnamed(plan, columns, ignored_columns)
        unnamed_rows = _unnamed(plan, rows, ignored_rows)
        ignored_columns = sorted({*ignored_columns} - {*unnamed_columns})
        ignored_rows = sorted({*ignored_rows} - {*unnamed_rows})
        settled = replace(settled, unnamed="skip" if unnamed_columns or unnamed_rows else layout.unnamed)
    settled = replace(
        settled,
        factor=columns.wanted(columns.having(Role.FACTOR).tolist()),
        ignore=columns.wanted(ignored_columns),
        fill_down=columns.wanted(sorted(columns.carried)),
        ignore_row=rows.wanted(ignored_rows),
    )
    if plan.shape == "long":
        return replace(settled, long=long_setting(columns, columns.labels, plan.species, plan.count))
    return _with_table_roles(settled, plan, rows, start)


def _with_table_roles(settled: Layout, plan: Plan, rows: Side, start: int) -> Layout:
    columns = plan.columns
    return replace(
        settled,
        samples_in=plan.samples_in,
        label=tuple(name for line in columns.labels for name in columns.wanted([line])),
        counts=columns.wanted(_counts_needing_names(plan, columns)),
        label_row=() if rows.labels == [plan.header] else tuple(str(row + 1) for row in rows.labels),
        factor_row=rows.wanted(rows.having(Role.FACTOR).tolist()),
        counts_row=rows.wanted({*_counts_needing_names(plan, rows), *_outside(plan, start)}),
        subheading_row=rows.wanted(row for row, each in enumerate(rows.verdicts) if each is SUBHEADING),
        fill_right=tuple(str(row + 1) for row in sorted(rows.carried)),
    )


def _unnamed(plan: Plan, side: Side, lines: list[int]) -> list[int]:
    """Those of these lines that have no name, where the others have."""
    lines = [line for line in lines if not side.headings[line]]
    naming = plan.rows if side.noun == "column" else plan.columns
    if plan.shape == "long":
        return lines if side.noun == "row" else []
    if not (lines and naming.labels):
        return []
    across = np.union1d(side.having(Role.COUNTS), lines)
    names = dict(zip(across.tolist(), naming.joined(naming.labels, across), strict=True))
    return [line for line in lines if not names[line]]


def skip_unnamed(plan: Plan, layout: Layout) -> None:
    """Leave out the counted lines that have no name, if the layout says so. Any but a total may be data."""
    if layout.unnamed != "skip" or plan.shape == "matrix":
        return
    columns, rows = plan.columns, plan.rows
    for side, other, told in ((columns, rows, layout.counts), (rows, columns, layout.counts_row)):
        counted = side.having(Role.COUNTS)
        lines = np.setdiff1d(_unnamed(plan, side, counted.tolist()), side.find_all(told, side.ref("counts")))
        if not len(lines):
            continue
        values = np.nan_to_num(side.grid.rough_numbers(other.having(Role.COUNTS), counted))
        unnamed = np.isin(counted, lines)
        totals = np.isclose(values[:, unnamed], values[:, ~unnamed].sum(axis=1, keepdims=True)).all(axis=0)
        for line, total in zip(counted[unnamed].tolist(), totals, strict=True):
            side.verdicts[line] = _UNNAMED_TOTAL if total else _UNNAMED
        _require_counts(side)


def _ignored(side: Side) -> list[int]:
    unsaid = (BLANK_LINE, VARYING, NO_RECORD, SUBHEADING)
    lines = side.having(Role.IGNORED).tolist()
    # An unnamed line of dashes or marks passes for blank, but would be counted if nothing were said of it.
    holding = side.grid.filled[:, lines].sum(axis=0).tolist()
    return [
        line
        for line, holds in zip(lines, holding, strict=True)
        if side.verdicts[line] not in unsaid or (holds and side.verdicts[line] is BLANK_LINE)
    ]


def _outside(plan: Plan, start: int) -> list[int]:
    rows = plan.rows.having(Role.COUNTS)
    return list(rows[rows < start].tolist())


def _counts_needing_names(plan: Plan, side: Side) -> list[int]:
    """The counted lines that would be set aside if they were guessed."""
    are_species = (side.noun == "column") == (plan.samples_in == "rows")
    named = bool((plan.rows if side.noun == "column" else plan.columns).labels)
    odd = ("total", *(("summary", "measurement", "time") if are_species else ()))
    return [
        line
        for line in side.having(Role.COUNTS).tolist()
        if (kind(side.headings[line]) in odd if side.headings[line] else named)
    ]


def plan_told_table(plan: Plan, layout: Layout) -> None:
    """Fill in a plan that has its header. What the layout does not name holds counts, unless it is blank."""
    grid, columns, rows = plan.grid, plan.columns, plan.rows
    plan.samples_in = layout.samples_in or "rows"
    plan.sentences.append(f"Samples are in {plan.samples_in}, {CHOSEN}.")
    start = 0 if plan.header is None else plan.header + 1
    below = np.arange(start, grid.height)
    _count(columns, np.flatnonzero(grid.filled[below].any(axis=0) | np.array(columns.headings, dtype=bool)))
    told_columns = columns.assign_roles(layout.factor, layout.counts, layout.ignore)
    columns.name_by(columns.find_all(layout.label, ref("label")), CHOSEN)
    columns.carried = set(columns.find_all(layout.fill_down, ref("fill_down")))
    _require_counts(columns)
    rows.headings = final_row_labels(plan)
    for row in np.flatnonzero(grid.filled[:start].any(axis=1)).tolist():
        rows.verdicts[row] = NOTE
    _count(rows, below[grid.filled[below].any(axis=1)])
    told_rows = choose_rows(plan, layout)
    _require_counts(rows)
    if plan.header in rows.carried:
        _fill_headings(columns)
    skip_unnamed(plan, layout)
    for side, told, ignored in ((columns, told_columns, layout.ignore), (rows, told_rows, layout.ignore_row)):
        named = [line for line in side.by_position(ignored) if side.wanted([line]) == (side.headings[line],)]
        warn_of_positions(plan, side, named)
        if new := [line for line in _counts_needing_names(plan, side) if line not in told]:
            plan.warn(
                "new-line-counted",
                f"Counted, as no setting says otherwise: {side.names(new)}. If that is wrong, use "
                f"{side.ref('ignore', side.wanted(new)[0])} or {side.ref('factor')}.",
            )


def _count(side: Side, lines: Ints) -> None:
    for line in lines.tolist():
        side.verdicts[line] = COUNTED


def _require_counts(side: Side) -> None:
    if not len(side.having(Role.COUNTS)):
        raise DataError(
            f"{side.grid.name} has no {side.noun} of counts. "
            f"Check {ref('header_row')}, {side.ref('factor')} and {side.ref('ignore')}."
        )


def _fill_headings(columns: Side) -> None:
    lines = columns.having(Role.COUNTS).tolist()
    for line, name in zip(lines, carried_on(columns.headings[line] for line in lines), strict=True):
        columns.headings[line] = name
