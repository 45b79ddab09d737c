"""Folding a tree's branches so that it fits in a few lines, and saying what a folded branch holds."""

import heapq
from collections import Counter

from compahtui.core.cluster.tree import Tree
from compahtui.core.data.table import pick
from compahtui.core.data.variables import Variable
from compahtui.core.words import counted
from compahtui.render.marks import is_continuous
from compahtui.render.text.numbers import cell_text
from compahtui.render.text.widths import cell_width, leading
from compahtui.render.views import TreeView

_ROOM_FOR_NAMES = 28


def folds_to_fit(tree: Tree, rows: int, top: int | None = None, leaf: int | None = None) -> set[int]:
    """Choose the branches to fold so that the tree, or its branch `top`, has at most `rows` tips.

    The last fusions are undone first, so the tips are the groups of a cut. `leaf` shows at any cost.
    """
    count, top = len(tree.labels), len(tree.parents) - 1 if top is None else top
    above_leaf = set()
    while leaf is not None and leaf >= 0:
        above_leaf.add(leaf := int(tree.parents[leaf]))
    waiting, tips = [(False, -top)], 1
    while waiting and (tips < rows or not waiting[0][0]):
        tips += 1
        for child in tree.children[-heapq.heappop(waiting)[1] - count].tolist():
            if child >= count:
                heapq.heappush(waiting, (child not in above_leaf, -child))
    return {-node for _, node in waiting}


def fold_name(view: TreeView, node: int, width: int) -> str:
    """Name a branch's members if they fit. Else count them, and name the first unless room is short."""
    members = view.tree.members(node)
    names = ", ".join(pick(view.labels, members[:width]))
    if cell_width(names) <= width:
        return names
    if view.marks and width < _ROOM_FOR_NAMES:
        return counted(len(members), "species" if view.species else "sample")
    return leading(f"{len(members):,}: {names}", width - 1).rstrip(", ") + "…"


def level_counts(view: TreeView, node: int) -> list[tuple[str, int]]:
    """Count a branch's members by their level of the marking factor, the commonest first."""
    return Counter(pick(view.marks, view.tree.members(node))).most_common() if view.marks else []


def leading_level(view: TreeView, node: int) -> tuple[str, str]:
    """Return a branch's commonest level ("mixed" in a tie) and its share, or the range of a measurement."""
    (level, count), *others = found = level_counts(view, node)
    if others and is_continuous(factor := Variable(view.mark_name, view.marks)):
        numbers = [each for each in factor.numbers(tuple(dict(found))).tolist() if each == each]
        return "–".join(cell_text(end(numbers, default=None)) for end in (min, max)), ""
    if others and others[0][1] == count:
        return "mixed", ""
    return level, f" {100 * count // int(view.tree.sizes[node])}%" if others else ""
