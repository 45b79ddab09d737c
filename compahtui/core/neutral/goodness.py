"""How well a fitted neutral model describes a sample: a test, and Preston's classes of abundance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.neutral.etienne import Likelihood
from compahtui.core.neutral.fit import Optimum
from compahtui.core.neutral.urn import urn_samples
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime

_TIED = 1e-9


def fit_p(individuals: int, best: Optimum, simulations: int, seed: int, runtime: Runtime = QUIET) -> float:
    """Return the share of urn samples that are at most as likely as the one observed (after Etienne 2007).

    They are drawn and judged at the fitted θ and m. Those suit the observed sample best, so p errs on the
    high side.
    """
    limit, hits = best.log_likelihood + _TIED * (1 - best.log_likelihood), 0
    for done, abundances in enumerate(urn_samples(best.theta, best.m, individuals, simulations, seed)):
        runtime.progress("Testing the fit", done / simulations)
        hits += Likelihood(abundances.astype(np.float64)).at(best.theta, best.m) <= limit
    return hits / simulations


@dataclass(frozen=True, eq=False)
class Preston:
    """The number of species with 1 individual, 2 to 3, 4 to 7, and so on."""

    observed: Ints
    expected: Floats
    """The mean over simulated samples."""
    lower: Floats
    upper: Floats
    """At least 95% of the simulated samples lie from `lower` to `upper`, class by class."""

    @property
    def classes(self) -> tuple[str, ...]:
        return ("1", *(f"{2**power}–{2 ** (power + 1) - 1}" for power in range(1, len(self.observed))))


def preston(counts: Floats, simulated: Sequence[Ints]) -> Preston:
    """Return the species in each doubling class of abundance (Preston 1948), observed and simulated.

    The classes end with the last that holds a species in the sample, or in the upper limit of the
    simulations.
    """
    width = int(counts.sum()).bit_length()

    def classed(abundances: Floats | Ints) -> Ints:
        return np.bincount(np.frexp(abundances[abundances > 0])[1] - 1, minlength=width)

    observed, outside = classed(counts), len(simulated) // 40
    drawn = np.sort([classed(abundances) for abundances in simulated], axis=0).astype(np.float64)
    used = int(np.flatnonzero(observed + drawn[-1 - outside])[-1]) + 1
    drawn = drawn[:, :used]
    return Preston(observed[:used], drawn.mean(axis=0), drawn[outside], drawn[-1 - outside])
