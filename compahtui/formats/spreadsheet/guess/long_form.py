"""Planning a list of records, one for each species found in a sample. Darwin Core is one such."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.cells import MARK, NUMBER, TEXT
from compahtui.formats.spreadsheet.guess import labels, roles
from compahtui.formats.spreadsheet.guess.vocabulary import (
    SAMPLE_NAMES,
    SPECIES_NAMES,
    Meaning,
    is_numbered_sample,
    is_taxon,
    meaning,
    share,
    speaks_of_counts,
    stem,
)
from compahtui.formats.spreadsheet.guess.wide import assign_roles
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import CHOSEN, COUNTED, Plan, Role, Side, Verdict

WARNINGS = {
    "long-form-assumed": (
        "A sheet was read as a list of records, but that, or the choice of its columns, is in doubt."
    ),
    "samples-merged": (
        "Records that differ in a column such as the date or the replicate were counted as one sample."
    ),
}

OF_SPECIES = Verdict(Role.FACTOR, "the same for each species")
OF_SAMPLES = Verdict(Role.FACTOR, "the same within each sample")
VARYING = Verdict(Role.IGNORED, "varying within a sample")
_DARWIN_CORE = frozenset({"occurrenceid", "basisofrecord", "individualcount", "organismquantity"})
_PLAIN_COUNTS = ("count", "abund", "individ", "number", "anzahl", "aantal")
_DESIGN = (Meaning.SITE, Meaning.DATE, Meaning.REPLICATE, Meaning.SAMPLE)


@dataclass(frozen=True)
class Records:
    """The columns that make a record. With no count, each record counts 1."""

    sample: list[int]
    species: list[int]
    count: int | None
    why: str
    doubt: bool = False


def told_records(side: Side, long: str) -> Records:
    sample, species, *count = (
        side.find_all([part] if part.strip() in side.headings else part.split("+"), ref("long"))
        for part in long.split(",")
    )
    chosen = [*sample, *species, *(count[0] if count else ())]
    if len(set(chosen)) < len(chosen) or (count and len(count[0]) > 1):
        raise DataError(f"{ref('long', long)} must name different columns, and only one for the count.")
    return Records(sample, species, count[0][0] if count else None, CHOSEN)


class _Columns:
    """What the rules know of the columns, over the rows of data."""

    def __init__(self, side: Side, body: Ints, left_out: set[int]) -> None:
        self.side, self.body = side, body
        kinds = side.grid.kinds[body]
        self.numbers = (kinds == NUMBER).sum(axis=0)
        texts, used = (kinds == TEXT).sum(axis=0), (kinds >= NUMBER).any(axis=0)
        lines = [line for line in np.flatnonzero(used).tolist() if line not in left_out]
        self.meanings = {line: meaning(side.headings[line]) for line in lines}
        self.wordy = [line for line in lines if texts[line] > self.numbers[line]]
        self.numeric = [line for line in lines if texts[line] <= self.numbers[line]]
        self.unexplained = [line for line in self.numeric if self.meanings[line] is Meaning.NONE]

    def headed(self, *senses: Meaning) -> list[int]:
        return [line for line, sense in self.meanings.items() if sense in senses]

    def levels(self, lines: Sequence[int]) -> int:
        return len(set(self.side.joined(lines, self.body)))

    def determines(self, lines: Sequence[int], other: int) -> bool:
        """Whether `other` has one value wherever `lines` have one."""
        return self.levels([*lines, other]) == self.levels(lines)


def guess_records(side: Side, body: Ints, layout: Layout) -> Records | None:
    """The columns of a list of records, or None if the sheet does not look like one."""
    forced = layout.shape == "long"
    columns = _Columns(side, body, set(side.find_all(layout.ignore, ref("ignore"))))
    darwin = not _DARWIN_CORE.isdisjoint(map(str.casefold, side.headings))
    wide = not (forced or darwin) and _has_columns_of_counts(columns)
    if wide and not _lists_species(columns):
        return None
    counts = [line for line in columns.headed(Meaning.COUNT) if line in columns.numeric]
    counts = counts or [line for line in columns.headed(Meaning.TOTAL) if line in columns.numeric]
    named = [*columns.headed(*SPECIES_NAMES), *columns.headed(Meaning.TAXONOMY)]
    named += [line for line in columns.wordy if share(is_taxon, side.values(line, body[:300])) >= 0.4]
    names = [line for line in columns.wordy if columns.meanings[line] in (Meaning.NONE, Meaning.NAME)]
    species = labels.species_label(side, sorted(set(named)), body)[0] or names[-1:]
    others = [line for line in columns.unexplained if line not in species]
    count = max(counts, key=lambda line: _count_merit(columns, line), default=None)
    sample, sure = _sample_columns(columns, [*species, *([] if count is None else [count])])
    if count is None and others and not darwin:
        count = _likeliest_count(columns, others, sample)
        sample, sure = _sample_columns(columns, [*species, count])
    if not species or not sample:
        if forced:
            raise DataError(
                f"{side.grid.name}: name the records' columns with {ref('long', 'SAMPLE,SPECIES,COUNT')}."
            )
        return None
    species_repeat, samples_repeat = (columns.levels(lines) < len(body) for lines in (species, sample))
    if forced or darwin or (named and counts and sure and (species_repeat or samples_repeat or not others)):
        doubt = wide or not sure or (not counts and not darwin)
    elif _lists_species(columns) and samples_repeat:
        doubt = True
    elif (
        species_repeat
        and samples_repeat
        and (counts or len(others) <= 1)
        and _pairs_differ(columns, sample, species)
    ):
        doubt = not (named and sure and counts)
    else:
        return None
    return Records(sample, species, count, "by their headings and values", doubt)


def _pairs_differ(columns: _Columns, sample: list[int], species: list[int]) -> bool:
    """Two factors of a table repeat together; a sample and a species seldom do, if they have a count."""
    return not columns.unexplained or 2 * columns.levels([*sample, *species]) > len(columns.body)


def _has_columns_of_counts(columns: _Columns) -> bool:
    headings = [columns.side.headings[line] for line in columns.unexplained]
    named = sum(is_taxon(heading) or is_numbered_sample(heading) for heading in headings[:20])
    return named > 0 or len(headings) > (8 if columns.headed(Meaning.COUNT) else 2)


def _lists_species(columns: _Columns) -> bool:
    """A column headed as the species names each many times, and no block of counts stands beside it."""
    headings = [columns.side.headings[line] for line in columns.unexplained]
    if len(headings) > 8 or any(map(is_taxon, headings)) or len(set(map(stem, headings))) < len(headings):
        return False
    # Hosts are species too, with a column for each parasite; then no column is headed like a count.
    if len(headings) > 2 and not any(map(speaks_of_counts, headings)):
        return False
    listed = [line for line in columns.headed(Meaning.SPECIES) if line in columns.wordy]
    repeating = any(1 < columns.levels([line]) <= 0.7 * len(columns.body) for line in listed)
    return repeating and bool(columns.headed(*SAMPLE_NAMES))


def _likeliest_count(columns: _Columns, unexplained: list[int], sample: list[int]) -> int:
    """The last column whose heading hints at it; else the last that varies within a sample."""
    lettered = [line for line in columns.numeric if columns.side.headings[line] in ("x", "X", "y")]
    return max(
        [*unexplained, *lettered],
        key=lambda line: (
            speaks_of_counts(columns.side.headings[line]),
            not (sample and columns.determines(sample, line)),
            line in unexplained,
            line,
        ),
    )


def _count_merit(columns: _Columns, line: int) -> tuple[bool, bool]:
    well_filled = 2 * columns.numbers[line] > len(columns.body)
    return bool(well_filled), any(word in columns.side.headings[line].casefold() for word in _PLAIN_COUNTS)


def _sample_columns(columns: _Columns, taken: list[int]) -> tuple[list[int], bool]:
    """The columns that name a sample, and whether their headings said so."""

    def headed(*senses: Meaning) -> list[int]:
        return [line for line in columns.headed(*senses) if line not in taken]

    filled = columns.side.grid.filled[columns.body].mean(axis=0)
    if ids := [line for line in headed(Meaning.SAMPLE_ID) if filled[line] > 0.5]:
        return ids[:1], True
    design = [line for line in headed(*_DESIGN) if filled[line] > 0.5 or _heads_runs(columns, line)]
    places = [line for line in design if columns.meanings[line] is Meaning.SITE]
    # "Sample" may number the replicates of each station, and then it is not the whole name.
    for line in headed(Meaning.SAMPLE):
        if line in design and all(columns.determines([line], place) for place in places):
            return [line], True
    for line in headed(Meaning.ID) if design else ():
        same_samples = columns.levels([line]) <= len(columns.body) / 2
        if same_samples and all(columns.determines([line], other) for other in design):
            return [line], True
    chosen: list[int] = []
    for line in sorted(
        design, key=lambda line: (_DESIGN.index(columns.meanings[line]), -columns.levels([line]))
    ):
        if not chosen or not columns.determines(chosen, line):
            chosen.append(line)
    if not SAMPLE_NAMES.isdisjoint(columns.meanings[line] for line in chosen):
        return chosen, True
    unknown = [
        line for line in headed(Meaning.NONE, Meaning.ID, Meaning.NAME, Meaning.DESIGN) if filled[line] > 0.5
    ]
    repeating = [line for line in unknown[:12] if columns.levels([line]) < len(columns.body)]
    return [*repeating[:1], *chosen], False


def _heads_runs(columns: _Columns, line: int) -> bool:
    """Marks the column as carried on, if its values are written once for a run of records."""
    labels.carry_groups(columns.side, [line], columns.body)
    return line in columns.side.carried


def plan_records(plan: Plan, records: Records, layout: Layout) -> None:
    side = plan.columns
    labels.name_by(side, records.sample, records.why)
    for line in records.species:
        side.verdicts[line] = Verdict(Role.SPECIES, records.why)
    if records.count is not None:
        side.verdicts[records.count] = Verdict(Role.COUNTS, records.why)
    rows = _plan_record_rows(plan, records, layout)
    chosen = {
        line: side.verdicts[line] for line in side.having(Role.LABEL, Role.SPECIES, Role.COUNTS).tolist()
    }
    labels.carry_groups(side, [line for line in range(plan.grid.width) if line not in records.species], rows)
    _plan_other_columns(side, rows, records, set(chosen))
    for line in side.find_all(layout.factor, ref("factor")):
        if side.verdicts[line] is VARYING:
            raise DataError(
                f"{plan.grid.name}: {side.name(line)} varies within a sample, so it cannot be a factor. "
                f"Add it to the sample's name with {ref('long')}, joining the columns with +."
            )
    assign_roles(side, (), (), layout.ignore)
    for line, verdict in chosen.items():
        side.verdicts[line] = verdict
    _describe(plan, records)


def _plan_record_rows(plan: Plan, records: Records, layout: Layout) -> Ints:
    grid, side = plan.grid, plan.rows
    start = 0 if plan.header is None else plan.header + 1
    every = np.arange(grid.height)
    side.headings = plan.columns.joined(records.species, every)
    samples = plan.columns.joined(records.sample, every)
    kinds = grid.kinds[:, records.count] if records.count is not None else np.zeros(grid.height)
    has_count, fill = ((kinds == NUMBER) | (kinds == MARK)).tolist(), grid.filled.sum(axis=1).tolist()
    totals = {name for name in {*samples, *side.headings} if meaning(name) is Meaning.TOTAL}
    for row, (sample, species) in enumerate(zip(samples, side.headings, strict=True)):
        if not fill[row]:
            continue
        alone = fill[row] == 1 and not species and not has_count[row]
        if row < start or (alone and (not sample or roles.is_prose(sample))):
            side.verdicts[row] = roles.NOTE
        elif sample in totals or species in totals:
            side.headings[row], side.verdicts[row] = species if species in totals else sample, roles.TOTAL
        elif not has_count[row] and (
            not (sample or species) or (start and species == side.headings[start - 1])
        ):
            side.verdicts[row] = roles.HEADINGS
        else:
            side.verdicts[row] = COUNTED
    assign_roles(side, (), layout.counts_row, layout.ignore_row)
    if plan.header is not None:
        labels.name_by(side, [plan.header], "names the columns")
    if not len(rows := side.having(Role.COUNTS)):
        raise DataError(
            f"{grid.name} has no records below its headings. Check {ref('header_row')} and {ref('long')}."
        )
    return rows


def _plan_other_columns(side: Side, rows: Ints, records: Records, chosen: set[int]) -> None:
    leaders = [_first_alike(side.joined(lines, rows)) for lines in (records.sample, records.species)]
    for line in np.flatnonzero(side.grid.filled[rows].any(axis=0)).tolist():
        if line in chosen:
            continue
        values = _first_alike(side.values(line, rows))
        of_samples, of_species = (bool((values == values[first]).all()) for first in leaders)
        describes_species = meaning(side.headings[line]) in (Meaning.TAXONOMY, Meaning.TRAIT, *SPECIES_NAMES)
        if of_species and (describes_species or not of_samples):
            side.verdicts[line] = OF_SPECIES
        else:
            side.verdicts[line] = OF_SAMPLES if of_samples else VARYING


def _first_alike(values: Sequence[str]) -> Ints:
    """For each value, the place where it first occurs."""
    first: dict[str, int] = {}
    return np.array([first.setdefault(value, place) for place, value in enumerate(values)], dtype=np.intp)


def _describe(plan: Plan, records: Records) -> None:
    side = plan.columns
    count = "each record counts 1" if records.count is None else f"the count is {side.name(records.count)}"
    sentence = (
        f"A list of records: the sample is {side.names(records.sample)}, "
        f"the species is {side.names(records.species)}, and {count}."
    )
    plan.sentences.append(sentence)
    advice = f"name the columns with {ref('long', 'SAMPLE,SPECIES,COUNT')}"
    if records.doubt:
        plan.warn(
            "long-form-assumed", f"{sentence} If that is wrong, {advice}, or use {ref('shape', 'table')}."
        )
    varying = [line for line, verdict in enumerate(side.verdicts) if verdict is VARYING]
    design = [line for line in varying if meaning(side.headings[line]) in (*_DESIGN, Meaning.DESIGN)]
    if design and records.why != CHOSEN:
        plan.warn(
            "samples-merged",
            f"Records that differ in {side.names(design)} are counted as one sample. "
            f"To keep them apart, {advice}, joining the sample's with +.",
        )
