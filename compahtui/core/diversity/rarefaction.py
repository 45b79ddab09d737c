"""Hurlbert's (1971) E(Sn), the number of species expected among n individuals drawn from a sample."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.diversity.indices import mean_and_sd
from compahtui.core.numerics.arrays import Floats
from compahtui.core.prepare.hypergeometric import hit_probabilities

_CURVE_POINTS = 24


def expected_species(values: Floats, size: int) -> Floats:
    """Return E(Sn) at n = `size` for each row of samples × species (Hurlbert 1971).

    It is NaN where the sample has fewer than n individuals.
    """
    large_enough = values.sum(axis=1) >= size
    expected = np.full(len(values), np.nan)
    if large_enough.any():
        expected[large_enough] = hit_probabilities(values[large_enough], size).sum(axis=1)
    return expected


def rarefaction_curve(counts: Floats) -> tuple[Floats, Floats]:
    """Return sizes n from 1 to one sample's total, and E(Sn) at each (Hurlbert 1971).

    The sizes are closer together where the curve bends.
    """
    present, total = counts[counts > 0][None, :], counts.sum()
    spaced = np.concatenate([np.geomspace(1, total, _CURVE_POINTS), np.linspace(1, total, _CURVE_POINTS)])
    sizes = np.unique(np.rint(spaced))
    return sizes, np.array([expected_species(present, int(size))[0] for size in sizes])


@dataclass(frozen=True)
class Jackknife:
    """E(Sn) over a group of replicates. The last two are NaN unless n is left after any one is taken out."""

    replicates: int
    pooled: float
    estimate: float
    standard_error: float


def jackknife(replicates: Floats, size: int) -> Jackknife:
    """Return the jackknife estimate of Hurlbert's (1971) E(Sn), and its standard error.

    `replicates` is r × species. The pseudo-values are r·E(all pooled) − (r−1)·E(pooled without one).
    """
    count, pooled = len(replicates), replicates.sum(axis=0, keepdims=True)
    whole = float(expected_species(pooled, size)[0])
    without_one = expected_species(pooled - replicates, size)
    if np.isnan(without_one).any():
        return Jackknife(count, whole, math.nan, math.nan)
    mean, sd = mean_and_sd(whole + (count - 1) * (whole - without_one))
    return Jackknife(count, whole, mean, sd / math.sqrt(count))
