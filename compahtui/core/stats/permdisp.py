"""Whether groups differ in spread: PERMDISP (Anderson 2006)."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.resemblance.distances import gower_centred, require_squares
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.permutations import PermutationScheme, permutation_p

_NEGLIGIBLE = 1e-12
_MEDIAN_STEPS = 2000


@dataclass(frozen=True, eq=False)
class Permdisp:
    spreads: Floats
    """Each object's distance from the centre of its group."""
    f: float = math.nan
    p: float = math.nan
    """F and p are NaN where the spreads do not vary within any group, as in groups of one or two."""


def permdisp(
    distances: Matrix,
    codes: Ints,
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    *,
    median: bool = True,
) -> Permdisp:
    """Test whether groups differ in multivariate dispersion: PERMDISP (Anderson 2006).

    `codes` has each object's group. Returns each object's distance from its group's spatial median or
    centroid, the F of their analysis of variance, and a p from permuting the residuals.
    """
    groups, items = group_members(codes), len(codes)
    require_squares(5 if median else 2, items, "PERMDISP")
    runtime.progress("PERMDISP", 0)
    squared = (
        _squares_from_medians(distances, groups) if median else _squares_from_centroids(distances, groups)
    )
    # With a semimetric index a squared distance can come out below 0; it counts as 0, as in vegan.
    # So does rounding error among identical replicates, which the square root would blow up.
    spreads = np.sqrt(np.where(squared > _NEGLIGIBLE * distances.lower.max() ** 2, squared, 0))
    return compare_spreads(spreads, codes, scheme, runtime)


def compare_spreads(
    spreads: Floats, codes: Ints, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> Permdisp:
    """Return the F of distances from group centres, and a p from permuting residuals (Anderson 2006)."""
    groups, items = group_members(codes), len(codes)
    residuals = spreads.copy()
    for members in groups:
        residuals[members] -= spreads[members].mean()
    within = float(residuals @ residuals)
    if len(groups) < 2 or within <= _NEGLIGIBLE * float(spreads @ spreads):
        return Permdisp(spreads)
    between = float(((spreads - residuals - spreads.mean()) ** 2).sum())

    def between_share(orders: Ints) -> Floats:
        shuffled = residuals[orders]
        by_group = [shuffled[:, members].sum(axis=1) ** 2 / len(members) for members in groups]
        return np.asarray(np.sum(by_group, axis=0) / within)

    share = between / (between + within)
    p = permutation_p(between_share, items, scheme, runtime, "PERMDISP", observed=share, groups=codes)
    return Permdisp(spreads, between / (len(groups) - 1) / (within / (items - len(groups))), float(p))


def _squares_from_centroids(distances: Matrix, groups: list[Ints]) -> Floats:
    squared = np.empty(len(distances.labels))
    for members in groups:
        squared[members] = gower_centred(distances.keep_items(members)).diagonal()
    return squared


def _squares_from_medians(distances: Matrix, groups: list[Ints]) -> Floats:
    """Squared distances on the real principal coordinates, less those on the imaginary ones."""
    with single_threaded_blas():
        eigenvalues, vectors = np.linalg.eigh(gower_centred(distances))
    squared = np.zeros(len(vectors))
    for sign in (1, -1):
        axes = sign * eigenvalues > _NEGLIGIBLE * eigenvalues[-1]
        points = vectors[:, axes] * np.sqrt(sign * eigenvalues[axes])
        for members in groups:
            squared[members] += sign * ((points[members] - spatial_median(points[members])) ** 2).sum(axis=1)
    return squared


def spatial_median(points: Floats) -> Floats:
    """Return the point with the least sum of distances to the rows, by Weiszfeld's (1937) iteration."""
    centre: Floats = points.mean(axis=0)
    tolerance = 1e-11 * float(np.abs(points - centre).max(initial=0))
    for _ in range(_MEDIAN_STEPS if tolerance and len(points) > 2 else 0):
        offsets = points - centre
        weights = 1 / np.maximum(np.sqrt(np.einsum("ik,ik->i", offsets, offsets)), tolerance)
        step = np.einsum("i,ik->k", weights, offsets) / weights.sum()
        centre = centre + step
        if np.abs(step).max() <= tolerance:
            break
    return centre
