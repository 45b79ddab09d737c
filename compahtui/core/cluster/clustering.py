"""From a matrix to a tree, with what is worth knowing about that tree."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from compahtui.core.advice import USE_UPGMA
from compahtui.core.cluster.cophenetic import cophenetic_correlation, upgma_correlation
from compahtui.core.cluster.linkage import Linkage, link
from compahtui.core.cluster.strategies import group_average
from compahtui.core.cluster.tree import TIE_TOLERANCE, Tree
from compahtui.core.data.matrix import Matrix
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.resemblance.compute import FEWER_ITEMS
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import require_memory
from compahtui.core.words import counted

WARNINGS = {
    "level-out-of-range": "A fusion lies beyond the least alike pair in the matrix.",
    "reversals": "A fusion is closer than one inside it.",
    "ties": "Tied closest pairs shared a group, so another order of the input could give another tree.",
}

_LARGEST_VALUE = 1e280
"""Leaves room for the sums that the strategies make."""


@dataclass(frozen=True, eq=False)
class Clustering:
    tree: Tree
    cophenetic_r: float | None
    """None where all pairs, or all levels, are the same."""
    notices: tuple[Notice, ...]


def cluster(matrix: Matrix, options: Options, runtime: Runtime = QUIET) -> Clustering:
    """Cluster a matrix with the options' linkage (Lance and Williams 1967).

    Returns the tree of n − 1 fusions for n objects, its cophenetic correlation, and warnings of ties,
    reversals and levels beyond the matrix's range.
    """
    count, similarity = len(matrix.labels), options.index.similarity
    if count < 2:
        raise DataError(
            f"The matrix has {counted(count, options.item)}, and clustering needs two. Check the file."
        )
    require_memory(8 * count**2, f"Clustering {counted(count, options.item)}", FEWER_ITEMS)
    lowest, highest = float(matrix.lower.min()), float(matrix.lower.max())
    if not -_LARGEST_VALUE <= lowest <= highest <= _LARGEST_VALUE:
        raise DataError(
            f"The matrix runs from {lowest:g} to {highest:g}, and only values within ±{_LARGEST_VALUE:g} "
            "can be clustered safely. Correct them, or give them in other units."
        )
    linkage = link(matrix, similarity, options.strategy, options.beta, runtime)
    runtime.progress("Clustering", 1.0)
    if options.strategy.update is group_average:
        correlation = upgma_correlation(matrix, linkage.tree, lowest, highest, runtime.threads)
    else:
        correlation = cophenetic_correlation(matrix, linkage.tree, lowest, highest)
    notices = _notices(linkage, lowest if similarity else highest, options)
    return Clustering(linkage.tree, correlation, tuple(notices))


def _notices(linkage: Linkage, least_alike: float, options: Options) -> Iterator[Notice]:
    tree, strategy = linkage.tree, options.strategy.linkage_name
    excess = tree.heights - (-least_alike if tree.similarity else least_alike)
    if beyond := int(np.count_nonzero(excess > TIE_TOLERANCE * abs(least_alike))):
        yield Notice(
            "level-out-of-range",
            f"{strategy} put {counted(beyond, 'fusion')} beyond the least alike pair in the matrix "
            f"({least_alike:.4g}), as far as {tree.levels[excess.argmax()]:.4g}. Such a level cannot be "
            "read as a value of the index. UPGMA stays within its range.",
            USE_UPGMA,
        )
    if reversals := int(tree.reversals.sum()):
        yield Notice(
            "reversals",
            f"{strategy} made {counted(reversals, 'reversal')}, where groups fuse more "
            f"closely than their members did, first {_fusion_text(tree, int(tree.reversals.argmax()))}. "
            "UPGMA never does that.",
            USE_UPGMA,
        )
    if linkage.first_tie is not None:
        yield Notice(
            "ties",
            f"Equally close pairs shared a group, first in joining {_fusion_text(tree, linkage.first_tie)}. "
            "The earliest in the file was taken, so another order could give another tree. "
            "Do not lean on the branching at that level.",
        )


def _fusion_text(tree: Tree, fusion: int) -> str:
    first, second = tree.pairs[fusion]
    return f"{tree.labels[first]} and {tree.labels[second]} at {tree.levels[fusion]:.4g}"
