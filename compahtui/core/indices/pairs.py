"""A block of pairs of items, and the few sums over the variables that all the formulas are made of."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.arrays import Bools, Floats
from compahtui.core.indices.items import Items, Numbers

_CLOSE = 1e-3
"""A difference of sums that is below this share of them has lost three digits, and is done again."""
_CACHED_VALUES = 2**16
"""How many numbers to work on at a time, so that they stay in the processor's cache."""


@dataclass(frozen=True)
class Pairs:
    """Items `start` up to `stop` (a, the rows) against all the items before `stop` (b, the columns)."""

    items: Items
    start: int
    stop: int

    def of(self, items: Items) -> "Pairs":
        """The same pairs, of another form of the items."""
        return replace(self, items=items)

    def sides(self, by_item: Floats) -> tuple[Floats, Floats]:
        """One number for each item, as a column for the a's and a row for the b's."""
        return by_item[self.start : self.stop, None], by_item[None, : self.stop]

    def both(self, by_item: Floats) -> Floats:
        """The sum of the two items' numbers."""
        of_a, of_b = self.sides(by_item)
        return of_a + of_b

    def twins(self) -> Bools:
        """Which pairs have the very same values."""
        first = self.items.first_twin
        return np.asarray(first[self.start : self.stop, None] == first[: self.stop])

    def products(self) -> Floats:
        """Σ ab."""
        values = self.items.for_products
        return np.asarray(values[self.start : self.stop] @ values[: self.stop].T, dtype=np.float64)

    def shared(self) -> Floats:
        """W = Σ min(a, b), for values that are not negative."""
        return self.products() if self.items.binary else self.sum_where_present(_smaller)

    def sum_where_present(self, term: Callable[[Numbers, Numbers], Numbers]) -> Floats:
        """Σ term(a, b) over the variables where a is not 0, which in a survey are few.

        `term` takes a column of a's values and their rows of b's, which it may overwrite.
        """
        entries, by_variable = self.items.entries, self.items.by_variable
        sums = np.zeros((self.stop - self.start, self.stop))
        for item, row in enumerate(sums, self.start):
            span = slice(entries.starts[item], entries.starts[item + 1])
            variables = entries.variables[span]
            own = entries.values[span, None].astype(by_variable.dtype)
            terms = term(own, by_variable[variables, : self.stop])
            row[:] = np.add.reduce(terms, axis=0, dtype=terms.dtype)
        return sums

    def absolute_differences(self) -> Floats:
        """Σ |a − b|."""
        if self.items.signed:
            from scipy.spatial.distance import cdist

            values = self.items.values
            return np.asarray(cdist(values[self.start : self.stop], values[: self.stop], "cityblock"))
        totals = self.both(self.items.totals)
        differences = totals - 2 * self.shared()
        return (
            differences if self.items.whole else self.mended(differences, totals, sum_of_absolute_differences)
        )

    def squared_differences(self) -> Floats:
        """Σ (a − b)²."""
        centred = self.of(self.items.centred)
        squares = self.both(centred.items.sums_of_squares)
        differences = centred.products()
        differences *= -2
        differences += squares
        return self.mended(differences, squares, sum_of_squared_differences)

    def mended(
        self, differences: Floats, sums: Floats | float, directly: Callable[[Floats, Floats], Floats]
    ) -> Floats:
        """`differences`, with those that cancelled against `sums` computed `directly` from a's and b's."""
        close = differences < _CLOSE * sums
        diagonal = np.arange(self.stop - self.start), np.arange(self.start, self.stop)
        differences[diagonal], close[diagonal] = 0, False
        if not close.any():
            return differences
        if self.items.has_twins:
            twins = self.twins() & close
            differences *= ~twins
            close ^= twins
        values, places = self.items.values, np.flatnonzero(close)
        step = max(1, _CACHED_VALUES // values.shape[1])
        for first in range(0, len(places), step):
            chosen = places[first : first + step]
            rows, columns = np.divmod(chosen, self.stop)
            differences.put(chosen, directly(values[rows + self.start], values[columns]))
        return differences


def _smaller(own: Numbers, others: Numbers) -> Numbers:
    return np.minimum(own, others, out=others)


def sum_of_absolute_differences(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.abs(a - b).sum(axis=1))


def sum_of_squared_differences(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.square(a - b).sum(axis=1))
