"""A grid and its plan become a table."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from compahtui.core.data.pooling import sum_rows
from compahtui.core.data.table import Factors, Table, factor_levels, pick, pick_factors, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.formats.spreadsheet.counts import read_counts
from compahtui.formats.spreadsheet.grid import block
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import SUBHEADING, TOTAL, Plan, Role, Side, carried_on, shortened

WARNINGS = {
    "blank-samples": "Some samples are wholly blank where the others have zeros, so they may have been lost.",
    "repeated-samples": "Several samples have the same label, and the later ones were numbered.",
    "short-rows": "Cells are missing from the end of some rows of a text file, and count as zero.",
}


def build_table(plan: Plan, layout: Layout) -> Table:
    rows, columns = plan.rows.having(Role.COUNTS), plan.columns.having(Role.COUNTS)
    check_row_lengths(plan, rows, columns)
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
    factors = factors_in(plan, by_species, described.tolist(), sample_lines)
    taxonomy = factors_in(plan, by_sample, by_sample.having(Role.FACTOR).tolist(), species_lines)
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
    _check_blank_samples(plan, block(plan.grid.filled, rows, columns), samples)
    return _summing_repeats(
        plan, Table(values, unique_labels(samples), tuple(species), factors, taxonomy, plan.title)
    )


def _check_blank_samples(plan: Plan, filled: Bools, samples: Sequence[str]) -> None:
    shares = filled.mean(axis=1 if plan.samples_in == "rows" else 0)
    if (blank := shares == 0).any() and not blank.all() and shares[~blank].mean() > 0.98:
        names = listed([samples[place] for place in np.flatnonzero(blank).tolist()])
        plan.warn(
            "blank-samples",
            f"Every count is blank in {counted(int(blank.sum()), 'sample')}, and was read as 0, though the "
            f"others have their zeros written out: {names}. A lost sample lowers the means; leave it out "
            f"with {ref('leave_out_sample')}.",
            doubt=False,
        )


def _repeated(names: Iterable[str]) -> list[str]:
    return [shortened(name) for name, times in Counter(names).items() if times > 1 and name]


def _summing_repeats(plan: Plan, table: Table) -> Table:
    names, groups = factor_levels(table.species)
    if len(names) == len(table.species):
        return table
    message = f"Listed more than once, and summed: {listed(_repeated(table.species)).removesuffix('.')}."
    # So many repeats suggest a second table, such as biomass below the counts.
    doubt = 3 * len(names) <= 2 * len(table.species)
    plan.damage += ["many species are listed more than once, and were summed"] * doubt
    plan.warn(
        "repeats-summed",
        f"{message} To keep them apart, name them by more columns with {ref('label')}.",
        doubt,
    )
    values = np.ascontiguousarray(sum_rows(table.values.T, groups, len(names)).T)
    taxonomy = pick_factors(table.taxonomy, np.unique(groups, return_index=True)[1])
    return Table(values, table.samples, names, table.factors, taxonomy, table.title)


def factors_in(plan: Plan, side: Side, lines: Sequence[int], across: Ints) -> Factors:
    names = unique_labels(side.headings[line] or side.position(line).capitalize() for line in lines)
    columns = (side.values(line, across) for line in lines)
    return {
        name: plan.grid.with_points(values, sure=plan.decimal == "comma")
        for name, values in zip(names, columns, strict=True)
        if any(values)
    }


def _groups(side: Side, lines: Ints) -> Factors:
    """Subheadings, as a factor of the lines that follow each."""
    pairs = zip(side.headings, side.verdicts, strict=True)
    groups = carried_on(heading.rstrip(":") if verdict is SUBHEADING else "" for heading, verdict in pairs)
    return {"Group": pick(tuple(groups), lines)} if groups[lines[0]] else {}


def check_row_lengths(plan: Plan, rows: Ints, columns: Ints) -> None:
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
    totals = [line for line, verdict in enumerate(side.verdicts) if verdict is TOTAL][-20:]
    if not totals:
        return
    stated = side.grid.rough_numbers(across, np.array(totals))
    if plan.decimal == "comma":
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
