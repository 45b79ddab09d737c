"""A planned list of records becomes a table. Darwin Core is one such list."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.pooling import sum_rows
from compahtui.core.data.table import Factors, Labels, Table, factor_levels, pick, pick_factors, unique_labels
from compahtui.core.data.variables import is_missing
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.formats.limits import check_size
from compahtui.formats.spreadsheet.building import check_row_lengths, factors_in
from compahtui.formats.spreadsheet.cells import BLANK
from compahtui.formats.spreadsheet.counts import read_counts
from compahtui.formats.spreadsheet.guess.names import is_taxon, kind
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import OF_SPECIES, VARYING, Plan, Rival, Role, Side, ranges, shortened

WARNINGS = {
    "blank-counts": "Some records in a list have a blank count, which counts as zero.",
    "placeholder-species": "A name in a list of records was counted, though it seems to mark empty samples.",
    "unnamed-records": "A few records in a list have a count but name no species, and were left out.",
}

ChooseRecords = Callable[[Factors], Bools | None]
"""Given the columns that describe records, says which records to keep; None keeps them all."""

# Darwin Core's terms, from the lowest rank up.
_RANKS = (
    "genus",
    "subtribe",
    "tribe",
    "subfamily",
    "family",
    "superfamily",
    "order",
    "class",
    "phylum",
    "kingdom",
)
_NOT_FOUND = frozenset({"absent", "notdetected"})
_UNITS = "organismquantitytype"
_INDIVIDUALS = re.compile(r"(number of )?(individuals?|individual ?count|specimens?|counts?)|", re.IGNORECASE)
_MOST_UNNAMED = 0.1
_SPACING = re.compile(r"(?<!\d) +| +(?!\d)|\.$")


@dataclass(frozen=True, eq=False)
class _Records:
    rows: Ints
    sample_of: Ints
    names: Labels


def _headed(side: Side, term: str) -> int | None:
    return next((line for line, heading in enumerate(side.headings) if heading.casefold() == term), None)


def species_names(side: Side, lines: list[int], rows: Ints) -> list[str]:
    """Each record's species; failing that the lowest rank that it gives, or else ""."""
    names = _joined(side, lines, rows)
    for rank in _RANKS:
        if (line := _headed(side, rank)) is not None and (
            blank := [k for k, name in enumerate(names) if not name]
        ):
            epithet = _headed(side, "specificepithet") if rank == "genus" else None
            higher = _joined(side, [line] if epithet is None else [line, epithet], rows[blank])
            for place, name, given in zip(blank, higher, _joined(side, [line], rows[blank]), strict=True):
                names[place] = name if given else ""
    return names


def _joined(side: Side, lines: list[int], rows: Ints) -> list[str]:
    parts = []
    for line in lines:
        values = side.values(line, rows)
        distinct = set(values)
        # "?" is a taxon that was not identified, and among codes of two letters "NA" is one more.
        named = {"?", "NA"} if len(distinct) > 3 and max(map(len, distinct)) == 2 else {"?"}
        missing = set(filter(is_missing, distinct)) - named
        parts.append(["" if value in missing else value for value in values])
    return (
        parts[0] if len(parts) == 1 else [" ".join(filter(None, each)) for each in zip(*parts, strict=True)]
    )


def record_columns(plan: Plan) -> Factors:
    """The columns that describe neither a whole sample nor a whole species, with a text for each record."""
    side, rows = plan.columns, plan.rows.having(Role.COUNTS)
    lines = [
        line
        for line, verdict in enumerate(side.verdicts)
        if verdict is VARYING or verdict.role is Role.COUNTS or line == _headed(side, _UNITS)
    ]
    names = unique_labels(side.headings[line] or side.position(line).capitalize() for line in lines)
    return {
        name: plan.grid.with_points(side.values(line, rows)) for name, line in zip(names, lines, strict=True)
    }


def build_from_records(plan: Plan, layout: Layout, kept: Bools | None) -> Table:
    """Every sample stays, even if none of its records is `kept`."""
    side, rows = plan.columns, plan.rows.having(Role.COUNTS)
    check_row_lengths(plan, rows, side.having(Role.COUNTS))
    sample_names = side.joined(side.labels, rows)
    _refuse_unnamed(plan, rows[np.array([not name for name in sample_names])], "sample")
    samples, sample_of = factor_levels(sample_names)
    places = np.arange(len(rows)) if kept is None else np.flatnonzero(kept)
    if not len(places):
        raise DataError(f"{plan.grid.name}: no record is left. Check {ref('where')}.")
    names = tuple(species_names(side, plan.species, rows))
    records = _Records(rows[places], sample_of[places], pick(names, places))
    counts = _counts(plan, records, layout)
    named = np.flatnonzero(_naming_species(plan, records, counts))
    species, species_of = factor_levels(pick(records.names, named))
    if not species:
        raise DataError(f"{plan.grid.name}: no record names a species. Check {ref('long')}.")
    check_size(len(samples), len(species), plan.grid.name)
    cells = records.sample_of[named] * len(species) + species_of
    values = sum_rows(counts[named, None], cells, len(samples) * len(species)).reshape(len(samples), -1)
    if len(side.having(Role.COUNTS)):
        _warn_of_repeats(plan, records.rows[named], cells, pick(samples, records.sample_of[named]))
    _warn_of_spellings(plan, samples)
    described = side.having(Role.FACTOR, *([Role.LABEL] if len(side.labels) > 1 else [])).tolist()
    of_species = [line for line in described if side.verdicts[line] is OF_SPECIES]
    factors = factors_in(plan, side, [line for line in described if line not in of_species], rows)
    taxonomy = factors_in(plan, side, of_species, records.rows[named])
    factors = pick_factors(factors, np.unique(sample_of, return_index=True)[1])
    taxonomy = pick_factors(taxonomy, np.unique(species_of, return_index=True)[1])
    return Table(values, samples, species, factors, taxonomy, plan.title)


def _refuse_unnamed(plan: Plan, rows: Ints, what: str) -> None:
    if not len(rows):
        return
    spans = ranges(rows.tolist())
    more = f", nor do {counted(len(rows) - 1, 'other')}" if len(rows) > 1 else ""
    if len(spans) <= 12:
        plan.rivals.insert(0, Rival(f"without the records that name no {what}", {"ignore_row": spans}))
    lines = plan.columns.labels if what == "sample" else plan.species
    if len(rows) > 1:
        filled = {"fill_down": plan.columns.wanted(lines)}
        plan.rivals.insert(0, Rival(f"with a blank {what} as the one above it", filled))
    raise DataError(
        f"{plan.grid.name}, {plan.rows.position(rows[0])}: the record names no {what}{more}. "
        f"Fill it in, or leave it out with {ref('ignore_row', spans[0])}."
    )


def _naming_species(plan: Plan, records: _Records, counts: Floats) -> Bools:
    """Which records are of a species. The others say that a sample was taken, and perhaps found empty."""
    named = np.array([bool(name) for name in records.names])
    if len(lost := records.rows[~named & (counts != 0)]):
        blank = lost[~plan.grid.filled[lost][:, plan.species].any(axis=1)]
        if len(blank) > _MOST_UNNAMED * len(named):
            _refuse_unnamed(plan, blank, "species")
        plan.damage += ["records that name no species were left out"] * bool(
            counts[~named].sum() > 0.02 * counts.sum()
        )
        what = counted(len(lost), "record that adds", "records that add")
        plan.warn(
            "unnamed-records",
            f"Left out, for naming no species: {what} up to {counts[~named].sum():,.10g}, "
            f"first {plan.rows.position(lost[0])}. To count a record, name its species in the file.",
        )
    # A name such as "No catch" counts nothing, and never shares its sample. An absent species does.
    names, name_of = factor_levels(records.names)
    shares = np.bincount(records.sample_of)[records.sample_of] > 1
    real = np.bincount(name_of, (counts != 0) | shares) > 0
    if shares.sum() >= 30 and (
        remarks := [names[k] for k in np.flatnonzero(~real) if len(names[k].split()) > 1]
    ):
        remarks = [name for name in remarks if not is_taxon(name)]
        plan.sentences += [
            f'"{shortened(name)}" marks an empty sample, and is not a species.' for name in remarks
        ]
        named &= ~np.isin(name_of, [names.index(name) for name in remarks])
    if shares.sum() >= 30:
        _warn_of_placeholder(plan, names, name_of[named], counts[named] == 0, ~shares[named])
    return named


def _warn_of_placeholder(plan: Plan, names: Labels, name_of: Ints, zero: Bools, alone: Bools) -> None:
    """A name with nearly all of a list's zeros, and its samples to itself, may be a word for "empty"."""
    if zero.sum() < 5:
        return
    name = names[place := int(np.bincount(name_of[zero]).argmax())]
    its = name_of == place
    if its[zero].mean() >= 0.8 and zero[its].mean() > 0.5 and alone[its].mean() >= 0.9 and not is_taxon(name):
        plan.warn(
            "placeholder-species",
            f'"{shortened(name)}" is counted as a species, but {(its & zero & alone).sum():,} of its '
            f"{its.sum():,} records count 0 and are alone in their sample. If it marks an empty sample, "
            f"use {ref('leave_out', name)}.",
        )


def _counts(plan: Plan, records: _Records, layout: Layout) -> Floats:
    side, rows, columns = plan.columns, records.rows, plan.columns.having(Role.COUNTS)
    found = np.ones(len(rows), dtype=bool)
    if (status := _headed(side, "occurrencestatus")) is not None:
        found = np.array(
            [text.casefold().replace(" ", "") not in _NOT_FOUND for text in side.values(status, rows)]
        )
    present = found & np.array([bool(name) for name in records.names])
    if not len(columns):
        return np.asarray(present, dtype=np.float64)
    if side.headings[columns[0]].casefold() == "organismquantity":
        _refuse_mixed_units(plan, rows[present])
    # A record of an empty sample may have "NA" for its count, as it has for its species.
    void = ~present & np.array([is_missing(text) for text in side.values(columns[0], rows)])
    counts = read_counts(plan, rows, columns, layout, (found & ~void)[:, None])[:, 0]
    uncounted = present & (plan.grid.kinds[rows, columns[0]] == BLANK)
    if uncounted.any() and (other := _other_count(side, columns[0], rows, uncounted)) is not None:
        counts = counts + read_counts(plan, rows, np.array([other]), layout, uncounted[:, None])[:, 0]
        uncounted &= plan.grid.kinds[rows, other] == BLANK
    if blank := rows[uncounted].tolist():
        plan.warn(
            "blank-counts",
            f"{side.name(columns[0])} is blank in {counted(len(blank), 'record')}, "
            f"first {plan.rows.place(blank[0])}, and counts as zero there. "
            f"To count each record as 1, leave the count out of {ref('long')}.",
        )
    return counts


def _other_count(side: Side, column: int, rows: Ints, uncounted: Bools) -> int | None:
    """Darwin Core has two terms for a count. Each fills the other's blanks, if both are of individuals."""
    pair = [_headed(side, "individualcount"), _headed(side, "organismquantity")]
    if column not in pair:
        return None
    quantities = rows[uncounted if column == pair[0] else ~uncounted]
    units = set() if (line := _headed(side, _UNITS)) is None else set(side.values(line, quantities))
    return pair[1 - pair.index(column)] if all(map(_INDIVIDUALS.fullmatch, units)) else None


def _refuse_mixed_units(plan: Plan, rows: Ints) -> None:
    if (line := _headed(plan.columns, _UNITS)) is None:
        return
    heading = plan.columns.headings[line]
    units = list(
        {text.casefold(): text for text in plan.columns.values(line, rows) if not is_missing(text)}.values()
    )
    if len(units) > 1:
        plan.rivals[:] = [Rival(f"with only the {unit}", {}, where=(f"{heading}={unit}",)) for unit in units]
        raise DataError(
            f"{plan.grid.name} mixes quantities that cannot be added: {heading} is {listed(units)}. "
            f"Choose one, for example with {ref('where', f'{heading}={units[0]}')}."
        )


def _warn_of_repeats(plan: Plan, rows: Ints, cells: Ints, sample_names: Labels) -> None:
    again = np.setdiff1d(np.arange(len(cells)), np.unique(cells, return_index=True)[1])
    # Records of one species may differ in sex or size, and summing those loses nothing that was asked for.
    side = plan.columns
    parted = any(
        each is VARYING and kind(side.headings[k], by_any_word=True) in ("trait", "size")
        for k, each in enumerate(side.verdicts)
    )
    if 2 * len(again) > len(cells) and not parted:
        plan.damage.append("most records repeat a species in their sample, and were summed")
    if len(again):
        plan.warn(
            "repeats-summed",
            f"A species is listed again for the same sample in {counted(len(again), 'record')}, and summed: "
            f"first {plan.rows.place(rows[again[0]])} in {sample_names[again[0]]}. "
            f"If they are different samples, add the column that tells them apart to {ref('long')}.",
            doubt=4 * len(again) > len(cells),
        )


def _warn_of_spellings(plan: Plan, samples: Labels) -> None:
    first: dict[str, str] = {}
    pairs = [
        f'"{shortened(other)}" and "{shortened(name)}"'
        for name in samples
        if len(name) > 3 and (other := first.setdefault(_spelling(name), name)) != name
    ]
    if pairs:
        message = (
            f"These samples differ only in capitals or spacing, and are kept apart: {'; '.join(pairs[:4])}."
        )
        plan.warn(
            "similar-names", f"{message} If they are the same, spell them alike in the file.", doubt=False
        )


def _spelling(name: str) -> str:
    """A gap between two digits is kept, as plot 1 on day 12 is not plot 11 on day 2."""
    return _SPACING.sub("", name.casefold().replace("_", " "))
