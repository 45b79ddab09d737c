"""The Ewens-Caswell test: is a sample as even as a neutral one with as many individuals and species?

Ewens (1972) and Caswell (1976); the statistics are those of Goldman and Lambshead (1989).
"""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.diversity.indices import shannon_terms
from compahtui.core.neutral.exact import ExactTest, exact_test
from compahtui.core.neutral.shortfall import Shortfall, too_many
from compahtui.core.numerics.arrays import Floats
from compahtui.core.numerics.roots import falling_roots
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import require_memory
from compahtui.core.runtime.progress import part

MOST_INDIVIDUALS = 20_000_000
STAGE = "Caswell's neutral model"
_BYTES_PER_INDIVIDUAL = 200
_LONGEST_DIRECT_PRODUCT = 600


@dataclass(frozen=True)
class CaswellTest:
    """H′ in natural logs against its neutral mean and SD. What is undefined is NaN."""

    individuals: int
    species: int
    shannon: float
    expected: float = math.nan
    sd: float = math.nan
    v: float = math.nan
    f: float = math.nan
    df1: float = math.nan
    df2: float = math.nan
    p: float = math.nan
    """Of F, two-sided."""
    exact: ExactTest | None = None
    shortfall: Shortfall | None = None

    @property
    def p_exact(self) -> float:
        return self.exact.p if self.exact else math.nan

    @property
    def draws(self) -> int | None:
        return self.exact.draws if self.exact else None


def caswell_test(
    counts: Floats, runtime: Runtime = QUIET, seed: int = 1, draws: int | None = None, quick: bool = False
) -> CaswellTest:
    """Test one sample's H′ against the neutral model (Caswell 1976; Goldman and Lambshead 1989).

    `counts` is a vector of whole counts, whose zeros are ignored. Returns V, F with its p, and the exact
    test, or the reason why the sample cannot be tested.
    """
    counts = counts[counts > 0]
    individuals, species = int(counts.sum()), len(counts)
    shannon = float(shannon_terms(counts, individuals).sum()) if species else math.nan
    if shortfall := _shortfall(individuals, species):
        return CaswellTest(individuals, species, shannon, shortfall=shortfall)

    # Working with ln k − H′ keeps the digits of samples that are almost perfectly even.
    ceiling = math.log(species)
    deficit = float(_deficit_terms(counts, individuals, species).sum())
    mean_deficit, variance = deficit_moments(individuals, species, part(runtime, 0, 0.5))
    expected, sd = ceiling - mean_deficit, math.sqrt(variance)

    # H′/ln k is taken to follow the beta distribution that has this mean and variance.
    freedom = 2 * (expected * mean_deficit / variance - 1) / ceiling
    df1, df2 = freedom * expected, freedom * mean_deficit
    f = p = math.nan
    if counts.min() < counts.max():
        f = (shannon / deficit) / (expected / mean_deficit)
        p = _two_sided(shannon / ceiling, deficit / ceiling, df1, df2)
    v = (mean_deficit - deficit) / sd
    exact = exact_test(counts, seed, draws, part(runtime, 0.5, 1), quick)
    return CaswellTest(individuals, species, shannon, expected, sd, v, f, df1, df2, p, exact)


def _shortfall(individuals: int, species: int) -> Shortfall | None:
    if species < 3:
        return Shortfall("too-few", "fewer than 3 species")
    if individuals < species + 2:
        return Shortfall("too-few", "fewer than S + 2 individuals")
    return too_many(individuals, MOST_INDIVIDUALS)


def _two_sided(evenness: float, unevenness: float, df1: float, df2: float) -> float:
    from scipy.special import betainc

    smaller_tail = min(betainc(df1 / 2, df2 / 2, evenness), betainc(df2 / 2, df1 / 2, unevenness))
    return min(1.0, 2 * float(smaller_tail))


def _deficit_terms(counts: Floats, individuals: int, species: int) -> Floats:
    """Each species' part of ln k − H′. None is negative, so their sum loses nothing."""
    above_mean = (counts * species - individuals) / individuals
    log_ratio = np.where(above_mean > -0.5, np.log1p(above_mean), np.log(counts * species / individuals))
    terms: Floats = counts / individuals * log_ratio - above_mean / species
    return terms


def deficit_moments(individuals: int, species: int, runtime: Runtime = QUIET) -> tuple[float, float]:
    """Return the exact mean and variance of ln k − H′ for N individuals in k neutral species (Ewens 1972).

    Ordered abundances have a probability proportional to Π 1/n. They are thus k independent draws from
    a log series, given that their sum is N, whatever the series' parameter. With the parameter that
    makes N the mean of that sum, all that matters lies near the peak, where an FFT is accurate.
    """
    spare = individuals - species
    require_memory(
        spare * _BYTES_PER_INDIVIDUAL,
        f"Caswell's test of {individuals:,} individuals",
        "Test smaller samples.",
    )
    counts = np.arange(1.0, spare + 2)
    chances = _log_series(counts, individuals / species)

    # Any a + b·n sums to a constant over the sample. Taking it out leaves the variance little to cancel.
    terms = _deficit_terms(counts, individuals, species)
    offsets = counts - individuals / species
    level = chances @ terms
    terms -= level + offsets * ((chances * offsets) @ terms) / (chances @ offsets**2)

    others = _power(chances, species - 2, runtime)[::-1]
    weighted = chances * terms
    one = chances * _product(chances, others[::-1])[::-1]
    one_total = one.sum()
    mean = species * (one @ terms) / one_total
    squares = species * (one @ terms**2) / one_total
    pairs = species * (species - 1) * (_product(weighted, weighted) @ others) / one_total
    return float(species * level + mean), float(squares + pairs - mean**2)


def _log_series(counts: Floats, mean: float) -> Floats:
    """Chances proportional to zⁿ/n over these counts, with the z that gives this mean."""
    spare, log_counts = counts - 1, np.log(counts)

    def chances_at(tilt: Floats) -> Floats:
        # The sinh reaches both a z just above 1 and a z near 0 in a few short steps.
        weights = np.exp(np.maximum(-np.sinh(tilt) / len(counts) * spare - log_counts, -300))
        return np.asarray(weights / weights.sum())

    def excess(tilt: Floats) -> tuple[Floats, Floats]:
        chances = chances_at(tilt)
        found = chances @ spare
        variance = chances @ (spare - found) ** 2
        return np.log([found / (mean - 1)]), -variance / found * np.cosh(tilt) / len(counts)

    start = np.arcsinh([len(counts) * math.log1p(1 / (mean - 1)) / (1 + math.log(mean))])
    return chances_at(falling_roots(excess, start, -5, math.asinh(40 * len(counts)), tolerance=1e-4))


def _power(series: Floats, exponent: int, runtime: Runtime) -> Floats:
    """A power of a series by repeated squaring, cut to the series' length, up to a constant factor."""
    power, bits = series, f"{exponent:b}"[1:]
    for done, bit in enumerate(bits):
        runtime.progress(STAGE, done / (len(bits) + 1))
        power = _product(power, power)
        if bit == "1":
            power = _product(power, series)
        power /= power.sum()
    return power


def _product(first: Floats, second: Floats) -> Floats:
    """The product of two series of one length, cut to that length."""
    length = len(first)
    if length <= _LONGEST_DIRECT_PRODUCT:
        return np.convolve(first, second)[:length]
    padded = min(odd << (-(-2 * length // odd) - 1).bit_length() for odd in (1, 3, 5))
    spectrum = np.fft.rfft(first, padded)
    spectrum *= spectrum if second is first else np.fft.rfft(second, padded)
    return np.fft.irfft(spectrum, padded)[:length].copy()
