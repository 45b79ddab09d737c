"""Indicator values (Dufrêne and Legendre 1997)."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.permutations import PermutationScheme, group_sums, permutation_p


@dataclass(frozen=True, eq=False)
class IndVal:
    """For each species, in the group that it indicates best. An absent one has group −1 and NaN."""

    group: Ints
    specificity: Floats
    """A: the group's share of the sum of all groups' mean abundances."""
    fidelity: Floats
    """B: the share of the group's samples that hold the species."""
    p: Floats

    @property
    def value(self) -> Floats:
        return self.specificity * self.fidelity


def indicator_values(values: Floats, codes: Ints) -> Floats:
    """Return the indicator values, on 0 to 1, as groups × species (Dufrêne and Legendre 1997).

    `values` is samples × species, and `codes` has each sample's group. Groups are by rising code. A species
    with a value below 0 gets NaN.
    """
    specificity, fidelity = _specificity_and_fidelity(values, group_members(codes))
    return np.where((values < 0).any(axis=0), np.nan, specificity * fidelity)


def _specificity_and_fidelity(values: Floats, groups: list[Ints]) -> tuple[Floats, Floats]:
    means = np.array([values[members].mean(axis=0) for members in groups])
    fidelity = np.array([(values[members] > 0).mean(axis=0) for members in groups])
    totals = means.sum(axis=0)
    return np.divide(means, totals, out=np.zeros_like(means), where=totals > 0), fidelity


def indval(values: Floats, codes: Ints, scheme: PermutationScheme, runtime: Runtime = QUIET) -> IndVal:
    """Return each species' best group, indicator value and permutation p (Dufrêne and Legendre 1997).

    `values` is samples × species, with none below 0. The test is of each species' largest value.
    """
    groups, present = group_members(codes), values.any(axis=0)
    abundances = np.ascontiguousarray(values[:, present])
    occurrences = (abundances > 0).astype(np.float64)

    def largest_values(orders: Ints) -> Floats:
        largest, totals = np.zeros((2, len(orders), abundances.shape[1]))
        for members in groups:
            shuffled = orders[:, members]
            means = group_sums(abundances, shuffled) / len(members)
            totals += means
            np.maximum(largest, means * group_sums(occurrences, shuffled) / len(members), out=largest)
        return np.asarray(largest / totals)

    p = np.full(values.shape[1], np.nan)
    p[present] = permutation_p(largest_values, len(values), scheme, runtime, "IndVal", groups=codes)
    specificity, fidelity = _specificity_and_fidelity(values, groups)
    by_group = specificity * fidelity
    best = np.argmax(by_group >= by_group.max(axis=0) - 1e-12, axis=0)
    in_best = (
        np.where(present, part[best, np.arange(len(best))], np.nan) for part in (specificity, fidelity)
    )
    return IndVal(np.where(present, best, -1), next(in_best), next(in_best), p)
