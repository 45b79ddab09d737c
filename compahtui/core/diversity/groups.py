"""Samples in groups, by one factor or two: and the leading species of each."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.table import Labels
from compahtui.core.data.variables import Variable
from compahtui.core.numerics.arrays import Floats, Ints

Groups = Mapping[Labels, Ints]
"""The positions of the samples that have each combination of levels."""


def groups_of(factors: Sequence[Variable]) -> Groups:
    """Return the samples of each combination of levels. Missing is no level.

    They are in order of appearance, unless a factor's levels were given an order.
    """
    members: dict[Labels, list[int]] = {}
    samples = list(enumerate(zip(*(factor.codes.tolist() for factor in factors), strict=True)))
    if any(factor.ordered for factor in factors):
        samples.sort(key=lambda sample: sample[1])
    for place, codes in samples:
        if min(codes) >= 0:
            levels = tuple(factor.levels[code] for factor, code in zip(factors, codes, strict=True))
            members.setdefault(levels, []).append(place)
    return {levels: np.array(places, dtype=np.intp) for levels, places in members.items()}


@dataclass(frozen=True, eq=False)
class Composition:
    taxa: Labels
    """The leading taxa, with the largest share first."""
    percent: Floats
    """Groups × taxa. NaN for a group whose samples are all empty."""
    others: Floats
    """What the rest hold in each group."""
    other_taxa: int


def composition(values: Floats, taxon_of: Labels, groups: Groups, top: int) -> Composition:
    """Return the mean percent of a sample that the `top` taxa hold in each group.

    `values` is samples × species, and `taxon_of` names each species' taxon: itself, or its family. A species
    whose taxon is "" counts among the others. Samples weigh the same within a group, and groups in the
    ranking.
    """
    places = {taxon: place for place, taxon in enumerate(dict.fromkeys(taxon_of))}
    codes, totals = [places[taxon] for taxon in taxon_of], values.sum(axis=1)
    percent = np.full((len(groups), len(places)), math.nan)
    for shares, rows in zip(percent, groups.values(), strict=True):
        if len(filled := rows[totals[rows] > 0]):
            shares[:] = np.bincount(codes, (values[filled] / totals[filled, None]).mean(axis=0) * 100)
    overall, names = np.nansum(percent, axis=0), tuple(places)
    found = [place for place in np.argsort(-overall, kind="stable").tolist() if overall[place] > 0]
    leading = [place for place in found if names[place]][:top]
    others = np.delete(percent, leading, axis=1).sum(axis=1) + 0 * percent[:, 0]
    return Composition(
        tuple(names[place] for place in leading), percent[:, leading], others, len(found) - len(leading)
    )
