"""Maximum-likelihood fits of Etienne's and Ewens' formulas to one sample."""

import math
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.neutral.ancestors import STAGE
from compahtui.core.neutral.etienne import Likelihood, immigration
from compahtui.core.neutral.ewens import ewens_log_likelihood, ewens_theta
from compahtui.core.neutral.search import Ridge
from compahtui.core.neutral.shortfall import Shortfall, too_many
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.progress import part

MOST_INDIVIDUALS = 2_000_000
INTERVAL_DROP = 3.841458820694124 / 2
"""Half the 95% point of χ² with one degree of freedom."""


@dataclass(frozen=True)
class Optimum:
    """A local maximum. At one boundary m is exactly 1; at the other θ is infinite."""

    theta: float
    m: float
    log_likelihood: float


@dataclass(frozen=True)
class Fit:
    optima: tuple[Optimum, ...]
    """Best first. The two boundaries are always equally likely, and m = 1 is then put first."""
    ewens: Optimum
    theta_interval: tuple[float, float]
    m_interval: tuple[float, float]
    """95% profile-likelihood intervals. Each spans all of the peaks that are within reach of the best."""

    @property
    def best(self) -> Optimum:
        return self.optima[0]

    @property
    def theta(self) -> float:
        return self.best.theta

    @property
    def m(self) -> float:
        return self.best.m

    @property
    def deviance(self) -> float:
        return max(0.0, 2 * (self.best.log_likelihood - self.ewens.log_likelihood))

    @property
    def p(self) -> float:
        """The chance of so large a deviance under Ewens' formula, from χ²(1)."""
        return math.erfc(math.sqrt(self.deviance / 2))

    def is_plausible(self, optimum: Optimum) -> bool:
        return optimum.log_likelihood >= self.best.log_likelihood - INTERVAL_DROP

    @property
    def unbounded(self) -> bool:
        """Whether the intervals reach m = 1 and, as they then must, an infinite θ."""
        return self.is_plausible(self.ewens)

    @property
    def tells_theta_from_m(self) -> bool:
        return not self.unbounded and sum(map(self.is_plausible, self.optima)) == 1


@dataclass(frozen=True)
class SampleFit:
    """One row of Etienne's Table 1. A sample that could not be fitted has a shortfall."""

    individuals: int
    species: int
    singletons: int
    fit: Fit | None = None
    shortfall: Shortfall | None = None
    log_likelihood_at: float = math.nan


def unfitted(counts: Floats) -> SampleFit:
    """Return a sample's row before any fit: its individuals, species and singletons."""
    return SampleFit(int(counts.sum()), int(np.count_nonzero(counts)), int(np.count_nonzero(counts == 1)))


def fit_sample(
    counts: Floats, at: tuple[float, float] | None = None, runtime: Runtime = QUIET
) -> tuple[SampleFit, Likelihood | None]:
    """Fit θ and m to a vector of whole counts by maximum likelihood (Etienne 2005).

    Returns the sample's row, with the log-likelihood `at` one θ and m if asked, and its likelihood function.
    That is None for a sample that is empty or too large.
    """
    row = unfitted(counts)
    oversize = too_many(row.individuals, MOST_INDIVIDUALS)
    shortfall = oversize or _too_few(row.individuals, row.species)
    likelihood = Likelihood(counts, part(runtime, 0, 0.9)) if row.species and not oversize else None
    fit = fit_likelihood(likelihood) if likelihood and not shortfall else None
    runtime.progress(STAGE, 1)
    height = likelihood.at(*at) if likelihood and at else math.nan
    return replace(row, fit=fit, shortfall=shortfall, log_likelihood_at=height), likelihood


def _too_few(individuals: int, species: int) -> Shortfall | None:
    """One species is certain as θ nears 0, and all singletons as θ and I grow without end."""
    if species < 2:
        return Shortfall("too-few", "fewer than 2 species")
    return Shortfall("too-few", "only singletons") if species == individuals else None


def fit_likelihood(likelihood: Likelihood) -> Fit:
    """Return every local maximum of Etienne's (2005) likelihood, and the profile-likelihood intervals.

    The sample must have 1 < S < J.
    """
    individuals = likelihood.individuals
    theta = ewens_theta(individuals, likelihood.species)
    ewens = Optimum(theta, 1.0, ewens_log_likelihood(likelihood.counts, theta))
    ridge = Ridge(likelihood, theta)
    points, heights, peak_at_endless_theta, peak_at_full_m = ridge.peaks()

    optima = [
        Optimum(math.exp(log_theta), immigration(math.exp(log_number), individuals), float(height))
        for (log_theta, log_number), height in zip(points, heights, strict=True)
    ]
    if peak_at_full_m:
        optima.append(ewens)
    if peak_at_endless_theta:
        # Every immigrant is then a new species, which is Ewens' formula with I in the place of θ.
        optima.append(Optimum(math.inf, immigration(theta, individuals), ewens.log_likelihood))
    optima.sort(key=lambda optimum: -optimum.log_likelihood)

    floor = optima[0].log_likelihood - INTERVAL_DROP
    peaks = points[heights >= floor]
    if ewens.log_likelihood >= floor:
        peaks = np.vstack([peaks, [math.log(theta), math.inf], [math.inf, math.log(theta)]])
    (least_theta, most_theta), (fewest, most) = np.exp(ridge.extent(peaks, floor)).tolist()
    m_interval = immigration(fewest, individuals), immigration(most, individuals)
    return Fit(tuple(optima), ewens, (least_theta, most_theta), m_interval)
