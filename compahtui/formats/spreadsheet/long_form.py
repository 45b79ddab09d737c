"""Planning a list of records, one for each species found in a sample, once its columns are chosen."""

from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.data.table import factor_levels
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.account import record_columns_in_words, warn_of_positions
from compahtui.formats.spreadsheet.cells import DASH, MARK, NUMBER
from compahtui.formats.spreadsheet.guess import labels
from compahtui.formats.spreadsheet.guess.names import SPECIES_NAMES, is_prose, kind
from compahtui.formats.spreadsheet.guess.weights import DOUBT
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import (
    BLANK_LINE,
    CHOSEN,
    COUNTED,
    HEADINGS,
    NO_RECORD,
    NOTE,
    OF_SAMPLES,
    OF_SPECIES,
    TOTAL,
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

_DESIGN = ("site", "time", "replicate", "sample", "design")


@dataclass(frozen=True)
class Records:
    """The columns that make a record. With no count, each record counts 1."""

    sample: list[int]
    species: list[int]
    count: int | None
    doubt: bool = False
    support: float = 0.0
    """The points for reading the sheet as records at all."""
    rivals: tuple[Rival, ...] = ()
    carried: frozenset[int] = frozenset()
    guessed: bool = True


def told_records(side: Side, long: str) -> Records:
    sample, species, *count = (
        side.find_all([part] if part.strip() in side.headings else part.split("+"), ref("long"))
        for part in long.split(",")
    )
    chosen = [*sample, *species, *(count[0] if count else ())]
    if len(set(chosen)) < len(chosen) or (count and len(count[0]) > 1):
        raise DataError(f"{ref('long', long)} must name different columns, and only one for the count.")
    return Records(sample, species, count[0][0] if count else None, guessed=False)


def plan_records(plan: Plan, records: Records, layout: Layout) -> None:
    side = plan.columns
    plan.shape, plan.species, plan.support = "long", records.species, records.support
    plan.rivals += records.rivals
    why = "by their headings and values" if records.guessed else CHOSEN
    side.carried = {*records.carried, *side.find_all(layout.fill_down, ref("fill_down"))}
    side.name_by(records.sample, why)
    for line in records.species:
        side.verdicts[line] = Verdict(Role.SPECIES, why)
    if records.count is not None:
        side.verdicts[records.count] = Verdict(Role.COUNTS, why)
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
    side.assign_roles((), (), layout.ignore)
    for line, verdict in chosen.items():
        side.verdicts[line] = verdict
    _describe(plan, records)


def _plan_rows(plan: Plan, records: Records, layout: Layout) -> Ints:
    grid, side, every = plan.grid, plan.rows, np.arange(plan.grid.height)
    start, count = (
        0 if plan.header is None else plan.header + 1,
        [] if records.count is None else [records.count],
    )
    names = species_names(plan.columns, records.species, every)
    samples = replace(plan.columns, carried=set()).joined(records.sample, every)
    side.headings = [name or sample for name, sample in zip(names, samples, strict=True)]
    amounts = (
        np.nan_to_num(grid.rough_numbers(every, np.array(count, dtype=np.intp)))
        .clip(-1e100, 1e100)
        .sum(axis=1)
    )
    fill, guess, unnamed = grid.filled.sum(axis=1), layout.guess, ~np.array(names, dtype=bool)
    written = grid.cells.kinds[grid.merged[:, records.sample]] > DASH
    nameless = unnamed & ~(written & ~grid.missing[:, records.sample]).any(axis=1)
    totals = {name for name in {*samples, *names} if guess and kind(name) == "total"}
    headed = np.array(
        [sample in totals or name in totals for sample, name in zip(samples, names, strict=True)]
    )
    alone = np.flatnonzero((fill == 1) & unnamed & guess).tolist()
    again = (grid.codes[:, records.species] == grid.codes[start - 1, records.species]).all(axis=1) & ~unnamed
    rules = [
        (BLANK_LINE, fill == 0),
        (NOTE, every < start),
        (NO_RECORD, nameless & (amounts == 0)),
        (NOTE, np.isin(every, [row for row in alone if is_prose(samples[row])])),
        (TOTAL, headed | (nameless & guess & np.isclose(2 * amounts, amounts[start:].sum()))),
        (
            HEADINGS,
            again & (guess and start > 0) & ~np.isin(grid.kinds[:, count], (NUMBER, MARK)).any(axis=1),
        ),
        (COUNTED, fill > 0),
    ]
    side.verdicts = [rules[first][0] for first in np.argmax([holds for _, holds in rules], axis=0).tolist()]
    side.assign_roles((), layout.counts_row, layout.ignore_row)
    placed = [] if guess else side.by_position(layout.ignore_row)
    warn_of_positions(plan, side, [row for row in placed if all((names[row], samples[row], amounts[row]))])
    if plan.header is not None:
        side.name_by([plan.header], "names the columns")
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
        describes_species = kind(side.headings[line]) in ("taxonomy", "rank", "trait", *SPECIES_NAMES)
        if of_species and (describes_species or not of_samples):
            side.verdicts[line] = OF_SPECIES
        else:
            side.verdicts[line] = OF_SAMPLES if of_samples else VARYING


def _describe(plan: Plan, records: Records) -> None:
    side = plan.columns
    sentence = f"A list of records: {record_columns_in_words(plan)}."
    plan.sentences.append(sentence)
    if records.doubt:
        advice = f"name the columns with {ref('long', 'SAMPLE,SPECIES,COUNT')}"
        plan.warn("long-form-assumed", f"{sentence} If that is wrong, {advice}.")
    varying = [line for line, verdict in enumerate(side.verdicts) if verdict is VARYING]
    design = [line for line in varying if kind(side.headings[line]) in _DESIGN]
    if design and records.guessed:
        longer = long_setting(side, [*records.sample, *design], records.species, records.count)
        plan.warn(
            "samples-merged",
            f"Records that differ in {side.names(design)} are counted as one sample. "
            f"To keep them apart, use {ref('long', longer)}.",
        )
        plan.rivals.append(Rival(f"with samples told apart by {side.names(design)}", {"long": longer}, DOUBT))
