"""Ranks and rank correlations, for vectors as long as a large matrix's triangle.

Values that differ only by rounding are tied, so that ranks are the same on every machine.
"""

import math

import numpy as np

from compahtui.core.cluster.tree import TIE_TOLERANCE
from compahtui.core.numerics.arrays import Floats, Ints


def tied_runs(values: Floats) -> tuple[Ints, Ints]:
    """Return the order that sorts the values, and the length of each run of ties in that order."""
    order = np.argsort(values)
    ordered = values[order]
    steps = np.diff(ordered) > TIE_TOLERANCE * np.abs(ordered[1:])
    return order, np.diff(np.flatnonzero(steps) + 1, prepend=0, append=len(values))


def dense_ranks(values: Floats) -> Ints:
    """Return each value's place, from 0, among the distinct values."""
    order, lengths = tied_runs(values)
    ranks = np.empty(len(values), dtype=np.intp)
    ranks[order] = np.repeat(np.arange(len(lengths)), lengths)
    return ranks


def average_ranks(values: Floats) -> Floats:
    """Return the ranks of a vector, from 1. Tied values share the mean of theirs."""
    order, lengths = tied_runs(values)
    ranks = np.empty(len(values))
    ranks[order] = np.repeat(np.cumsum(lengths) - (lengths - 1) / 2, lengths)
    return ranks


def rank_correlation(first: Floats, second: Floats) -> float:
    """Return Spearman's (1904) ρ between two vectors, or NaN where either is constant."""
    middle = (len(first) + 1) / 2
    x, y = average_ranks(first) - middle, average_ranks(second) - middle
    spread = math.sqrt(float(x @ x) * float(y @ y))
    return max(-1.0, min(1.0, float(x @ y) / spread)) if spread else math.nan


def kendall_tau_of_ranks(first: Ints, second: Ints) -> float:
    """Return Kendall's τ-b between two vectors of `dense_ranks`, or NaN where either is constant.

    It is found by counting exchanges (Knight 1966).
    """
    count = len(first)
    pairs = count * (count - 1) // 2
    untied_first, untied_second = (pairs - _pairs_within(np.bincount(ranks)) for ranks in (first, second))
    if not untied_first or not untied_second:
        return math.nan
    joint = np.sort(first * count + second)
    tied_in_both = _pairs_within(np.diff(np.flatnonzero(np.diff(joint)) + 1, prepend=0, append=count))
    # A stable argsort, done as a plain sort because that is several times faster.
    discordant = _inversions(np.sort(joint % count * count + np.arange(count)) % count)
    untied = untied_first + untied_second - pairs + tied_in_both
    return (untied - 2 * discordant) / math.sqrt(untied_first * untied_second)


def _pairs_within(lengths: Ints) -> int:
    return int((lengths * (lengths - 1) // 2).sum())


def _inversions(permutation: Ints) -> int:
    """How many pairs of a permutation of 0…n−1 are out of order.

    Each pass splits blocks of values into their lower and upper halves, keeping their order; a lower
    value has as many upper ones before it as the places that it moves up. Padding to a power of two
    keeps the blocks equal and adds no inversion.
    """
    size = 1 << (len(permutation) - 1).bit_length()
    values = np.arange(size, dtype=np.min_scalar_type(size))
    values[: len(permutation)] = permutation
    inversions, half = 0, size // 2
    while half:
        upper = (values & half).astype(bool)
        lower_places = np.flatnonzero(~upper)
        values = np.concatenate([values.take(lower_places), values.compress(upper)])
        lower_places &= 2 * half - 1
        inversions += int(lower_places.sum()) - size * (half - 1) // 4
        half //= 2
    return inversions
