"""How far two runs agree, on the objects that they share."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.data.matrix import triangle_size
from compahtui.core.data.table import Labels, positions_of
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.ranks import rank_correlation
from compahtui.core.pipeline import Pipeline
from compahtui.core.resemblance.compute import FEWER_ITEMS
from compahtui.core.runtime.memory import require_memory

_TRIANGLES_TO_RANK = 8


@dataclass(frozen=True, eq=False)
class Agreement:
    """Two trees cut into the same number of groups. Arrays are in the order of `labels`."""

    labels: Labels
    first: Ints
    second: Ints
    adjusted_rand: float
    moved: Ints
    """The objects whose second group is not the counterpart of their first."""


def cross_table(first: Ints, second: Ints) -> Ints:
    """Return the contingency table of two partitions: groups of the first × groups of the second.

    Each argument has a code, from 0, for each object.
    """
    shape = int(first.max()) + 1, int(second.max(initial=0)) + 1
    return np.bincount(first * shape[1] + second, minlength=shape[0] * shape[1]).reshape(shape)


def adjusted_rand(first: Ints, second: Ints) -> float:
    """Return the adjusted Rand index of two partitions (Hubert and Arabie 1985).

    Each argument has a code for each object. The index is 1 for the same groups, and 0 for chance agreement.
    """

    def pairs_within(codes: Ints) -> int:
        sizes = np.unique(codes, return_counts=True)[1]
        return int((sizes * (sizes - 1) // 2).sum())

    both = pairs_within(first * (int(second.max(initial=0)) + 1) + second)
    in_first, in_second, pairs = pairs_within(first), pairs_within(second), len(first) * (len(first) - 1) // 2
    if both == in_first == in_second:
        return 1.0
    chance = in_first * in_second / pairs
    return (both - chance) / ((in_first + in_second) / 2 - chance)


def shared_labels(first: Labels, second: Labels) -> Labels:
    """Return the labels that both runs have, in the order of the first. Fewer than two are refused."""
    in_second = set(second)
    shared = tuple(label for label in first if label in in_second)
    if len(shared) < 2:
        raise DataError(
            "These runs have fewer than two labels in common. Compare runs on the same samples or species."
        )
    return shared


def agreement(first: Tree, second: Tree, groups: int) -> Agreement:
    """Return how far two trees agree when each is cut into `groups` groups (Hubert and Arabie 1985).

    A group's counterpart comes from the one-to-one pairing of groups that keeps the most objects in place.
    """
    from scipy.optimize import linear_sum_assignment

    labels = shared_labels(first.labels, second.labels)
    before, after = (tree.cut(groups)[positions_of(labels, tree.labels)] for tree in (first, second))
    rows, columns = linear_sum_assignment(cross_table(before - 1, after - 1), maximize=True)
    counterpart = np.zeros(groups + 1, dtype=np.intp)
    counterpart[rows + 1] = columns + 1
    moved = np.flatnonzero(counterpart[before] != after)
    return Agreement(labels, before, after, adjusted_rand(before, after), moved)


def require_memory_to_compare(objects: int, matrices_to_come: int = 2) -> None:
    """Refuse a comparison whose ranks would not fit in memory, beside the matrices yet to be made."""
    size = 8 * (_TRIANGLES_TO_RANK + matrices_to_come) * triangle_size(objects)
    require_memory(size, f"Comparing two runs of {objects:,} samples", FEWER_ITEMS)


def matrix_correlation(first: Pipeline, second: Pipeline) -> float:
    """Return Spearman's correlation of two runs' matrices, over the objects that they share.

    Each matrix is turned so that more means less alike.
    """
    labels = shared_labels(first.labels, second.labels)
    require_memory_to_compare(len(labels), matrices_to_come=0)

    def values(pipeline: Pipeline) -> Floats:
        assert pipeline.matrix
        if pipeline.labels == labels:
            return pipeline.matrix.lower
        return pipeline.matrix.keep_items(positions_of(labels, pipeline.labels)).lower

    sign = 1 if first.options.index.similarity == second.options.index.similarity else -1
    return sign * rank_correlation(values(first), values(second))
