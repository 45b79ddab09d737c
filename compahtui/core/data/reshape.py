"""Selecting, pooling and summing the samples and species of a table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from compahtui.core.data.table import Factors, Labels, Table, factor_levels, find_factor, unique_labels
from compahtui.core.data.variables import is_missing, level_key
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {
    "not-aggregated": (
        "Some species have no value in the taxonomy column that they are summed by, and keep their own names."
    ),
    "unequal-replication": "The pools hold different numbers of samples.",
    "factors-unmatched": (
        "A sheet of factors has no row for some samples, or lists samples that the data lack."
    ),
}


def sum_rows(values: Floats, groups: Ints, count: int) -> Floats:
    """Return the sums of the rows in each group, `count` × columns. `groups` numbers each row's from 0."""
    sums = np.zeros((count, values.shape[1]))
    with np.errstate(over="ignore", invalid="ignore"):
        np.add.at(sums, groups, values)
    return require_finite(sums)


def require_finite(values: Floats) -> Floats:
    """Return the values as they are, or raise a `DataError` if any has overflowed."""
    if not np.isfinite(values).all():
        raise DataError("The values are too large to add up or multiply. Give them in a larger unit.")
    return values


def shared_factors(factors: Factors, groups: Ints) -> Factors:
    """Return the factors that are constant within each group, with a value a group. Groups count from 0."""
    first = np.unique(groups, return_index=True)[1].tolist()
    leaders = [first[group] for group in groups.tolist()]
    return {
        name: tuple(values[item] for item in first)
        for name, values in factors.items()
        if all(
            level_key(values[leader]) == level_key(value)
            for leader, value in zip(leaders, values, strict=True)
        )
    }


def _suggestion(name: str, known: Sequence[str]) -> str:
    near = get_close_matches(name, known, 3) or [one for one in known if name.casefold() in one.casefold()]
    return f"Did you mean {' or '.join(near[:3])}?" if near else f"There are {listed(known, 12)}."


def _matching(names: Labels, wanted: str) -> Bools:
    """The values of that level, or else those in another letter case. A blank matches missing ones."""
    exact = np.array([name == wanted or level_key(name) == level_key(wanted) for name in names], dtype=bool)
    return exact if exact.any() else np.array([name.casefold() == wanted.casefold() for name in names])


def meeting(conditions: Sequence[str], labels: Labels, factors: Factors) -> Bools:
    """Return, for each sample, whether it meets conditions such as "Zone=Inner" and "Year!=2019".

    Values asked of one factor are alternatives. "Sample" stands for the label, unless it is a factor.
    """
    wanted: dict[str, Bools] = {}
    unwanted = np.zeros(len(labels), dtype=bool)
    for condition in conditions:
        before, _, value = (part.strip() for part in condition.partition("="))
        name = before.removesuffix("!").strip()
        by_label = name.casefold() == "sample" and "sample" not in map(str.casefold, factors)
        values = labels if by_label else find_factor(factors, name)
        matches = _matching(values, value)
        if not matches.any():
            raise DataError(f'No sample has {name} "{value}". {_suggestion(value, factor_levels(values)[0])}')
        if before.endswith("!"):
            unwanted |= matches
        else:
            wanted[name.casefold()] = wanted.get(name.casefold(), matches) | matches
    kept: Bools = np.logical_and.reduce([~unwanted, *wanted.values()])
    if not kept.any():
        raise DataError(f"No sample meets all of {listed(conditions)}. Drop one of these conditions.")
    return kept


def choose_species(table: Table, keep: Sequence[str], leave_out: Sequence[str]) -> Table:
    """Return the table with only the species in `keep` (all, if it is empty), less those in `leave_out`."""
    places = {name.casefold(): place for place, name in enumerate(table.species)}
    exact = {name: place for place, name in enumerate(table.species)}
    kept = np.full(len(table.species), not keep)
    for names, stays in ((keep, True), (leave_out, False)):
        for name in names:
            place = exact.get(name, places.get(name.strip().casefold()))
            if place is None:
                raise DataError(f'There is no species "{name}". {_suggestion(name, table.species)}')
            kept[place] = stays
    if not kept.any():
        raise DataError("Every species is left out. Keep at least one.")
    return table.keep_species(kept)


def _multiplier(text: str) -> float:
    """A number or a fraction such as 1/25; NaN for anything else."""
    above, _, below = text.replace(",", ".").partition("/")
    try:
        return float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        return math.nan


def multiplied(table: Table, by: str) -> Table:
    """Return the table with each sample times a number, or times its own value of the factor `by`."""
    if math.isnan(_multiplier(by)):
        texts = find_factor(table.factors, by)
    elif "," in by:
        raise DataError(f'{ref("multiply_by")} cannot be "{by}". Write it with a decimal point and no comma.')
    else:
        texts = (by,) * len(table.samples)
    multipliers = np.array([_multiplier(text) for text in texts])
    for sample, text, multiplier in zip(table.samples, texts, multipliers, strict=True):
        if not 0 < multiplier < math.inf:
            raise DataError(
                f'Cannot multiply {sample} by "{text}". {ref("multiply_by")} needs a number above 0.'
            )
    with np.errstate(over="ignore"):
        values = require_finite(table.values * multipliers[:, None])
    # 175 × 0.04 is 7.000000000000001 in binary, and counts must come back whole. A half must stay one too,
    # or it would later round the wrong way.
    neat = np.floor(values) + np.round(2 * (values % 1)) / 2
    return replace(table, values=np.where(np.abs(values - neat) <= 1e-14 * np.abs(neat), neat, values))


def _taxa_at(table: Table, rank: str) -> Labels:
    known = [name for name in table.taxonomy if name.casefold() == rank.casefold()]
    if known:
        return table.taxonomy[rank if rank in known else known[0]]
    if rank.casefold() == "genus":
        return tuple(name.replace("_", " ").partition(" ")[0] for name in table.species)
    choices = ", ".join(dict.fromkeys([*table.taxonomy, "genus"]))
    raise DataError(f'No column "{rank}" describes the species. Choose from: {choices}.')


def aggregated(table: Table, rank: str) -> tuple[Table, list[Notice]]:
    """Return the table with its species summed by a taxonomy column, and a warning of those without one.

    Where there is no column of genera, a name's first word is its genus.
    """
    pairs = list(zip(table.species, _taxa_at(table, rank), strict=True))
    unplaced = [species for species, taxon in pairs if is_missing(taxon)]
    names, groups = factor_levels(species if is_missing(taxon) else taxon for species, taxon in pairs)
    values = np.ascontiguousarray(sum_rows(table.values.T, groups, len(names)).T)
    summed = replace(table, values=values, species=names, taxonomy=shared_factors(table.taxonomy, groups))
    if not unplaced:
        return summed, []
    message = f"No {rank} is given for {listed(unplaced)}, so each stays under its own name."
    return summed, [Notice("not-aggregated", message)]


def pooled(table: Table, by: Sequence[str], mean: bool) -> tuple[Table, list[Notice]]:
    """Return the table with the samples that share these factors' values pooled, and any warning.

    A pool is the sum of its samples, or their `mean`. Pools are in order of appearance.
    """
    keys = list(zip(*(map(level_key, find_factor(table.factors, name)) for name in by), strict=True))
    for sample, key in zip(table.samples, keys, strict=True):
        if not any(key):
            raise DataError(
                f"{sample} has no {listed(by)}, so it belongs to no pool. "
                f"Fill that in, or leave such samples out with {ref('where', by[0] + '!=')}."
            )
    levels, groups = factor_levels("\t".join(key) for key in keys)
    labels, sizes = unique_labels(levels), np.bincount(groups)
    values = sum_rows(table.values, groups, len(labels)) / (sizes[:, None] if mean else 1)
    pools = replace(table, values=values, samples=labels, factors=shared_factors(table.factors, groups))
    if sizes.min() == sizes.max():
        return pools, []
    message = (
        f"The pools are unequal: {labels[sizes.argmin()]} has {counted(int(sizes.min()), 'sample')} and "
        f"{labels[sizes.argmax()]} has {sizes.max():,}. Larger pools hold more species"
    )
    advice = "." if mean else f" and individuals; {ref('pool', 'mean')} evens out the individuals."
    return pools, [Notice("unequal-replication", message + advice)]


def normalize_label(label: str) -> str:
    """Return a label without what differs from one file to the next: capitals and spacing."""
    return "".join(label.casefold().replace("_", " ").split())


def matched_factors(
    labels: Labels, their_labels: Labels, theirs: Factors, name: str
) -> tuple[Factors, list[Notice]]:
    """Return the factors of the file `name` in the order of `labels`, and warnings of unmatched labels.

    Case and spacing may differ.
    """
    exact = {label: row for row, label in enumerate(their_labels)}
    loose: dict[str, int | None] = {}
    for label, place in exact.items():
        loose[normalize_label(label)] = None if normalize_label(label) in loose else place
    rows = [exact.get(label, loose.get(normalize_label(label))) for label in labels]
    missing = list({label: None for label, row in zip(labels, rows, strict=True) if row is None})
    used = set(rows)
    spare = [label for label, row in exact.items() if row not in used]
    problems = [f"has no row for {listed(missing)}, whose factors are left blank"] if missing else []
    problems += [f"lists {listed(spare)}, which the data do not have"] if spare else []
    notices = [Notice("factors-unmatched", f"{name} {problem}. Check the spelling.") for problem in problems]
    factors = {
        factor: tuple("" if row is None else values[row] for row in rows) for factor, values in theirs.items()
    }
    return factors, notices


def merged_factors(ours: Factors, theirs: Mapping[str, Labels]) -> Factors:
    """Return both sets of factors. One of theirs with a name of ours and other values becomes "Zone (2)"."""
    added = {name: values for name, values in theirs.items() if ours.get(name) != values}
    return dict(zip(unique_labels([*ours, *added]), [*ours.values(), *added.values()], strict=True))
