"""Etienne's (2005) sampling formula, equation 4, for one sample at many values of θ and I at once."""

import math
from typing import NamedTuple

import numpy as np

from compahtui.core.arrays import Floats, Ints
from compahtui.core.factorials import rising
from compahtui.core.neutral.ancestors import log_k
from compahtui.core.neutral.ewens import ewens_log_likelihood, log_arrangements
from compahtui.core.runtime import QUIET, Runtime

# Terms this many natural-log units below the largest cannot reach the last digit of their sum.
_NEGLIGIBLE = 40.0
_TERMS_AT_ONCE = 100_000


def immigrants(m: float, individuals: int) -> float:
    """I, the number of immigrants that compete for a vacancy, from the immigration probability m."""
    return math.inf if m == 1 else m * (individuals - 1) / (1 - m)


def immigration(number: float, individuals: int) -> float:
    """m, from the number of immigrants I."""
    return 1 / (1 + (individuals - 1) / number)


class Shape(NamedTuple):
    """The log-likelihood at some points, with its derivatives by ln θ and ln I."""

    height: Floats
    gradient: Floats
    """Points × 2."""
    hessian: Floats
    """Points × 2 × 2."""


class Likelihood:
    """The likelihood of one sample. Its points are rows of (ln θ, ln I).

    The terms of the sum over A are log-concave, so only a window around the largest is summed.
    """

    def __init__(self, counts: Floats, runtime: Runtime = QUIET) -> None:
        self.counts = counts[counts > 0]
        self.individuals, self.species = int(self.counts.sum()), len(self.counts)
        self.log_k = log_k(self.counts, runtime)
        self._slopes = np.diff(self.log_k)
        self._constant = log_arrangements(self.counts)
        least_bend = -np.diff(self._slopes).max(initial=-_NEGLIGIBLE)
        reach = math.sqrt(2 * _NEGLIGIBLE / max(least_bend, 1e-12))
        self._width = min(len(self.log_k), 2 * int(reach) + 5)

    def at(self, theta: float, m: float) -> float:
        """ln P(D | θ, m, J), for a finite θ above 0 and 0 < m ≤ 1."""
        if m == 1 or self.individuals == 1:
            return ewens_log_likelihood(self.counts, theta)
        return float(self.heights(np.log([[theta, immigrants(m, self.individuals)]]))[0])

    def heights(self, points: Floats) -> Floats:
        """The log-likelihood at any number of points."""
        batches = np.array_split(points, min(len(points), len(points) * self._width // _TERMS_AT_ONCE + 1))
        return np.concatenate([self._terms(batch)[0] for batch in batches])

    def shape(self, points: Floats) -> Shape:
        """The derivatives are moments over A, with the terms of the sum as weights."""
        height, weights, ancestors, (kinds, variance) = self._terms(points)
        count, theta = len(points), np.exp(points[:, :1])
        shares = theta / (theta + ancestors[:, :-1])
        steps = np.arange(self._width, dtype=float)
        gained, gained_variance = _running(shares), _running(shares * (1 - shares))

        mean_steps, mean_gained = weights @ steps, np.vecdot(weights, gained)
        steps_off, gained_off = steps - mean_steps[:, None], gained - mean_gained[:, None]
        gradient, hessian = np.empty((count, 2)), np.empty((count, 2, 2))
        gradient[:, 0] = self.species - kinds[:count] - mean_gained
        gradient[:, 1] = ancestors[:, 0] - kinds[count:] + mean_steps
        hessian[:, 0, 0] = np.vecdot(weights, gained_off**2 - gained_variance) - variance[:count]
        hessian[:, 1, 1] = np.vecdot(weights, steps_off**2) - variance[count:]
        hessian[:, 0, 1] = hessian[:, 1, 0] = -np.vecdot(weights, steps_off * gained_off)
        return Shape(height, gradient, hessian)

    def _terms(self, points: Floats) -> tuple[Floats, Floats, Floats, tuple[Floats, Floats]]:
        """The heights; each term's share and its A, points × window; and the derivatives of the rising
        factorials, those of (θ)_A at each window's first A followed by those of (I)_J."""
        count, (log_theta, log_immigrants) = len(points), points.T
        theta = np.exp(log_theta)
        starts = self._window_starts(theta, log_immigrants)
        places = starts[:, None] + np.arange(self._width)
        ancestors = places + float(self.species)
        ratios = self._slopes[places[:, :-1]] + log_immigrants[:, None]
        terms = _running(ratios - np.log(theta[:, None] + ancestors[:, :-1]))
        largest = terms.max(axis=1)
        weights = np.exp(np.maximum(terms - largest[:, None], -200))
        total = weights.sum(axis=1)

        lengths = np.concatenate([ancestors[:, 0], np.full(count, self.individuals)])
        log, kinds, variance = rising(np.exp(points.T.ravel()), lengths)
        first_term = self.log_k[starts] + ancestors[:, 0] * log_immigrants - log[:count]
        height = self._constant + self.species * log_theta - log[count:] + first_term + largest
        # Rounding can lift the log of a near certainty a hair above 0.
        return np.minimum(height + np.log(total), 0), weights / total[:, None], ancestors, (kinds, variance)

    def _window_starts(self, theta: Floats, log_immigrants: Floats) -> Ints:
        """Bisect for each point's largest term, and centre its window there."""
        spare = len(self.log_k) - self._width
        starts = np.zeros(len(theta), dtype=np.intp)
        for bit in reversed(range(spare.bit_length())):
            further = np.minimum(starts + (1 << bit), spare)
            middle = further + self._width // 2 - 1
            still_rising = self._slopes[middle] + log_immigrants > np.log(theta + (self.species + middle))
            starts = np.where(still_rising, further, starts)
        return starts


def _running(steps: Floats) -> Floats:
    """Running totals along each row, starting from 0."""
    totals = np.zeros((len(steps), steps.shape[1] + 1))
    np.cumsum(steps, axis=1, out=totals[:, 1:])
    return totals
