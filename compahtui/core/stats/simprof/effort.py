"""What one community's counts say of each sample's effort and of the density behind each count.

The model is that a count is Poisson, with a mean of effort × density, and that each species' density varies
among samples independently: it is 0 with some chance, and otherwise gamma (a zero-inflated negative
binomial). Efforts are drawn rather than estimated, since an estimate would soak up some of the very noise
that a shuffle has to reproduce. The sampler is Gibbs's, with approximate conditional distributions.
"""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Bools, Floats

_MOST_PATCHY = 20.0
_PRIOR_SAMPLES = 4
"""How many samples' worth the other species say of a species' chance of being absent."""


@dataclass(frozen=True, eq=False)
class ChainState:
    """One state of the Markov chain: parameters that could have given the counts."""

    efforts: Floats
    """For each sample."""
    best_efforts: Floats
    """The estimates about which `efforts` were drawn."""
    means: Floats
    """For each species, its mean density where it lives."""
    shapes: Floats
    """For each species, 1/φ, where a count's variance is mean + φ × mean²."""
    absence: Floats
    """For each species, the chance that its density is 0."""
    lives: Bools
    """Samples × species: whether the density is above 0."""
    shape_weights: Floats
    """How common each of the model's shapes is among the species."""


class EffortModel:
    """The model of whole counts, samples × species, in which no sample or species is empty."""

    def __init__(self, counts: Floats) -> None:
        from scipy.special import gammaln

        self.counts = counts
        # From a patchiness that Poisson noise would hide in the commonest species, up by factors of e.
        least = min(0.1 / float(counts.mean(axis=0).max()), 0.01)
        steps = math.ceil(math.log(_MOST_PATCHY / least)) + 1
        self.shapes = 1 / np.geomspace(least, _MOST_PATCHY, steps)
        self._fixed_terms = np.array(
            [(gammaln(counts + r) - gammaln(r) - counts * math.log(r)).sum(axis=0) for r in self.shapes]
        )

    def start(self) -> ChainState:
        """Return a rough first state, which takes the totals for the efforts."""
        totals, species = self.counts.sum(axis=1), self.counts.shape[1]
        efforts = totals / totals.mean()
        return ChainState(
            efforts,
            efforts,
            self.counts.mean(axis=0),
            np.full(species, 2.0),
            np.full(species, 0.3),
            self.counts > 0,
            np.full(len(self.shapes), 1 / len(self.shapes)),
        )

    def step(self, last: ChainState, random: np.random.Generator) -> ChainState:
        """Return the next state in the chain."""
        counts, means, shapes, best = self.counts, last.means, last.shapes, last.best_efforts
        lives, absence = self._absences(last, random)
        # Weights of 1/(1 + φ × expected count) keep a patchy dominant from setting the effort.
        for _ in range(2):
            expected = best[:, None] * means
            weights = lives / (1 + expected / shapes)
            information = (weights * expected).sum(axis=1)
            best = best * (weights * counts).sum(axis=1) / information
        efforts = best * random.gamma(information + 0.5, 1 / (information + 0.5))
        for _ in range(2):
            expected = efforts[:, None] * means
            weights = lives / (1 + expected / shapes)
            means = means * (weights * counts).sum(axis=0) / (weights * expected).sum(axis=0)
        shapes, shape_weights = self._shapes(efforts[:, None] * means * lives, last.shape_weights, random)
        return ChainState(efforts, best, means, shapes, absence, lives, shape_weights)

    def densities(self, state: ChainState, random: np.random.Generator) -> Floats:
        """Return a density for each count, drawn from what the count and the state leave open."""
        rates = state.shapes / state.means + state.efforts[:, None]
        return np.asarray(random.standard_gamma(state.shapes + self.counts) / rates * state.lives)

    def _absences(self, last: ChainState, random: np.random.Generator) -> tuple[Bools, Floats]:
        """Decide which zeros are species that were missed, then each species' chance of true absence."""
        scaled = last.efforts[:, None] * (last.means / last.shapes)
        missed = (1 - last.absence) * np.exp(-last.shapes * np.log1p(scaled))
        lives = (self.counts > 0) | (random.random(missed.shape) * (missed + last.absence) < missed)
        living = lives.sum(axis=0)
        overall = (living.sum() + 0.5) / (lives.size + 1)
        absent = len(lives) - living + _PRIOR_SAMPLES * (1 - overall)
        return lives, random.beta(absent, living + _PRIOR_SAMPLES * overall)

    def _shapes(
        self, expected: Floats, weights: Floats, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Draw each species' shape. Rare species say little of theirs, and follow the rest."""
        logs = self._fixed_terms.copy()
        group = max(1, 2**15 // expected.size)
        for first in range(0, len(logs), group):
            shapes = self.shapes[first : first + group, None, None]
            spread = 1 + expected / shapes
            logs[first : first + group] -= ((self.counts + shapes) * np.log(spread)).sum(axis=1)
            # Cox and Reid's (1987) allowance for having estimated the mean.
            logs[first : first + group] -= 0.5 * np.log((expected / spread).sum(axis=1))
        likelihoods = np.exp(logs - logs.max(axis=0))
        for _ in range(3):
            chances = likelihoods * weights[:, None]
            chances /= chances.sum(axis=0)
            weights = chances.sum(axis=1) + 0.1
            weights /= weights.sum()
        chosen = (chances.cumsum(axis=0)[:-1] < random.random(logs.shape[1])).sum(axis=0)
        return self.shapes[chosen], weights
