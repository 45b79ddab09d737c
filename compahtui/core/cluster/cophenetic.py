"""The cophenetic correlation (Sokal and Rohlf 1962), without a second matrix."""

import math
from collections.abc import Iterator
from contextlib import nullcontext

import numpy as np

from compahtui.core.cluster.tree import TIE_TOLERANCE, Tree
from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime.threads import in_threads, single_threaded_blas

_FEW_ITEMS = 1000
"""BLAS keeps sums this short on one thread of its own accord."""
_CELLS = 2**17


def cophenetic_correlation(matrix: Matrix, tree: Tree, lowest: float, highest: float) -> float | None:
    """Return the cophenetic correlation of a tree with its matrix (Sokal and Rohlf 1962).

    It is Pearson's r between each pair's value and the level at which the pair joins; None if either is
    constant. `lowest` and `highest` are the extremes of the matrix.
    """
    if _same(lowest, highest) or _same(tree.levels.min(), tree.levels.max()):
        return None
    pairs_joined = tree.sizes[tree.children].prod(axis=1)
    # Both sides are centred and scaled, so that no square overflows and no offset costs digits.
    levels = (tree.levels - np.average(tree.levels, weights=pairs_joined)) / np.ptp(tree.levels)
    mean, unit = matrix.lower.mean(), 1 / max(highest - lowest, 1e-300)
    products = squares = 0.0
    with single_threaded_blas() if len(tree.labels) > _FEW_ITEMS else nullcontext():
        for item, joins_at in _levels_by_item(tree, levels):
            deviations = matrix.before_diagonal(item) - mean
            if not 1e-100 < unit < 1e100:
                deviations *= unit
            products += float(deviations @ joins_at[:item])
            squares += float(deviations @ deviations)
    spread = math.sqrt(squares * (pairs_joined * levels**2).sum())
    return float(np.clip(products / spread, -1, 1)) if spread else None


def upgma_correlation(
    matrix: Matrix, tree: Tree, lowest: float, highest: float, threads: int
) -> float | None:
    """Return the same r for this matrix's UPGMA tree, in one quick pass.

    Each level is the mean of the pairs that it joins, so r² is the share of their variance between levels.
    """
    span = highest - lowest
    # Where the values differ only in their last digits, so do the levels from the true means.
    if len(tree.labels) <= _FEW_ITEMS // 2 or span <= max(1e-100, 1e-3 * abs(highest)) or span > 1e100:
        return cophenetic_correlation(matrix, tree, lowest, highest)
    if _same(tree.levels.min(), tree.levels.max()):
        return None
    pairs_joined = tree.sizes[tree.children].prod(axis=1)
    mean = np.average(tree.levels, weights=pairs_joined)

    def squares_from(start: int) -> float:
        deviations = matrix.lower[start : start + _CELLS] - mean
        return float(deviations @ deviations)

    with single_threaded_blas():
        total = math.fsum(in_threads(squares_from, range(0, len(matrix.lower), _CELLS), threads))
    return min(1.0, math.sqrt((pairs_joined * (tree.levels - mean) ** 2).sum() / total))


def _same(lowest: float, highest: float) -> bool:
    return highest - lowest <= TIE_TOLERANCE * max(abs(lowest), abs(highest))


def _levels_by_item(tree: Tree, levels: Floats) -> Iterator[tuple[int, Floats]]:
    """Each object, with the level at which it joins every other. The one array is reused.

    On the way down to an object, each fusion passed sets the level for the objects on its other side.
    """
    count, children = len(tree.labels), tree.children.tolist()
    joins_at = np.zeros(count)
    waiting = [(2 * count - 2, 2 * count - 2, 0.0)]
    while waiting:
        node, other_side, level = waiting.pop()
        joins_at[tree.members(other_side)] = level
        if node < count:
            yield node, joins_at
        else:
            (first, second), level = children[node - count], levels[node - count]
            waiting += [(second, first, level), (first, second, level)]
