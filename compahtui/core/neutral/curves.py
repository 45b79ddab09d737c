"""What is drawn of one sample's fit: slices of its likelihood, and samples simulated at its peak."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from compahtui.core.neutral.etienne import Likelihood, immigrants
from compahtui.core.neutral.ewens import ewens_log_likelihood
from compahtui.core.neutral.fit import Fit
from compahtui.core.neutral.search import Ridge
from compahtui.core.numerics.arrays import Floats

_CURVE_POINTS = 64
_SURFACE_SIDE = 48


@dataclass(frozen=True, eq=False)
class Slices:
    """The likelihood around its peaks. Heights are log-likelihoods less the greatest."""

    m: Floats
    profile: Floats
    """At each m, the height at the best θ for it."""
    theta: float
    log_correction: Floats
    """At each m and this θ, ln of the factor by which equation 6 multiplies Ewens' formula."""
    surface_theta: Floats
    surface_m: Floats
    surface: Floats
    """m × θ."""


def likelihood_slices(likelihood: Likelihood, fit: Fit) -> Slices:
    """Return the profile, a slice and the surface of Etienne's (2005) likelihood, for drawing.

    Their range holds both intervals' lower ends and every peak that is not far out.
    """
    best, ewens, individuals = fit.best, fit.ewens, likelihood.individuals
    least_m = min(fit.m_interval[0], *(optimum.m for optimum in fit.optima)) / 3
    m = np.unique(
        [*np.geomspace(least_m, 1, _CURVE_POINTS), *fit.m_interval, *(optimum.m for optimum in fit.optima)]
    )
    log_immigrants = np.log([immigrants(each, individuals) for each in m[:-1]])

    cuts = Ridge(likelihood, ewens.theta).profile_cuts([1] * len(log_immigrants), np.full(len(m) - 1, np.inf))
    profile = np.append(cuts.climb(log_immigrants).height, ewens.log_likelihood)

    theta = best.theta if math.isfinite(best.theta) else ewens.theta
    slice_at_theta = _heights(likelihood, np.array([theta]), m)[:, 0]

    farthest = max((each.theta for each in fit.optima if math.isfinite(each.theta)), default=0.0)
    most_theta = min(max(30 * ewens.theta, 3 * farthest), max(1e3 * ewens.theta, 3 * theta))
    surface_theta = np.geomspace(fit.theta_interval[0] / 2, most_theta, _SURFACE_SIDE)
    surface_m = np.geomspace(least_m, 1, _SURFACE_SIDE)
    return Slices(
        m,
        profile - best.log_likelihood,
        theta,
        slice_at_theta - slice_at_theta[-1],
        surface_theta,
        surface_m,
        _heights(likelihood, surface_theta, surface_m) - best.log_likelihood,
    )


def _heights(likelihood: Likelihood, thetas: Floats, m: Floats) -> Floats:
    """Log-likelihoods, m × θ, where the last m is 1."""
    numbers = [immigrants(each, likelihood.individuals) for each in m[:-1]]
    points = np.log(np.stack(np.meshgrid(thetas, numbers), axis=-1).reshape(-1, 2))
    ewens = [ewens_log_likelihood(likelihood.counts, theta) for theta in thetas]
    return np.append(likelihood.heights(points), ewens).reshape(len(m), -1)


@dataclass(frozen=True, eq=False)
class Envelope:
    """The abundance at each rank over simulated samples, counting 0 where a sample has fewer species."""

    simulations: int
    lower: Floats
    median: Floats
    upper: Floats
    """At least 95% of the samples lie from `lower` to `upper`, rank by rank."""

    @classmethod
    def of(cls, samples: Floats) -> Self:
        """From ranked abundances, samples × ranks."""
        by_rank, outside = np.sort(samples, axis=0), len(samples) // 40
        return cls(len(samples), by_rank[outside], np.median(by_rank, axis=0), by_rank[-1 - outside])

    def ranks_outside(self, observed: Floats) -> int:
        """How many of a sample's ranked abundances lie outside the band."""
        shared = min(len(observed), len(self.upper))
        inside = (self.lower[:shared] <= observed[:shared]) & (observed[:shared] <= self.upper[:shared])
        return len(observed) - int(inside.sum())
