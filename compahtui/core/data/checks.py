"""Refusing values that a step cannot take, by naming the first such cell."""

import numpy as np

from compahtui.core.data.counts import non_zero
from compahtui.core.data.table import Table
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix
from compahtui.core.numerics.arrays import Bools
from compahtui.core.setting_refs import ref

LARGEST, SMALLEST = 1e100, 1e-100
"""Between these, no square or product of totals can overflow, or vanish."""


def first_cell(table: Table, wrong: Bools) -> tuple[str, float]:
    """Return the place, in words, and the value of the first cell marked in `wrong` (samples × species)."""
    sample, species = divmod(int(wrong.argmax()), len(table.species))
    place = f"{table.species[species]} in sample {table.samples[sample]}"
    return place, float(table.values[sample, species])


def refuse_negatives(table: Table, step: str, made_by: str, advice: str, fix: Fix | None = None) -> None:
    """Raise a `DataError` that names the first negative value, if there is one.

    `made_by` names the standardization that brought negative values, if the data had none.
    """
    if table.values.min() >= 0:
        return
    place, value = first_cell(table, table.values < 0)
    if made_by:
        raise DataError(
            f"{made_by} made negative values, first for {place}, and {step} cannot take them. "
            f"Leave that standardization out, or {advice}.",
            fix,
        )
    raise DataError(
        f"{place} is negative ({value:g}), and {step} cannot take negative values. "
        f"Correct the value, or {advice}.",
        fix,
    )


def refuse_extremes(table: Table, after: str = "") -> None:
    """Raise a `DataError` that names the first value too large or too small to compute with, if any."""
    values = table.values
    present = np.abs(non_zero(values))
    if not len(present) or (present.min() >= SMALLEST and present.max() <= LARGEST):
        return
    sizes = np.abs(values)
    place, value = first_cell(table, ~(sizes <= LARGEST) | ((sizes < SMALLEST) & (sizes > 0)))
    raise DataError(
        f"{place} is {value:g}{f' after {after}' if after else ''}, and only sizes from {SMALLEST:g} to "
        f"{LARGEST:g}, or 0, are safe to work with. Correct the value, or change units with "
        f"{ref('multiply_by')}."
    )
