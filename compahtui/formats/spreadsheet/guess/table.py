"""Planning a table of samples by species, whichever way round it lies."""

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.cells import DASH, NUMBER
from compahtui.formats.spreadsheet.guess import labels
from compahtui.formats.spreadsheet.guess.names import is_taxon, kind
from compahtui.formats.spreadsheet.guess.numbers import weigh_numbers
from compahtui.formats.spreadsheet.guess.orientation import guess_orientation
from compahtui.formats.spreadsheet.guess.sorting import MEASUREMENT, SUMMARY, sort_lines
from compahtui.formats.spreadsheet.guess.totals import find_totals
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import (
    BLANK_LINE,
    CHOSEN,
    COUNTED,
    HEADINGS,
    NOTE,
    SUBHEADING,
    TOTAL,
    Plan,
    Rival,
    Role,
    Side,
    Verdict,
    carried_on,
)

WARNINGS = {
    "few-species": "A table has many rows and hardly any species, so it may be a list of records.",
}

_MOST_ROWS_ABOVE = 100
_NAMING = ("sample", "site", "replicate")


def plan_table(plan: Plan, body: Ints, layout: Layout) -> None:
    """Fill in a plan that has its header. `body` are the rows that look like data."""
    plan.columns.carried = set(plan.columns.find_all(layout.fill_down, ref("fill_down")))
    if layout.samples_in:
        plan.samples_in = layout.samples_in
        plan.sentences.append(f"Samples are in {plan.samples_in}, {CHOSEN}.")
    else:
        guess_orientation(plan, body)
    told_columns = _plan_columns(plan, body, layout)
    told_rows = _plan_rows(plan, body, plan.columns.having(Role.COUNTS), layout)
    for side, other, told in ((plan.columns, plan.rows, told_columns), (plan.rows, plan.columns, told_rows)):
        weigh_numbers(plan, side, other.having(Role.COUNTS), find_totals(side, other), told)
    naming, samples = (plan.columns, plan.rows) if plan.samples_in == "rows" else (plan.rows, plan.columns)
    across = samples.having(Role.COUNTS)
    labels.carry_groups(naming, naming.having(Role.FACTOR).tolist(), across)
    if not (layout.label if naming is plan.columns else layout.label_row):
        labels.tell_apart(naming, across)
    # The rows end with the names that they would have if these roles had been given.
    for row, name in enumerate(final_row_labels(plan)):
        if plan.rows.verdicts[row].role is not Role.IGNORED:
            plan.rows.headings[row] = name
    _doubt_shape(plan, naming, layout)
    _note_damage(plan, layout)


def _note_damage(plan: Plan, layout: Layout) -> None:
    """A header that was guessed too low drops the data above it, and names the columns by numbers."""
    if plan.header is None or layout.header_row:
        return
    counts = plan.columns.having(Role.COUNTS)
    numbers = (plan.grid.kinds[: plan.header + 1, counts] == NUMBER).mean(axis=1) > 0.5
    if sum(plan.rows.verdicts[row] is NOTE for row in np.flatnonzero(numbers).tolist()) > 2:
        plan.damage.append("rows of numbers above the header were left out")
    if numbers[-1] and (plan.grid.rough_numbers(np.array([plan.header]), counts) == 0).sum() > 1:
        plan.damage.append("the headings look like counts")


def _plan_columns(plan: Plan, body: Ints, layout: Layout) -> set[int]:
    grid, side, are_species = plan.grid, plan.columns, plan.samples_in == "rows"
    if not are_species and plan.header is not None:
        _carry_headings(plan, plan.header, body)
    sort_lines(side, np.arange(grid.width), body, are_species)
    first = int(np.argmax(grid.filled[body].any(axis=0)))
    wordy_first = side.verdicts[first].role is Role.FACTOR
    if not wordy_first and len(side.having(Role.COUNTS)) > 1 and _names_rows(side, first, body):
        side.verdicts[first] = Verdict(
            Role.FACTOR, "numbers that name the rows", warn=bool(side.headings[first])
        )
    assigned = side.assign_roles(layout.factor, layout.counts, layout.ignore)
    if layout.label:
        side.name_by(side.find_all(layout.label, ref("label")), CHOSEN)
    else:
        _choose_label(plan, body, assigned)
    if not len(side.having(Role.COUNTS)):
        _count_measurements(plan, body)
    return assigned


def _doubt_shape(plan: Plan, side: Side, layout: Layout) -> None:
    """Many rows with hardly any species are most often a list of records whose headings were not known."""
    if layout.shape or layout.counts or layout.samples_in:
        return
    columns, rows = plan.columns.having(Role.COUNTS), plan.rows.having(Role.COUNTS)
    named = any(is_taxon(plan.columns.headings[line]) for line in columns[:3].tolist())
    samples = len(set(side.joined(side.labels, rows))) if side is plan.columns and side.labels else len(rows)
    few = len(columns) <= (6 if 3 * samples < len(rows) else 2)
    if side is plan.columns and few and len(rows) >= 10 and not named:
        plan.warn(
            "few-species",
            f"The only species found: {side.names(columns.tolist())}. If each row is one record of a "
            f"species in a sample, name its columns with {ref('long', 'SAMPLE,SPECIES,COUNT')}.",
        )


def _names_rows(side: Side, column: int, body: Ints) -> bool:
    return kind(side.headings[column]) == "species" or labels.numbers_rows(side, column, body)


def _choose_label(plan: Plan, body: Ints, assigned: set[int]) -> None:
    side = plan.columns
    choose = labels.sample_label if plan.samples_in == "rows" else labels.species_label
    candidates = [line for line in side.having(Role.FACTOR).tolist() if line not in assigned]
    # A measurement or a distant factor may tell the rows apart, but is not their name.
    first_counts = min(side.having(Role.COUNTS).tolist(), default=plan.grid.width)
    end = next(
        (k for k in range(first_counts, plan.grid.width) if side.verdicts[k] is BLANK_LINE), plan.grid.width
    )
    candidates = [line for line in candidates if line < end and kind(side.headings[line]) != "measurement"]
    side.name_by(*choose(side, candidates, body))


def _count_measurements(plan: Plan, body: Ints) -> None:
    """A sheet of nothing but measurements is a table of them."""
    side = plan.columns
    aside = [line for line, verdict in enumerate(side.verdicts) if verdict in (MEASUREMENT, SUMMARY)]
    measured = [line for line in aside if kind(side.headings[line]) in ("measurement", "size", "count")]
    totals = [line for line, verdict in enumerate(side.verdicts) if verdict is TOTAL]
    for line in measured or aside or totals:
        side.verdicts[line] = Verdict(Role.COUNTS, "numbers, where the sheet has no others")
    if not len(side.having(Role.COUNTS)):
        hint = ref("separator") if plan.grid.separator and plan.grid.width == 1 else ref("header_row")
        raise DataError(
            f"{plan.grid.name} has no column of counts. If it should, check {hint}, or name one with "
            f"{ref('counts')}. If it lists records, name their columns with "
            f"{ref('long', 'SAMPLE,SPECIES,COUNT')}."
        )


def _carry_headings(plan: Plan, header: int, body: Ints) -> None:
    """A station's name may stand once over its replicates."""
    headings = plan.columns.headings
    numeric = np.flatnonzero((plan.grid.kinds[body] == NUMBER).any(axis=0)).tolist()
    numeric = [line for line in numeric if not kind(headings[line])]
    if labels.is_written_once(names := [headings[line] for line in numeric]):
        plan.rows.carried.add(header)
        for line, name in zip(numeric, carried_on(names), strict=True):
            headings[line] = name


def _plan_rows(plan: Plan, body: Ints, counts: Ints, layout: Layout) -> set[int]:
    grid, side = plan.grid, plan.rows
    start = int(body[0]) if plan.header is None else plan.header + 1
    side.headings = _row_headings(plan, body)
    sort_lines(side, np.arange(start, grid.height), counts, plan.samples_in == "columns")
    for row in np.flatnonzero(grid.filled[:start].any(axis=1)).tolist():
        side.verdicts[row] = NOTE
    if plan.header is not None:
        _plan_rows_above(plan, plan.header, counts)
        _find_units_row(plan, plan.header + 1, counts)
        again = (grid.codes[start:, counts[:50]] == grid.codes[plan.header, counts[:50]]).all(axis=1)
        for row in (start + np.flatnonzero(again)).tolist():
            if side.headings[row] == side.headings[plan.header]:
                side.verdicts[row] = HEADINGS
                if side.headings[start] in side.headings[row:]:
                    rest = {"ignore_row": [f"{row + 1}-{grid.height}"]}
                    plan.rivals.append(Rival(f"without the second table, from row {row + 1}", rest))
    told = choose_rows(plan, layout)
    if not len(side.having(Role.COUNTS)):
        raise DataError(
            f"{grid.name} has no row of counts. Check {ref('header_row')}, or name one with "
            f"{ref('counts_row')}."
        )
    return told


def choose_rows(plan: Plan, layout: Layout) -> set[int]:
    """Give the header and the rows that the user named their roles, and say which those rows are."""
    side = plan.rows
    side.carried.update(side.find_all(layout.fill_right, ref("fill_right")))
    told = side.assign_roles(layout.factor_row, layout.counts_row, layout.ignore_row)
    for row in side.find_all(layout.subheading_row, ref("subheading_row")):
        side.verdicts[row] = SUBHEADING
    if layout.label_row:
        if plan.header is not None and plan.header not in told:
            side.verdicts[plan.header] = HEADINGS
        side.name_by(side.find_all(layout.label_row, ref("label_row")), CHOSEN)
    elif plan.header is not None:
        side.name_by([plan.header], "names the columns")
    return told


def _find_units_row(plan: Plan, row: int, counts: Ints) -> None:
    """Straight under the header, a row with neither a label nor a count gives units, such as "m" and "-"."""
    kinds = plan.grid.kinds[row, [*plan.columns.labels, *counts.tolist()]]
    if plan.columns.labels and plan.rows.verdicts[row] is COUNTED and (kinds <= DASH).all():
        plan.rows.verdicts[row] = HEADINGS


def final_row_labels(plan: Plan) -> list[str]:
    start = 0 if plan.header is None else plan.header + 1
    return _row_labels(plan, start + np.flatnonzero((plan.grid.kinds[start:] == NUMBER).any(axis=1)))


def _row_labels(plan: Plan, body: Ints) -> list[str]:
    """Each row's label. One that has none goes by its other text, as "Total" may stand in any column."""
    grid, columns = plan.grid, plan.columns
    every = np.arange(grid.height)
    cells = [grid.column_texts(line, every) for line in columns.labels] or [[""] * grid.height]
    headings = (
        cells[0] if len(cells) == 1 else [" ".join(filter(None, row)) for row in zip(*cells, strict=True)]
    )
    if columns.carried:
        for row, name in zip(body.tolist(), columns.joined(columns.labels, body), strict=True):
            headings[row] = name
    others = columns.having(Role.FACTOR)
    others = others[others < columns.having(Role.COUNTS)[0]][:40]
    for row in [row for row, heading in enumerate(headings) if not heading]:
        texts = [grid.text(row, column) for column in others.tolist() if grid.kinds[row, column] > NUMBER]
        headings[row] = next((text for text in reversed(texts) if text), "")
    return headings


def _row_headings(plan: Plan, body: Ints) -> list[str]:
    grid, columns = plan.grid, plan.columns
    if plan.samples_in == "rows":
        labels.carry_groups(columns, columns.labels, body)
    headings, first = _row_labels(plan, body), columns.having(Role.COUNTS)[0]
    for column in [line for line in columns.having(Role.FACTOR)[:40].tolist() if line < first]:
        # A sample whose label is blank is still one, if a number says where in the design it stands.
        places = plan.samples_in == "rows" and grid.filled[body, column].all()
        naming = kind(columns.headings[column]) in _NAMING
        for row, text in enumerate(
            grid.column_texts(column, np.arange(grid.height)) if places or naming else ()
        ):
            if (places and not headings[row]) or (
                naming and len(text) > 3 and kind(text) in ("total", "summary")
            ):
                headings[row] = text
    return headings


def _plan_rows_above(plan: Plan, header: int, counts: Ints) -> None:
    """More rows of headings are factors. Beyond a blank row, only those that are named and whole."""
    side, apart = plan.rows, False
    for row in range(header - 1, max(header - _MOST_ROWS_ABOVE, -1), -1):
        apart = apart or not plan.grid.filled[row].any()
        values = side.values(row, counts)
        whole = all(values) or (len(set(values)) > 2 and kind(side.headings[row]))
        if apart and not (whole and side.headings[row] and len(values) > 1):
            continue
        if not values[0] or side.headings[row].startswith("# "):
            continue
        if len(set(values) - {""}) > 1 or (all(values) and kind(side.headings[row])):
            side.verdicts[row] = Verdict(Role.FACTOR, "more headings")
            if labels.is_written_once(values):
                side.carried.add(row)
        elif len(values) > 1 and all(values):
            side.verdicts[row] = HEADINGS
