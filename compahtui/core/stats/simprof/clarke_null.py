"""SIMPROF's null model as Clarke et al. (2008) gave it: each species is shuffled."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.options import Options
from compahtui.core.resemblance.compute import index_values
from compahtui.core.resemblance.items import Numbers
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.threads import stop_if_cancelled
from compahtui.core.stats.simprof.shuffling import NullModel, shuffled

_STACKED_ROWS = 64
_CACHED_BYTES = 2**18
_ALONE = Runtime(threads=1)

OfShared = Callable[[Numbers, Numbers, Numbers], Numbers]


def _bray_curtis(shared: Numbers, total_a: Numbers, total_b: Numbers) -> Numbers:
    return np.asarray(2 * shared / (total_a + total_b))


def _ruzicka(shared: Numbers, total_a: Numbers, total_b: Numbers) -> Numbers:
    return np.asarray(shared / (total_a + total_b - shared))


def _kulczynski(shared: Numbers, total_a: Numbers, total_b: Numbers) -> Numbers:
    return np.asarray((shared / total_a + shared / total_b) / 2)


_OF_ABUNDANCES = {
    6: _bray_curtis,
    17: _bray_curtis,
    18: _ruzicka,
    19: _ruzicka,
    29: _kulczynski,
    30: _kulczynski,
}
_OF_PRESENCES = {1: _ruzicka, 2: _bray_curtis, 14: _ruzicka}
"""The indices that need only W = Σ min(a, b) and the totals. An index and its complement have the same π."""


def clarke_null(values: Floats, options: Options) -> NullModel:
    """Return the null model of objects × variables under the run's index."""
    code, present = options.index.code, values[:, values.any(axis=0)]
    if present.size and code in _OF_PRESENCES:
        return SharedAbundanceNull((present > 0).astype(np.float64), _OF_PRESENCES[code])
    # Single precision must hold the smallest value beside the largest.
    if present.size and code in _OF_ABUNDANCES and present[present > 0].min() > 1e-30 * present.max():
        return SharedAbundanceNull(present, _OF_ABUNDANCES[code])
    # Most species are absent from a small group. They are left out, unless the index counts double zeros.
    counts_zeros = options.index.correlation or options.canberra_double_zeros
    return AnyIndexNull(values if counts_zeros or not present.size else present, options)


class _ClarkesPi:
    def departures(self, profiles: Floats, mean: Floats) -> Floats:
        """Return each profile's π: the sum of its absolute differences from the mean profile."""
        return np.asarray(np.abs(profiles - mean).sum(axis=1))


class AnyIndexNull(_ClarkesPi):
    """Profiles by the index's own formula."""

    precision = 1e-10

    def __init__(self, values: Floats, options: Options) -> None:
        # Below 256 objects an index spends its time in Python, where threads only take turns.
        self.size = len(values) // 4
        self.by_variable, self.options = np.ascontiguousarray(values.T), options
        self.observed = self._profiles(values[None])[0]

    def profiles(self, count: int, random: np.random.Generator) -> Iterator[Floats]:
        """Yield `count` profiles of shuffled tables, some at a time, as the rows of arrays."""
        at_once = max(1, _STACKED_ROWS // self.by_variable.shape[1])
        for done in range(0, count, at_once):
            tables = shuffled(self.by_variable, min(at_once, count - done), random)
            yield self._profiles(tables.transpose(1, 2, 0))

    def _profiles(self, tables: Floats) -> Floats:
        """Small tables are stacked into one, since a call costs more than the unwanted pairs do."""
        (count, items, variables), index = tables.shape, self.options.index
        lower = index_values(tables.reshape(count * items, variables), self.options, _ALONE)
        profiles = lower[_pairs_within_tables(count, items)] if count > 1 else lower[None]
        # One close pair would swamp a profile of inverse distances.
        return _sorted(index.distance(profiles) if index.scale.power < 0 else profiles)


class SharedAbundanceNull(_ClarkesPi):
    """Profiles of Bray-Curtis and its relatives, for many tables at once and in the narrowest numbers.

    A profile is sorted, so pairs may come in any order: each object meets the one 1, 2, 3… places on, round a
    ring. Each such step is then one operation on long, contiguous rows.
    """

    precision = 1e-6

    def __init__(self, values: Floats, similarity: OfShared) -> None:
        self.similarity, self.size = similarity, values.size // 16
        held = np.sort(values, axis=0)
        if (values == np.trunc(values)).all() and held[-1].sum() < 2**24:
            # No pair can share more of a species than its second highest count.
            kind = np.min_scalar_type(int(max(held[-1].max(), held[-2].sum())))
        else:
            values, kind = values / values.max(), np.dtype(np.float32)
        # A species that only one object holds is never shared. Those go last, and count in the totals alone.
        shared = held[-2] > 0
        self.shared_species = int(shared.sum())
        self.by_variable = np.ascontiguousarray(values.T[np.argsort(~shared, kind="stable")], kind)
        self.observed = self._profiles(self.by_variable[:, None])[0]

    def profiles(self, count: int, random: np.random.Generator) -> Iterator[Floats]:
        """Yield `count` profiles of shuffled tables, some at a time, as the rows of arrays."""
        at_once = max(1, _CACHED_BYTES // self.by_variable.nbytes)
        for done in range(0, count, at_once):
            yield self._profiles(shuffled(self.by_variable, min(at_once, count - done), random))

    def _profiles(self, tables: Numbers) -> Floats:
        _, count, items = tables.shape
        steps = items // 2
        shared = np.zeros((steps, items, count), tables.dtype)
        at_once = max(64, 2 * _CACHED_BYTES // tables[0].nbytes)
        for first in range(0, self.shared_species, at_once):
            stop_if_cancelled()
            own = tables[first : min(first + at_once, self.shared_species)].transpose(0, 2, 1).copy()
            ring, smaller = np.concatenate([own, own[:, :steps]], axis=1), np.empty_like(own)
            sums = np.empty_like(shared)
            for step in range(1, steps + 1):
                np.minimum(own, ring[:, step : step + items], out=smaller)
                np.add.reduce(smaller, axis=0, out=sums[step - 1])
            shared += sums
        totals = tables.sum(axis=0, dtype=np.float32)
        others = np.lib.stride_tricks.sliding_window_view(np.hstack([totals, totals[:, :steps]]), items, 1)
        with np.errstate(all="ignore"):
            values = self.similarity(
                shared.transpose(2, 0, 1).astype(np.float32, "C"), totals[:, None], others[:, 1:]
            )
        # With an even number of objects, the last step meets each pair twice.
        return _sorted(values.reshape(count, -1)[:, : items * (items - 1) // 2]).astype(np.float64)


def _sorted(profiles: Numbers) -> Numbers:
    # A shuffle can leave an object empty or constant, where some indices are undefined. Such a pair
    # takes the mean of the rest, which favours neither outcome.
    defined = np.isfinite(profiles)
    if not defined.all():
        means = profiles.sum(axis=1, where=defined) / np.maximum(defined.sum(axis=1), 1)
        profiles = np.where(defined, profiles, means[:, None])
    profiles.sort(axis=1)
    return profiles


@lru_cache(128)
def _pairs_within_tables(count: int, items: int) -> Ints:
    """Where each stacked table's own pairs lie in the lower triangle of the stack."""
    later, earlier = (side + items * np.arange(count)[:, None] for side in np.tril_indices(items, -1))
    return np.asarray(later * (later - 1) // 2 + earlier)
