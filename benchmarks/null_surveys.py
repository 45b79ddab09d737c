"""Simulated surveys of one community, or of planted groups, under the conditions that trouble SIMPROF."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats

LEAST_TOTAL = 10


@dataclass(frozen=True)
class Regime:
    """How a survey is simulated. Species' mean abundances are lognormal, and they vary independently."""

    effort: str = "equal"
    """equal, unequal (about 15-fold), wild (150-fold), two-gears, one-poor, or fixed (a fixed count)."""
    patchiness: float = 0.5
    """φ, where the variance of a count is mean + φ × mean²."""
    dominant: float = 0.0
    """The share of the individuals that one species holds, if it is not left to chance."""
    dominant_patchiness: float | None = None
    patches: str = "gamma"
    """gamma, lognormal, all-or-none, gappy (gamma, absent from a third) or mixed (φ varies by species)."""
    species: int = 60
    individuals: int = 300
    values: str = "counts"
    """counts, densities, biomass or classes (of cover, 0 to 9)."""
    effect: float = 0.0
    """The standard deviation, among species, of the log ratio of their abundances in two groups."""
    one_odd: bool = False
    """Whether the second group is a single sample, rather than every other one."""

    def survey(self, samples: int, random: np.random.Generator) -> Floats:
        """Return samples × species, without the samples too small for NESSm 10 or the absent species."""
        shares = random.lognormal(0, 1.5, self.species)
        if self.dominant:
            shares[0] = shares[1:].sum() * self.dominant / (1 - self.dominant)
        densities = shares / shares.sum() * self._patches(samples, random) + 1e-15
        sides = (np.arange(samples) == 0) - 0.5 if self.one_odd else np.arange(samples) % 2 - 0.5
        densities *= np.exp(np.outer(sides, random.normal(0, self.effect, self.species)))
        values = self._recorded(self._counts(densities, random).astype(np.float64), densities, random)
        values = values[values.sum(axis=1) >= LEAST_TOTAL]
        return values[:, values.any(axis=0)]

    def _patches(self, samples: int, random: np.random.Generator) -> Floats:
        shape, phi = (samples, self.species), np.full(self.species, max(self.patchiness, 1e-12))
        if self.patches == "mixed":
            phi *= random.lognormal(0, 1.2, self.species)
        if self.dominant_patchiness is not None:
            phi[0] = self.dominant_patchiness
        if self.patches == "lognormal":
            return random.lognormal(-np.log1p(phi) / 2, np.sqrt(np.log1p(phi)), shape)
        if self.patches == "all-or-none":
            return (random.random(shape) < 1 / (1 + phi)) * (1 + phi)
        patches = random.gamma(1 / phi, phi, shape)
        return patches * 1.5 * (random.random(shape) < 2 / 3) if self.patches == "gappy" else patches

    def _counts(self, densities: Floats, random: np.random.Generator) -> Floats:
        if self.effort == "fixed":
            return random.multinomial(self.individuals, densities / densities.sum(axis=1, keepdims=True))
        places = np.arange(len(densities))
        efforts = {
            "equal": np.ones(len(places)),
            "unequal": random.lognormal(0, 0.7, len(places)),
            "wild": random.lognormal(0, 1.3, len(places)),
            "two-gears": np.where(places < len(places) / 2, 0.3, 3),
            "one-poor": np.where(places == 0, 0.06, 1),
        }[self.effort]
        return random.poisson(densities * self.individuals * efforts[:, None])

    def _recorded(self, counts: Floats, densities: Floats, random: np.random.Generator) -> Floats:
        if self.values == "densities":
            return np.round(counts / 0.09)
        if self.values == "biomass":
            weights = random.lognormal(0, 1, self.species)
            return np.round(weights * random.gamma(4 * counts, 0.25), 3)
        if self.values == "classes":
            return np.minimum(np.round(np.log2(1 + densities * self.individuals)), 9)
        return counts
