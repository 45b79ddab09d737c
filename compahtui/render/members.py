"""The members of a group as one cell: short on a screen or a page, and whole in a file of data."""

from collections.abc import Sequence

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.numerics.arrays import Ints

LONGEST_CELL = 32_767
"""The characters that a spreadsheet's cell holds."""
_MOST_CHARACTERS = 20_000_000
_ALWAYS_LISTED = 1_000
"""Characters. However large the tree, an export lists the members of a group that needs no more."""


class Members(str):
    """A text that names the first few members and counts the rest, but knows them all."""

    __slots__ = ("labels", "order", "parts", "span")
    labels: Sequence[str]
    order: Ints
    span: slice
    """The members are `order[span]`, so that all the groups of a tree share one array."""
    parts: str
    """What an export says instead, where the whole list would be too long."""

    def in_full(self) -> str:
        return ", ".join(self.labels[member] for member in self.order[self.span].tolist())

    def exported(self) -> str:
        return self.parts or self.in_full()


def members_cell(labels: Sequence[str], order: Ints, span: slice, most: int, parts: str = "") -> Members:
    """The cell of the members `order[span]`, whose text names `most` of them."""
    members = order[span]
    shown = ", ".join(labels[member] for member in members[:most].tolist())
    text = Members(shown + (f" and {len(members) - most:,} more" if len(members) > most else ""))
    text.labels, text.order, text.span, text.parts = labels, order, span, parts
    return text


def fusion_members(tree: Tree, every: bool = False) -> list[Members]:
    """The members of each fusion's group.

    A chain of n has n²/2 of them in all. Unless `every` one is wanted, an export gives the large groups of a
    large tree as the two that they are made of: "fusion 17 + fusion 42".
    """
    count = len(tree.labels)
    ends = np.cumsum([0, *(len(tree.labels[member]) + 2 for member in tree.order.tolist())])
    starts, stops = tree.starts[count:], tree.starts[count:] + tree.sizes[count:]
    lengths = ends[stops] - ends[starts]
    longest = LONGEST_CELL if lengths.sum() <= _MOST_CHARACTERS else _ALWAYS_LISTED

    def parts(step: int) -> str:
        sides = tree.children[step].tolist()
        return " + ".join(
            tree.labels[side] if side < count else f"fusion {side - count + 1}" for side in sides
        )

    return [
        members_cell(
            tree.labels, tree.order, slice(start, stop), 4, "" if every or length <= longest else parts(step)
        )
        for step, (start, stop, length) in enumerate(np.column_stack([starts, stops, lengths]).tolist())
    ]
