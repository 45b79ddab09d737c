"""ANOSIM, PERMANOVA and PERMDISP within strata, which take out the differences between the strata."""

import math

import numpy as np

from compahtui.core.data.matrix import Matrix, triangle_size
from compahtui.core.models.linear import added_by, sum_of_squares
from compahtui.core.models.permuted import NOISE, basis_statistic
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.ranks import average_ranks
from compahtui.core.resemblance.distances import gower_centred, require_squares, square_of
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.stats.anosim import Anosim
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.permanova import Permanova
from compahtui.core.stats.permdisp import Permdisp
from compahtui.core.stats.permutations import PermutationScheme, permutation_p, sums_within


def blocked_anosim(
    distances: Matrix, codes: Ints, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> Anosim:
    """Test groups by the mean of R within the scheme's strata: two-way crossed ANOSIM (Clarke 1993).

    Returns that mean and its p. A stratum counts if it has two groups, and replicates of one of them.
    """
    assert scheme.strata is not None
    require_squares(2, len(codes), "ANOSIM")
    # Each stratum's R is its highest possible value, less a weighted sum of the ranks within groups.
    weighted, highest = np.zeros((len(codes),) * 2), []
    for members in group_members(scheme.strata):
        pairs = triangle_size(len(members))
        within = sum(triangle_size(len(group)) for group in group_members(codes[members]))
        if 0 < within < pairs:
            ranks = square_of(average_ranks(distances.keep_items(members).lower))
            weighted[np.ix_(members, members)] = ranks * 2 / (within * (pairs - within))
            highest.append((pairs + 1) / (pairs - within))
    if not highest:
        return Anosim()
    groups = group_members(codes)

    def r_of(orders: Ints) -> Floats:
        within = np.sum([sums_within(weighted, orders[:, members]) for members in groups], axis=0)
        return np.asarray((sum(highest) - within) / len(highest))

    r = float(r_of(np.arange(len(codes))[None])[0])
    return Anosim(r, float(permutation_p(r_of, len(codes), scheme, runtime, "ANOSIM", groups=codes)))


def blocked_permanova(
    distances: Matrix, codes: Ints, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> Permanova:
    """Test groups after the scheme's strata, as the second term of strata + groups (Anderson 2001).

    Returns F, the groups' share of the total sum of squares, and p.
    """
    assert scheme.strata is not None
    require_squares(3, len(codes), "PERMANOVA")
    products, strata = gower_centred(distances), group_members(scheme.strata)
    total, marks = float(products.trace()), (codes[:, None] == np.unique(codes)).astype(float)
    left = total - sum(float(products[np.ix_(members, members)].sum()) / len(members) for members in strata)
    for members in strata:
        marks[members] -= marks[members].mean(axis=0)
    with single_threaded_blas():
        basis = added_by(marks, np.empty((len(codes), 0)))[0]
        explained = sum_of_squares(products, basis)
    df, residual_df = blocked_df(codes, scheme.strata)
    if not df or not residual_df or left <= NOISE * total:
        return Permanova()

    def shares(moved: Floats) -> Floats:
        turned = (moved.reshape(-1, len(codes)) @ products).reshape(moved.shape)
        return np.asarray((turned * moved).sum(axis=(1, 2)) / left)

    p = permutation_p(basis_statistic(shares, basis), len(codes), scheme, runtime, "PERMANOVA", groups=codes)
    f = explained / df / ((left - explained) / residual_df) if left - explained > NOISE * total else math.nan
    return Permanova(f, explained / total, float(p))


def blocked_permdisp(
    spread: Permdisp, codes: Ints, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> Permdisp:
    """Test distances from group centres after the scheme's strata (Anderson 2006). Returns them, F and p."""
    if math.isnan(spread.f):
        return spread
    gaps = np.concatenate([np.abs(spread.spreads[:k] - each) for k, each in enumerate(spread.spreads)])
    found = blocked_permanova(Matrix(gaps, ("",) * len(codes)), codes, scheme, runtime)
    return Permdisp(spread.spreads, found.f, found.p)


def blocked_df(codes: Ints, strata: Ints) -> tuple[int, int]:
    """Return the degrees of freedom of the groups after the strata, and of the residual."""
    counts = np.zeros((strata.max() + 1, codes.max() + 1))
    np.add.at(counts, (strata, codes), 1)
    counts = counts[counts.any(axis=1)]
    linked = np.diag(counts.sum(axis=0)) - counts.T @ (counts / counts.sum(axis=1, keepdims=True))
    df = int(np.linalg.matrix_rank(linked, tol=1e-8, hermitian=True))
    return df, len(codes) - len(counts) - df
