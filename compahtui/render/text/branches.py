"""A tree laid out on a grid of characters, from which any one line can be drawn without the others."""

from collections.abc import Collection

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.numerics.arrays import Ints
from compahtui.core.output_choices import TreeStyle

_UP, _DOWN, _LEFT, _RIGHT, _REVERSED = 1, 2, 4, 8, 16
_BOX = np.array(list(" │││─┘┐┤─└┌├─┴┬┼" + "◄" * 16))
_PLAIN = np.array(list(" III-III-III-III" + "<" * 16))
NOBODY = -1


def reversal_key(style: TreeStyle) -> str:
    mark = (_BOX if style.box else _PLAIN)[_REVERSED]
    return f"{mark} marks a reversal: a fusion closer than one inside it, drawn just past that one."


class Branches:
    """`columns` gives each fusion's column. A folded node takes one line, doubled as far as its fusion.

    The drawing reaches at most two columns past the last of them.
    """

    def __init__(self, tree: Tree, columns: Ints, style: TreeStyle, folded: Collection[int] = ()) -> None:
        self._characters = _BOX if style.box else _PLAIN
        self._fold = "◀═" if style.box else "<="
        self.spacing = 2 if style.double_spaced else 1
        count = len(tree.labels)
        hidden = _hidden_nodes(tree, folded)
        is_tip = np.arange(len(hidden)) < count
        is_tip[list(folded)] = True
        tips = np.flatnonzero(is_tip & ~hidden)
        self.tips: Ints = tips[np.argsort(tree.starts[tips])]
        """The leaves and folded nodes that show, from the top down."""
        self.height = (len(tips) - 1) * self.spacing + 1
        self.columns = _drawn_columns(tree, columns)
        """For each node; leaves stand just before column 0."""

        fusions = np.flatnonzero(~is_tip & ~hidden)
        # Rows of I give no sign of where one bar ends and the next begins, unless each leaves at its top.
        from_top = not style.box and not style.double_spaced
        self.rows = self._node_rows(tree, fusions, from_top)
        self._bars, self._bar_columns = fusions, self.columns[fusions]
        self._tops, self._bottoms = self.rows[tree.children[fusions - count]].T.copy()
        self._reversals = fusions[tree.reversals[fusions - count]]

        shown = np.flatnonzero(~hidden)
        starts = np.where(is_tip[shown], -1, self.columns[shown])
        ends = np.where(tree.parents[shown] < 0, self.columns[-1] + 1, self.columns[tree.parents[shown]])
        stems = np.column_stack([self.rows[shown], starts, ends, shown])[ends > starts]
        self._stems = stems[np.argsort(stems[:, 0], kind="stable")]
        self._first_stems = np.searchsorted(self._stems[:, 0], np.arange(self.height + 1))
        self.width = int(self.columns[-1]) + 2

    def _node_rows(self, tree: Tree, fusions: Ints, from_top: bool) -> Ints:
        rows = np.full(len(self.columns), NOBODY, dtype=np.intp)
        rows[self.tips] = np.arange(len(self.tips)) * self.spacing
        found = rows.tolist()
        sides = tree.children[fusions - len(tree.labels)].tolist()
        for node, (first, second) in zip(fusions.tolist(), sides, strict=True):
            found[node] = found[first] if from_top else (found[first] + found[second]) // 2
        return np.array(found, dtype=np.intp)

    def tip_at(self, row: int) -> int:
        """The node whose label belongs on this row, if any."""
        return int(self.tips[row // self.spacing]) if row % self.spacing == 0 else NOBODY

    def line(self, row: int) -> tuple[str, Ints]:
        """The characters of one row, and the node that each belongs to."""
        ways = np.zeros(self.width, dtype=np.uint8)
        owners = np.full(self.width, NOBODY, dtype=np.intp)
        stems = self._stems[self._first_stems[row] : self._first_stems[row + 1]]
        for _, start, end, node in stems.tolist():
            ways[max(start, 0) : end] |= _RIGHT
            ways[start + 1 : end + 1] |= _LEFT
            owners[start + 1 : end + 1] = node
        crossing = np.flatnonzero((self._tops <= row) & (row <= self._bottoms))
        columns = self._bar_columns[crossing]
        ways[columns[self._tops[crossing] < row]] |= _UP
        ways[columns[self._bottoms[crossing] > row]] |= _DOWN
        owners[columns] = self._bars[crossing]
        ways[self.columns[self._reversals[self.rows[self._reversals] == row]]] |= _REVERSED
        characters = self._characters[ways]
        if (tip := self.tip_at(row)) != NOBODY and (end := self.columns[tip]) >= 0:
            end += ways[end] == _LEFT | _RIGHT
            characters[:end], characters[0] = self._fold[1], self._fold[0]
        return "".join(characters.tolist()), owners


def _hidden_nodes(tree: Tree, folded: Collection[int]) -> np.ndarray:
    """Whether each node lies inside a folded one."""
    enclosing = np.zeros(len(tree.labels), dtype=np.intp)
    for node in sorted(folded):
        enclosing[tree.starts[node] : tree.starts[node] + tree.sizes[node]] = node
    return np.asarray(enclosing[tree.starts] > np.arange(len(tree.starts)))


def _drawn_columns(tree: Tree, columns: Ints) -> Ints:
    """A reversal would run back over its own branches, so it goes one column past the farthest of them."""
    count = len(tree.labels)
    farthest, drawn = [-1] * count, [-1] * count
    fusions = zip(tree.children.tolist(), columns.tolist(), tree.reversals.tolist(), strict=True)
    for (first, second), column, is_reversal in fusions:
        farthest.append(max(column, farthest[first], farthest[second]))
        drawn.append(max(farthest[-1] + is_reversal, drawn[first], drawn[second]))
    return np.array(drawn, dtype=np.intp)
