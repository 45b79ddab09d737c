"""One-way permutational analysis of variance on distances (Anderson 2001)."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.resemblance.distances import require_squares, square_of
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.permutations import PermutationScheme, permutation_p, sums_within

_NOISE = 1e-12
"""A smaller share within groups is rounding error among identical replicates."""


@dataclass(frozen=True)
class Permanova:
    """All are NaN where no two objects share a group; F alone is where nothing varies within groups."""

    f: float = math.nan
    r2: float = math.nan
    p: float = math.nan


def permanova(
    distances: Matrix, codes: Ints, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> Permanova:
    """Partition the variation in a distance matrix between and within groups (Anderson 2001).

    `codes` has each object's group. Returns the pseudo-F, R² and a permutation p. A group's sum of squares is
    the sum of its squared distances over its size.
    """
    groups, items = group_members(codes), len(codes)
    total = float((distances.lower**2).sum()) / items
    if not 1 < len(groups) < items or total == 0:
        return Permanova()
    require_squares(2, items, "PERMANOVA")
    squares = square_of(distances.lower**2)

    def within_share(orders: Ints) -> Floats:
        by_group = [sums_within(squares, orders[:, members]) / len(members) for members in groups]
        return np.asarray(np.sum(by_group, axis=0) / total)

    within = float(within_share(np.arange(items)[None])[0])
    f = (1 - within) / (len(groups) - 1) / (within / (items - len(groups))) if within > _NOISE else math.nan
    # F rises as the share within groups falls, and that share is defined for every permutation.
    p = permutation_p(lambda orders: -within_share(orders), items, scheme, runtime, "PERMANOVA", groups=codes)
    return Permanova(f, 1 - within, float(p))


def modified_f(distances: Matrix, codes: Ints) -> float:
    """Return the F that allows for unequal spread: SS between / Σ (1 − nᵢ/N) Vᵢ (Anderson et al. 2017).

    Vᵢ is group i's sum of squares over nᵢ − 1, so a group of one gives NaN.
    """
    groups, sizes = group_members(codes), np.unique(codes, return_counts=True)[1]
    within = np.array([np.square(distances.keep_items(members).lower).sum() for members in groups]) / sizes
    total = float(np.square(distances.lower).sum()) / len(codes)
    if sizes.min() < 2 or within.sum() <= _NOISE * total:
        return math.nan
    return float((total - within.sum()) / ((1 - sizes / len(codes)) @ (within / (sizes - 1))))
