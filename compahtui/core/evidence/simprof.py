"""The similarity profile test of each split of a tree (Clarke, Somerfield and Gorley 2008)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from compahtui.core.arrays import Bools, Floats, Ints
from compahtui.core.batches import part_of, seeded_batches
from compahtui.core.distances import require_squares
from compahtui.core.errors import OptionError
from compahtui.core.evidence.permutations import ALPHA
from compahtui.core.matrix import triangle_size
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.prepare import Prepared
from compahtui.core.resemblance import index_values
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.tree import Tree
from compahtui.core.words import counted

T = TypeVar("T")

_FEWEST_ITEMS = 3
_MEAN_PROFILES = 200
"""Shuffled tables behind the mean profile. The test is exact for any number: the observed profile and
the permuted ones are measured against the same mean."""
_BATCH = 50
_ALONE = Runtime(threads=1)


@dataclass(frozen=True, eq=False)
class Simprof:
    """`pi`, `p` and `supported` have a value for each fusion; π and p are NaN where it was not tested."""

    pi: Floats
    p: Floats
    supported: Bools
    membership: Ints
    """Each item's group, from 1, when the supported splits are made."""
    permutations: int
    alpha: float
    seed: int
    notices: tuple[Notice, ...] = ()

    @property
    def tested(self) -> Bools:
        return ~np.isnan(self.p)


def simprof(
    prepared: Prepared,
    options: Options,
    tree: Tree,
    runtime: Runtime = QUIET,
    permutations: int = 999,
    alpha: float = ALPHA,
) -> Simprof:
    """Test from the root down, stopping at each node that is not significant. `options.m` must be settled."""
    if 1 / (permutations + 1) > alpha:
        raise OptionError(
            f"With {counted(permutations, 'permutation')} no p can reach {alpha:g}, so SIMPROF could find "
            "no group. Ask for more permutations."
        )
    count = len(tree.labels)
    require_squares(2 + 4 * runtime.threads, count, "SIMPROF")
    pi, p = np.full((2, count - 1), np.nan)
    supported = np.zeros(count - 1, dtype=bool)
    waiting, tested = [2 * count - 2], 0
    while waiting:
        node = waiting.pop()
        if tree.sizes[node] < _FEWEST_ITEMS:
            continue
        fusion, tested = node - count, tested + 1
        stage = f"SIMPROF, test {tested:,}: {tree.sizes[node]:,} items"
        values = prepared.items.values[np.sort(tree.members(node))]
        pi[fusion], p[fusion] = profile_test(
            values, options, permutations, node, part_of(runtime, stage, 0, 1)
        )
        supported[fusion] = p[fusion] <= alpha
        if supported[fusion]:
            waiting += tree.children[fusion].tolist()
    notices = _notices(count)
    return Simprof(
        pi, p, supported, tree.groups_without(supported), permutations, alpha, options.seed, notices
    )


def profile_test(
    values: Floats, options: Options, permutations: int, node: int = 0, runtime: Runtime = QUIET
) -> tuple[float, float]:
    """π and its p, for items × variables. The null is that each variable is shuffled among the items."""
    items = len(values)
    by_variable = np.ascontiguousarray(values.T)

    def shuffled_profile(random: np.random.Generator) -> Floats:
        return _profile(np.ascontiguousarray(random.permuted(by_variable, axis=1).T), options)

    def sum_of_profiles(count: int, random: np.random.Generator) -> Floats:
        return sum((shuffled_profile(random) for _ in range(count)), np.zeros(triangle_size(items)))

    def departures(count: int, random: np.random.Generator) -> list[float]:
        return [float(np.abs(shuffled_profile(random) - mean).sum()) for _ in range(count)]

    def batches(work: Callable[[int, np.random.Generator], T], total: int, phase: int) -> Iterator[T]:
        seed, part = [options.seed, node, phase], part_of(runtime, "SIMPROF", phase, 2)
        return seeded_batches(work, total, _BATCH, seed, part, "SIMPROF", items=items)

    mean = sum(batches(sum_of_profiles, _MEAN_PROFILES, 0), np.zeros(triangle_size(items))) / _MEAN_PROFILES
    pi = float(np.abs(_profile(values, options) - mean).sum())
    least = pi - 1e-10 * float(np.abs(mean).sum())
    hits = sum(departure >= least for batch in batches(departures, permutations, 1) for departure in batch)
    return pi, (1 + hits) / (1 + permutations)


def _profile(values: Floats, options: Options) -> Floats:
    """The index between all pairs, in rising order."""
    profile = index_values(values, options, _ALONE)
    if options.index.scale.power < 0:
        # One close pair would swamp a profile of inverse distances.
        profile = options.index.distance(profile)
    # Shuffling can leave a row empty or constant, where some indices are undefined. Such a pair
    # takes the mean of the rest, which favours neither outcome.
    defined = np.isfinite(profile)
    if not defined.all():
        profile[~defined] = profile[defined].mean() if defined.any() else 0
    profile.sort()
    return profile


def _notices(items: int) -> tuple[Notice, ...]:
    if items < _FEWEST_ITEMS:
        return (
            Notice("too-few", "SIMPROF cannot test a pair: it needs 3 items or more. They stay one group."),
        )
    return ()
