"""Etienne's (2005) sampling formula, equation 4, for one sample at many values of θ and I at once."""

import math
from typing import NamedTuple

import numpy as np

from compahtui.core.neutral.ancestors import log_k
from compahtui.core.neutral.ewens import ewens_log_likelihood, log_arrangements
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.factorials import rising
from compahtui.core.runtime import QUIET, Runtime

# Terms this many natural-log units below the largest cannot reach the last digit of their sum.
_NEGLIGIBLE = 40.0
_POINTS_AT_ONCE = 48
_SHORT_SUM = 400


def immigrants(m: float, individuals: int) -> float:
    """Return I, the number of immigrants that compete for a vacancy, from m (Etienne 2005)."""
    return math.inf if m == 1 else m * (individuals - 1) / (1 - m)


def immigration(number: float, individuals: int) -> float:
    """Return the immigration probability m, from the number of immigrants I (Etienne 2005)."""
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
        self._reaches = np.geomspace(8, len(self.log_k) + 8, 30).astype(np.intp)

    def at(self, theta: float, m: float) -> float:
        """ln P(D | θ, m, J), for a finite θ above 0 and 0 < m ≤ 1."""
        if m == 1 or self.individuals == 1:
            return ewens_log_likelihood(self.counts, theta)
        return float(self.heights(np.log([[theta, immigrants(m, self.individuals)]]))[0])

    def heights(self, points: Floats) -> Floats:
        """The log-likelihood at any number of points."""
        batches = np.array_split(points, len(points) // _POINTS_AT_ONCE + 1)
        return np.concatenate([self._terms(batch)[0] for batch in batches])

    def shape(self, points: Floats) -> Shape:
        """The derivatives are moments over A, with the terms of the sum as weights."""
        height, weights, ancestors, (kinds, variance) = self._terms(points)
        count, theta = len(points), np.exp(points[:, :1])
        shares = theta / (theta + ancestors[:, :-1])
        steps = np.arange(weights.shape[1], dtype=float)
        gained, gained_variance = _cumulative_sums(shares), _cumulative_sums(shares * (1 - shares))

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
        starts, width = self._windows(theta, log_immigrants)
        places = starts[:, None] + np.arange(width)
        ancestors = places + float(self.species)
        ratios = self._slopes[places[:, :-1]] + log_immigrants[:, None]
        terms = _cumulative_sums(ratios - np.log(theta[:, None] + ancestors[:, :-1]))
        largest = terms.max(axis=1)
        weights = np.exp(np.maximum(terms - largest[:, None], -200))
        total = weights.sum(axis=1)

        lengths = np.concatenate([ancestors[:, 0], np.full(count, self.individuals)])
        log, kinds, variance = rising(np.exp(points.T.ravel()), lengths)
        first_term = self.log_k[starts] + ancestors[:, 0] * log_immigrants - log[:count]
        height = self._constant + self.species * log_theta - log[count:] + first_term + largest
        # Rounding can lift the log of a near certainty a hair above 0.
        return np.minimum(height + np.log(total), 0), weights / total[:, None], ancestors, (kinds, variance)

    def _windows(self, theta: Floats, log_immigrants: Floats) -> tuple[Ints, int]:
        """Where each point's window starts, and a width that holds all that matters of every sum."""
        last = len(self._slopes)
        if last < _SHORT_SUM:
            return np.zeros(len(theta), dtype=np.intp), last + 1
        peaks = np.zeros(len(theta), dtype=np.intp)
        for bit in reversed(range(last.bit_length())):
            before = np.minimum(peaks + (1 << bit), last) - 1
            still_rising = self._slopes[before] + log_immigrants > np.log(theta + (self.species + before))
            peaks = np.where(still_rising, before + 1, peaks)

        # Holding θ + A at its value by the peak makes every other term seem larger than it is.
        tilt = log_immigrants - np.log(theta + (self.species - 0.5 + peaks))
        offsets = self._reaches[:, None, None] * np.array([[-1], [1]])
        places = np.clip(peaks + offsets, 0, last)
        drops = self.log_k[peaks] - self.log_k[places] - tilt * (places - peaks)
        enough = ((drops > _NEGLIGIBLE) | (places != peaks + offsets)).all(axis=(1, 2))
        reach = int(self._reaches[enough.argmax()])
        width = min(2 * reach, last) + 1
        return np.clip(peaks - reach, 0, last + 1 - width), width


def _cumulative_sums(steps: Floats) -> Floats:
    """Running totals along each row, starting from 0."""
    totals = np.zeros((len(steps), steps.shape[1] + 1))
    np.cumsum(steps, axis=1, out=totals[:, 1:])
    return totals
