"""Ranks and rank correlations, for vectors as long as a large matrix's triangle.

Values that differ only by rounding are tied, so that ranks are the same on every machine.
"""

import math
from collections.abc import Callable

import numpy as np

from compahtui.core.cluster.tree import TIE_TOLERANCE
from compahtui.core.numerics.arrays import Bools, Floats, Ints

_LONG = 100_000
_CHUNK, _WAYS, _CACHED_CHUNKS = 128, 64, 2048


def _in_order(values: Floats) -> tuple[Ints, Bools]:
    """The order that sorts the values, and which values in that order begin a run of ties."""
    if len(values) > _LONG and 1e-100 < (span := np.ptp(values)) < 1e100:
        # Sorting rounded values that carry their places is far quicker than argsort, and leaves it little.
        bits = len(values).bit_length()
        order = ((values - values.min()) * (2.0 ** (62 - bits) / span)).astype(np.int64)
        order <<= bits
        order |= np.arange(len(values))
        order.sort()
        order &= (1 << bits) - 1
        if ((ordered := values.take(order))[1:] < ordered[:-1]).any():
            order, ordered = order.take(again := ordered.argsort(kind="stable")), ordered.take(again)
    else:
        ordered = values[order := np.argsort(values)]
    begins = np.ones(len(values), bool)
    steps = np.diff(ordered)
    ordered = np.multiply(np.abs(ordered, out=ordered), TIE_TOLERANCE)
    np.greater(steps, ordered[1:], out=begins[1:])
    return order, begins


def tied_runs(values: Floats) -> tuple[Ints, Ints]:
    """Return the order that sorts the values, and the length of each run of ties in that order."""
    order, begins = _in_order(values)
    return order, np.diff(np.flatnonzero(begins), append=len(values))


def dense_ranks(values: Floats) -> Ints:
    """Return each value's place, from 0, among the distinct values."""
    order, begins = _in_order(values)
    begins[:1] = False
    ranks = np.empty(len(values), dtype=np.intp)
    ranks[order] = begins.cumsum()
    return ranks


def average_ranks(values: Floats) -> Floats:
    """Return the ranks of a vector, from 1. Tied values share the mean of theirs."""
    order, begins = _in_order(values)
    in_order, later = np.arange(1.0, len(values) + 1), np.flatnonzero(~begins)
    # The later members of one run have the same number of runs before them.
    firsts, more = np.unique(later - np.arange(len(later)), return_index=True, return_counts=True)[1:]
    in_order[later] = np.repeat(means := later[firsts] + more / 2, more)
    in_order[later[firsts] - 1] = means
    ranks = np.empty(len(values))
    ranks[order] = in_order
    return ranks


def rank_correlation(first: Floats, second: Floats) -> float:
    """Return Spearman's (1904) ρ between two vectors, or NaN where either is constant."""
    return correlation_of_ranks(average_ranks(first), average_ranks(second))


def correlation_of_ranks(first: Floats, second: Floats) -> float:
    """Return the same from the vectors' `average_ranks`."""
    middle = (len(first) + 1) / 2
    x, y = first - middle, second - middle
    spread = math.sqrt(float(x @ x) * float(y @ y))
    return max(-1.0, min(1.0, float(x @ y) / spread)) if spread else math.nan


def kendall_tau_with(values: Floats) -> Callable[[Ints], float]:
    """Return a function that gives Kendall's τ-b of these values with another vector's `dense_ranks`.

    It is found by counting exchanges (Knight 1966), and is NaN where either vector is constant.
    """
    count, (order, begins) = len(values), _in_order(values)
    pairs, tied = count * (count - 1) // 2, np.flatnonzero(~(begins & np.append(begins[1:], True)))
    runs = begins[tied].cumsum()
    untied_own = pairs - _pairs_within(np.bincount(runs))

    def tau(ranks: Ints) -> float:
        if not untied_own or not (untied_other := pairs - _pairs_within(np.bincount(ranks))):
            return math.nan
        ranks = ranks.astype(np.min_scalar_type(count)).take(order)
        joint = np.sort(runs * count + ranks[tied])
        ranks[tied] = joint - runs * count
        tied_in_both = _pairs_within(np.diff(np.flatnonzero(np.diff(joint)) + 1, prepend=0, append=len(tied)))
        untied = untied_own + untied_other - pairs + tied_in_both
        return (untied - 2 * _inversions(ranks)) / math.sqrt(untied_own * untied_other)

    return tau


def _pairs_within(lengths: Ints) -> int:
    return int(lengths @ lengths - lengths.sum()) // 2


def _inversions(values: Ints) -> int:
    """How many pairs of n values, each from 0 to n − 1, fall from the earlier to the later.

    This is a merge sort of many blocks at a time. Each value carries its block's number in its low bits, and
    after sorting, the inversions between the blocks are those among the numbers. Padding adds none.
    """
    count, inversions, block, ways = len(values), 0, 1, _CHUNK
    kind = np.promote_types(np.uint32, np.min_scalar_type((count + 1) * _CHUNK))
    while block < count:
        keys = np.full(-(-count // (ways * block)) * ways * block, count, kind)
        keys[:count] = values
        for part in np.array_split(rows := keys.reshape(-1, ways, block), min(len(rows), 1 + count // _LONG)):
            part *= _CHUNK
            part |= np.arange(ways, dtype=kind)[:, None]
            part.reshape(len(part), -1).sort()
            inversions += _inversions_in_rows(
                part.astype(np.uint8).reshape(len(part), -1, _CHUNK) & (_CHUNK - 1), ways
            )
        block *= ways
        ways = min(_WAYS, -(-count // block))
    return inversions


def _inversions_in_rows(numbers: Ints, ways: int) -> int:
    """Those in each row of rows × chunks × numbers: one by one within a chunk, and by tallies between."""
    inversions, chunks = 0, numbers.reshape(-1, _CHUNK)
    for start in range(0, len(chunks), _CACHED_CHUNKS):
        across = chunks[start : start + _CACHED_CHUNKS].T.copy()
        inversions += sum(int(np.count_nonzero(across[:-gap] > across[gap:])) for gap in range(1, _CHUNK))
    if numbers.shape[1] > 1:
        cells = chunks + np.arange(0, len(chunks) * ways, ways)[:, None]
        tallies = np.bincount(cells.ravel(), minlength=len(chunks) * ways).reshape(len(numbers), -1, ways)
        before = (tallies.cumsum(axis=1) - tallies).reshape(-1, ways).astype(np.float64)
        inversions += int(np.tril(before.T @ tallies.reshape(-1, ways).astype(np.float64), -1).sum())
    return inversions
