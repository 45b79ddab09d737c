"""Similarity percentages: each species' part in the Bray-Curtis dissimilarity of two groups (Clarke 1993)."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime

_BLOCK_CELLS = 250_000
_ENOUGH_SAMPLES = 200


@dataclass(frozen=True, eq=False)
class Simper:
    """Each array has a value for each species."""

    first_means: Floats
    second_means: Floats
    average: Floats
    """The mean contribution over all pairs of a sample from each group; the sum is their dissimilarity."""
    sd: Floats
    """Its standard deviation; NaN where there is one pair."""

    @property
    def ratio(self) -> Floats:
        """High where a species tells the groups apart consistently; NaN where the SD is 0 or unknown."""
        return self.average / np.where(self.sd > 0, self.sd, np.nan)

    @property
    def percent(self) -> Floats:
        total = float(self.average.sum())
        return 100 * self.average / total if total else np.full(len(self.average), np.nan)


def simper(first: Floats, second: Floats, runtime: Runtime = QUIET) -> Simper:
    """Return each species' contribution to the Bray-Curtis dissimilarity of two groups (Clarke 1993).

    Each group is samples × species, with no value below 0.
    """
    present = first.any(axis=0) | second.any(axis=0)
    average, squares = np.zeros(first.shape[1]), np.zeros(first.shape[1])
    average[present], squares[present] = _mean_contributions(first[:, present], second[:, present], runtime)
    pairs = len(first) * len(second)
    variance = squares - average**2
    variance[variance <= 1e-13 * squares] = 0
    sd = np.sqrt(variance * pairs / (pairs - 1)) if pairs > 1 else np.full(len(average), np.nan)
    return Simper(first.mean(axis=0), second.mean(axis=0), average, sd)


def _mean_contributions(first: Floats, second: Floats, runtime: Runtime) -> tuple[Floats, Floats]:
    """The means of |a − b| / (total of a + total of b) and of its square. Two empty samples give 0."""
    first, second = np.ascontiguousarray(first), np.ascontiguousarray(second)
    sums, squares = np.zeros(first.shape[1]), np.zeros(first.shape[1])
    first_totals, second_totals = first.sum(axis=1), second.sum(axis=1)
    step = max(1, _BLOCK_CELLS // max(1, second.size))
    for start in range(0, len(first), step):
        runtime.progress("SIMPER", start / len(first))
        totals = (first_totals[start : start + step, None] + second_totals).ravel()
        weights = np.divide(1, totals, out=np.zeros(len(totals)), where=totals > 0)
        gaps = (first[start : start + step, None] - second).reshape(len(totals), len(sums))
        sums += np.einsum("p,ps->s", weights, np.abs(gaps, out=gaps))
        squares += np.einsum("p,ps->s", weights**2, np.square(gaps, out=gaps))
    pairs = len(first) * len(second)
    return sums / pairs, squares / pairs


def telling_species(values: Floats, first_items: Ints, second_items: Ints) -> Ints:
    """Return the species whose means differ between two sets of samples, largest difference first.

    A quick hint and not SIMPER: it takes any values, and judges a large set by evenly spaced samples.
    """
    first, second = (
        values[items[:: -(-len(items) // _ENOUGH_SAMPLES)]].mean(axis=0)
        for items in (first_items, second_items)
    )
    gaps = np.abs(first - second)
    gaps[gaps <= 1e-12 * np.abs(first)] = 0
    return np.argsort(-gaps, kind="stable")[: np.count_nonzero(gaps)]
