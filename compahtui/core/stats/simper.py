"""Similarity percentages: each species' part in the Bray-Curtis dissimilarity or similarity (Clarke 1993)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.matrix import triangle_size
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.stats.arrangements import group_members

_BLOCK_CELLS = 250_000
_ENOUGH_SAMPLES = 200


@dataclass(frozen=True, eq=False)
class Simper:
    """Each array has a value for each species."""

    first_means: Floats
    second_means: Floats
    average: Floats
    """The mean contribution over the pairs of samples. The sum is their dissimilarity, or similarity."""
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
    average, sd = _contributions(first, second, _gaps, runtime)
    return Simper(first.mean(axis=0), second.mean(axis=0), average, sd)


def simper_within(group: Floats, runtime: Runtime = QUIET) -> Simper:
    """Return each species' contribution to the mean Bray-Curtis similarity within a group (Clarke 1993).

    The group is samples × species, with two samples or more and no value below 0.
    """
    average, sd = _contributions(group, None, _shared, runtime)
    return Simper(group.mean(axis=0), group.mean(axis=0), average, sd)


def _gaps(first: Floats, second: Floats) -> Floats:
    gaps = first - second
    return np.abs(gaps, out=gaps)


def _shared(first: Floats, second: Floats) -> Floats:
    return np.minimum(2 * first, 2 * second)


def _contributions(
    first: Floats, second: Floats | None, part: Callable[[Floats, Floats], Floats], runtime: Runtime
) -> tuple[Floats, Floats]:
    """The mean and SD of part(a, b) / (total of a + total of b). Two empty samples give 0.

    The pairs are a sample from each group or, without a second group, two samples of the first.
    """
    present = first.any(axis=0) if second is None else first.any(axis=0) | second.any(axis=0)
    rows = np.ascontiguousarray(first[:, present])
    others = rows if second is None else np.ascontiguousarray(second[:, present])
    totals, other_totals = rows.sum(axis=1), others.sum(axis=1)
    sums, squares = np.zeros((2, first.shape[1]))
    step = max(1, _BLOCK_CELLS // max(1, others.size))
    for start in range(0, len(rows), step):
        runtime.progress("SIMPER", start / len(rows))
        block, partners = slice(start, start + step), slice(start + step if second is None else None)
        both = totals[block, None] + other_totals[partners]
        weights = np.divide(1, both, out=np.zeros_like(both), where=both > 0)
        weights = (np.tril(weights, start - 1) if second is None else weights).ravel()
        parts = part(rows[block, None], others[partners]).reshape(len(weights), rows.shape[1])
        sums[present] += np.einsum("p,ps->s", weights, parts)
        squares[present] += np.einsum("p,ps->s", weights**2, np.square(parts, out=parts))
    pairs = triangle_size(len(rows)) if second is None else len(rows) * len(others)
    average, variance = sums / pairs, squares / pairs - (sums / pairs) ** 2
    variance[variance <= 1e-13 * squares / pairs] = 0
    return average, np.sqrt(variance * pairs / (pairs - 1)) if pairs > 1 else np.full(len(average), np.nan)


def most_different_species(values: Floats, first_items: Ints, second_items: Ints) -> Ints:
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


def typical_species(values: Floats, codes: Ints, most: int) -> list[list[int]]:
    """Return for each group the species whose mean most exceeds that in any other group, the leading first.

    `values` is samples × species. A species that only one of a group's samples holds is typical of nothing.
    """
    groups = group_members(codes)
    means = np.array([values[members].mean(axis=0) for members in groups])
    found = []
    for group, members in enumerate(groups):
        lead = means[group] - np.delete(means, group, axis=0).max(axis=0)
        lead[np.count_nonzero(values[members], axis=0) < max(2, len(members) / 4)] = 0
        found.append([k for k in np.argsort(-lead, kind="stable")[:most].tolist() if lead[k] > 0])
    return found
