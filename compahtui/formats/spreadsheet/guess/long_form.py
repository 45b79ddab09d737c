"""Planning a list of records, one for each species found in a sample, once its columns are chosen."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.data.table import factor_levels
from compahtui.core.data.variables import is_missing
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.account import warn_of_positions
from compahtui.formats.spreadsheet.cells import MARK, NUMBER
from compahtui.formats.spreadsheet.guess import labels, roles
from compahtui.formats.spreadsheet.guess.vocabulary import SPECIES_NAMES, Meaning, meaning
from compahtui.formats.spreadsheet.guess.wide import assign_roles
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import (
    CHOSEN,
    COUNTED,
    NO_RECORD,
    OF_SAMPLES,
    OF_SPECIES,
    VARYING,
    Plan,
    Rival,
    Role,
    Side,
    Verdict,
    long_setting,
)
from compahtui.formats.spreadsheet.records import species_names

WARNINGS = {
    "long-form-assumed": (
        "A sheet was read as a list of records, but that, or the choice of its columns, is in doubt."
    ),
    "samples-merged": (
        "Records that differ in a column such as the date or the replicate were counted as one sample."
    ),
}

_DESIGN = (Meaning.SITE, Meaning.DATE, Meaning.REPLICATE, Meaning.SAMPLE, Meaning.DESIGN)


@dataclass(frozen=True)
class Records:
    """The columns that make a record. With no count, each record counts 1."""

    sample: list[int]
    species: list[int]
    count: int | None
    doubt: bool = False
    plain: bool = False
    """Whether it is so clearly a list of records that it need not be weighed against a table."""
    support: float = 0.0
    rivals: tuple[Rival, ...] = ()
    carried: frozenset[int] = frozenset()
    why: str = "by their headings and values"


def told_records(side: Side, long: str) -> Records:
    sample, species, *count = (
        side.find_all([part] if part.strip() in side.headings else part.split("+"), ref("long"))
        for part in long.split(",")
    )
    chosen = [*sample, *species, *(count[0] if count else ())]
    if len(set(chosen)) < len(chosen) or (count and len(count[0]) > 1):
        raise DataError(f"{ref('long', long)} must name different columns, and only one for the count.")
    return Records(sample, species, count[0][0] if count else None, why=CHOSEN)


def plan_records(plan: Plan, records: Records, layout: Layout) -> None:
    side = plan.columns
    plan.shape, plan.species, plan.support = "long", records.species, records.support
    plan.rivals += records.rivals
    side.carried = {*records.carried, *side.find_all(layout.fill_down, ref("fill_down"))}
    labels.name_by(side, records.sample, records.why)
    for line in records.species:
        side.verdicts[line] = Verdict(Role.SPECIES, records.why)
    if records.count is not None:
        side.verdicts[records.count] = Verdict(Role.COUNTS, records.why)
    rows = _plan_rows(plan, records, layout)
    chosen = {
        line: side.verdicts[line] for line in side.having(Role.LABEL, Role.SPECIES, Role.COUNTS).tolist()
    }
    if layout.guess:
        labels.carry_groups(
            side, [line for line in range(plan.grid.width) if line not in records.species], rows
        )
    _plan_other_columns(plan, rows, set(chosen))
    for line in side.find_all(layout.factor, ref("factor")):
        if side.verdicts[line] is VARYING:
            longer = long_setting(side, [*records.sample, line], records.species, records.count)
            raise DataError(
                f"{plan.grid.name}: {side.name(line)} varies within a sample, so it cannot be a factor. "
                f"Add it to the sample's name with {ref('long', longer)}."
            )
    assign_roles(side, (), (), layout.ignore)
    for line, verdict in chosen.items():
        side.verdicts[line] = verdict
    _describe(plan, records)


def _plan_rows(plan: Plan, records: Records, layout: Layout) -> Ints:
    grid, side = plan.grid, plan.rows
    start = 0 if plan.header is None else plan.header + 1
    every = np.arange(grid.height)
    names = species_names(plan.columns, records.species, every)
    written = [grid.column_texts(line, every) for line in records.sample]
    samples = (
        written[0]
        if len(written) == 1
        else [" ".join(filter(None, each)) for each in zip(*written, strict=True)]
    )
    side.headings = [name or sample for name, sample in zip(names, samples, strict=True)]
    count = [] if records.count is None else [records.count]
    has_count = np.isin(grid.kinds[:, count], (NUMBER, MARK)).sum(axis=1).tolist()
    amounts = (
        np.nan_to_num(grid.rough_numbers(every, np.array(count, dtype=np.intp)))
        .clip(-1e100, 1e100)
        .sum(axis=1)
    )
    fill, whole = grid.filled.sum(axis=1).tolist(), amounts[start:].sum()
    totals = {name for name in {*samples, *names} if layout.guess and meaning(name) is Meaning.TOTAL}
    for row, (sample, species) in enumerate(zip(samples, names, strict=True)):
        if not fill[row]:
            continue
        nameless = not species and all(is_missing(texts[row]) for texts in written)
        if row < start:
            side.verdicts[row] = roles.NOTE
        elif nameless and not amounts[row]:
            side.verdicts[row] = NO_RECORD
        elif not layout.guess:
            side.verdicts[row] = COUNTED
        elif fill[row] == 1 and not species and roles.is_prose(sample):
            side.verdicts[row] = roles.NOTE
        elif sample in totals or species in totals or (nameless and np.isclose(2 * amounts[row], whole)):
            side.verdicts[row] = roles.TOTAL
        elif not has_count[row] and start and species and species == names[start - 1]:
            side.verdicts[row] = roles.HEADINGS
        else:
            side.verdicts[row] = COUNTED
    assign_roles(side, (), layout.counts_row, layout.ignore_row)
    if not layout.guess:
        placed = side.by_position(layout.ignore_row)
        warn_of_positions(plan, side, [row for row in placed if names[row] and samples[row] and amounts[row]])
    if plan.header is not None:
        labels.name_by(side, [plan.header], "names the columns")
    if not len(rows := side.having(Role.COUNTS)):
        raise DataError(
            f"{grid.name} has no records below its headings. Check {ref('header_row')} and {ref('long')}."
        )
    return rows


def _plan_other_columns(plan: Plan, rows: Ints, chosen: set[int]) -> None:
    side = plan.columns
    names = species_names(side, plan.species, rows)
    named = np.flatnonzero([bool(name) for name in names])
    sample_of, species_of = factor_levels(side.joined(side.labels, rows))[1], factor_levels(names)[1][named]

    def is_steady(values: Ints, groups: Ints) -> bool:
        one = np.empty(len(rows), dtype=np.intp)
        one[groups] = values
        return bool((one[groups] == values).all())

    for line in np.flatnonzero(side.grid.filled[rows].any(axis=0)).tolist():
        if line in chosen:
            continue
        values = side.codes(line, rows)
        of_samples, of_species = is_steady(values, sample_of), is_steady(values[named], species_of)
        describes_species = meaning(side.headings[line]) in (Meaning.TAXONOMY, Meaning.TRAIT, *SPECIES_NAMES)
        if of_species and (describes_species or not of_samples):
            side.verdicts[line] = OF_SPECIES
        else:
            side.verdicts[line] = OF_SAMPLES if of_samples else VARYING


def _describe(plan: Plan, records: Records) -> None:
    side = plan.columns
    count = "each record counts 1" if records.count is None else f"the count is {side.name(records.count)}"
    sentence = (
        f"A list of records: the sample is {side.names(records.sample)}, "
        f"the species is {side.names(records.species)}, and {count}."
    )
    plan.sentences.append(sentence)
    if records.doubt:
        advice = f"name the columns with {ref('long', 'SAMPLE,SPECIES,COUNT')}"
        plan.warn("long-form-assumed", f"{sentence} If that is wrong, {advice}.")
    varying = [line for line, verdict in enumerate(side.verdicts) if verdict is VARYING]
    design = [line for line in varying if meaning(side.headings[line]) in _DESIGN]
    if design and records.why != CHOSEN:
        longer = long_setting(side, [*records.sample, *design], records.species, records.count)
        plan.warn(
            "samples-merged",
            f"Records that differ in {side.names(design)} are counted as one sample. "
            f"To keep them apart, use {ref('long', longer)}.",
        )
        plan.rivals.append(Rival(f"with samples told apart by {side.names(design)}", {"long": longer}, False))
