"""Every test of one set of groups: overall, pair by pair, and species by species."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.stats.anosim import Anosim, anosim
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.blocked import blocked_anosim, blocked_permanova, blocked_permdisp
from compahtui.core.stats.design import Design
from compahtui.core.stats.indval import IndVal, indval
from compahtui.core.stats.permanova import Permanova, permanova
from compahtui.core.stats.permdisp import Permdisp, compare_spreads, permdisp
from compahtui.core.stats.permutations import PermutationScheme, distinct_groupings, holm
from compahtui.core.stats.simper import Simper, simper, simper_within

MOST_PAIRED_GROUPS = 50
"""More groups than this are not compared pair by pair."""


@dataclass(frozen=True, eq=False)
class Contrast:
    """The tests of some groups, on their own objects alone."""

    groups: tuple[int, ...]
    anosim: Anosim
    permanova: Permanova
    groupings: float
    """How many distinct ones the permutations can reach."""
    permdisp: Permdisp
    blocked: tuple[Anosim, Permanova, Permdisp] | None = None
    """With strata, the statistics that take them out."""

    @property
    def leading(self) -> tuple[Anosim, Permanova, Permdisp]:
        """The tests to go by."""
        return self.blocked or (self.anosim, self.permanova, self.permdisp)


@dataclass(frozen=True, eq=False)
class GroupTests:
    design: Design
    scheme: PermutationScheme
    overall: Contrast
    pairs: tuple[Contrast, ...]

    def corrected(self, p_of: Callable[[Contrast], float]) -> Floats:
        """Return one test's p for each pair, with Holm's (1979) correction."""
        return holm([p_of(pair) for pair in self.pairs])


@dataclass(frozen=True, eq=False)
class SpeciesTests:
    simper: dict[tuple[int, int], Simper]
    within: dict[int, Simper]
    """For each group that has two samples or more."""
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

    Returns the overall tests, and the first two for each pair of groups. `distances` is of its items.
    """
    spread = permdisp(distances, design.codes, scheme, runtime, median=median)
    overall = _contrast(distances, spread, design, tuple(range(len(design.names))), scheme, runtime)
    if len(design.names) == 2:
        return GroupTests(design, scheme, overall, (overall,))
    pairs = group_pairs(design)
    contrasts = tuple(
        _contrast(
            distances, spread, design, pair, scheme, part_of(runtime, "Pairwise tests", done, len(pairs))
        )
        for done, pair in enumerate(pairs)
    )
    return GroupTests(design, scheme, overall, contrasts)


def _contrast(
    distances: Matrix,
    spread: Permdisp,
    design: Design,
    groups: tuple[int, ...],
    scheme: PermutationScheme,
    runtime: Runtime,
) -> Contrast:
    items = np.flatnonzero(np.isin(design.codes, groups))
    codes = design.codes[items]
    if len(items) < len(design.codes):
        distances, scheme = distances.keep_items(items), scheme.among(items)
        spread = compare_spreads(spread.spreads[items], codes, scheme, part_of(runtime, "PERMDISP", 0, 100))
    steps = [part_of(runtime, "ANOSIM and PERMANOVA", k, 2 if scheme.strata is None else 5) for k in range(5)]
    by_anosim, by_permanova = (
        anosim(distances, codes, scheme, steps[0]),
        permanova(distances, codes, scheme, steps[1]),
    )
    blocked = None
    if scheme.strata is not None:
        blocked = (
            blocked_anosim(distances, codes, scheme, steps[2]),
            blocked_permanova(distances, codes, scheme, steps[3]),
            blocked_permdisp(spread, codes, scheme, steps[4]),
        )
    if (groupings := distinct_groupings(codes, scheme.strata)) == 1:
        by_anosim, by_permanova = replace(by_anosim, p=math.nan), replace(by_permanova, p=math.nan)
        spread = replace(spread, p=math.nan)
    return Contrast(groups, by_anosim, by_permanova, groupings, spread, blocked)


def adjusted_permdisp(
    spreads: Floats, codes: Ints, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> Permdisp:
    """Return PERMDISP with each distance multiplied by √(n/(n − 1)) in a group of n (Stier et al. 2013).

    A small group's centre is drawn towards its own members, which makes it look tighter than it is. A group
    of one shows no spread, and takes no part.
    """
    sizes = np.bincount(codes)[codes]
    adjusted, kept = spreads * np.sqrt(sizes / np.maximum(sizes - 1, 1)), np.flatnonzero(sizes > 1)
    if not len(kept):
        return Permdisp(adjusted)
    found = compare_spreads(adjusted[kept], codes[kept], scheme.among(kept), runtime)
    if scheme.strata is not None:
        found = blocked_permdisp(found, codes[kept], scheme.among(kept), runtime)
    return Permdisp(adjusted, found.f, found.p)


def compare_species(
    values: Floats, design: Design, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> SpeciesTests:
    """Return SIMPER between and within groups (Clarke 1993), and IndVal (Dufrêne and Legendre 1997).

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
    within = {
        group: simper_within(samples, part_of(runtime, "SIMPER within groups", group, len(by_group)))
        for group, samples in enumerate(by_group)
        if len(samples) > 1
    }
    return SpeciesTests(contributions, within, indicators(values, design.codes, scheme, runtime))


def indicators(values: Floats, codes: Ints, scheme: PermutationScheme, runtime: Runtime = QUIET) -> IndVal:
    """Return IndVal, with no p where the strata allow no other grouping."""
    found = indval(values, codes, scheme, runtime)
    if distinct_groupings(codes, scheme.strata) == 1:
        found.p[:] = math.nan
    return found
