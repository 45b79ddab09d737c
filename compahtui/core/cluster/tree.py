"""The result of clustering. Every walk over a tree is a loop, since a chain is as deep as it is long."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compahtui.core.data.table import Labels
from compahtui.core.errors import OptionError
from compahtui.core.numerics.arrays import Bools, Floats, Ints

TIE_TOLERANCE = 1e-12
"""Values this close to the best, relative to it, are tied with it."""


@dataclass(frozen=True, eq=False)
class Tree:
    """The n − 1 fusions of n objects, in the order in which they were made.

    Nodes are numbered as SciPy's are: the objects from 0, then fusion i as n + i.
    """

    pairs: Ints
    """For each fusion, the lowest member (from 0) of each side, lower first."""
    levels: Floats
    """In the index's own units."""
    labels: Labels
    similarity: bool

    @cached_property
    def children(self) -> Ints:
        """For each fusion, the two nodes that it joins."""
        count = len(self.labels)
        node_of, children = list(range(count)), []
        for node, (first, second) in enumerate(self.pairs.tolist(), count):
            children.append((node_of[first], node_of[second]))
            node_of[first] = node
        return np.array(children, dtype=np.intp)

    @cached_property
    def parents(self) -> Ints:
        """For each node, the node above it; the root has −1."""
        count = len(self.labels)
        parents = np.full(2 * count - 1, -1, dtype=np.intp)
        parents[self.children] = np.arange(count, 2 * count - 1)[:, None]
        return parents

    @cached_property
    def sizes(self) -> Ints:
        """For each node, the number of objects under it."""
        sizes = [1] * len(self.labels)
        for first, second in self.children.tolist():
            sizes.append(sizes[first] + sizes[second])
        return np.array(sizes, dtype=np.intp)

    @cached_property
    def starts(self) -> Ints:
        """For each node, the place in `order` of its first object."""
        count, sizes = len(self.labels), self.sizes.tolist()
        starts = [0] * len(sizes)
        for node, (first, second) in reversed(list(enumerate(self.children.tolist(), count))):
            starts[first], starts[second] = starts[node], starts[node] + sizes[first]
        return np.array(starts, dtype=np.intp)

    @cached_property
    def order(self) -> Ints:
        """The objects from the top of the drawn tree to its bottom."""
        return np.argsort(self.starts[: len(self.labels)])

    @cached_property
    def heights(self) -> Floats:
        """The levels, negated for a similarity, so that less alike is always higher."""
        return -self.levels if self.similarity else self.levels

    @cached_property
    def reversals(self) -> Bools:
        """For each fusion, whether it is closer than one inside it."""
        count = len(self.labels)
        inside = [-np.inf] * count
        for (first, second), height in zip(self.children.tolist(), self.heights.tolist(), strict=True):
            inside.append(max(inside[first], inside[second], height))
        highest = np.array(inside[count:])
        return np.asarray(highest - self.heights > 2 * TIE_TOLERANCE * np.abs(highest))

    def members(self, node: int) -> Ints:
        """The objects under a node, in drawn order."""
        return self.order[self.starts[node] : self.starts[node] + self.sizes[node]]

    def cut(self, groups: int) -> Ints:
        """Each object's group, from 1 in order of first member, with the last `groups` − 1 fusions undone."""
        count = len(self.labels)
        if not 1 <= groups <= count:
            raise OptionError(
                f"A tree of {count} leaves cannot be cut into {groups} groups. Ask for 1 to {count}."
            )
        return self.groups_without(np.arange(count - 1) >= count - groups)

    def groups_without(self, undone: Bools) -> Ints:
        """Each object's group when these fusions, which include all above them, are undone."""
        # Groups are stretches of `order`; each undone fusion starts a new one at its second side.
        firsts = np.sort(np.append(self.starts[self.children[undone, 1]], 0))
        numbers = np.argsort(np.argsort(np.minimum.reduceat(self.order, firsts))) + 1
        in_order = np.repeat(numbers, np.diff(firsts, append=len(self.labels)))
        return in_order[self.starts[: len(self.labels)]]

    def groups_at(self, level: float) -> int:
        """How many groups there are just before the first fusion that is less alike than `level`."""
        height = -level if self.similarity else level
        beyond = np.flatnonzero(self.heights - height > TIE_TOLERANCE * abs(height))
        return len(self.labels) - int(beyond[0]) if len(beyond) else 1
