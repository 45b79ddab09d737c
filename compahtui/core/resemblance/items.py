"""The rows that an index compares, and the forms of them that formulas ask for. Each is made once."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.prepare.hypergeometric import hits_of_counts
from compahtui.core.prepare.standardizations import constant

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    Sparse = csr_array[np.float64, tuple[int, int]]

Numbers = NDArray[Any]
"""Floats, or whole numbers in the narrowest type that holds them exactly."""

_EXACT_IN_FLOAT32 = 2**24
_WORTH_DECIMALS, _MOST_PLACES = 10**7, 6
_WORTH_A_LOOKUP = 10**8
_LONGEST_LOOKUP = 200_000
_WORTH_SPARSE_PRODUCTS = 4 * 10**9
_RARELY_TOGETHER = 0.005
"""Below this share of non-zero terms, a sparse product beats a dense one."""


@dataclass(frozen=True, eq=False)
class Entries:
    """The non-zero values, object by object. Those of object i are at `starts[i]` up to `starts[i + 1]`."""

    items: Ints
    variables: Ints
    values: Floats
    starts: list[int]


@dataclass(frozen=True, eq=False)
class Recurring:
    """The distinct non-zero values of each variable. Counts have few, and so have their roots and logs."""

    variables: Ints
    values: Floats
    holders: "Sparse"
    """Objects × distinct values, with a 1 where the object has the value."""


@dataclass(frozen=True, eq=False)
class Decimal:
    units: "Items"
    units_to_one: float


@dataclass(eq=False)
class Items:
    """Objects × variables: samples × species, or in R mode the reverse.

    They are given in full or as their non-zero entries, and the other form is made only if it is asked for.
    """

    given: Floats | Entries
    shape: tuple[int, int]
    m: int = 0
    cmzero: float = 0.0
    counts_double_zeros: bool = False

    @cached_property
    def values(self) -> Floats:
        if not isinstance(self.given, Entries):
            return self.given
        values = np.zeros(self.shape)
        values[self.given.items, self.given.variables] = self.given.values
        return values

    @cached_property
    def entries(self) -> Entries:
        if isinstance(self.given, Entries):
            return self.given
        places = np.flatnonzero(self.values != 0)
        items, variables = np.divmod(places, self.shape[1])
        starts = np.searchsorted(items, np.arange(self.shape[0] + 1))
        return Entries(items, variables, self.values.take(places), starts.tolist())

    @property
    def terms(self) -> int:
        """The size of the job: every object with every object, in every variable."""
        return self.shape[0] ** 2 * self.shape[1]

    def sum_by_item(self, terms: Floats) -> Floats:
        """Each object's sum of one term for each of its non-zero entries."""
        return np.bincount(self.entries.items, terms, self.shape[0]).astype(np.float64)

    @cached_property
    def totals(self) -> Floats:
        return self.sum_by_item(self.entries.values)

    @cached_property
    def sums_of_squares(self) -> Floats:
        return self.sum_by_item(self.entries.values**2)

    @cached_property
    def signed(self) -> bool:
        return bool((self.entries.values < 0).any())

    @cached_property
    def whole(self) -> bool:
        """Whether the values are counts, small enough that every sum of them is exact."""
        values = self.entries.values
        return not self.signed and bool(self.totals.max() < 2**32 and (values == np.floor(values)).all())

    @cached_property
    def decimal(self) -> Decimal | None:
        """The values in units of their last decimal place, if they have few places, as weights do.

        Whole numbers are half as wide as floats or less, and their sums are exact.
        """
        if self.whole or self.terms < _WORTH_DECIMALS:
            return None
        values = self.entries.values
        for factor in 10.0 ** np.arange(1, _MOST_PLACES + 1):
            # A glance at the first few rules out most.
            if all((np.rint(some * factor) / factor == some).all() for some in (values[:100], values)):
                units = self._with_entries(np.rint(values * factor))
                return Decimal(units, factor) if units.whole else None
        return None

    @cached_property
    def binary(self) -> bool:
        return bool((self.entries.values == 1).all())

    @cached_property
    def for_products(self) -> Numbers:
        """The values, in single precision where their products are exact in it: that is twice as fast."""
        exact = self.sums_of_squares.max() < _EXACT_IN_FLOAT32 and self.whole
        return self.values.astype(np.float32) if exact else self.values

    @cached_property
    def sparse(self) -> "Sparse | None":
        """The values as a sparse matrix, if nearly all terms of their products are 0, as in sequence data."""
        if self.terms < _WORTH_SPARSE_PRODUCTS:
            return None
        entries = self.entries
        if np.square(np.bincount(entries.variables)).sum() > _RARELY_TOGETHER * self.terms:
            return None
        from scipy.sparse import csr_array

        return csr_array((entries.values, (entries.items, entries.variables)), self.shape)

    @cached_property
    def by_variable(self) -> Floats:
        """Variables × objects."""
        return self._transposed(np.dtype(np.float64))

    @cached_property
    def counts_by_variable(self) -> Numbers:
        """The same in the narrowest type that holds a total, so that the processor takes more at a step."""
        return self._transposed(np.min_scalar_type(int(self.totals.max())))

    def _transposed(self, kind: np.dtype[Any]) -> Numbers:
        transposed = np.zeros(self.shape[::-1], kind)
        transposed[self.entries.variables, self.entries.items] = self.entries.values
        return transposed

    @cached_property
    def recurring(self) -> Recurring | None:
        """The distinct values, if they are few and the job is large enough to repay loading SciPy."""
        entries = self.entries
        if self.shape[0] * len(entries.values) < _WORTH_A_LOOKUP:
            return None
        levels, level_of = np.unique(entries.values, return_inverse=True)
        keys, key_of = np.unique(entries.variables * len(levels) + level_of, return_inverse=True)
        if len(keys) > min(len(key_of) / 4, _LONGEST_LOOKUP):
            return None
        from scipy.sparse import csr_array

        holders = csr_array((np.ones(len(key_of)), (entries.items, key_of)), (self.shape[0], len(keys)))
        return Recurring(keys // len(levels), levels[keys % len(levels)], holders)

    @cached_property
    def first_duplicate(self) -> Ints:
        """For each object, the first object that has the very same values."""
        entries, first = self.entries, dict[bytes, int]()
        spans = map(slice, entries.starts, entries.starts[1:])
        keys = (entries.variables[span].tobytes() + entries.values[span].tobytes() for span in spans)
        return np.array([first.setdefault(key, item) for item, key in enumerate(keys)], dtype=np.intp)

    @cached_property
    def has_duplicates(self) -> bool:
        return bool((self.first_duplicate != np.arange(self.shape[0])).any())

    def _with_entries(self, values: Floats) -> "Items":
        return Items(replace(self.entries, values=values), self.shape)

    def _divided_by(self, by_item: Floats) -> "Items":
        """An object of zeros has neither proportions nor a direction, and becomes NaN."""
        if by_item.all():
            return self._with_entries(self.entries.values / by_item[self.entries.items])
        return Items(self.values / by_item[:, None], self.shape)

    @cached_property
    def presences(self) -> "Items":
        return self._with_entries(np.ones(len(self.entries.values)))

    @cached_property
    def absences(self) -> Floats:
        return 1 - self.presences.values

    @cached_property
    def proportions(self) -> "Items":
        return self._divided_by(self.totals)

    @cached_property
    def directions(self) -> "Items":
        """Each object scaled to the length 1."""
        return self._divided_by(np.sqrt(self.sums_of_squares))

    @cached_property
    def deviations(self) -> "Items":
        """Each object less its own mean."""
        deviations = self.values - self.values.mean(axis=1, keepdims=True)
        deviations[constant(self.values, axis=1)] = 0
        return Items(deviations, self.shape)

    @cached_property
    def centred(self) -> "Items":
        """The same points, moved to the origin if they lie far from it, as map coordinates do."""
        centre = self.values.mean(axis=0)
        far = np.square(centre).sum() > 0.9 * self.sums_of_squares.mean()
        return Items(self.values - centre, self.shape) if far else self

    @cached_property
    def hits(self) -> "Items":
        return self._with_entries(self._hits_at(self.m))

    def _hits_at(self, m: int) -> Floats:
        return hits_of_counts(self.entries.values, self.totals[self.entries.items], m)

    @cached_property
    def unbiased_simpson(self) -> Floats:
        """λ = Σ x(x − 1) / N(N − 1), which has no value for a total of 1 or less."""
        counts, totals = self.entries.values, self.totals
        pairs = np.where(totals > 1 + 1e-9, totals * (totals - 1), np.nan)
        return self.sum_by_item(counts * (counts - 1)) / pairs

    @cached_property
    def shared_with_itself(self) -> Floats:
        """The species expected in both of two separate draws of m from one sample: never a singleton."""
        in_both = 2 * self.hits.entries.values - self._hits_at(2 * self.m)
        return self.sum_by_item(in_both * (self.entries.values > 1))

    @cached_property
    def facing_cmzero(self) -> Floats:
        """Canberra's term for each value, where the other object has a zero."""
        return np.maximum(self.values - self.cmzero, 0) / (self.values + self.cmzero)
