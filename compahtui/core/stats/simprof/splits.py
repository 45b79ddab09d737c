"""The walk down a tree, and the similarity profile test of the group at each node."""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple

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
from compahtui.core.runtime.progress import counter, part
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.stats.simprof.cautions import FEWEST_OBJECTS, cautions
from compahtui.core.stats.simprof.clarke_null import clarke_null
from compahtui.core.stats.simprof.count_null import CountNull, individuals_of
from compahtui.core.stats.simprof.shuffling import STAGE, NullModel
from compahtui.core.words import counted

MEAN_PROFILES = 200
"""Shuffled tables behind the mean profile. The test holds its level for any number: the observed profile
and the permuted ones are measured against the same mean."""
CLOSE_CALL, SECOND_LOOK = 1.6, 5
"""Under a hypergeometric index, a p within that factor of α is redone with so many times the shuffles."""
_BATCH = 50
_ENOUGH_HITS = 50
"""A test that stops early has this many hits at least, which give p to about a seventh of itself."""
_LARGE_TABLE, _LARGE_GROUP = 20_000, 20
"""In a table of so many cells, a group of so many objects first gets a quick look."""
_QUICK_SIZES = 20, 10
"""The profiles behind a quick look's mean, and to a batch."""
_SLOW = 2e8
"""From so many objects² × variables a test takes seconds, and its sliver of one bar would seem to stand."""


class SplitTest(NamedTuple):
    pi: float
    p: float
    shuffles: int
    """How many shuffles p rests on."""


@dataclass(frozen=True, eq=False)
class Simprof:
    """`pi`, `p`, `shuffles` and `supported` have a value for each fusion: NaN or 0 if it was not tested."""

    pi: Floats
    p: Floats
    shuffles: Ints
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

    @property
    def beyond_doubt(self) -> Bools:
        """The splits that a quick look settled. More shuffles would give them a smaller p."""
        return self.supported & (self.shuffles < self.permutations)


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
    (pi, p), shuffles = np.full((2, count - 1), np.nan), np.zeros(count - 1, np.intp)

    def so_far() -> Simprof:
        supported = p <= alpha
        tests = pi.copy(), p.copy(), shuffles.copy(), supported, tree.groups_without(supported)
        return Simprof(*tests, permutations, alpha, options.seed, (), by_effort)

    waiting, spent, (cost, cost_below) = [2 * count - 2], 0.0, _costs(tree)
    while waiting:
        # The largest group goes first, so that the main splits are the first to be shown.
        waiting.sort(key=lambda node: tree.sizes[node])
        whole, node = spent + cost_below[waiting].sum(), waiting.pop()
        if tree.sizes[node] < FEWEST_OBJECTS:
            break
        fusion, group = node - count, values[np.sort(tree.members(node))]
        share = part(runtime, spent / whole, (spent := spent + cost[node]) / whole)
        share = runtime if _is_slow(group) else share
        quick = values.size >= _LARGE_TABLE and len(group) >= _LARGE_GROUP
        test = profile_test(group, options, permutations, node, share, alpha, individuals, quick)
        pi[fusion], p[fusion], shuffles[fusion] = test
        if test.p <= alpha:
            waiting += tree.children[fusion].tolist()
            if runtime.show_partial:
                runtime.show_partial(so_far())
    found = so_far()
    return replace(found, notices=cautions(prepared, options, bool(found.supported.any()), runtime))


def _is_slow(group: Floats) -> bool:
    return len(group) * group.size >= _SLOW


def _costs(tree: Tree) -> tuple[Floats, Floats]:
    """Roughly the time that each node's test takes, and that of all the tests from it down."""
    cost = np.where(tree.sizes < FEWEST_OBJECTS, 0, 50 + tree.sizes * (1 + tree.sizes / 50))
    below = cost.copy()
    for node, children in enumerate(tree.children, len(tree.labels)):
        below[node] += below[children].sum()
    return cost, below


def profile_test(
    values: Floats,
    options: Options,
    permutations: int,
    node: int = 0,
    runtime: Runtime = QUIET,
    alpha: float | None = None,
    individuals: Floats | None = None,
    quick: bool = False,
) -> SplitTest:
    """Return π and its p for one group, objects × variables (Clarke et al. 2008).

    Given `alpha`, the test stops once p cannot reach it (Besag and Clifford 1991), and with `quick` also
    where the split is beyond doubt. `individuals` is `individuals_of` the table that holds the group.
    """
    seed = [options.seed, node]
    begun = 0.3 * options.index.hypergeometric

    def step(name: str, start: float, stop: float) -> Runtime:
        """Each step of a slow test has a bar and a time left of its own."""
        stage = f"{STAGE}, a group of {len(values):,}: {name}"
        return part_of(runtime, stage, 0, 1) if _is_slow(values) else part(runtime, start, stop)

    (first := step("preparing", 0, begun)).progress(STAGE, 0)
    if options.index.hypergeometric:
        individuals = individuals_of(values) if individuals is None else individuals
        with single_threaded_blas():
            random = np.random.default_rng([*seed, 2, 1])
            null: NullModel = CountNull(values, options.m, individuals, random, first)
    else:
        null = clarke_null(values, options)
    if quick and alpha:
        if settled := _quick_look(null, permutations, alpha, [*seed, 4], step("quick look", begun, 0.8)):
            return settled
        begun = 0.8
    test = pi_and_p(null, MEAN_PROFILES, permutations, alpha, seed, step("full test", begun, 1))
    if isinstance(null, CountNull) and alpha and alpha / CLOSE_CALL < test.p < alpha * CLOSE_CALL:
        null.extend_chain(SECOND_LOOK)
        for_mean = max(MEAN_PROFILES, min(SECOND_LOOK * MEAN_PROFILES, permutations))
        more = SECOND_LOOK * (permutations + 1) - 1
        return pi_and_p(null, for_mean, more, alpha, [*seed, 3], step("second look", 1, 1))
    return test


def pi_and_p(
    null: NullModel, for_mean: int, permutations: int, alpha: float | None, seed: list[int], runtime: Runtime
) -> SplitTest:
    """Return the observed π and its p, against a mean of `for_mean` profiles (Clarke et al. 2008)."""
    observed, least, batches = _shuffle(null, for_mean, permutations, _BATCH, seed, runtime)
    enough = max(_ENOUGH_HITS, math.ceil(alpha * (permutations + 1))) if alpha else math.inf
    hits = done = 0
    with closing(batches):
        for batch in batches:
            places = np.flatnonzero(batch >= least)
            if hits + len(places) >= enough:
                done += int(places[int(enough) - hits - 1]) + 1
                return SplitTest(abs(observed), enough / done, done)
            hits, done = hits + len(places), done + len(batch)
    return SplitTest(abs(observed), (1 + hits) / (1 + permutations), permutations)


def _quick_look(
    null: NullModel, permutations: int, alpha: float, seed: list[int], runtime: Runtime
) -> SplitTest | None:
    """Return the test from a tenth of the shuffles, if they leave the split beyond doubt.

    None may reach the observed π, and it must lie 1/√α of their SDs above their mean. By Cantelli's
    inequality, less than α of a distribution of any shape lies that far out.
    """
    shuffles = max((permutations + 1) // 10, math.ceil(2 / alpha)) - 1
    if shuffles >= permutations:
        return None
    # Under CNESS each batch draws its own efforts, and the mean profile needs those of several.
    for_mean, size = (MEAN_PROFILES // 2, _BATCH // 2) if isinstance(null, CountNull) else _QUICK_SIZES
    observed, least, batches = _shuffle(null, for_mean, shuffles, size, seed, runtime)
    found = np.empty(0)
    with closing(batches):
        for batch in batches:
            if (found := np.append(found, batch)).max() >= least:
                return None
    clear = observed > found.mean() + found.std() / math.sqrt(alpha)
    return SplitTest(abs(observed), 1 / (1 + shuffles), shuffles) if clear else None


def _shuffle(
    null: NullModel, for_mean: int, permutations: int, size: int, seed: list[int], runtime: Runtime
) -> tuple[float, float, Generator[Floats]]:
    """Return the observed π, the least π that is a hit, and those of the shuffles in batches of `size`."""
    advance = counter(runtime, STAGE, for_mean + permutations)
    quiet = replace(runtime, progress=QUIET.progress)

    def profiles(count: int, random: np.random.Generator) -> Generator[Floats]:
        for some in null.profiles(count, random):
            advance(len(some))
            yield some

    def sum_of_profiles(count: int, random: np.random.Generator) -> Floats:
        return sum((some.sum(axis=0) for some in profiles(count, random)), np.zeros(len(null.observed)))

    def departures(count: int, random: np.random.Generator) -> Floats:
        return np.concatenate([null.departures(some, mean) for some in profiles(count, random)])

    sums = seeded_batches(sum_of_profiles, for_mean, size, [*seed, 0], quiet, STAGE, items=null.size)
    mean = sum(sums, np.zeros(len(null.observed))) / for_mean
    observed = float(null.departures(null.observed[None], mean)[0])
    least = observed - null.precision * float(np.abs(mean).sum())
    batches = seeded_batches(departures, permutations, size, [*seed, 1], quiet, STAGE, items=null.size)
    return observed, least, batches
