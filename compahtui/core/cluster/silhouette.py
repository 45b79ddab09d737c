"""Silhouette widths, and the cut of a tree at which they are largest (Rousseeuw 1987)."""

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.resemblance.index import Index

MOST_GROUPS = 10
WEAK_WIDTH = 0.25
"""Groups whose mean width is below this are not distinct."""


def silhouette_widths(matrix: Matrix, index: Index, groups: Ints) -> Floats:
    """Return each object's silhouette width, (b − a) / max(a, b), for groups numbered from 1.

    a is its mean distance to the rest of its group, and b the least such mean to another group. An object
    that is alone in its group has 0. With one group, every width is NaN.
    """
    return _widths(_distance_sums(matrix, index, groups), groups)


def best_cut(matrix: Matrix, index: Index, tree: Tree) -> tuple[int, float]:
    """Return the number of groups, from 2 to 10, whose mean silhouette width is largest, and that mean."""
    most = max(2, min(MOST_GROUPS, len(tree.labels) - 1))
    finest = tree.cut(most)
    # The cuts are nested, so one pass over the matrix serves them all.
    sums, members = _distance_sums(matrix, index, finest), np.unique(finest, return_index=True)[1]
    means = {}
    for count in range(2, most + 1):
        groups = tree.cut(count)
        merged = np.eye(count)[groups[members] - 1].T @ sums
        means[count] = float(_widths(merged, groups).mean())
    return max(means.items(), key=lambda cut: round(cut[1], 12))


def _distance_sums(matrix: Matrix, index: Index, groups: Ints) -> Floats:
    """Return groups × objects: the sum of each object's distances to each group's members."""
    codes, sums = groups - 1, np.zeros((int(groups.max()), len(groups)))
    for item in range(1, len(groups)):
        distances = index.distance(matrix.before_diagonal(item))
        sums[:, item] += np.bincount(codes[:item], distances, len(sums))
        sums[codes[item], :item] += distances
    return sums


def _widths(sums: Floats, groups: Ints) -> Floats:
    if len(sums) == 1:
        return np.full(len(groups), np.nan)
    own, sizes = (groups - 1, np.arange(len(groups))), np.bincount(groups - 1)
    others = sizes[groups - 1] - 1
    within, means = sums[own] / np.maximum(others, 1), sums / sizes[:, None]
    means[own] = np.inf
    nearest = means.min(axis=0)
    larger = np.maximum(within, nearest)
    return np.where(others > 0, (nearest - within) / np.where(larger > 0, larger, 1), 0.0)
