"""Variables fitted onto the axes of an ordination (Jongman et al. 1987)."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.models.linear import LinearModel
from compahtui.core.models.permuted import basis_statistic
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.stats.permutations import PermutationScheme, Statistic, permutation_p

_STAGE = "Fitting variables"


@dataclass(frozen=True, eq=False)
class Arrow:
    """All is NaN for a constant. So is p where there was no test."""

    r2: float
    p: float
    direction: Floats
    """The unit vector along which the number rises fastest."""

    @property
    def tip(self) -> Floats:
        """The direction at the length of the correlation, as it is drawn."""
        return self.direction * math.sqrt(self.r2)


@dataclass(frozen=True, eq=False)
class Centroids:
    r2: float
    p: float
    centroids: Floats
    """Levels × axes."""


def varies_within(values: Floats | Ints, strata: Ints | None) -> Bools:
    """Return, for each column of samples × variables, whether permuting within the strata can change it."""
    if strata is None:
        return np.asarray((values != values[:1]).any(axis=0))
    _, firsts, places = np.unique(strata, return_index=True, return_inverse=True)
    return np.asarray((values != values[firsts[places]]).any(axis=0))


def fit_numbers(
    scores: Floats,
    numbers: Floats,
    scheme: PermutationScheme | None,
    weights: Floats | None = None,
    runtime: Runtime = QUIET,
) -> list[Arrow]:
    """Regress each column of `numbers` (samples × variables) on the scores (samples × axes).

    Returns each one's R², direction and, given a scheme, permutation p, as vegan's `envfit` does. With
    `weights`, as in correspondence analysis, they stay with the samples while the numbers are permuted.
    """
    samples = len(scores)
    shares = np.full(samples, 1 / samples) if weights is None else weights / weights.sum()
    roots, varies = np.sqrt(shares)[:, None], varies_within(numbers, None)
    values = numbers[:, varies] - shares @ numbers[:, varies]
    values /= np.abs(values).max(axis=0, initial=0)
    centred = _centred(scores, shares)
    with single_threaded_blas():
        basis = LinearModel([centred], shares).full
        heights = np.linalg.lstsq(centred * roots, values * roots, rcond=1e-10)[0].T
    r2_of = _squared_correlations(basis, values)

    r2, p = np.full((2, len(varies)), np.nan)
    directions = np.full((len(varies), scores.shape[1]), np.nan)
    if varies.any() and basis.shape[1] > 1:
        r2[varies] = np.clip(r2_of(np.arange(samples)[None])[0], 0, 1)
        lengths = np.linalg.norm(heights, axis=1, keepdims=True)
        directions[varies] = heights / np.where(lengths > 0, lengths, 1)
        if scheme and samples > basis.shape[1]:
            p[varies] = permutation_p(r2_of, samples, scheme, runtime, _STAGE)
            p[~varies_within(numbers, scheme.strata)] = np.nan
    return [Arrow(*each) for each in zip(r2.tolist(), p.tolist(), directions, strict=True)]


def _squared_correlations(basis: Floats, values: Floats) -> Statistic:
    """A function from orders to each variable's r² with its fitted values, as orders × variables.

    Both are centred and multiplied by the roots of the weights, which are the basis's first column. As in
    `envfit`, their correlation then centres them again; with equal weights that changes nothing.
    """
    samples, squares, totals = len(basis), values**2, basis.sum(axis=0)
    roots = basis[:, :1]

    def r2(moved: Floats) -> Floats:
        sums = (moved.reshape(-1, samples) @ values).reshape(*moved.shape[:2], -1)
        plain, mean, slopes = sums[:, 0], sums[:, 1], sums[:, 2:]
        explained, spread = (slopes**2).sum(axis=1), moved[:, 1] @ squares - mean**2
        fitted_sum, own_sum = totals[1:] @ slopes, plain - mean * totals[0]
        below = (explained - fitted_sum**2 / samples) * (spread - own_sum**2 / samples)
        return np.asarray(
            (explained - fitted_sum * own_sum / samples) ** 2 / np.where(below > 0, below, np.inf)
        )

    return basis_statistic(r2, np.hstack([roots, basis * roots]))


def fit_category(
    scores: Floats,
    codes: Ints,
    scheme: PermutationScheme | None,
    weights: Floats | None = None,
    runtime: Runtime = QUIET,
) -> Centroids:
    """Return the centroids of a category's levels, and the share of the scores' variation between them.

    `codes` has each sample's level, from 0 with none unused. R² and its permutation p are those of vegan's
    `envfit`; they are NaN for a single level.
    """
    samples, levels = len(scores), int(codes.max()) + 1
    shares = np.full(samples, 1 / samples) if weights is None else weights / weights.sum()
    centred = _centred(scores, shares)
    total = float(shares @ (centred**2).sum(axis=1))

    def sums(orders: Ints, values: Floats) -> Floats:
        cells = codes + levels * np.arange(len(orders))[:, None]
        totals = np.bincount(cells.ravel(), (shares * values)[orders].ravel())
        return np.asarray(totals, dtype=np.float64).reshape(-1, levels)

    def r2_of(orders: Ints) -> Floats:
        between = sum(sums(orders, axis) ** 2 for axis in centred.T) / sums(orders, np.ones(samples))
        return np.asarray(between.sum(axis=1) / total)

    given = np.arange(samples)[None]
    centroids = np.vstack([sums(given, axis) for axis in scores.T]).T / sums(given, np.ones(samples)).T
    if levels < 2 or not total:
        return Centroids(math.nan, math.nan, centroids)
    p = math.nan
    if scheme and levels < samples and varies_within(codes, scheme.strata):
        p = float(permutation_p(r2_of, samples, scheme, runtime, _STAGE, groups=codes))
    return Centroids(min(1.0, float(r2_of(given)[0])), p, centroids)


def axis_correlations(scores: Floats, numbers: Floats, weights: Floats | None = None) -> Floats:
    """Return Pearson's r, weighted if need be, of each column of `numbers` with each axis: variables × axes.

    These are the arrows of a triplot (ter Braak 1986).
    """
    shares = np.full(len(scores), 1 / len(scores)) if weights is None else weights / weights.sum()
    axes, values = ((each - shares @ each) * np.sqrt(shares)[:, None] for each in (scores, numbers))
    return np.asarray((values / np.linalg.norm(values, axis=0)).T @ (axes / np.linalg.norm(axes, axis=0)))


def _centred(scores: Floats, shares: Floats) -> Floats:
    """Samples that lie at one point but for rounding get scores of exactly 0."""
    centred: Floats = scores - shares @ scores
    return centred if np.abs(centred).max() > 1e-9 * np.abs(scores).max() else np.zeros_like(centred)
