"""The correlation of two distance matrices (Mantel 1967)."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.ranks import average_ranks
from compahtui.core.resemblance.distances import require_squares, square_of
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.progress import in_steps
from compahtui.core.stats.permutations import PermutationScheme, distinct_orders, permutation_p

_SMALL = 64
"""Up to this many objects, a whole batch of permuted matrices is gathered at once."""


@dataclass(frozen=True)
class Mantel:
    """r and p are NaN where either matrix is constant."""

    items: int
    r: float = math.nan
    p: float = math.nan


def mantel(
    first: Floats,
    second: Floats,
    items: int,
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    *,
    ranks: bool = False,
) -> Mantel:
    """Return the correlation of two distance matrices, and its permutation p (Mantel 1967).

    Each is a lower triangle over the same objects. The correlation is Pearson's or, with `ranks`, Spearman's.
    The test is one-sided, for a positive correlation.
    """
    require_squares(4 + 2 * runtime.threads, items, "A Mantel test")
    if items < 3 or any(np.ptp(lower) <= 1e-12 * np.abs(lower).max() for lower in (first, second)):
        return Mantel(items)
    x, y = (square_of(_unit(average_ranks(lower) if ranks else lower)) for lower in (first, second))

    def r_of(orders: Ints) -> Floats:
        if items <= _SMALL:
            return np.asarray(np.tensordot(x[orders[:, :, None], orders[:, None, :]], y) / 2)
        return np.array([np.vdot(x.take(order, axis=0).take(order, axis=1), y) / 2 for order in orders])

    r = float(np.clip(np.vdot(x, y) / 2, -1, 1))
    if distinct_orders(items, scheme.strata) == 1:
        return Mantel(items, r)
    statistic, silent = in_steps(r_of, 1 + 10**7 // x.size, scheme.permutations, runtime, "Mantel test")
    return Mantel(items, r, float(permutation_p(statistic, items, scheme, silent, "Mantel test")))


def _unit(values: Floats) -> Floats:
    centred: Floats = values - values.mean()
    return centred / math.sqrt(centred @ centred)


def factor_distances(numbers: Floats) -> Floats:
    """Return the lower triangle of Euclidean distances between the rows of objects × factors.

    Several factors are each divided by their standard deviation first, since their units differ.
    """
    if numbers.shape[1] > 1 and len(numbers) > 1:
        spreads = numbers.std(axis=0, ddof=1)
        numbers = numbers / np.where(spreads > 0, spreads, 1)
    rows = [np.linalg.norm(numbers[:item] - numbers[item], axis=1) for item in range(len(numbers))]
    return np.concatenate([np.empty(0), *rows])
