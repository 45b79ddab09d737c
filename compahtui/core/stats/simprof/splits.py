"""The walk down a tree, and the similarity profile test of the group at each node."""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.errors import OptionError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.options import Options
from compahtui.core.prepare.steps import Prepared
from compahtui.core.resemblance.distances import require_squares
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import part_of, seeded_batches
from compahtui.core.runtime.threads import single_threaded_blas, stop_if_cancelled
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.stats.simprof.cautions import FEWEST_OBJECTS, cautions
from compahtui.core.stats.simprof.clarke_null import clarke_null
from compahtui.core.stats.simprof.count_null import CountNull, individuals_of
from compahtui.core.stats.simprof.shuffling import NullModel
from compahtui.core.words import counted

MEAN_PROFILES = 200
"""Shuffled tables behind the mean profile. The test holds its level for any number: the observed profile
and the permuted ones are measured against the same mean."""
CLOSE_CALL, SECOND_LOOK = 1.6, 5
"""Under a hypergeometric index, a p within that factor of α is redone with so many times the shuffles."""
_BATCH = 50
_ENOUGH_HITS = 50
"""A test that stops early has this many hits at least, which give p to about a seventh of itself."""


@dataclass(frozen=True, eq=False)
class Simprof:
    """`pi`, `p` and `supported` have a value for each fusion; π and p are NaN where it was not tested."""

    pi: Floats
    p: Floats
    supported: Bools
    membership: Ints
    """Each object's group, from 1, when the supported splits are made."""
    permutations: int
    alpha: float
    seed: int
    notices: tuple[Notice, ...] = ()
    allows_for_effort: bool = False
    """Whether the null model was that of the hypergeometric indices, rather than Clarke's."""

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
    """Test from the root down, stopping at each node that is not significant (Clarke et al. 2008).

    Returns π and p for each fusion, and the groups. After each split that it finds, it gives
    `runtime.show_partial` the result so far. NESSm must be a number, not "auto".
    """
    if 1 / (permutations + 1) > alpha:
        raise OptionError(
            f"With {counted(permutations, 'permutation')} no p can reach {alpha:g}, so SIMPROF could find "
            "no group. Ask for more permutations."
        )
    count, values, by_effort = len(tree.labels), prepared.items.values, options.index.hypergeometric
    require_squares(2 + 4 * runtime.threads, count, "SIMPROF")
    if by_effort and options.index.rounds:
        # Rounding would hide how little one individual weighs. A dummy species stays as it is.
        values = np.hstack([prepared.standardized.values, values[:, len(prepared.standardized.species) :]])
    individuals = individuals_of(values) if by_effort else None
    pi, p = np.full((2, count - 1), np.nan)

    def so_far() -> Simprof:
        supported = p <= alpha
        groups = tree.groups_without(supported)
        return Simprof(
            pi.copy(), p.copy(), supported, groups, permutations, alpha, options.seed, (), by_effort
        )

    waiting, tested = [2 * count - 2], 0
    while waiting:
        # The largest group goes first, so that the main splits are the first to be shown.
        waiting.sort(key=lambda node: tree.sizes[node])
        node = waiting.pop()
        if tree.sizes[node] < FEWEST_OBJECTS:
            break
        fusion, tested = node - count, tested + 1
        part = part_of(
            runtime, f"SIMPROF, test {tested:,}: {counted(int(tree.sizes[node]), options.item)}", 0, 1
        )
        group = values[np.sort(tree.members(node))]
        pi[fusion], p[fusion] = profile_test(group, options, permutations, node, part, alpha, individuals)
        if p[fusion] <= alpha:
            waiting += tree.children[fusion].tolist()
            if runtime.show_partial:
                runtime.show_partial(so_far())
    found = so_far()
    return replace(found, notices=cautions(prepared, options, bool(found.supported.any())))


def profile_test(
    values: Floats,
    options: Options,
    permutations: int,
    node: int = 0,
    runtime: Runtime = QUIET,
    alpha: float | None = None,
    individuals: Floats | None = None,
) -> tuple[float, float]:
    """Return π and its p for one group, objects × variables (Clarke et al. 2008).

    Given `alpha`, the test stops once p cannot reach it (Besag and Clifford 1991). `individuals` is
    `individuals_of` the whole table, of which the group is a part.
    """
    seed = [options.seed, node]
    if not options.index.hypergeometric:
        return pi_and_p(clarke_null(values, options), MEAN_PROFILES, permutations, alpha, seed, runtime)
    individuals = individuals_of(values) if individuals is None else individuals
    with single_threaded_blas():
        null = CountNull(values, options.m, individuals, np.random.default_rng([*seed, 2, 1]))
    pi, p = pi_and_p(null, MEAN_PROFILES, permutations, alpha, seed, runtime)
    if alpha and alpha / CLOSE_CALL < p < alpha * CLOSE_CALL:
        null.draw_accounts(SECOND_LOOK)
        for_mean = max(MEAN_PROFILES, min(SECOND_LOOK * MEAN_PROFILES, permutations))
        return pi_and_p(null, for_mean, SECOND_LOOK * (permutations + 1) - 1, alpha, [*seed, 3], runtime)
    return pi, p


def pi_and_p(
    null: NullModel, for_mean: int, permutations: int, alpha: float | None, seed: list[int], runtime: Runtime
) -> tuple[float, float]:
    """Return the observed π and its p, against a mean of `for_mean` profiles (Clarke et al. 2008)."""

    def sum_of_profiles(count: int, random: np.random.Generator) -> Floats:
        total = np.zeros(len(null.observed))
        for profiles in null.profiles(count, random):
            stop_if_cancelled()
            total += profiles.sum(axis=0)
        return total

    def departures(count: int, random: np.random.Generator) -> Floats:
        found = []
        for profiles in null.profiles(count, random):
            stop_if_cancelled()
            found.append(null.departures(profiles, mean))
        return np.concatenate(found)

    def batches(phase: int) -> Generator[Floats]:
        work, total = ((sum_of_profiles, for_mean), (departures, permutations))[phase]
        part = part_of(runtime, "SIMPROF", phase, 2)
        return seeded_batches(work, total, _BATCH, [*seed, phase], part, "SIMPROF", items=null.size)

    mean = sum(batches(0), np.zeros(len(null.observed))) / for_mean
    observed = float(null.departures(null.observed[None], mean)[0])
    least = observed - null.precision * float(np.abs(mean).sum())
    enough = max(_ENOUGH_HITS, math.ceil(alpha * (permutations + 1))) if alpha else math.inf
    hits = done = 0
    with closing(batches(1)) as shuffles:
        for batch in shuffles:
            places = np.flatnonzero(batch >= least)
            if hits + len(places) >= enough:
                return abs(observed), enough / (done + int(places[int(enough) - hits - 1]) + 1)
            hits, done = hits + len(places), done + len(batch)
    return abs(observed), (1 + hits) / (1 + permutations)
