"""Numbers rounded for reading. Files that hold data keep every digit instead."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.render.views import Cell

_GROUPED_FROM = 10_000
"""Below this a number has no commas, since it may be a year."""
_EXPONENT_FROM = 1e15
_MOST_DECIMALS = 6


@dataclass(frozen=True)
class NumberStyle:
    """One way to print numbers that stand together, so that their points line up."""

    decimals: int
    grouped: bool

    @classmethod
    def suiting(cls, blocks: Iterable[Floats]) -> Self:
        """Enough decimals to tell these numbers apart, and none that would be 0 throughout."""
        largest, smallest, needed = 0.0, math.inf, 0
        for block in blocks:
            sizes = np.abs(block)
            sizes = sizes[(sizes > 0) & (sizes < _EXPONENT_FROM)]
            if not len(sizes):
                continue
            largest, smallest = max(largest, float(sizes.max())), min(smallest, float(sizes.min()))
            while needed < _MOST_DECIMALS and not np.allclose(sizes.round(needed), sizes, 1e-14, 0):
                needed += 1
        return cls(min(needed, _decimals(largest, smallest)) if needed else 0, largest >= _GROUPED_FROM)

    def text(self, value: float) -> str:
        """A number too small for the decimals takes an exponent, so that only zero prints as zero."""
        if value != value:
            return ""
        size = abs(value)
        if size >= _EXPONENT_FROM:
            return f"{value:.3e}"
        if 0 < size < 0.95 * 10.0**-self.decimals:
            return f"{value:.1e}"
        return f"{value + 0.0:{',' if self.grouped else ''}.{self.decimals}f}"


def _decimals(largest: float, smallest: float) -> int:
    if largest < 0.1:
        return min(3 - math.floor(math.log10(largest)), _MOST_DECIMALS) if largest >= 1e-4 else 4
    if largest < 10:
        return 4
    return min(max(2, 1 - math.floor(math.log10(smallest))), 4)


def _brief_decimals(numbers: Floats) -> int:
    """Return enough decimals for three digits of a large number, and one of the smallest."""
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    if not len(sizes):
        return 0
    usual = 3 - int(np.searchsorted([1, 100, 1000], sizes.max(), side="left"))
    return max(usual, -math.floor(math.log10(sizes.min())))


def column_texts(cells: Sequence[Cell], *, brief: bool = False) -> list[str]:
    """The cells of one column, unpadded. Fractions share their decimals, and an `int` never has any."""
    whole = [cell for cell in cells if isinstance(cell, int | np.integer)]
    others = [cell for cell in cells if not (cell is None or isinstance(cell, str | int | np.integer))]
    style = NumberStyle.suiting([np.array(others, dtype=np.float64)])
    grouped = style.grouped or any(abs(cell) >= _GROUPED_FROM for cell in whole)
    most = _brief_decimals(np.array(others, dtype=np.float64)) if brief else style.decimals
    style = NumberStyle(min(style.decimals, most), grouped)

    def text(cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        return f"{cell:{',' if grouped else ''}d}" if isinstance(cell, int | np.integer) else style.text(cell)

    return [text(cell) for cell in cells]


def cell_text(cell: Cell) -> str:
    """One cell on its own."""
    return column_texts([cell])[0]
