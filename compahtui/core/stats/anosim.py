"""Analysis of similarities (Clarke 1993)."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.matrix import Matrix, triangle_size
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.ranks import average_ranks
from compahtui.core.resemblance.distances import require_squares, square_of
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.permutations import PermutationScheme, permutation_p, sums_within


@dataclass(frozen=True)
class Anosim:
    """Both are NaN where no two objects share a group."""

    r: float = math.nan
    p: float = math.nan


def anosim(distances: Matrix, codes: Ints, scheme: PermutationScheme, runtime: Runtime = QUIET) -> Anosim:
    """Test whether groups differ, by the ranks of their distances: ANOSIM (Clarke 1993).

    `codes` has each object's group. Returns R and its permutation p. R is the mean rank of the distances
    between groups less that within, over half the number of pairs.
    """
    groups, pairs = group_members(codes), len(distances.lower)
    pairs_within = sum(triangle_size(len(members)) for members in groups)
    if not 0 < pairs_within < pairs:
        return Anosim()
    require_squares(4, len(codes), "ANOSIM")
    ranks = square_of(average_ranks(distances.lower))

    def r_of(orders: Ints) -> Floats:
        within: Floats = np.sum([sums_within(ranks, orders[:, members]) for members in groups], axis=0)
        between = pairs * (pairs + 1) / 2 - within
        return (between / (pairs - pairs_within) - within / pairs_within) / (pairs / 2)

    r = float(r_of(np.arange(len(codes))[None])[0])
    return Anosim(r, float(permutation_p(r_of, len(codes), scheme, runtime, "ANOSIM", groups=codes)))
