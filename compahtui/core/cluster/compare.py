"""How far two runs agree, on the objects that they share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.data.matrix import triangle_size
from compahtui.core.data.table import Labels, positions_of
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.ranks import average_ranks, correlation_of_ranks
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline
from compahtui.core.resemblance.compute import FEWER_ITEMS
from compahtui.core.runtime.memory import require_memory

_TRIANGLES_TO_RANK = 8


@dataclass(frozen=True, eq=False)
class Agreement:
    """Two partitions of the same objects. Arrays are in the order of `labels`."""

    labels: Labels
    first: Ints
    second: Ints
    adjusted_rand: float

    @cached_property
    def moved(self) -> Ints:
        """The objects whose second group is not the counterpart of their first."""
        return np.flatnonzero(counterparts(self.first, self.second)[self.first] != self.second)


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


def counterparts(first: Ints, second: Ints) -> Ints:
    """Return, at the place of each group of `first`, its counterpart in `second`, or 0 if it has none.

    Groups are numbered from 1. The pairing is one to one, and keeps the most objects in place.
    """
    table = cross_table(first - 1, second - 1)
    rows, columns = np.arange(len(table)), table.argmax(axis=1)
    # Where no two groups have the same favourite, nothing can be better, and SciPy need not be loaded.
    if len(set(columns.tolist())) < len(columns):
        from scipy.optimize import linear_sum_assignment

        rows, columns = linear_sum_assignment(table, maximize=True)
    found = np.zeros(len(table) + 1, dtype=np.intp)
    found[rows + 1] = columns + 1
    return found


def groups_agreement(first_labels: Labels, first: Ints, second_labels: Labels, second: Ints) -> Agreement:
    """Return how far two partitions agree, on the objects that both have (Hubert and Arabie 1985)."""
    labels = first_labels
    if first_labels != second_labels:
        labels = shared_labels(first_labels, second_labels)
        first, second = first[positions_of(labels, first_labels)], second[positions_of(labels, second_labels)]
    return Agreement(labels, first, second, adjusted_rand(first, second))


def agreement(first: Tree, second: Tree, groups: int) -> Agreement:
    """Return how far two trees agree when each is cut into `groups` groups (Hubert and Arabie 1985)."""
    shared_labels(first.labels, second.labels)
    return groups_agreement(first.labels, first.cut(groups), second.labels, second.cut(groups))


def require_memory_to_compare(objects: int, matrices_to_come: int = 2) -> None:
    """Refuse a comparison whose ranks would not fit in memory, beside the matrices yet to be made."""
    size = 8 * (_TRIANGLES_TO_RANK + matrices_to_come) * triangle_size(objects)
    require_memory(size, f"Comparing two {objects:,} × {objects:,} matrices", FEWER_ITEMS)


def require_same_mode(first: Options, second: Options) -> None:
    """Refuse to set samples against species, whose labels may well be the same numbers."""
    if first.r_mode != second.r_mode:
        raise DataError("One run clusters samples and the other species. Compare two runs of the same mode.")


def matrix_correlation(first: Pipeline, second: Pipeline, first_ranks: Floats | None = None) -> float:
    """Return Spearman's correlation of two runs' matrices, over the objects that they share.

    Each matrix is turned so that more means less alike. `first_ranks` saves ranking the first matrix again.
    """
    require_same_mode(first.options, second.options)
    labels = shared_labels(first.labels, second.labels)
    require_memory_to_compare(len(labels), matrices_to_come=0)

    def values(pipeline: Pipeline) -> Floats:
        assert pipeline.matrix
        if pipeline.labels == labels:
            return pipeline.matrix.lower
        return pipeline.matrix.keep_items(positions_of(labels, pipeline.labels)).lower

    sign = 1 if first.options.index.similarity == second.options.index.similarity else -1
    if first_ranks is None or first.labels != labels:
        first_ranks = average_ranks(values(first))
    return sign * correlation_of_ranks(first_ranks, average_ranks(values(second)))
