"""What the permutation tests share: seeded batches, the p value, and sums over shuffled groups."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import seeded_batches

ALPHA = 0.05
"""The level at which results are called significant."""
_ROUNDING = 1e-10
"""A permuted statistic this close to the observed one equals it."""
_BATCH = 125
_GATHER_CELLS = 2_000_000
_LARGE_GROUP = 0.1
"""Above this share of the objects, a matrix product sums over a group faster than indexing does."""


@dataclass(frozen=True, eq=False)
class PermutationScheme:
    """How objects are permuted."""

    permutations: int = 999
    seed: int = 1
    strata: Ints | None = None
    """Each object's stratum; objects change places only within theirs."""

    def among(self, items: Ints) -> "PermutationScheme":
        return PermutationScheme(
            self.permutations, self.seed, None if self.strata is None else self.strata[items]
        )

    def orders(self, count: int, items: int, random: np.random.Generator) -> Ints:
        """`count` × `items`: the object that each permutation puts in each place."""
        keys = random.random((count, items))
        if self.strata is None:
            return np.argsort(keys, axis=1)
        places = np.argsort(np.argsort(self.strata, kind="stable"))
        return np.argsort(keys + self.strata, axis=1)[:, places]


def permutation_p(
    statistic: Callable[[Ints], Floats],
    items: int,
    scheme: PermutationScheme,
    runtime: Runtime,
    stage: str,
    *,
    observed: float | None = None,
) -> Floats:
    """Return (1 + hits) / (1 + permutations), where a hit is a statistic at least the observed one.

    `statistic` takes a batch of orders and gives a value, or a row of values, for each, within about ±1.
    The `observed` value is by default that of the objects as they stand.
    """
    least = (statistic(np.arange(items)[None])[0] if observed is None else observed) - _ROUNDING

    def count_hits(count: int, random: np.random.Generator) -> Floats:
        hits = statistic(scheme.orders(count, items, random)) >= least
        return np.asarray(hits.sum(axis=0), dtype=np.float64)

    hits = np.zeros_like(least)
    for batch in seeded_batches(
        count_hits, scheme.permutations, _BATCH, [scheme.seed], runtime, stage, items=items
    ):
        hits += batch
    return np.asarray((1 + hits) / (1 + scheme.permutations))


def group_members(codes: Ints) -> list[Ints]:
    """Return the positions of each group's members, by rising code."""
    sizes = np.unique(codes, return_counts=True)[1]
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(sizes)[:-1])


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
    """Return how many different divisions into groups the permutations reach.

    One over that is the least true p. Groups of the same size in every stratum can swap names without
    changing a statistic.
    """
    strata = np.zeros_like(codes) if strata is None else strata
    profiles = [Counter(strata[members].tolist()) for members in group_members(codes)]
    alike = Counter(frozenset(profile.items()) for profile in profiles)
    within = (size for profile in profiles for size in profile.values())
    return _factorial_ratio(Counter(strata.tolist()).values(), [*within, *alike.values()])


def distinct_orders(items: int, strata: Ints | None = None) -> float:
    """Return how many different orders of the objects the permutations reach."""
    return _factorial_ratio([items] if strata is None else np.bincount(strata).tolist(), [])


def _factorial_ratio(above: Iterable[int], below: Iterable[int]) -> float:
    """Π above! / Π below!, or infinity once it is beyond any number of permutations."""
    log = sum(math.lgamma(size + 1) for size in above) - sum(math.lgamma(size + 1) for size in below)
    return float(round(math.exp(log))) if log < math.log(1e9) else math.inf


def holm(p_values: Floats) -> Floats:
    """Return a vector of p values corrected for multiple tests (Holm 1979).

    NaN stays NaN, and is not counted as a test.
    """
    order = np.argsort(p_values)[: np.count_nonzero(~np.isnan(p_values))]
    corrected = np.full(len(p_values), np.nan)
    corrected[order] = np.minimum(1, np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1)))
    return corrected
