"""K(D, A), the weight of A immigrant ancestors in a sample D (Etienne 2005, equations 5 and A12)."""

import math
from functools import cache

import numpy as np

from compahtui.core.neutral.log_polynomials import log_product, log_product_of_all
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.progress import part

STAGE = "Etienne's sampling formula"
# A species' coefficients grow as 1.582ⁿ, so plain floats hold them up to about n = 1,500.
_TABULATED = 1000
# So many factors below 10⁹ multiply without overflow.
_FACTORS_AT_ONCE = 32


def log_k(counts: Floats, runtime: Runtime = QUIET) -> Floats:
    """Return ln K(D, A) for A = S … J, from a vector of whole counts (Etienne 2005, equation 5)."""
    abundances = [int(count) for count in counts if count > 1]
    large = sorted({abundance for abundance in abundances if abundance > _TABULATED})
    share = large[-1] / (large[-1] + sum(abundances)) if large else 0.0
    beyond = _large_polynomials(large, part(runtime, 0, share))
    polynomials = (beyond[n] if n > _TABULATED else _small_polynomials()[n] for n in abundances)
    rest = part(runtime, share, 1)
    return log_product_of_all(polynomials, lambda done: rest.progress(STAGE, done))


@cache
def _small_polynomials() -> dict[int, Floats]:
    """For each n, ln [s(n, a)·(a−1)!/(n−1)!] for a = 1 … n, by the recurrence of the Stirling numbers."""
    row, rows = np.zeros(_TABULATED), {}
    row[0] = 1
    for n in range(1, _TABULATED):
        row[1 : n + 1] += row[:n] * np.arange(1, n + 1) / n
        rows[n + 1] = np.log(row[: n + 1])
    return rows


def _large_polynomials(abundances: list[int], runtime: Runtime) -> dict[int, Floats]:
    """The same for larger n, in rising order: s(n, a)/(n−1)! are the coefficients of x·Π (1 + x/i)."""
    if not abundances:
        return {}
    log_factorials = _log_factorials(abundances[-1])
    stirling = _small_polynomials()[_TABULATED] - log_factorials[:_TABULATED]
    polynomials = {}
    for abundance in abundances:
        span = part(runtime, len(stirling) / abundances[-1], abundance / abundances[-1])
        stirling = log_product(stirling, _linear_factors(len(stirling), abundance, span))
        polynomials[abundance] = stirling + log_factorials[:abundance]
    return polynomials


def _log_factorials(count: int) -> Floats:
    """ln 0!, ln 1!, and so on."""
    return np.fromiter(map(math.lgamma, range(1, count + 1)), float, count)


def _linear_factors(start: int, stop: int, runtime: Runtime) -> Floats:
    """Π (1 + x/i) for i from `start` to just below `stop`."""
    blocks = -(-(stop - start) // _FACTORS_AT_ONCE)
    divisors = np.arange(start, start + blocks * _FACTORS_AT_ONCE).reshape(blocks, -1)
    products = np.zeros((blocks, _FACTORS_AT_ONCE + 1))
    products[:, 0] = 1
    for column in divisors.T:
        products[:, 1:] += products[:, :-1] * ((column < stop) / column)[:, None]
    polynomials = (np.log(product[product > 0]) for product in products)
    return log_product_of_all(polynomials, lambda done: runtime.progress(STAGE, done))
