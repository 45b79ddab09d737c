"""Trees in Newick notation."""

import re

import numpy as np

from compahtui.core.cluster.tree import TIE_TOLERANCE, Tree
from compahtui.core.data.table import Labels
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import exact_number


def branch_lengths(tree: Tree, distances: Floats) -> Floats:
    """For each node but the root, its parent's distance less its own, where the leaves are at 0.

    Under a reversal that is negative, and it is left so: every leaf is then still as far from each fusion
    above it as that fusion's distance.
    """
    heights = np.concatenate([np.zeros(len(tree.labels)), distances])
    lengths = heights[tree.parents[:-1]] - heights[:-1]
    # Between tied fusions, rounding alone can leave a length just below 0.
    return np.where((lengths < 0) & (-lengths <= 2 * TIE_TOLERANCE * heights[:-1]), 0.0, lengths)


def _label(text: str) -> str:
    """Bare if it holds only letters, digits, points and hyphens. A bare underscore would mean a space."""
    return text if re.fullmatch(r"(?:[^\W_]|[.-])+", text) else "'" + text.replace("'", "''") + "'"


def newick(tree: Tree, labels: Labels, lengths: Floats) -> str:
    """The tree on one line, in drawn order. Labels are quoted only at need, since R's ape keeps quotes."""
    count, children = len(labels), tree.children.tolist()
    pieces = []
    waiting: list[int | str] = [";", 2 * count - 2]
    while waiting:
        node = waiting.pop()
        if isinstance(node, str):
            pieces.append(node)
        elif node < count:
            pieces.append(_label(labels[node]))
        else:
            first, second = children[node - count]
            pieces.append("(")
            waiting += [f":{exact_number(lengths[second])})", second]
            waiting += [f":{exact_number(lengths[first])},", first]
    return "".join(pieces)
