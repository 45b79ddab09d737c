"""Every test of one set of groups: overall, pair by pair, and species by species."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.stats.anosim import Anosim, anosim
from compahtui.core.stats.design import Design
from compahtui.core.stats.indval import IndVal, indval
from compahtui.core.stats.permanova import Permanova, permanova
from compahtui.core.stats.permdisp import Permdisp, permdisp
from compahtui.core.stats.permutations import PermutationScheme, distinct_groupings, group_members, holm
from compahtui.core.stats.simper import Simper, simper

MOST_PAIRED_GROUPS = 50
"""More groups than this are not compared pair by pair."""


@dataclass(frozen=True, eq=False)
class Contrast:
    """ANOSIM and PERMANOVA of some groups, on their own objects alone."""

    groups: tuple[int, ...]
    anosim: Anosim
    permanova: Permanova
    groupings: float
    """How many distinct ones the permutations can reach."""


@dataclass(frozen=True, eq=False)
class GroupTests:
    design: Design
    scheme: PermutationScheme
    overall: Contrast
    permdisp: Permdisp
    pairs: tuple[Contrast, ...]

    @property
    def anosim_holm(self) -> Floats:
        return holm(np.array([pair.anosim.p for pair in self.pairs]))

    @property
    def permanova_holm(self) -> Floats:
        return holm(np.array([pair.permanova.p for pair in self.pairs]))


@dataclass(frozen=True, eq=False)
class SpeciesTests:
    simper: dict[tuple[int, int], Simper]
    indval: IndVal


def group_pairs(design: Design) -> list[tuple[int, int]]:
    """Return the pairs of groups to compare, or none if there are more than `MOST_PAIRED_GROUPS`."""
    count = len(design.names)
    return list(combinations(range(count), 2)) if count <= MOST_PAIRED_GROUPS else []


def compare_groups(
    distances: Matrix,
    design: Design,
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    *,
    median: bool = True,
) -> GroupTests:
    """Test groups by ANOSIM, PERMANOVA and PERMDISP (Clarke 1993; Anderson 2001; Anderson 2006).

    Returns the overall tests, and the first two for each pair of groups. `distances` holds every object,
    whether or not the design has a group for it.
    """
    if len(design.items) < len(distances.labels):
        distances = distances.keep_items(design.items)
    overall = _contrast(distances, design, tuple(range(len(design.names))), scheme, runtime)
    spread = permdisp(distances, design.codes, scheme, runtime, median=median)
    if overall.groupings == 1:
        spread = Permdisp(spread.spreads, spread.f)
    if len(design.names) == 2:
        return GroupTests(design, scheme, overall, spread, (overall,))
    pairs = group_pairs(design)
    contrasts = tuple(
        _contrast(distances, design, pair, scheme, part_of(runtime, "Pairwise tests", done, len(pairs)))
        for done, pair in enumerate(pairs)
    )
    return GroupTests(design, scheme, overall, spread, contrasts)


def _contrast(
    distances: Matrix, design: Design, groups: tuple[int, ...], scheme: PermutationScheme, runtime: Runtime
) -> Contrast:
    items = np.flatnonzero(np.isin(design.codes, groups))
    if len(items) < len(design.codes):
        distances, scheme = distances.keep_items(items), scheme.among(items)
    codes, stage = design.codes[items], "ANOSIM and PERMANOVA"
    by_anosim = anosim(distances, codes, scheme, part_of(runtime, stage, 0, 2))
    by_permanova = permanova(distances, codes, scheme, part_of(runtime, stage, 1, 2))
    groupings = distinct_groupings(codes, scheme.strata)
    if groupings == 1:
        by_anosim, by_permanova = (
            Anosim(by_anosim.r, math.nan),
            Permanova(by_permanova.f, by_permanova.r2, math.nan),
        )
    return Contrast(groups, by_anosim, by_permanova, groupings)


def compare_species(
    values: Floats, design: Design, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> SpeciesTests:
    """Return SIMPER for each pair of groups (Clarke 1993), and IndVal (Dufrêne and Legendre 1997).

    `values` is every sample × species, with none below 0.
    """
    values = values[design.items]
    by_group, pairs = [values[members] for members in group_members(design.codes)], group_pairs(design)
    contributions = {
        (first, second): simper(
            by_group[first], by_group[second], part_of(runtime, "SIMPER", done, len(pairs))
        )
        for done, (first, second) in enumerate(pairs)
    }
    indicators = indval(values, design.codes, scheme, runtime)
    if distinct_groupings(design.codes, scheme.strata) == 1:
        indicators.p[:] = math.nan
    return SpeciesTests(contributions, indicators)
