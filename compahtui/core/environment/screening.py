"""What to know of numeric variables before using them: their skewness and their correlations."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from compahtui.core.numerics.arrays import Floats

STRONG = 0.7
"""From this |r|, two variables distort a model that holds both (Dormann et al. 2013)."""
SKEWED, VERY_SKEWED = 1.0, 2.0
"""Common rules of thumb for a marked skew, and for a severe one."""

Transformation = Literal["log10", "log1p", "sqrt"]


def skewness(values: Floats) -> float:
    """Return the moment coefficient g₁ of a vector without gaps, or NaN if it is constant or under 3 long."""
    if len(values) < 3 or not np.ptp(values):
        return math.nan
    centred = (values - values.mean()) / np.ptp(values)
    return float((centred**3).mean() / (centred**2).mean() ** 1.5)


@dataclass(frozen=True)
class Summary:
    minimum: float
    median: float
    maximum: float
    skewness: float


def summary(values: Floats) -> Summary:
    """Return the range, median and skewness of a vector, without its NaNs. It has at least one value."""
    known = values[~np.isnan(values)]
    return Summary(float(known.min()), float(np.median(known)), float(known.max()), skewness(known))


def transformations(values: Floats) -> dict[Transformation, Floats]:
    """Return a vector's root and its logarithm, of x + 1 if it has zeros; nothing if any is negative."""
    if not len(values) or values.min() < 0:
        return {}
    if values.min() > 0:
        return {"sqrt": np.sqrt(values), "log10": np.log10(values)}
    return {"sqrt": np.sqrt(values), "log1p": np.log1p(values)}


def straightening(values: Floats) -> Transformation | None:
    """Return the transformation that leaves a right-skewed vector least skewed, if one helps."""
    if not (before := skewness(values)) > SKEWED:
        return None
    after = {name: abs(skewness(each)) for name, each in transformations(values).items()}
    helps = [name for name in after if after[name] < 0.8 * before]
    return min(helps, key=after.__getitem__, default=None)


def correlations(numbers: Floats) -> tuple[Floats, Floats]:
    """Return Pearson's r between the columns of samples × variables, and the samples that each r rests on.

    A pair uses the samples where neither is NaN. Its r is NaN if those are under 3, or one is constant there.
    """
    known = ~np.isnan(numbers)
    r = np.full((numbers.shape[1],) * 2, np.nan)
    for first, second in zip(*np.tril_indices(len(r)), strict=True):
        pair = numbers[:, [first, second]][known[:, first] & known[:, second]]
        if len(pair) > 2 and (ranges := np.ptp(pair, axis=0)).all():
            r[first, second] = r[second, first] = np.corrcoef((pair - pair.mean(axis=0)).T / ranges[:, None])[
                0, 1
            ]
    return r, known.T.astype(np.float64) @ known


def strong_pairs(r: Floats, least: float = STRONG) -> list[tuple[int, int]]:
    """Return the pairs of variables, each in rising order, whose |r| is at least `least`; strongest first."""
    pairs = [(int(first), int(later)) for first, later in np.argwhere(np.triu(np.abs(r) >= least - 1e-12, 1))]
    return sorted(pairs, key=lambda pair: -round(abs(float(r[pair])), 12))
