"""Logarithms of factorials, arranged so that nothing large is subtracted from anything large."""

import math
from typing import NamedTuple

import numpy as np

from compahtui.core.numerics.arrays import Floats

# From here up, the terms of Stirling's series below are good to the last digit.
_SERIES_FROM = 24
_FIRST = np.arange(_SERIES_FROM, dtype=float)
_ORDERS = 2.0 * np.arange(1, 6)
_BERNOULLI = np.array([1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66])
_SERIES = np.column_stack([_BERNOULLI / (_ORDERS * (_ORDERS - 1)), _BERNOULLI / _ORDERS, _BERNOULLI])
_SMALL_EXCESS = np.array([math.log(math.factorial(n) / n**n) + n for n in range(_SERIES_FROM)])


def _tails(z: Floats) -> Floats:
    """The sums over Bernoulli numbers in the series of ln Γ(z), z·ψ(z) and z²·ψ′(z): 3 × len(z)."""
    tails: Floats = (z[:, None] ** (1 - _ORDERS) @ _SERIES).T
    return tails


def factorial_excess(counts: Floats) -> Floats:
    """Return ln n! − (n ln n − n) for each of a vector of whole numbers."""
    large = np.maximum(counts, _SERIES_FROM)
    small = np.minimum(counts, _SERIES_FROM - 1).astype(np.intp)
    series = np.log(2 * np.pi * large) / 2 + _tails(large)[0]
    return np.where(counts < _SERIES_FROM, _SMALL_EXCESS[small], series)


class Rising(NamedTuple):
    """ln (x)ₙ = ln x(x+1)…(x+n−1), with its first two derivatives by ln x."""

    log: Floats
    kinds: Floats
    """Σ x/(x+i), which is also the number of kinds expected in n draws from Hoppe's urn."""
    variance: Floats
    """Σ x·i/(x+i)², the variance of that number."""


def rising(x: Floats, n: Floats | int) -> Rising:
    """Return the log of the rising factorial, and two derivatives, for each of a vector of x above 0.

    The first factors are taken one by one, and the rest by Stirling's series.
    """
    lengths = np.zeros_like(x) + n
    used = lengths[:, None] > _FIRST
    factors = x[:, None] + _FIRST
    shares = used * x[:, None] / factors

    rest = np.maximum(lengths - _SERIES_FROM, 0)
    first = x + _SERIES_FROM
    last = first + rest
    growth, near, far = np.log1p(rest / first), x / first, x / last
    opening, closing = _tails(first), _tails(last)
    log = (first - 0.5) * growth + rest * (np.log(last) - 1) + closing[0] - opening[0]
    kinds = x * growth + near * (0.5 + opening[1]) - far * (0.5 + closing[1])
    squares = near * far * rest + near**2 * (0.5 + opening[2]) - far**2 * (0.5 + closing[2])
    return Rising(
        log + (used * np.log(factors)).sum(axis=1),
        kinds + shares.sum(axis=1),
        kinds - squares + (shares * (1 - shares)).sum(axis=1),
    )
