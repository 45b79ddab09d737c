"""H: the chance that a draw of m individuals, without replacement, holds a species (Hurlbert 1971)."""

import numpy as np

from compahtui.core.numerics.arrays import Floats

_DIRECT_FACTORS = 16
"""Past this many factors of the product, Stirling's series is good to 14 digits."""


def hit_probabilities(values: Floats, m: int) -> Floats:
    """Return H, the chance that a draw of m individuals holds each species (Hurlbert 1971).

    H = 1 − C(T−x, m) / C(T, m). Both it and `values` are samples × species; the values may be fractions, but
    not negative. H is exactly 0 where x is 0, and 1 where the other species hold m − 1 individuals or fewer.
    """
    present = np.flatnonzero(values != 0)
    totals = values.sum(axis=1)[present // values.shape[1]]
    probabilities = np.zeros(values.shape)
    probabilities.put(present, hits_of_counts(values.take(present), totals, m))
    return probabilities


def hits_of_counts(counts: Floats, totals: Floats, m: int) -> Floats:
    """Return H for a vector of counts above 0, each with its sample's total (Hurlbert 1971)."""
    missable = totals - counts > m - 1
    hits = np.ones(len(counts))
    with np.errstate(divide="ignore", under="ignore"):
        hits[missable] = -np.expm1(_log_miss(counts[missable], totals[missable], m))
    return hits


def _log_miss(counts: Floats, totals: Floats, m: int) -> Floats:
    """ln C(T−x, m) / C(T, m), which is Σ ln(1 − x/u) over the m urn sizes u from T − m + 1 to T."""
    direct = min(m, _DIRECT_FACTORS)
    log_miss = np.zeros(len(counts))
    for drawn in range(m - direct, m):
        log_miss += np.log1p(-np.minimum(counts / (totals - drawn), 1))
    if m > direct:
        # Beyond 2^53 individuals the urn sizes are rounded, and could fall below the count.
        smallest = np.maximum(totals - (m - direct - 1), np.nextafter(counts, np.inf))
        log_miss += _stirling_sum(counts, smallest, m - direct)
    return log_miss


def _stirling_sum(x: Floats, low: Floats, terms: int) -> Floats:
    """Σ ln(1 − x/u) over `terms` urn sizes from `low` up, in a time that does not grow with them.

    It is a sum of four log-gammas. Their large parts are cancelled here on paper, since in floating
    point they would take all the digits with them when T is near 10⁹.
    """
    high = low + terms
    return np.asarray(
        terms * np.log1p(-x / high)
        + (low - x - 0.5) * np.log1p(x / high * terms / (low - x))
        - x * np.log1p(terms / low)
        + _stirling_correction(x, high)
        - _stirling_correction(x, low)
    )


def _stirling_correction(x: Floats, z: Floats) -> Floats:
    """c(z − x) − c(z), where c(z) = 1/12z − 1/360z³ + 1/1260z⁵ − 1/1680z⁷."""

    def later_terms(inverse: Floats) -> Floats:
        square = inverse * inverse
        return inverse * square * (-1 / 360 + square * (1 / 1260 - square / 1680))

    return x / z / (12 * (z - x)) + (later_terms(1 / (z - x)) - later_terms(1 / z))
