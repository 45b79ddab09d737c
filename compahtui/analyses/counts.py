"""What the analyses that need whole counts share: their settings, and the counts that they work on."""

from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.data.counts import not_counts_notice, scaled_counts_notice
from compahtui.core.data.table import Labels, Table
from compahtui.core.errors import DataError, OptionError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Bools, Floats, round_half_away
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Settings, Switch, setting
from compahtui.core.words import counted, exact_number, listed

# Floats count exactly up to 9·10¹⁵.
_MOST_INDIVIDUALS = 1e15
# What multiplying densities back to counts leaves over, relative to the count.
_SLACK = 1e-13
_BEARABLE_LOSS = 0.25


@dataclass(frozen=True, kw_only=True)
class CountSettings(Settings):
    pooled: bool = setting(False, Switch(), "Pooled", "Sum all the samples into one.")
    round: bool = setting(False, Switch(), "Round", "Round fractions to whole counts, where 0.5 becomes 1.")


def rounding_advice(values: Floats) -> tuple[str, Fix | None]:
    """What rounding would cost, to follow "or"; and the fix, unless it would erase much of the table."""
    present = int(np.count_nonzero(values))
    lost = present - int(np.count_nonzero(round_half_away(values)))
    cost = f", which turns {lost:,} of the {present:,} values to 0" if lost else ""
    fix = Fix("Round to whole counts", {"round": True}) if lost <= _BEARABLE_LOSS * present else None
    return f"round with {ref('round', True)}{cost}", fix


def abundances(table: Table, settings: CountSettings) -> tuple[Table, list[Notice]]:
    """The table with its counts exactly whole, and its fractions rounded only if that was asked for."""
    values = table.values
    if (negative := values < 0).any():
        raise DataError(f"{_first_cell(table, negative)} cannot be a count. Correct it, or leave it out.")
    if values.max(initial=0) > _MOST_INDIVIDUALS or values.sum() > _MOST_INDIVIDUALS:
        raise DataError(
            f"{_first_cell(table, values == values.max())} takes the total beyond 10^15, which is too many "
            f"to count exactly. Scale the values back to counts with {ref('multiply_by')}."
        )
    whole = round_half_away(values)
    fractions = np.abs(values - whole) > _SLACK * whole
    if not (settings.round and fractions.any()):
        return replace(table, values=np.where(fractions, values, whole)), []
    many, lost = counted(int(fractions.sum()), "fraction"), int(np.count_nonzero(fractions & (whole == 0)))
    rounded = Notice("fractions-rounded", f"Rounded {many} to whole counts, {lost:,} of them to 0.")
    return replace(table, values=whole), [rounded]


def whole_counts(table: Table, settings: CountSettings, method: str) -> tuple[Table, list[Notice]]:
    """The table as counts of individuals, not yet pooled, and the warnings, which name the `method`."""
    counts, notices = abundances(table, settings)
    if (fractions := counts.values % 1 != 0).any():
        rounding, fix = rounding_advice(counts.values)
        raise DataError(
            f"{_first_cell(table, fractions)} is not a whole count, which this method needs "
            f"({counted(int(fractions.sum()), 'fraction')} in all). Pool replicates by their sum, turn "
            f"densities back into counts with {ref('multiply_by')}, or {rounding}.",
            fix,
        )
    advice = "Unless they are counts, use S, H′ or Hill's numbers from the diversity indices instead."
    cautions = scaled_counts_notice(counts.values), not_counts_notice(table.values, method, advice)
    return counts, [*notices, *filter(None, cautions)]


def _first_cell(table: Table, where: Bools) -> str:
    row, column = np.unravel_index(where.argmax(), where.shape)
    return f"Sample {table.samples[row]}, {table.species[column]}: {exact_number(table.values[row, column])}"


def pooled_if_asked(table: Table, settings: CountSettings) -> Table:
    """The samples as they are, or their sum."""
    if not settings.pooled:
        return table
    return Table(table.values.sum(axis=0, keepdims=True), ("Pooled",), table.species, taxonomy=table.taxonomy)


def counting_sentences(settings: CountSettings) -> list[str]:
    """What was done to the counts, for the methods."""
    rounded = ["Values were rounded to whole counts."] if settings.round else []
    return rounded + (["All samples were summed into one."] if settings.pooled else [])


def find_sample(labels: Labels, wanted: str) -> int:
    """The place of the sample with this label, in any letter case, or else at this position from 1."""
    if wanted in labels:
        return labels.index(wanted)
    folded = [label.casefold() for label in labels]
    if wanted.casefold() in folded:
        return folded.index(wanted.casefold())
    if wanted.isdecimal() and 1 <= float(wanted) <= len(labels):
        return int(float(wanted)) - 1
    raise OptionError(
        f'There is no sample "{wanted}" ({ref("sample")}). Give a position from 1, or a label: '
        f"{listed(labels)}."
    )
