"""A grid and its plan become a table."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from compahtui.core.data.reshape import sum_rows
from compahtui.core.data.table import Factors, Labels, Table, factor_levels, pick, pick_factors, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, exact_number, listed
from compahtui.formats.limits import check_size
from compahtui.formats.spreadsheet.cells import BLANK, number_in
from compahtui.formats.spreadsheet.counts import read_counts
from compahtui.formats.spreadsheet.guess import roles
from compahtui.formats.spreadsheet.guess.long_form import OF_SPECIES
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Plan, Role, Side, carried_on, shortened

WARNINGS = {
    "repeated-samples": "Several samples have the same label, and the later ones were numbered.",
    "similar-names": "Names differ only in capitals or spacing, and were kept apart.",
    "short-rows": "Cells are missing from the end of some rows of a text file, and count as zero.",
    "blank-counts": "Some records in a list have a blank count, which counts as zero.",
}

_SPELLING = re.compile(r"[\s_]+|\.$")


def build_table(plan: Plan, layout: Layout) -> Table:
    rows, columns = plan.rows.having(Role.COUNTS), plan.columns.having(Role.COUNTS)
    _check_row_lengths(plan, rows, columns)
    values = read_counts(plan, rows, columns, layout)
    _check_totals(plan, plan.columns, rows, values)
    _check_totals(plan, plan.rows, columns, values.T)
    if plan.samples_in == "rows":
        by_species, species_lines, by_sample, sample_lines = plan.columns, columns, plan.rows, rows
    else:
        by_species, species_lines, by_sample, sample_lines = plan.rows, rows, plan.columns, columns
        values = np.ascontiguousarray(values.T)
    # The lines that name and describe the samples run the same way as the species, and vice versa.
    samples = by_species.joined(by_species.labels, sample_lines)
    samples = [
        name or by_sample.headings[line] for name, line in zip(samples, sample_lines.tolist(), strict=True)
    ]
    repeats = _repeated(samples)
    described = by_species.having(
        Role.FACTOR, *([Role.LABEL] if repeats or len(by_species.labels) > 1 else [])
    )
    factors = _factors(plan, by_species, described.tolist(), sample_lines)
    taxonomy = _factors(plan, by_sample, by_sample.having(Role.FACTOR).tolist(), species_lines)
    if repeats:
        message = f"Several samples are named {listed(repeats)}, so the later ones are numbered (2), (3)..."
        plan.warn(
            "repeated-samples", f"{message} To name them by other columns, use {ref('label')}.", doubt=False
        )
    species = [
        by_species.headings[line] or str(place) for place, line in enumerate(species_lines.tolist(), 1)
    ]
    factors, taxonomy = (
        {**_groups(by_sample, sample_lines), **factors},
        {**_groups(by_species, species_lines), **taxonomy},
    )
    return _summing_repeats(
        plan, Table(values, unique_labels(samples), tuple(species), factors, taxonomy, plan.title)
    )


def _repeated(names: Iterable[str]) -> list[str]:
    return [shortened(name) for name, times in Counter(names).items() if times > 1 and name]


def _summing_repeats(plan: Plan, table: Table) -> Table:
    _warn_of_spellings(plan, table.species)
    names, groups = factor_levels(table.species)
    if len(names) == len(table.species):
        return table
    message = f"Listed more than once, and summed: {listed(_repeated(table.species)).removesuffix('.')}."
    # So many repeats suggest a second table, such as biomass below the counts.
    doubt = 3 * len(names) <= 2 * len(table.species)
    plan.warn(
        "repeats-summed",
        f"{message} To keep them apart, name them by more columns with {ref('label')}.",
        doubt,
    )
    values = np.ascontiguousarray(sum_rows(table.values.T, groups, len(names)).T)
    taxonomy = pick_factors(table.taxonomy, np.unique(groups, return_index=True)[1])
    return Table(values, table.samples, names, table.factors, taxonomy, table.title)


def _factors(plan: Plan, side: Side, lines: Sequence[int], across: Ints) -> Factors:
    names = unique_labels(side.headings[line] or side.position(line).capitalize() for line in lines)
    columns = (side.values(line, across) for line in lines)
    return {
        name: _with_points(values) if plan.decimal_comma else tuple(values)
        for name, values in zip(names, columns, strict=True)
        if any(values)
    }


def _with_points(values: Sequence[str]) -> Labels:
    """A factor that is all numbers with decimal commas gets points, so that it can be used as numbers."""
    numbers = {value: number_in(value, ",") for value in set(values) - {""}}
    if np.isnan(list(numbers.values())).any():
        return tuple(values)
    return tuple(exact_number(numbers[value]) if "," in value else value for value in values)


def _groups(side: Side, lines: Ints) -> Factors:
    """Subheadings, as a factor of the lines that follow each."""
    pairs = zip(side.headings, side.verdicts, strict=True)
    groups = carried_on(
        heading.rstrip(":") if verdict is roles.SUBHEADING else "" for heading, verdict in pairs
    )
    return {"Group": pick(tuple(groups), lines)} if groups[lines[0]] else {}


def _warn_of_spellings(plan: Plan, names: Iterable[str]) -> None:
    first: dict[str, str] = {}
    pairs = [
        f'"{shortened(other)}" and "{shortened(name)}"'
        for name in dict.fromkeys(names)
        if len(name) > 3 and (other := first.setdefault(_SPELLING.sub("", name.casefold()), name)) != name
    ]
    if pairs:
        message = (
            f"These names differ only in capitals or spacing, and are kept apart: {'; '.join(pairs[:4])}."
        )
        plan.warn(
            "similar-names", f"{message} If they are the same, spell them alike in the file.", doubt=False
        )


def _check_row_lengths(plan: Plan, rows: Ints, columns: Ints) -> None:
    """In a text file, a row with too many or too few cells has probably slipped."""
    grid = plan.grid
    if not grid.separator:
        return
    lengths = grid.lengths[rows]
    usual = int(np.bincount(lengths).argmax())
    width = usual if plan.header is None else max(usual, int(grid.lengths[plan.header]))
    spilling = (lengths > width) & ~np.isnan(grid.rough_numbers(rows, np.arange(width, grid.width))).all(
        axis=1
    )
    for row in rows[spilling][:1].tolist():
        raise DataError(
            f"{grid.name}, {plan.rows.place(row)} has {counted(grid.lengths[row], 'cell')} where the others "
            f"have {width:,}. A name or number in it may hold the separator: put it in quotes, "
            f"or check {ref('separator')}."
        )
    if len(columns) and (short := rows[lengths <= columns[-1]].tolist()):
        plan.warn(
            "short-rows",
            f"Cells are missing from the end of {counted(len(short), 'row')}, "
            f"first {plan.rows.place(short[0])}. They count as zero; check that the file is whole.",
        )


def _check_totals(plan: Plan, side: Side, across: Ints, values: Floats) -> None:
    """`values` has a row for each of the lines `across`. With subtotals, any total that fits will do."""
    totals = [line for line, verdict in enumerate(side.verdicts) if verdict is roles.TOTAL][-20:]
    if not totals:
        return
    stated = side.grid.rough_numbers(across, np.array(totals))
    if plan.decimal_comma:
        stated = side.grid.cells.with_comma[side.grid.codes[across][:, totals]]
    with np.errstate(over="ignore", invalid="ignore"):
        sums = values.sum(axis=1)[:, None]
        # Fractions are shown rounded, and a total of the unrounded values then differs a little.
        fits = np.isnan(stated) | np.isclose(stated, sums, rtol=1e-9 if (values % 1 == 0).all() else 5e-3)
        parts_fit = np.allclose(np.nansum(stated, axis=1), sums[:, 0])
    if not fits.all(axis=0).any() and not parts_fit:
        other, place = plan.rows if side is plan.columns else plan.columns, int(np.argmin(fits[:, -1]))
        plan.warn(
            "set-aside",
            f"The total in {side.place(totals[-1])} is not the sum of the counts: "
            f"{other.place(across[place])} adds up to {sums[place, 0]:,.10g}, "
            f"not {stated[place, -1]:,.10g}. Check what is counted and what is not.",
        )


def build_from_records(plan: Plan, layout: Layout) -> Table:
    side, rows = plan.columns, plan.rows.having(Role.COUNTS)
    counts = _record_counts(plan, rows, layout)
    sample_names, species_names = (
        side.joined(side.labels, rows),
        [plan.rows.headings[row] for row in rows.tolist()],
    )
    for names, what, wrong in ((sample_names, "sample", True), (species_names, "species", counts != 0)):
        for row in rows[np.array([not name for name in names]) & wrong][:1].tolist():
            raise DataError(
                f"{plan.grid.name}, {plan.rows.place(row)}: the record names no {what}. "
                f"Fill it in, or leave it out with {ref('ignore_row', row + 1)}."
            )
    samples, sample_of = factor_levels(sample_names)
    # A record with no species and no count says that its sample was taken and found empty.
    named = np.flatnonzero([bool(name) for name in species_names])
    species, species_of = factor_levels(pick(tuple(species_names), named))
    if not species:
        raise DataError(f"{plan.grid.name}: no record names a species. Check {ref('long')}.")
    check_size(len(samples), len(species), plan.grid.name)
    cells = sample_of[named] * len(species) + species_of
    values = sum_rows(counts[named, None], cells, len(samples) * len(species)).reshape(len(samples), -1)
    if len(side.having(Role.COUNTS)):
        _warn_of_repeated_records(plan, rows[named], cells, sample_names=pick(samples, sample_of[named]))
    _warn_of_spellings(plan, samples)
    _warn_of_spellings(plan, species)
    described = side.having(Role.FACTOR, *([Role.LABEL] if len(side.labels) > 1 else [])).tolist()
    of_species = [line for line in described if side.verdicts[line] is OF_SPECIES]
    factors = _factors(plan, side, [line for line in described if line not in of_species], rows)
    taxonomy = _factors(plan, side, of_species, rows[named])
    factors = pick_factors(factors, np.unique(sample_of, return_index=True)[1])
    taxonomy = pick_factors(taxonomy, np.unique(species_of, return_index=True)[1])
    return Table(values, samples, species, factors, taxonomy, plan.title)


def _record_counts(plan: Plan, rows: Ints, layout: Layout) -> Floats:
    side, columns = plan.columns, plan.columns.having(Role.COUNTS)
    _check_row_lengths(plan, rows, columns)
    present = np.array([bool(plan.rows.headings[row]) for row in rows.tolist()])
    for line, heading in enumerate(side.headings):
        if heading.casefold() == "occurrencestatus":
            present &= np.array([status.casefold() != "absent" for status in side.values(line, rows)])
    if not len(columns):
        return present.astype(np.float64)
    counts = read_counts(plan, rows, columns, layout)[:, 0]
    if blank := rows[present & (plan.grid.kinds[rows, columns[0]] == BLANK)].tolist():
        plan.warn(
            "blank-counts",
            f"{side.name(columns[0])} is blank in {counted(len(blank), 'record')}, "
            f"first {plan.rows.place(blank[0])}, and counts as zero there. "
            f"To count each record as 1, leave the count out of {ref('long')}.",
        )
    return counts


def _warn_of_repeated_records(plan: Plan, rows: Ints, cells: Ints, sample_names: Labels) -> None:
    again = np.setdiff1d(np.arange(len(cells)), np.unique(cells, return_index=True)[1])
    if len(again):
        plan.warn(
            "repeats-summed",
            f"A species is listed again for the same sample in {counted(len(again), 'record')}, and summed: "
            f"first {plan.rows.place(rows[again[0]])} in {sample_names[again[0]]}. "
            f"If they are different samples, add the column that tells them apart to {ref('long')}.",
            doubt=4 * len(again) > len(cells),
        )
