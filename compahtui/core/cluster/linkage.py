"""Agglomerative clustering (Lance and Williams 1967), in a time that grows as n² for n objects.

A group lives in the row of its lowest member. Each row keeps a lower bound on its values to later groups,
and is searched only when that bound is the least of all (after Müllner 2011). A fusion can bring the new
group closer to any other, so every bound is lowered to meet it: early COMPAH missed that, and made reversals.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import partial

import numpy as np

from compahtui.core.cluster.mutual import Fusions, Rounds
from compahtui.core.cluster.strategies import Fusion, Strategy
from compahtui.core.cluster.tree import TIE_TOLERANCE, Tree
from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.threads import in_threads

_STAGE = "Clustering"
ROUNDS_FROM = 400
"""From this many objects, most fusions are made many at a time where the strategy allows."""
_BAND = 256
_FULLNESS = 0.4
"""The square is shrunk when the active groups fill less than this share of its rows."""


@dataclass(frozen=True, eq=False)
class Linkage:
    tree: Tree
    first_tie: int | None
    """The first fusion that was tied with another pair that shared one of its groups."""


def link(
    matrix: Matrix, similarity: bool, strategy: Strategy, beta: float, runtime: Runtime = QUIET
) -> Linkage:
    """Fuse the closest pair of groups until one is left (Lance and Williams 1967; Müllner 2011).

    Returns the tree of n − 1 fusions for n objects, and the first fusion that a tie decided. A similarity is
    clustered as its negative.
    """
    count, sign = len(matrix.labels), -1.0 if similarity else 1.0
    runtime.progress(_STAGE, 0.0)
    order = None
    if strategy.fuses_mutual_pairs and count >= ROUNDS_FROM:
        fusions = _fusions(matrix, sign, strategy, beta, runtime, in_rounds=True)
        order = fusions.in_order()
    if order is None:
        fusions, order = (
            _fusions(matrix, sign, strategy, beta, runtime, in_rounds=False),
            np.arange(count - 1),
        )
    # Adding zero turns −0 into 0.
    pairs, levels = (
        np.array(fusions.pairs, dtype=np.intp)[order],
        sign * np.array(fusions.heights)[order] + 0.0,
    )
    ties = np.flatnonzero(np.array(fusions.tied)[order])
    return Linkage(Tree(pairs, levels, matrix.labels, similarity), int(ties[0]) if len(ties) else None)


def _fusions(
    matrix: Matrix, sign: float, strategy: Strategy, beta: float, runtime: Runtime, in_rounds: bool
) -> Fusions:
    """All the fusions: many at a time for as long as that pays, if `in_rounds`, and then one by one."""
    count, fusions = len(matrix.labels), Fusions()
    rounds = Rounds(_scratch_square(matrix, sign, runtime.threads), strategy, runtime.threads)
    while in_rounds and rounds.fuse_round(fusions):
        runtime.progress(_STAGE, len(fusions.pairs) / count)
    rounds.compact()
    groups = _Groups(rounds.square, rounds.lowest_members, rounds.sizes)
    for step in range(len(fusions.pairs), count - 1):
        first, second, tied, closest = groups.closest_pair()
        to_first, to_second = groups.row(first), groups.row(second)
        height, sizes = float(to_first[second]), groups.sizes
        fusion = Fusion(to_first, to_second, height, sizes, sizes[first], sizes[second], beta)
        fusions.pairs.append((int(groups.lowest_members[first]), int(groups.lowest_members[second])))
        fusions.heights.append(height)
        fusions.tied.append(tied)
        fusions.closest.append(closest)
        groups.fuse(first, second, strategy.update(fusion))
        if step % 256 == 0:
            runtime.progress(_STAGE, step / count)
    return fusions


def _scratch_square(matrix: Matrix, sign: float, threads: int) -> Floats:
    """The full matrix times `sign`, with infinity on the diagonal."""
    count = len(matrix.labels)
    # Rows of an odd number of cache lines keep the cells of a column from crowding each other out.
    square = np.empty((count, 8 * (-(-count // 8) | 1)))[:, :count]
    for _ in in_threads(partial(_copy_band, matrix, sign, square), range(0, count, _BAND), threads):
        pass
    return square


def _copy_band(matrix: Matrix, sign: float, square: Floats, start: int) -> None:
    stop = min(start + _BAND, len(square))
    for item in range(start, stop):
        np.multiply(matrix.before_diagonal(item), sign, out=square[item, :item])
        square[start:item, item] = square[item, start:item]
        square[item, item] = np.inf
    for left in range(0, start, _BAND):
        square[left : left + _BAND, start:stop] = square[start:stop, left : left + _BAND].T


class _Groups:
    """The values between the active groups, which are kept in the order of their lowest members.

    Writing a column touches a cache line for every cell, so a fusion writes only its row.
    The other rows fetch what they have missed when they are next read, which most are only once or twice.
    """

    def __init__(self, square: Floats, lowest_members: Ints, sizes: Floats) -> None:
        count = len(square)
        self.square, self.lowest_members, self.sizes = square, lowest_members, sizes
        self.bounds = np.array([row[item + row[item:].argmin()] for item, row in enumerate(square)])
        # Infinite for the groups that are gone, so that the maximum with it hides them.
        self.floor = np.full(count, -np.inf)
        self.active = count
        # Time is counted in fusions.
        self.now = 0
        self.made_at, self.read_at = [0] * count, [0] * count
        # The active groups that fusions made, the oldest first, and when each was made.
        self.made = np.empty(count, dtype=np.intp)
        self.times: list[int] = []

    def row(self, group: int) -> Floats:
        """A group's values to all groups, with infinity for itself and for those that are gone."""
        row: Floats = self.square[group]
        if (read_at := self.read_at[group]) < self.now:
            np.maximum(row, self.floor, out=row)
            newer = self.made[bisect_right(self.times, read_at) : len(self.times)]
            row[newer] = self.square[:, group][newer]
            self.read_at[group] = self.now
        return row

    def closest_pair(self) -> tuple[int, int, bool, float]:
        """The first pair tied for closest, whether another of them shares a group, and the closest value."""
        bounds = self.bounds
        while True:
            first = int(bounds.argmin())
            best = bounds[first]
            if self._tighten(first) == best:
                break
        tied_within = best + TIE_TOLERANCE * abs(best)
        rivals = (bounds <= tied_within).nonzero()[0]
        first = next(row for row in map(int, rivals) if row == first or self._tighten(row) <= tied_within)
        partners = (self.row(first)[first:] <= tied_within).nonzero()[0]
        second = first + int(partners[0])
        shared = len(partners) > 1 or (
            len(rivals) > 1 and np.count_nonzero(self.row(second) <= tied_within) > 1
        )
        return first, second, bool(shared), float(best)

    def _tighten(self, group: int) -> float:
        later = self.row(group)[group:]
        self.bounds[group] = least = float(later[later.argmin()])
        return least

    def fuse(self, first: int, second: int, values: Floats) -> None:
        """Put the new group, with these values to the others, in the place of the first."""
        values[first] = values[second] = self.bounds[second] = self.floor[second] = np.inf
        self.square[first] = values
        self.sizes[first] += self.sizes[second]
        self.now += 1
        for group in (first, second):
            if self.made_at[group]:
                place, end = bisect_left(self.times, self.made_at[group]), len(self.times)
                self.made[place : end - 1] = self.made[place + 1 : end]
                del self.times[place]
        self.made[len(self.times)] = first
        self.times.append(self.now)
        self.made_at[first] = self.read_at[first] = self.now
        np.minimum(self.bounds[:first], values[:first], out=self.bounds[:first])
        self.bounds[first] = values[first:].min()
        self.active -= 1
        if self.active < _FULLNESS * len(self.square):
            self._compact()

    def _compact(self) -> None:
        """Move the active groups to the corner of the square, so that all later steps are shorter."""
        active = np.flatnonzero(self.floor < 0)
        corner = self.square[: self.active, : self.active]
        for place, group in enumerate(active.tolist()):
            corner[place] = self.square[group][active]
        self.square = corner
        self.lowest_members, self.sizes = self.lowest_members[active], self.sizes[active]
        self.bounds, self.floor = self.bounds[active], self.floor[active]
        self.made_at, self.read_at = (
            [each[k] for k in active.tolist()] for each in (self.made_at, self.read_at)
        )
        self.made[: len(self.times)] = np.searchsorted(active, self.made[: len(self.times)])
