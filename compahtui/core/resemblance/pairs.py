"""A block of pairs of objects, and the few sums over the variables that all the formulas are made of."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.core.resemblance.items import Items, Numbers, Recurring

_CLOSE = 1e-3
"""A difference of sums that is below this share of them has lost three digits, and is done again."""
_CACHED_BYTES = 2**19
"""How much to work on at a time, so that it stays in the processor's cache."""
_LOOKUP_ROWS = 32
_FEW_TERMS = 2**17

Term = Callable[[Numbers, Numbers], Numbers]


@dataclass(frozen=True)
class Pairs:
    """Objects `start` up to `stop` (a, the rows) against all the objects before `stop` (b, the columns)."""

    items: Items
    start: int
    stop: int

    def of(self, items: Items) -> "Pairs":
        """The same pairs, of another form of the objects."""
        return replace(self, items=items)

    def sides(self, by_item: Floats) -> tuple[Floats, Floats]:
        """One number for each object, as a column for the a's and a row for the b's."""
        return by_item[self.start : self.stop, None], by_item[None, : self.stop]

    def rows(self, values: Numbers) -> tuple[Numbers, Numbers]:
        """The rows of the a's and those of the b's, from any objects × variables."""
        return values[self.start : self.stop], values[: self.stop]

    def both(self, by_item: Floats) -> Floats:
        """The sum of the two objects' numbers."""
        of_a, of_b = self.sides(by_item)
        return of_a + of_b

    def duplicates(self) -> Bools:
        """Which pairs have the very same values."""
        first = self.items.first_duplicate
        return np.asarray(first[self.start : self.stop, None] == first[: self.stop])

    def products(self) -> Floats:
        """Σ ab."""
        if (sparse := self.items.sparse) is not None:
            return np.asarray((sparse[: self.stop] @ sparse[self.start : self.stop].T).toarray().T, order="C")
        a, b = self.rows(self.items.for_products)
        return np.asarray(a @ b.T, dtype=np.float64)

    def shared(self) -> Floats:
        """W = Σ min(a, b), for values that are not negative."""
        if self.items.terms <= _FEW_TERMS:
            # Permutation tests compare thousands of tiny tables, for which any loop costs more than the sums.
            a, b = self.rows(self.items.values)
            return np.asarray(np.minimum(a[:, None], b).sum(axis=2))
        if (decimal := self.items.decimal) is not None:
            shared = self.of(decimal.units).shared()
            shared /= decimal.units_to_one
            return shared
        return self.products() if self.items.binary else self.sum_over_shared(_smaller, keeps_whole=True)

    def sum_over_shared(self, term: Term, keeps_whole: bool = False) -> Floats:
        """Σ term(a, b), for a symmetric term that is 0 where either value is. It may overwrite a.

        Only the non-zero values of one side, given as a, are visited: in a survey they are few.
        `keeps_whole` says that the term of two counts is a count, and no greater than either.
        """
        if keeps_whole and self.items.whole:
            return self._sum_by_rows(term, self.items.counts_by_variable)
        if self.items.recurring is not None:
            return self._sum_by_lookup(term, self.items.recurring)
        return self._sum_by_rows(term, self.items.by_variable)

    def _sum_by_rows(self, term: Term, by_variable: Numbers) -> Floats:
        entries, kind = self.items.entries, by_variable.dtype
        sums = np.zeros((self.stop - self.start, self.stop), kind)
        step = max(8, _CACHED_BYTES // sums[0].nbytes)
        for item, row in enumerate(sums, self.start):
            end = entries.starts[item + 1]
            for first in range(entries.starts[item], end, step):
                span = slice(first, min(first + step, end))
                # NumPy is several times as fast on two full arrays as when it broadcasts one.
                own = entries.values[span, None].astype(kind).repeat(self.stop, axis=1)
                row += np.add.reduce(term(own, by_variable[entries.variables[span], : self.stop]), dtype=kind)
        return np.asarray(sums, dtype=np.float64)

    def _sum_by_lookup(self, term: Term, recurring: Recurring) -> Floats:
        """Take the term once for each distinct value of a variable; each b then adds up those it holds."""
        sums, holders = np.empty((self.stop - self.start, self.stop)), recurring.holders[: self.stop]
        for first in range(0, len(sums), _LOOKUP_ROWS):
            rows = self.items.values[self.start : self.stop][first : first + _LOOKUP_ROWS]
            own = np.ascontiguousarray(rows.T).take(recurring.variables, axis=0)
            terms = term(recurring.values[:, None].repeat(len(rows), axis=1), own)
            sums[first : first + len(rows)] = (holders @ terms).T
        return sums

    def absolute_differences(self) -> Floats:
        """Σ |a − b|."""
        if self.items.signed:
            from scipy.spatial.distance import cdist

            return np.asarray(cdist(*self.rows(self.items.values), "cityblock"))
        totals = self.both(self.items.totals)
        differences = totals - 2 * self.shared()
        return (
            differences
            if self.items.whole
            else self.refined(differences, totals, sum_of_absolute_differences)
        )

    def squared_differences(self) -> Floats:
        """Σ (a − b)²."""
        centred = self.of(self.items.centred)
        squares = self.both(centred.items.sums_of_squares)
        differences = centred.products()
        differences *= -2
        differences += squares
        return self.refined(differences, squares, sum_of_squared_differences)

    def refined(
        self, differences: Floats, sums: Floats | float, directly: Callable[[Floats, Floats], Floats]
    ) -> Floats:
        """`differences`, with those that cancelled against `sums` computed `directly` from a's and b's."""
        close = differences < _CLOSE * sums
        diagonal = np.arange(self.stop - self.start), np.arange(self.start, self.stop)
        differences[diagonal], close[diagonal] = 0, False
        if not close.any():
            return differences
        if self.items.has_duplicates:
            duplicates = self.duplicates() & close
            differences *= ~duplicates
            close ^= duplicates
        values, places = self.items.values, np.flatnonzero(close)
        step = max(1, _CACHED_BYTES // values[0].nbytes)
        for first in range(0, len(places), step):
            chosen = places[first : first + step]
            rows, columns = np.divmod(chosen, self.stop)
            differences.put(chosen, directly(values[rows + self.start], values[columns]))
        return differences


def _smaller(a: Numbers, b: Numbers) -> Numbers:
    return np.minimum(a, b, out=a)


def sum_of_absolute_differences(a: Floats, b: Floats) -> Floats:
    """Return Σ |a − b| for each row of two arrays of pairs × variables."""
    return np.asarray(np.abs(a - b).sum(axis=1))


def sum_of_squared_differences(a: Floats, b: Floats) -> Floats:
    """Return Σ (a − b)² for each row of two arrays of pairs × variables."""
    return np.asarray(np.square(a - b).sum(axis=1))
