"""Indices of the diversity within a sample."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.diversity.richness import chao1
from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.core.numerics.factorials import factorial_excess
from compahtui.core.numerics.roots import falling_roots

Column = str | int
"""Names a measure: a field of `Diversity`, or the n of an E(Sn)."""


@dataclass(frozen=True, eq=False)
class Diversity:
    """One value for each sample, NaN where it is undefined."""

    individuals: Floats
    species: Floats
    shannon: Floats
    """H′ = −Σ p log p, in the base that was asked for."""
    pielou: Floats
    """J′ = H′/log S."""
    simpson: Floats
    """1 − Σ p²."""
    simpson_unbiased: Floats
    """1 − Σ n(n−1)/(N(N−1)), the chance that two individuals drawn without replacement differ."""
    margalef: Floats
    """(S − 1)/ln N."""
    brillouin: Floats
    """(ln N! − Σ ln n!)/N."""
    fisher_alpha: Floats
    """The α for which S = α ln(1 + N/α)."""
    hill1: Floats
    hill2: Floats
    """exp H′ and 1/Σp²: the number of equally common species that would be as diverse."""
    chao1: Floats


def diversity(values: Floats, log_base: float = math.e, counted: Bools | bool = True) -> Diversity:
    """Return the diversity indices of each row of samples × species.

    They are Shannon's (1948), Pielou's (1966), Simpson's (1949), Margalef's (1958), Brillouin's (1956) and
    Fisher's α, Hill's (1973) numbers and Chao1. Those that need individuals are NaN where a sample is not
    `counted`, as for cover or biomass. Every sum is of terms of one sign, to keep its digits.
    """
    rows, columns = np.nonzero(values)
    counts, individuals = values[rows, columns], values.sum(axis=1)
    species = np.count_nonzero(values, axis=1).astype(float)

    def total(terms: Floats) -> Floats:
        sums = np.zeros(len(values))
        sums[species > 0] = np.add.reduceat(terms, np.flatnonzero(np.diff(rows, prepend=-1)))
        return sums

    shannon = np.where(species > 0, total(shannon_terms(counts, individuals[rows])), np.nan)
    unlike_pairs = total(counts * (individuals[rows] - counts))
    heads = np.where(counted, individuals, 0)
    excess = factorial_excess(heads) - total(factorial_excess(np.where(heads[rows] > 0, counts, 0)))
    return Diversity(
        individuals=individuals,
        species=species,
        shannon=shannon / math.log(log_base),
        pielou=np.minimum(_ratio(shannon, np.log(np.maximum(species, 1))), 1),
        simpson=_ratio(unlike_pairs, individuals**2),
        simpson_unbiased=_ratio(unlike_pairs, heads * (heads - 1)),
        margalef=_ratio(species - 1, np.log(np.maximum(heads, 1))),
        brillouin=shannon + _ratio(excess, heads),
        fisher_alpha=fisher_alpha(heads, species),
        hill1=np.exp(shannon),
        hill2=_ratio(individuals**2, total(counts**2)),
        chao1=np.where(counted, chao1(values), np.nan),
    )


def _ratio(above: Floats, below: Floats) -> Floats:
    return above / np.where(below > 0, below, np.nan)


def shannon_terms(counts: Floats, individuals: Floats | int) -> Floats:
    """Return −p ln p for each count above 0: the terms of Shannon's (1948) H′.

    They are accurate even for a species that is nearly the whole sample.
    """
    return np.asarray(counts / individuals * np.log1p((individuals - counts) / counts))


def fisher_alpha(individuals: Floats, species: Floats) -> Floats:
    """Return the α of the log series for each sample (Fisher, Corbet and Williams 1943).

    Both arguments have a value for each sample. α is NaN unless 0 < S < N.
    """
    defined = (species > 0) & (species < individuals)
    size, richness = individuals[defined], species[defined]

    def excess(log_alpha: Floats) -> tuple[Floats, Floats]:
        alpha = np.exp(log_alpha)
        expected = alpha * np.log1p(size / alpha)
        return richness - expected, alpha * size / (alpha + size) - expected

    alphas = np.full(len(individuals), np.nan)
    alphas[defined] = np.exp(falling_roots(excess, np.log(richness), -20, 80))
    return alphas


def ranked(counts: Floats) -> Floats:
    """Return the abundances of the species present, largest first."""
    return np.sort(counts[counts > 0])[::-1]


def mean_and_sd(values: Floats) -> tuple[float, float]:
    """Return the mean and SD (n − 1) of the values that are not NaN; NaN where there are too few.

    Values that differ only by rounding have an SD of exactly 0.
    """
    defined = values[~np.isnan(values)]
    if len(defined) and np.ptp(defined) <= 1e-14 * np.abs(defined).max():
        return float(defined[0]), 0.0 if len(defined) > 1 else math.nan
    mean = float(defined.mean()) if len(defined) else math.nan
    return mean, float(defined.std(ddof=1)) if len(defined) > 1 else math.nan
