"""Fusing all the mutual nearest pairs at once, round after round (de Rham 1980; Murtagh 1983).

Under UPGMA, WPGMA, complete linkage and sums of squares, no fusion brings a group closer to a third than
the nearer of its halves was. Two groups that are each other's nearest, with no rival anywhere near a tie,
therefore stay so until their turn comes, and fusing them early changes nothing else. Ties are left alone.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from compahtui.core.cluster.strategies import Fusion, Strategy
from compahtui.core.cluster.tree import TIE_TOLERANCE
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime.threads import in_threads

_CLEAR = 1e-9
"""How much further, relatively, the next nearest group must be. No rounding can close such a gap."""
_CELLS = 2**18
"""Cells worked on at a time: few enough for the cache, but enough that threads seldom wait on Python."""
_BLOCKS_TO_A_JOB = 2
_BAND = 512
_PAIRS_AT_ONCE = 512
FEWEST_PAIRS, _SEARCHES_TO_A_PAIR = 8, 20
"""With fewer pairs to a round, or more rows to search again for each, one fusion at a time is faster."""
_FULLNESS = 0.6
"""The square is shrunk when the active groups fill less than this share of its rows."""


@dataclass
class Fusions:
    """Fusions in the order in which they were found, which need not be that of their heights."""

    pairs: list[tuple[int, int]] = field(default_factory=list)
    heights: list[float] = field(default_factory=list)
    tied: list[bool] = field(default_factory=list)
    """Whether another pair, which shared a group with it, was as close."""
    closest: list[float] = field(default_factory=list)
    """Each value against which ties were judged."""

    def in_order(self) -> Ints | None:
        """Return the order in which fusing one closest pair at a time would have made them.

        Returns None if some heights are neither clearly tied nor clearly apart, for then the
        fusions that were made early might have changed which pairs count as tied.
        """
        values = np.array(self.heights + self.closest)
        ordered = np.sort(values)
        starts = np.flatnonzero(np.diff(ordered, prepend=-np.inf) > 3 * TIE_TOLERANCE * np.abs(ordered))
        lowest, highest = ordered[starts], np.maximum.reduceat(ordered, starts)
        if (highest - lowest > 0.9 * TIE_TOLERANCE * np.abs(lowest)).any():
            return None
        levels = np.searchsorted(lowest, self.heights, side="right").tolist()
        # Among equal levels the lowest numbers go first, but no fusion can come before those inside it.
        keys = [
            (level, *pair, fusion)
            for fusion, (level, pair) in enumerate(zip(levels, self.pairs, strict=True))
        ]
        parents, unmade, latest = [-1] * len(keys), [0] * len(keys), dict[int, int]()
        for fusion, pair in enumerate(self.pairs):
            for group in pair:
                if group in latest:
                    parents[latest[group]] = fusion
                    unmade[fusion] += 1
            latest[pair[0]] = fusion
        ready, order = sorted(key for key, waits in zip(keys, unmade, strict=True) if not waits), []
        while ready:
            order.append(fusion := heapq.heappop(ready)[-1])
            if (parent := parents[fusion]) >= 0:
                unmade[parent] -= 1
                if not unmade[parent]:
                    heapq.heappush(ready, keys[parent])
        return np.array(order, dtype=np.intp)


class Rounds:
    """The active groups of a scratch square, which has infinity on its diagonal and is overwritten.

    A group lives in the row and column of its lowest member.
    """

    def __init__(self, square: Floats, strategy: Strategy, threads: int) -> None:
        count = len(square)
        self.square, self.update, self.threads = square, strategy.update, threads
        self.lowest_members, self.sizes = np.arange(count), np.ones(count)
        # Infinite for the groups that are gone, so that the maximum with it hides them.
        self.floor, self.any_gone = np.full(count, -np.inf), False
        self.nearest, self.least = np.zeros(count, np.intp), np.empty(count)
        self.next_least = np.empty(count)
        """A lower bound on each group's value to its next nearest."""
        self.stale = np.ones(count, bool)
        """The groups whose nearest has to be found."""

    def fuse_round(self, fusions: Fusions) -> bool:
        """Fuse every clear mutual pair, and add them to `fusions`. Return False if too few repay a round."""
        self._in_blocks(self._find_nearest, np.flatnonzero(self.stale), _CELLS)
        places, nearest, active = np.arange(len(self.square)), self.nearest, self.floor < 0
        mutual = active & (nearest[nearest] == places)
        clear = self.next_least > self.least + _CLEAR * np.abs(self.least)
        firsts = np.flatnonzero(mutual & clear & clear[nearest] & (places < nearest))
        seconds, fused = nearest[firsts], np.zeros(len(places), bool)
        fused[firsts] = fused[seconds] = True
        # A tie may have been with a group that has since gone.
        self.stale = active & (fused[nearest] | (mutual & ~clear))
        if len(firsts) < max(FEWEST_PAIRS, self.stale.sum() / _SEARCHES_TO_A_PAIR):
            return False
        fusions.pairs += zip(
            self.lowest_members[firsts].tolist(), self.lowest_members[seconds].tolist(), strict=True
        )
        fusions.heights += self.least[firsts].tolist()
        fusions.tied += [False] * len(firsts)
        for start in range(0, len(firsts), _PAIRS_AT_ONCE):
            self._fuse(firsts[start : start + _PAIRS_AT_ONCE], seconds[start : start + _PAIRS_AT_ONCE])
        self.stale[seconds] = False
        if active.sum() - len(firsts) < _FULLNESS * len(places):
            self.compact()
        return True

    def _fuse(self, firsts: Ints, seconds: Ints) -> None:
        square, sizes, heights = self.square, self.sizes, self.least[firsts]
        n_i, n_j = sizes[firsts], sizes[seconds]

        def new_rows(pairs: Ints) -> None:
            rows, own = firsts[pairs], (pairs, None)
            fusion = Fusion(square[rows], square[seconds[pairs]], heights[own], sizes, n_i[own], n_j[own], 0)
            square[rows] = values = self.update(fusion)
            d_hi[pairs], d_hj[pairs] = values.take(firsts, axis=1), values.take(seconds, axis=1)

        def new_columns(start: int) -> None:
            square[start : start + _BAND, firsts] = square[firsts, start : start + _BAND].T

        d_hi, d_hj = np.empty((2, len(firsts), len(firsts)))
        self._in_blocks(new_rows, np.arange(len(firsts)), _CELLS // 2)
        for _ in in_threads(new_columns, range(0, len(square), _BAND), self.threads):
            pass
        among_new = self.update(Fusion(d_hi, d_hj, heights, (n_i + n_j)[:, None], n_i, n_j, 0))
        # The two halves were summed in different orders, and may differ in the last digit.
        square[np.ix_(firsts, firsts)] = np.minimum(among_new, among_new.T)
        sizes[firsts] += n_j
        self.floor[seconds], self.any_gone = np.inf, True

    def compact(self) -> None:
        """Move the active groups to the corner of the square, so that all later steps are shorter."""
        active = np.flatnonzero(self.floor < 0)
        if len(active) == len(self.square):
            return
        self.any_gone = False
        corner = self.square[: len(active), : len(active)]
        # In order, and so on one thread: a row may move into the place of one that has already moved.
        for place, group in enumerate(active.tolist()):
            corner[place] = self.square[group].take(active, mode="wrap")
        self.square, self.nearest = corner, np.searchsorted(active, self.nearest[active]) % len(active)
        self.lowest_members, self.sizes, self.floor = (
            self.lowest_members[active],
            self.sizes[active],
            self.floor[active],
        )
        self.least, self.next_least, self.stale = (
            self.least[active],
            self.next_least[active],
            self.stale[active],
        )

    def _find_nearest(self, groups: Ints) -> None:
        block = self.square[groups]
        if self.any_gone:
            np.maximum(block, self.floor, out=block)
        self.nearest[groups] = nearest = block.argmin(axis=1)
        cells = np.arange(len(block)), nearest
        self.least[groups] = block[cells]
        block[cells] = np.inf
        self.next_least[groups] = block.min(axis=1)

    def _in_blocks(self, work: Callable[[Ints], None], rows: Ints, cells: int) -> None:
        step = max(1, cells // len(self.square))

        def job(start: int) -> None:
            for first in range(start, min(start + _BLOCKS_TO_A_JOB * step, len(rows)), step):
                work(rows[first : first + step])

        for _ in in_threads(job, range(0, len(rows), _BLOCKS_TO_A_JOB * step), self.threads):
            pass
