"""What the permutation tests share: seeded batches, the p value, and sums over shuffled groups."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import seeded_batches
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.stats.arrangements import Arrangements

ALPHA = 0.05
"""The level at which results are called significant."""
_ROUNDING = 1e-10
"""A permuted statistic this close to the observed one equals it."""
_BATCH = 125
_MIRRORS = 50
_GATHER_CELLS = 2_000_000
_LARGE_GROUP = 0.1
"""Above this share of the objects, a matrix product sums over a group faster than indexing does."""

Statistic = Callable[[Ints], Floats]
"""From a batch of orders to a value, or a row of values, for each."""


@dataclass(frozen=True, eq=False)
class PermutationScheme:
    """How objects are permuted."""

    permutations: int = 999
    seed: int = 1
    strata: Ints | None = None
    """Each object's stratum; objects change places only within theirs."""

    def among(self, items: Ints) -> "PermutationScheme":
        return replace(self, strata=None if self.strata is None else self.strata[items])


@dataclass(frozen=True)
class PermutationTest:
    p: float = math.nan
    distinct: int = 0
    """How many different values of the statistic the permutations gave."""
    exact: bool = False
    """Whether every arrangement was tried."""
    least: float = 0.0
    """The smallest p that these permutations could have given."""


def permutation_p(
    statistic: Statistic,
    items: int,
    scheme: PermutationScheme,
    runtime: Runtime,
    stage: str,
    *,
    observed: float | None = None,
    groups: Ints | None = None,
) -> Floats:
    """Return (1 + hits) / (1 + permutations), where a hit is a statistic at least the observed one.

    Where there are no more arrangements than permutations, all are tried, and p is hits / arrangements.
    `statistic` takes a batch of orders and gives a value, or a row of values, for each, within about ±1.
    The `observed` value is by default that of the objects as they stand. Give `groups`, each object's code,
    if the statistic depends only on which objects share a group.
    """
    strata = scheme.strata
    arrangements = Arrangements.of_samples(items, strata) if groups is None else Arrangements(groups, strata)
    unmoved = statistic(np.arange(items)[None])[0]
    least = (unmoved if observed is None else observed) - _ROUNDING
    hits = sum(
        (values >= least).sum(axis=0) for values in _permuted(statistic, arrangements, scheme, runtime, stage)
    )
    if arrangements.count <= scheme.permutations:
        # The arrangement that was observed is among those tried, and is a hit whatever it gave.
        return np.asarray((hits + ~(unmoved >= least)) / arrangements.count)
    return np.asarray((1 + hits) / (1 + scheme.permutations))


def permutation_test(
    statistic: Statistic,
    arrangements: Arrangements,
    scheme: PermutationScheme,
    runtime: Runtime,
    stage: str,
    *,
    observed: float | None = None,
) -> PermutationTest:
    """Return the p of one statistic as `permutation_p` does, and how many distinct values it rests on.

    Orders whose statistic is NaN are not counted. With only one arrangement, p is NaN.
    """
    unmoved = float(statistic(np.arange(len(arrangements.codes))[None])[0])
    least = (unmoved if observed is None else observed) - _ROUNDING
    values = np.sort(np.concatenate(list(_permuted(statistic, arrangements, scheme, runtime, stage))))
    values = values[~np.isnan(values)]
    distinct, hits = 1 + int((np.diff(values) > _ROUNDING).sum()), int((values >= least).sum())
    if arrangements.count <= scheme.permutations:
        p = (hits + (unmoved < least)) / len(values) if len(values) > 1 else math.nan
        return PermutationTest(p, distinct, exact=True, least=1 / distinct)
    if 2 * distinct <= scheme.permutations and arrangements.count <= _MIRRORS * scheme.permutations:
        # So many repeats mean that most arrangements mirror a few, as they do in a crossed design.
        every = replace(scheme, permutations=int(arrangements.count))
        return permutation_test(statistic, arrangements, every, runtime, stage, observed=observed)
    return PermutationTest((1 + hits) / (1 + len(values)), distinct, least=1 / (1 + len(values)))


def _permuted(
    statistic: Statistic, arrangements: Arrangements, scheme: PermutationScheme, runtime: Runtime, stage: str
) -> Iterator[Floats]:
    """The statistic in batches: of every arrangement if they are few enough, and else of random ones."""
    if arrangements.count > scheme.permutations:
        yield from seeded_batches(
            lambda count, random: statistic(arrangements.drawn(count, random)),
            scheme.permutations,
            _BATCH,
            [scheme.seed],
            runtime,
            stage,
            items=len(arrangements.codes),
        )
        return
    count = int(arrangements.count)
    with single_threaded_blas():
        for start in range(0, count, _BATCH):
            runtime.progress(stage, start / count)
            yield statistic(arrangements.listed(np.arange(start, min(start + _BATCH, count))))


def group_sums(values: Floats, members: Ints) -> Floats:
    """Return, for each row of `members` (batch × group size), the sum of those rows of `values`."""
    if members.shape[1] > _LARGE_GROUP * len(values):
        inside = np.zeros((len(members), len(values)))
        np.put_along_axis(inside, members, 1.0, axis=1)
        return np.asarray(inside @ values)
    sums: Floats = values[members[:, 0]]
    for column in members.T[1:]:
        sums += values[column]
    return sums


def sums_within(square: Floats, members: Ints) -> Floats:
    """Return, for each row of `members` (batch × group size), the sum of `square` over its pairs.

    `square` is symmetric, with a zero diagonal.
    """
    if members.shape[1] > _LARGE_GROUP * len(square):
        return np.asarray(np.take_along_axis(group_sums(square, members), members, axis=1).sum(axis=1) / 2)
    first, second = np.triu_indices(members.shape[1], 1)
    parts = np.array_split(members, 1 + len(members) * len(first) // _GATHER_CELLS)
    return np.concatenate(
        [square.take(part[:, first] * len(square) + part[:, second]).sum(1) for part in parts]
    )


def distinct_groupings(codes: Ints, strata: Ints | None = None) -> float:
    """Return how many different divisions into groups the permutations reach: one over the least p."""
    return Arrangements(codes, strata).count


def distinct_orders(items: int, strata: Ints | None = None) -> float:
    """Return how many different orders of the objects the permutations reach."""
    return Arrangements.of_samples(items, strata).count


def holm(p_values: Floats | Sequence[float]) -> Floats:
    """Return a vector of p values corrected for multiple tests (Holm 1979).

    NaN stays NaN, and is not counted as a test.
    """
    p_values = np.asarray(p_values, dtype=float)
    order = np.argsort(p_values)[: np.count_nonzero(~np.isnan(p_values))]
    corrected = np.full(len(p_values), np.nan)
    corrected[order] = np.minimum(1, np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1)))
    return corrected
