"""The orders that a permutation test can put its samples in: how many, all of them, or some at random."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compahtui.core.numerics.arrays import Ints


@dataclass(frozen=True, eq=False)
class Arrangements:
    """The ways to deal samples to groups. An order gives the sample that is put in each place."""

    codes: Ints
    """Each place's group, from 0. The order within a group makes no difference to the statistic."""
    strata: Ints | None = None
    """Samples change places only within their stratum."""
    named: bool = False
    """Whether the statistic changes when two groups of the same make-up swap all their samples."""

    @classmethod
    def of_samples(cls, samples: int, strata: Ints | None = None) -> "Arrangements":
        """Return the arrangements for a statistic that every change of order can change."""
        return cls(np.arange(samples), strata, named=True)

    @cached_property
    def count(self) -> float:
        """How many there are, or infinity beyond any number of permutations."""
        sizes = np.unique(self._layers * (self.codes.max() + 1) + self.codes, return_counts=True)[1]
        alike = [] if self.named else Counter(self._strata_of_groups).values()
        return _factorial_ratio(np.bincount(self._layers).tolist(), [*sizes.tolist(), *alike])

    def drawn(self, count: int, random: np.random.Generator) -> Ints:
        """Return `count` random orders, as orders × samples."""
        keys = random.random((count, len(self.codes)))
        if self.strata is None:
            return np.argsort(keys, axis=1)
        return np.argsort(keys + self._layers, axis=1)[:, _ranks(self._layers)]

    def listed(self, numbers: Ints) -> Ints:
        """Return the orders with these numbers, each below `count`, as orders × samples."""
        dealt = np.empty((len(numbers), len(self.codes)), dtype=np.intp)
        for sample, earlier, group in reversed(self._assignment_tree):
            dealt[:, sample], numbers = group[numbers], earlier[numbers]
        strata = self._layers * (self.codes.max() + 1)
        return np.argsort(strata + dealt, axis=1, kind="stable")[:, _ranks(strata + self.codes)]

    @cached_property
    def _layers(self) -> Ints:
        if self.strata is None:
            return np.zeros_like(self.codes)
        return np.unique(self.strata, return_inverse=True)[1]

    @cached_property
    def _strata_of_groups(self) -> list[tuple[int, ...]]:
        """For each group that has samples, their strata."""
        return [tuple(np.sort(self._layers[members]).tolist()) for members in group_members(self.codes)]

    @cached_property
    def _assignment_tree(self) -> list[tuple[int, Ints, Ints]]:
        """A tree of every deal: for each sample in turn, each branch's parent and the group it goes to."""
        groups, codes = np.unique(self.codes, return_inverse=True)
        # Of groups that can swap, each is begun only after the one before it, so no division comes twice.
        twin, last = np.full(len(groups), -1), dict[tuple[int, ...], int]()
        for group, make_up in enumerate([] if self.named else self._strata_of_groups):
            twin[group], last[make_up] = last.get(make_up, -1), group
        begun, deals = np.zeros((1, len(groups)), dtype=bool), []
        for members in group_members(self._layers):
            room = np.tile(np.bincount(codes[members], minlength=len(groups)), (len(begun), 1))
            for sample in members.tolist():
                earlier, chosen = np.nonzero((room > 0) & ((twin < 0) | begun[:, twin]))
                room, begun, branches = room[earlier], begun[earlier], np.arange(len(chosen))
                room[branches, chosen] -= 1
                begun[branches, chosen] = True
                deals.append((sample, earlier, groups[chosen]))
        return deals


def group_members(codes: Ints) -> list[Ints]:
    """Return the samples of each group, by rising code."""
    sizes = np.unique(codes, return_counts=True)[1]
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(sizes)[:-1])


def _ranks(keys: Ints) -> Ints:
    return np.argsort(np.argsort(keys, kind="stable"))


def _factorial_ratio(above: Iterable[int], below: Iterable[int]) -> float:
    """Π above! / Π below!, or infinity once it is beyond any number of permutations."""
    above, below = list(above), list(below)
    if sum(math.lgamma(size + 1) for size in above) - sum(math.lgamma(size + 1) for size in below) > 21:
        return math.inf
    return float(math.prod(map(math.factorial, above)) // math.prod(map(math.factorial, below)))
