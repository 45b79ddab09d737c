"""Summing: species by a taxonomy column, and samples by their factors."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from compahtui.core.data.table import Factors, Labels, Table, factor_levels, pick, unique_labels
from compahtui.core.data.variables import is_missing, level_key, similar_levels, variable, variables
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, exact_number, listed

WARNINGS = {
    "blank-in-pool": "Samples that lack one of the factors that they are pooled by were pooled by the rest.",
    "not-aggregated": (
        "Some species have no value in the taxonomy column that they are summed by, and keep their own names."
    ),
    "unequal-replication": "The pools hold different numbers of samples.",
}
_NO_GENUS = re.compile(r"(?i)(unid(ent(ified)?)?|unknown|indet(erminate)?|other|juv(enile)?|cf|spp?)\.?")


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


def _taxa_at(table: Table, rank: str) -> Labels:
    known = [name for name in table.taxonomy if name.casefold() == rank.casefold()]
    if known:
        return table.taxonomy[rank if rank in known else known[0]]
    if rank.casefold() == "genus":
        words = (name.replace("_", " ").partition(" ")[0] for name in table.species)
        return tuple("" if _NO_GENUS.fullmatch(word) else word for word in words)
    choices = ", ".join(dict.fromkeys([*table.taxonomy, "genus"]))
    raise DataError(f'No column "{rank}" describes the species. Choose from: {choices}.')


def aggregated(table: Table, rank: str) -> tuple[Table, list[Notice]]:
    """Return the table with its species summed by a taxonomy column, and a warning of those without one.

    Where there is no column of genera, a name's first word is its genus, unless it is such as "Unknown".
    """
    taxa = _taxa_at(table, rank)
    pairs = list(zip(table.species, taxa, strict=True))
    unplaced = [species for species, taxon in pairs if is_missing(taxon)]
    names, groups = factor_levels(species if is_missing(taxon) else taxon for species, taxon in pairs)
    values = np.ascontiguousarray(sum_rows(table.values.T, groups, len(names)).T)
    summed = replace(table, values=values, species=names, taxonomy=shared_factors(table.taxonomy, groups))
    is_column = rank.casefold() in map(str.casefold, table.taxonomy)
    notices = similar_levels([variable(table.taxonomy, rank)]) if is_column else []
    if not unplaced:
        return summed, notices
    message = f"No {rank} is given for {listed(unplaced)}, so each stays under its own name."
    return summed, [*notices, Notice("not-aggregated", message)]


def pool_of_each(factors: Factors, by: Sequence[str]) -> Labels:
    """Return the label of the pool that each sample goes into: its values of these factors."""
    columns = (map(level_key, variable(factors, name).texts) for name in by)
    levels, groups = factor_levels("\t".join(key) for key in zip(*columns, strict=True))
    return pick(unique_labels(levels), groups)


def averaged_factors(factors: Factors, groups: Ints) -> Factors:
    """Return each group's mean of the measurements that vary within groups, without the missing values.

    Years, and whole numbers that recur from group to group as replicates' do, are no measurements.
    """
    shared, means, count = shared_factors(factors, groups), {}, int(groups.max()) + 1
    for each in variables(factors):
        if each.name in shared or each.kind != "number":
            continue
        numbers, owners = each.numbers(each.texts)[~each.missing], groups[~each.missing]
        if _is_design(numbers, owners, count):
            continue
        sums, sizes = np.bincount(owners, numbers, count), np.bincount(owners, minlength=count)
        means[each.name] = tuple(
            exact_number(float(f"{total / size:.12g}")) if size else ""
            for total, size in zip(sums, sizes, strict=True)
        )
    return means


def _is_design(numbers: Floats, groups: Ints, count: int) -> bool:
    if (numbers % 1).any():
        return False
    if numbers.min() >= 1900 and numbers.max() <= 2100:
        return True
    groups_per_value = np.unique([numbers, groups], axis=1).shape[1] / len(np.unique(numbers))
    return bool(groups_per_value > max(1, 0.6 * count))


def pooled(table: Table, by: Sequence[str], mean: bool) -> tuple[Table, list[Notice]]:
    """Return the table with the samples that share these factors' values pooled, and any warning.

    A pool is the sum of its samples, or their `mean`. Pools are in order of appearance. They keep the factors
    that are constant within them, and have the means of `averaged_factors`.
    """
    used = [variable(table.factors, name) for name in by]
    keys = list(zip(*(map(level_key, each.texts) for each in used), strict=True))
    for sample, key in zip(table.samples, keys, strict=True):
        if not any(key):
            raise DataError(
                f"{sample} has no {listed(by)}, so it belongs to no pool. "
                f"Fill that in, or leave such samples out with {ref('where', by[0] + '!=')}."
            )
    labels, groups = factor_levels(pool_of_each(table.factors, by))
    sizes = np.bincount(groups)
    values = sum_rows(table.values, groups, len(labels)) / (sizes[:, None] if mean else 1)
    kept = {**shared_factors(table.factors, groups), **averaged_factors(table.factors, groups)}
    factors = {name: kept[name] for name in table.factors if name in kept}
    pools = replace(table, values=values, samples=labels, factors=factors)
    notices = similar_levels(used)
    for each in used:
        if gaps := pick(table.samples, np.flatnonzero(each.missing)):
            message = (
                f"{each.name} has no value for {listed(gaps)}, pooled as if that were one level. "
                f"Fill that in, or leave such samples out with {ref('where', each.name + '!=')}."
            )
            notices.append(Notice("blank-in-pool", message))
    if sizes.min() == sizes.max():
        return pools, notices
    message = (
        f"The pools are unequal: {labels[sizes.argmin()]} has {counted(int(sizes.min()), 'sample')} and "
        f"{labels[sizes.argmax()]} has {sizes.max():,}. Larger pools hold more species"
    )
    advice = "." if mean else f" and individuals; {ref('pool', 'mean')} evens out the individuals."
    return pools, [*notices, Notice("unequal-replication", message + advice)]
