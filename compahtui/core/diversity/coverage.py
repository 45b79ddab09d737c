"""Sample coverage, and Hill's numbers at another size or coverage (Chao and Jost 2012; Chao et al. 2014)."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints

BOOTSTRAPS = 100
MOST_INDIVIDUALS = 10**8
"""Beyond this, differences of log-gammas lose too many digits."""
_LISTED = 2**16
_SERIES_FROM = 100
"""From this expected count up, a Taylor series gives a species' part of the entropy to 7 digits."""


def _unseen_species(n: Floats, f1: Floats, f2: Floats) -> tuple[Floats, Floats]:
    """Return f₀, the species not seen, and A, by which each further individual shrinks their share."""
    unseen = (n - 1) / n * np.where(f2 > 0, f1**2 / (2 * np.maximum(f2, 1)), f1 * (f1 - 1) / 2)
    return unseen, n * unseen / np.maximum(n * unseen + f1, 1)


def sample_coverage(counts: Floats) -> Floats:
    """Return the coverage of each row of samples × species, or NaN for fewer than two individuals."""
    n, (f1, f2) = counts.sum(axis=1), ((counts == each).sum(axis=1, dtype=float) for each in (1, 2))
    n = np.where(n > 1, n, math.nan)
    return np.asarray(1 - f1 / n * _unseen_species(n, f1, f2)[1])


def _log_gamma(x: Floats) -> Floats:
    from scipy.special import gammaln

    return np.asarray(gammaln(x))


@cache
def _listed_log_gammas() -> Floats:
    return _log_gamma(np.arange(float(_LISTED)))


def _log_choose(n: Floats, k: Floats) -> Floats:
    """Return ln C(n, k) for whole numbers, which is −∞ where k > n."""
    listed = max(n.max(initial=0), k.max(initial=0)) + 1 < _LISTED
    whole, chosen, rest = (
        _listed_log_gammas().take(x.astype(np.intp), mode="clip") if listed else _log_gamma(np.maximum(x, 0))
        for x in (n + 1, k + 1, n - k + 1)
    )
    return np.asarray(whole - chosen - rest)


def _expected_k_log_k(n: Floats, x: Floats, m: Floats) -> Floats:
    """Return E[k ln k], where k of a species' x individuals are among m that are drawn from n."""
    mean = m * x / n
    variance = mean * (1 - x / n) * (n - m) / np.maximum(n - 1, 1)
    third = variance * (n - 2 * x) * (n - 2 * m) / (n * np.maximum(n - 2, 1))
    series = mean * np.log(mean) + variance / (2 * mean) - third / (6 * mean**2) + variance**2 / (4 * mean**3)
    reach = 8 * np.sqrt(variance) + 10
    lowest = np.maximum(np.maximum(m - (n - x), 1), np.floor(mean - reach))
    highest = np.minimum(np.minimum(x, m), np.ceil(mean + reach))
    terms = np.where(mean < _SERIES_FROM, highest - lowest + 1, 0).astype(np.intp)
    of = np.repeat(np.arange(len(x)), terms)
    k = lowest[of] + np.arange(len(of)) - (np.cumsum(terms) - terms)[of]
    chance = np.exp(_log_choose(x[of], k) + _log_choose((n - x)[of], m[of] - k) - _log_choose(n, m)[of])
    return np.where(terms > 0, np.bincount(of, chance * k * np.log(k), len(x)), series)


def _tally(rows: Ints, values: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the distinct pairs of a row and a value, in order, and how often each occurs."""
    span = values.max(initial=0) + 1
    pairs, times = np.unique(rows * span + values, return_counts=True)
    return pairs // span, pairs % span, times


class Frequencies:
    """Samples of whole counts, none of them empty, as the number of species f that have each count x.

    Arguments and results have a value for each sample. For Hill's numbers the samples must be of one size.
    """

    def __init__(self, samples: Floats) -> None:
        """`samples` is samples × species."""
        rows, columns = np.nonzero(samples)
        self._sample, x, f = _tally(rows, samples[rows, columns].astype(np.int64))
        self._x, self._f = x.astype(float), f.astype(float)
        self.individuals = n = self._over_species(self._x)
        self._n, self.singletons = n[self._sample], self._over_species(self._x == 1)
        self.unseen, self._decay = _unseen_species(n, self.singletons, self._over_species(self._x == 2))

    def _over_species(self, terms: Floats) -> Floats:
        return np.asarray(np.bincount(self._sample, self._f * terms), dtype=float)

    def coverage(self, size: Floats) -> Floats:
        """Return the share of the community's individuals whose species a draw of this whole size holds."""
        x, n, m = self._x, self._n, np.minimum(size, self.individuals - 1)[self._sample]
        rarefied = self._over_species(x / n * np.exp(_log_choose(n - x, m) - _log_choose(n - 1, m)))
        further = np.maximum(size - self.individuals, 0)
        extrapolated = self.singletons / self.individuals * self._decay ** (further + 1)
        return 1 - np.where(size < self.individuals, rarefied, extrapolated)

    def size_at(self, coverage: float) -> Floats:
        """Return the size, from 1 up, that has this coverage, by linear interpolation between whole sizes."""
        low, high = np.ones_like(self.individuals), self.individuals + 1
        while (short := self.coverage(high) < coverage).any():
            high = np.where(short, 4 * high, high)
        for _ in range(int(high.max()).bit_length()):
            middle = (low + high) // 2
            enough = self.coverage(middle) >= coverage
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        below = self.coverage(low)
        return low + np.clip((coverage - below) / np.maximum(self.coverage(low + 1) - below, 1e-300), 0, 1)

    def hill_numbers(self, size: Floats) -> Floats:
        """Return orders 0, 1 and 2 × samples at these sizes, by linear interpolation between whole sizes."""
        whole = np.floor(size)
        numbers = self._at_whole_size(whole)
        return (
            numbers + (size - whole) * (self._at_whole_size(whole + 1) - numbers)
            if (size > whole).any()
            else numbers
        )

    def _at_whole_size(self, size: Floats) -> Floats:
        x, n, drawn = self._x, self._n, np.minimum(size, self.individuals)
        m = drawn[self._sample]
        species = self._over_species(1 - np.exp(_log_choose(n - x, m) - _log_choose(n, m)))
        species += self.unseen * (1 - self._decay ** (size - drawn))
        # Bootstrap samples share most of their counts, and these terms take most of the time.
        _, firsts, repeats = np.unique(x + 1j * m, return_index=True, return_inverse=True)
        terms = _expected_k_log_k(n[firsts], x[firsts], m[firsts])[repeats]
        entropy = np.log(drawn) - self._over_species(terms) / drawn
        entropy += (1 - drawn / size) * (self._community_entropy() - entropy)
        simpson = self._over_species(x * (x - 1) / (n * np.maximum(n - 1, 1)))
        return np.array([species, np.exp(entropy), 1 / (1 / size + (1 - 1 / size) * simpson)])

    def _community_entropy(self) -> Floats:
        """Return the estimate of H′ with the unseen species (Chao, Wang and Jost 2013)."""
        from scipy.special import digamma

        seen = self._over_species(self._x / self._n * (digamma(self._n) - digamma(self._x)))
        # Σ Aʲ/(n − 1 + j) over j from 1 converges slowly. It is (A/n) ∫ e⁻ˢ ds / (1 − A exp(−s/n)).
        step, n, decay = 0.25, self.individuals, self._decay
        s = np.exp(np.arange(-36, 4, step))[:, None]
        integral = step * (s * np.exp(-s) / (1 - decay - decay * np.expm1(-s / n))).sum(axis=0)
        return np.asarray(seen + self.singletons * decay / n**2 * integral)


class Estimate(NamedTuple):
    """One sample at one size. The arrays hold Hill's numbers of order 0, 1 and 2, and their 95% limits."""

    size: float
    coverage: float
    hill: Floats
    lower: Floats
    upper: Floats


class Bootstrap:
    """One sample of two or more individuals, with as large samples of its estimated community.

    That community has the unseen species too, and smaller shares for the rare ones seen (Chao et al. 2014).
    """

    def __init__(self, counts: Floats, seed: int) -> None:
        counts, random = counts[counts > 0], np.random.default_rng(seed)
        self.individuals, sample = int(counts.sum()), Frequencies(counts[None])
        shares, uncovered = counts / self.individuals, 1 - sample.coverage(sample.individuals)[0]
        missed = shares * (1 - shares) ** self.individuals
        shares = np.maximum(shares - uncovered * missed / (missed.sum() or 1), 0)
        draws = random.multinomial(
            self.individuals, np.append(shares, uncovered) / (shares.sum() + uncovered), BOOTSTRAPS
        )
        unseen = max(math.ceil(sample.unseen[0]), 1)
        # Each individual of an unseen species is given one of them at random.
        owners = np.repeat(np.arange(1, BOOTSTRAPS + 1), draws[:, -1])
        rows, _, times = _tally(owners, random.integers(unseen, size=len(owners)))
        columns = len(counts) + np.arange(len(rows)) - np.searchsorted(rows, rows)
        resampled = np.zeros((BOOTSTRAPS + 1, columns.max(initial=len(counts)) + 1))
        resampled[:, : len(counts)], resampled[rows, columns] = np.vstack([counts, draws[:, :-1]]), times
        self._samples = Frequencies(resampled)

    def at_size(self, size: float) -> Estimate:
        """Return the estimate for a sample of this many individuals."""
        return self._estimate(np.full(BOOTSTRAPS + 1, float(size)))

    def at_coverage(self, coverage: float) -> Estimate:
        """Return the estimate at this coverage, below 1. Each resample takes the size that it needs."""
        return self._estimate(self._samples.size_at(coverage))

    def _estimate(self, sizes: Floats) -> Estimate:
        hill, whole = self._samples.hill_numbers(sizes), np.floor(sizes)
        below, above = (self._samples.coverage(each)[0] for each in (whole, whole + 1))
        own, reach = hill[:, 0], 1.96 * hill[:, 1:].std(axis=1, ddof=1)
        coverage = below + (sizes - whole)[0] * (above - below)
        return Estimate(float(sizes[0]), float(coverage), own, np.clip(own - reach, 1, own), own + reach)
