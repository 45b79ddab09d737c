"""Lance and Williams' (1967) sorting, in a time that grows as the square of the number of items.

A group lives in the row of its lowest member. Each row keeps a lower bound on its values to later groups,
and is searched only when that bound is the least of all (after Müllner 2011). A fusion can bring the new
group closer to any other, so every bound is lowered to meet it: early COMPAH missed that, and made reversals.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from compahtui.core.arrays import Floats
from compahtui.core.matrix import Matrix
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.strategies import Fusion, Strategy
from compahtui.core.threads import in_threads
from compahtui.core.tree import TIE_TOLERANCE, Tree

_STAGE = "Clustering"
_BAND = 256


@dataclass(frozen=True, eq=False)
class Linkage:
    tree: Tree
    first_tie: int | None
    """The first fusion that was tied with another pair that shared one of its groups."""


def link(
    matrix: Matrix, similarity: bool, strategy: Strategy, beta: float, runtime: Runtime = QUIET
) -> Linkage:
    """Fuse the closest pair until one group is left. A similarity is sorted as its negative."""
    count, sign = len(matrix.labels), -1.0 if similarity else 1.0
    runtime.progress(_STAGE, 0.0)
    groups = _Groups(_scratch_square(matrix, sign, runtime.threads))
    pairs, heights, first_tie = [], [], None
    for step in range(count - 1):
        first, second, tied = groups.closest_pair()
        to_first, to_second = groups.row(first), groups.row(second)
        height = float(to_first[second])
        if tied and first_tie is None:
            first_tie = step
        sizes = groups.sizes
        fusion = Fusion(to_first, to_second, height, sizes, sizes[first], sizes[second], beta)
        groups.fuse(first, second, strategy.update(fusion))
        pairs.append((first, second))
        heights.append(height)
        if step % 256 == 0:
            runtime.progress(_STAGE, step / count)
    # Adding zero turns −0 into 0.
    levels = sign * np.array(heights) + 0.0
    return Linkage(Tree(np.array(pairs, dtype=np.intp), levels, matrix.labels, similarity), first_tie)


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
    """The values between the living groups.

    Writing a column touches a cache line for every cell, so a fusion writes only its row.
    The other rows fetch what they have missed when they are next read, which most are only once or twice.
    """

    def __init__(self, square: Floats) -> None:
        count = len(square)
        self.square = square
        self.sizes = np.ones(count)
        self.bounds = np.array([row[item + row[item:].argmin()] for item, row in enumerate(square)])
        self.fusions = 0
        self.fusions_seen = [0] * count
        # For each fusion: the row that it wrote, the row that it ended, and whether its group still lives.
        self.written = np.zeros(count, dtype=np.intp)
        self.ended = np.zeros(count, dtype=np.intp)
        self.current = np.zeros(count, dtype=bool)
        self.made_by = [count - 1] * count

    def row(self, group: int) -> Floats:
        """A group's values to all groups, with infinity for itself and for those that are gone."""
        row: Floats = self.square[group]
        if self.fusions_seen[group] < self.fusions:
            missed = slice(self.fusions_seen[group], self.fusions)
            newer = self.written[missed].compress(self.current[missed])
            row[newer] = self.square[:, group][newer]
            row[self.ended[missed]] = np.inf
            self.fusions_seen[group] = self.fusions
        return row

    def closest_pair(self) -> tuple[int, int, bool]:
        """The first pair among those tied for closest, and whether another of them shares a group with it."""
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
        return first, second, bool(shared)

    def _tighten(self, group: int) -> float:
        later = self.row(group)[group:]
        self.bounds[group] = least = float(later[later.argmin()])
        return least

    def fuse(self, first: int, second: int, values: Floats) -> None:
        values[first] = values[second] = np.inf
        self.square[first] = values
        self.sizes[first] += self.sizes[second]
        np.minimum(self.bounds[:first], values[:first], out=self.bounds[:first])
        self.bounds[second] = np.inf
        step = self.fusions
        self.current[self.made_by[first]] = self.current[self.made_by[second]] = False
        self.written[step], self.ended[step], self.current[step] = first, second, True
        self.made_by[first] = step
        self.fusions = self.fusions_seen[first] = step + 1
        self._tighten(first)
