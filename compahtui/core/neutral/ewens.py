"""Ewens' (1972) sampling formula: the neutral model without dispersal limitation."""

import math

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.core.numerics.factorials import rising
from compahtui.core.numerics.roots import falling_roots


def log_arrangements(counts: Floats) -> float:
    """Return ln [J!/(Π n · Π Φ!)], the factor shared by Ewens' (1972) and Etienne's (2005) formulas.

    `counts` is a vector of counts above 0.
    """
    alike = np.unique(counts, return_counts=True)[1]
    return math.lgamma(counts.sum() + 1) - float(np.log(counts).sum()) - sum(map(math.lgamma, alike + 1))


def ewens_log_likelihood(counts: Floats, theta: float) -> float:
    """Return ln P(D | θ, J) for a vector of counts above 0 (Ewens 1972)."""
    log_rising = float(rising(np.array([theta]), int(counts.sum())).log[0])
    return min(0.0, log_arrangements(counts) + len(counts) * math.log(theta) - log_rising)


def ewens_theta(individuals: int, species: int) -> float:
    """Return the most likely θ, at which the expected number of species is that found (Ewens 1972).

    It needs 1 < S < J.
    """

    def excess(log_theta: Floats) -> tuple[Floats, Floats]:
        urn = rising(np.exp(log_theta), individuals)
        return species - urn.kinds, -urn.variance

    return math.exp(falling_roots(excess, np.log([species / 2]), -20, 80)[0])
