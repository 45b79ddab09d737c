"""Planning a table of samples by species, whichever way round it lies."""

import re
from bisect import bisect
from itertools import groupby

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.cells import DASH, NUMBER
from compahtui.formats.spreadsheet.guess import labels, roles
from compahtui.formats.spreadsheet.guess.orientation import guess_orientation
from compahtui.formats.spreadsheet.guess.vocabulary import Meaning, is_latin, is_taxon, meaning, share, stem
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import CHOSEN, COUNTED, Plan, Role, Side, Verdict, carried_on, ranges

WARNINGS = {
    "few-species": "A table has many rows and only one or two species, so it may be a list of records.",
    "doubtful-species": (
        "A plain word among Latin names was counted as a species, though it may be a measurement."
    ),
}

UNNAMED_TOTAL = Verdict(Role.IGNORED, "the sum of the others", warn=True)
STRAY = Verdict(Role.FACTOR, "numbers among the factors, apart from the counts", warn=True, doubt=True)
_UNIDENTIFIED = re.compile(r"(?i)unid|unknown|other|indet")
_MOST_ROWS_ABOVE = 100
_NAMING = (Meaning.SAMPLE, Meaning.SITE, Meaning.REPLICATE)


def plan_table(plan: Plan, body: Ints, layout: Layout) -> None:
    """Fill in a plan that has its header. `body` are the rows that look like data."""
    if layout.samples_in:
        plan.samples_in = layout.samples_in
        plan.sentences.append(f"Samples are in {plan.samples_in}, {CHOSEN}.")
    else:
        guess_orientation(plan, body)
    _plan_columns(plan, body, layout)
    counts = plan.columns.having(Role.COUNTS)
    _plan_rows(plan, body, counts, layout)
    for side, other in ((plan.columns, plan.rows), (plan.rows, plan.columns)):
        _find_unnamed_total(side, other.having(Role.COUNTS))
    naming, samples = (plan.columns, plan.rows) if plan.samples_in == "rows" else (plan.rows, plan.columns)
    across = samples.having(Role.COUNTS)
    labels.carry_groups(naming, naming.having(Role.FACTOR).tolist(), across)
    if not (layout.label and naming is plan.columns):
        labels.tell_apart(naming, across)
    _doubt_odd_species(plan, naming)
    _doubt_shape(plan, naming, layout)


def assign_roles(
    side: Side, factor: tuple[str, ...], counts: tuple[str, ...], ignore: tuple[str, ...]
) -> set[int]:
    """Give lines the roles that the user chose, and say which lines those are."""
    assigned = set()
    for role, flag, wanted in (
        (Role.FACTOR, "factor", factor),
        (Role.COUNTS, "counts", counts),
        (Role.IGNORED, "ignore", ignore),
    ):
        for line in side.find_all(wanted, side.ref(flag)):
            side.verdicts[line] = Verdict(role, CHOSEN)
            assigned.add(line)
    return assigned


def _plan_columns(plan: Plan, body: Ints, layout: Layout) -> None:
    grid, side, are_species = plan.grid, plan.columns, plan.samples_in == "rows"
    if not are_species and plan.header is not None:
        _carry_headings(plan, plan.header, body)
    roles.judge(roles.Lines(side, np.arange(grid.width), body, are_species))
    first = int(np.argmax(grid.filled[body].any(axis=0)))
    wordy_first = side.verdicts[first].role is Role.FACTOR
    if not wordy_first and len(side.having(Role.COUNTS)) > 1 and _names_rows(side, first, body):
        side.verdicts[first] = Verdict(
            Role.FACTOR, "numbers that name the rows", warn=bool(side.headings[first])
        )
    if are_species:
        _set_aside_strays(side)
    assigned = assign_roles(side, layout.factor, layout.counts, layout.ignore)
    if layout.label:
        labels.name_by(side, side.find_all(layout.label, ref("label")), CHOSEN)
    else:
        _choose_label(plan, body, assigned)
    if not len(side.having(Role.COUNTS)):
        _count_measurements(plan, body)


def _set_aside_strays(side: Side) -> None:
    """A few columns of numbers that are separated by text from the block of counts are factors."""
    counts = side.having(Role.COUNTS).tolist()
    words = [line for line, verdict in enumerate(side.verdicts) if verdict is roles.WORDS]
    runs = [list(run) for _, run in groupby(counts, key=lambda line: bisect(words, line))]
    block = max(runs, key=len, default=[])
    strays = [line for run in runs if run is not block for line in run]
    stems = {stem(side.headings[line]) for line in block}
    if len(block) >= 3 * len(strays):
        for line in strays:
            heading = side.headings[line]
            if side.verdicts[line] is COUNTED and not is_taxon(heading) and stem(heading) not in stems:
                side.verdicts[line] = STRAY


def _doubt_shape(plan: Plan, side: Side, layout: Layout) -> None:
    """Many rows with hardly any species are most often a list of records whose headings were not known."""
    if layout.shape or layout.counts or layout.samples_in:
        return
    columns, rows = plan.columns.having(Role.COUNTS), plan.rows.having(Role.COUNTS)
    named = any(is_taxon(plan.columns.headings[line]) for line in columns[:3].tolist())
    if side is plan.columns and len(columns) <= 2 and len(rows) >= 10 and not named:
        plan.warn(
            "few-species",
            f"The only species found: {side.names(columns.tolist())}. If each row is one record of a "
            f"species in a sample, name its columns with {ref('long', 'SAMPLE,SPECIES,COUNT')}.",
        )


def _names_rows(side: Side, column: int, body: Ints) -> bool:
    return meaning(side.headings[column]) is Meaning.SPECIES or labels.numbered_line(side, column, body)


def _choose_label(plan: Plan, body: Ints, assigned: set[int]) -> None:
    side = plan.columns
    choose = labels.sample_label if plan.samples_in == "rows" else labels.species_label
    candidates = [line for line in side.having(Role.FACTOR).tolist() if line not in assigned]
    # A measurement or a distant factor may tell the rows apart, but is not their name.
    first_counts = min(side.having(Role.COUNTS).tolist(), default=plan.grid.width)
    candidates = [
        line
        for line in candidates
        if meaning(side.headings[line]) is not Meaning.COVARIATE
        and (line < first_counts or "beyond" not in side.verdicts[line].why)
    ]
    labels.name_by(side, *choose(side, candidates, body))


def _count_measurements(plan: Plan, body: Ints) -> None:
    """A sheet of nothing but measurements is a table of them."""
    side = plan.columns
    aside = [
        line for line, verdict in enumerate(side.verdicts) if verdict in (roles.MEASUREMENT, roles.SUMMARY)
    ]
    measured = [line for line in aside if meaning(side.headings[line]) in (Meaning.COVARIATE, Meaning.COUNT)]
    totals = [line for line, verdict in enumerate(side.verdicts) if verdict is roles.TOTAL]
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
    numeric = [line for line in numeric if meaning(headings[line]) is Meaning.NONE]
    if labels.is_written_once(names := [headings[line] for line in numeric]):
        plan.rows.carried.add(header)
        for line, name in zip(numeric, carried_on(names), strict=True):
            headings[line] = name


def _plan_rows(plan: Plan, body: Ints, counts: Ints, layout: Layout) -> None:
    grid, side = plan.grid, plan.rows
    start = int(body[0]) if plan.header is None else plan.header + 1
    side.headings = _row_headings(plan, body)
    roles.judge(roles.Lines(side, np.arange(start, grid.height), counts, plan.samples_in == "columns"))
    for row in np.flatnonzero(grid.filled[:start].any(axis=1)).tolist():
        side.verdicts[row] = roles.NOTE
    if plan.header is not None:
        _plan_rows_above(plan, plan.header, counts)
        _find_units_row(plan, plan.header + 1, counts)
        again = (grid.codes[start:, counts[:50]] == grid.codes[plan.header, counts[:50]]).all(axis=1)
        for row in (start + np.flatnonzero(again)).tolist():
            if side.headings[row] == side.headings[plan.header]:
                side.verdicts[row] = roles.HEADINGS
    assign_roles(side, layout.factor_row, layout.counts_row, layout.ignore_row)
    if plan.header is not None:
        labels.name_by(side, [plan.header], "names the columns")
    if not len(side.having(Role.COUNTS)):
        raise DataError(
            f"{grid.name} has no row of counts. Check {ref('header_row')}, or name one with "
            f"{ref('counts_row')}."
        )


def _find_units_row(plan: Plan, row: int, counts: Ints) -> None:
    """Straight under the header, a row with neither a label nor a count gives units, such as "m" and "-"."""
    kinds = plan.grid.kinds[row, [*plan.columns.labels, *counts.tolist()]]
    if plan.columns.labels and plan.rows.verdicts[row] is COUNTED and (kinds <= DASH).all():
        plan.rows.verdicts[row] = roles.HEADINGS


def _row_headings(plan: Plan, body: Ints) -> list[str]:
    """Each row's label. One that has none goes by its other text, as "Total" may stand in any column."""
    grid, columns = plan.grid, plan.columns
    every = np.arange(grid.height)
    headings = columns.joined(columns.labels, every)
    if plan.samples_in == "rows":
        labels.carry_groups(columns, columns.labels, body)
        for row, name in zip(body.tolist(), columns.joined(columns.labels, body), strict=True):
            headings[row] = name
    others = columns.having(Role.FACTOR)
    others = others[others < columns.having(Role.COUNTS)[0]][:40]
    for row in [row for row, heading in enumerate(headings) if not heading]:
        texts = [grid.text(row, column) for column in others.tolist() if grid.kinds[row, column] > NUMBER]
        headings[row] = next((text for text in reversed(texts) if text), "")
    for column in [column for column in others.tolist() if meaning(columns.headings[column]) in _NAMING]:
        for row, text in enumerate(grid.column_texts(column, every)):
            if len(text) > 3 and meaning(text) in (Meaning.TOTAL, Meaning.SUMMARY):
                headings[row] = text
    return headings


def _plan_rows_above(plan: Plan, header: int, counts: Ints) -> None:
    """More rows of headings are factors. Beyond a blank row, only those that are named and whole."""
    side, apart = plan.rows, False
    for row in range(header - 1, max(header - _MOST_ROWS_ABOVE, -1), -1):
        apart = apart or not plan.grid.filled[row].any()
        values = side.values(row, counts)
        whole = all(values) or (len(set(values)) > 2 and meaning(side.headings[row]) is not Meaning.NONE)
        if apart and not (whole and side.headings[row] and len(values) > 1):
            continue
        if not values[0] or side.headings[row].startswith("# "):
            continue
        if len(set(values) - {""}) > 1 or (all(values) and meaning(side.headings[row]) is not Meaning.NONE):
            side.verdicts[row] = Verdict(Role.FACTOR, "more headings")
            if labels.is_written_once(values):
                side.carried.add(row)
        elif len(values) > 1 and all(values):
            side.verdicts[row] = roles.HEADINGS


def _find_unnamed_total(side: Side, across: Ints) -> None:
    """A first or nearly last line that adds up the others is a total, whatever its heading."""
    counts = side.having(Role.COUNTS)
    if len(counts) < 3 or len(across) < 3:
        return
    unnamed = [
        line for line, verdict in enumerate(side.verdicts) if verdict.doubt and not side.headings[line]
    ]
    ends = [line for line in counts[[0, -1, -2, -3]].tolist() if side.verdicts[line] is COUNTED]
    # A sum is evident in a few lines, and adding up them all would double the time to read.
    across = across[:: len(across) // 200 + 1]
    values = np.nan_to_num(side.grid.rough_numbers(across, counts))
    for line in [*unnamed[:10], *ends]:
        heading = side.headings[line]
        if is_taxon(heading) or heading[-1:].isdigit():
            continue
        own = np.nan_to_num(side.grid.rough_numbers(across, np.array([line])))[:, 0]
        # A few other figures may follow a total.
        others = values[:, counts < line if line > counts[1] and line in ends else counts != line]
        with np.errstate(over="ignore", invalid="ignore"):
            adds_up = np.allclose(own, others.sum(axis=1), rtol=1e-6, atol=0)
        if adds_up and ((others != 0).sum(axis=1) > 1).sum() >= 3:
            side.verdicts[line] = UNNAMED_TOTAL


def _doubt_odd_species(plan: Plan, side: Side) -> None:
    """Where the species have Latin names, plain words at either end of them are probably measurements."""
    counts = side.having(Role.COUNTS).tolist()
    if share(is_latin, [side.headings[line] for line in counts]) < 0.65:
        return
    latin = [line for line in counts if is_latin(side.headings[line])]
    odd = [line for line in counts if not latin[0] <= line <= latin[-1] and side.verdicts[line] is COUNTED]
    if odd := [line for line in odd if side.headings[line] and not _UNIDENTIFIED.search(side.headings[line])]:
        plan.warn(
            "doubtful-species",
            f"Counted as species, though not named like the others: {side.names(odd)}. "
            f"If they describe the samples, use {side.ref('factor', ranges(odd)[0])}.",
        )
