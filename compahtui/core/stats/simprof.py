"""The similarity profile test of each split of a tree (Clarke, Somerfield and Gorley 2008)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.data.counts import are_whole, scaled_counts_notice
from compahtui.core.data.table import Table
from compahtui.core.errors import OptionError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.options import Options
from compahtui.core.prepare.steps import Prepared
from compahtui.core.resemblance.compute import index_values
from compahtui.core.resemblance.distances import require_squares
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import part_of, seeded_batches
from compahtui.core.setting_refs import ref
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.words import counted

_FEWEST_ITEMS = 3
_MEAN_PROFILES = 200
"""Shuffled tables behind the mean profile. The test is exact for any number: the observed profile and
the permuted ones are measured against the same mean."""
_BATCH = 50
_STACKED_ROWS = 64
_THREADS_FROM = 256
"""Below this, an index spends its time in Python, where threads take turns."""
_MOST_TO_DRAW_FROM = 10**9
"""NumPy's limit."""
_POOR_SHARE = 0.1
_ALONE = Runtime(threads=1)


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
    """Test each split of a tree by its similarity profile (Clarke, Somerfield and Gorley 2008).

    Testing runs from the root down, and stops at each node that is not significant. Returns π and p for each
    fusion, and the groups that the supported splits make. NESSm must be a number, not "auto".
    """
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
        stage = f"SIMPROF, test {tested:,}: {counted(int(tree.sizes[node]), options.item)}"
        values = prepared.items.values[np.sort(tree.members(node))]
        pi[fusion], p[fusion] = profile_test(
            values, options, permutations, node, part_of(runtime, stage, 0, 1)
        )
        supported[fusion] = p[fusion] <= alpha
        if supported[fusion]:
            waiting += tree.children[fusion].tolist()
    notices = _notices(prepared.items, options)
    return Simprof(
        pi, p, supported, tree.groups_without(supported), permutations, alpha, options.seed, notices
    )


def profile_test(
    values: Floats, options: Options, permutations: int, node: int = 0, runtime: Runtime = QUIET
) -> tuple[float, float]:
    """Return SIMPROF's π and its p, for objects × variables (Clarke, Somerfield and Gorley 2008).

    Under the null hypothesis, each variable is shuffled among the objects.
    """
    items = len(values)
    if options.index.hypergeometric:
        values = _at_equal_totals(values, np.random.default_rng([options.seed, node, 2]))
    observed = _profiles(values[None], options)[0]
    by_variable = _without_absent(values, options).T
    at_once = max(1, _STACKED_ROWS // items)
    if items < _THREADS_FROM:
        runtime = replace(runtime, threads=1)

    def shuffled(count: int, random: np.random.Generator) -> Iterator[Floats]:
        for done in range(0, count, at_once):
            copies = np.tile(by_variable, (min(at_once, count - done), 1, 1))
            yield _profiles(random.permuted(copies, axis=2, out=copies).transpose(0, 2, 1), options)

    def sum_of_profiles(count: int, random: np.random.Generator) -> Floats:
        return sum((profiles.sum(axis=0) for profiles in shuffled(count, random)), np.zeros(len(observed)))

    def departures(count: int, random: np.random.Generator) -> Floats:
        return np.concatenate([np.abs(profiles - mean).sum(axis=1) for profiles in shuffled(count, random)])

    def batches(
        work: Callable[[int, np.random.Generator], Floats], total: int, phase: int
    ) -> Iterator[Floats]:
        seed, part = [options.seed, node, phase], part_of(runtime, "SIMPROF", phase, 2)
        return seeded_batches(work, total, _BATCH, seed, part, "SIMPROF", items=items)

    mean = sum(batches(sum_of_profiles, _MEAN_PROFILES, 0), np.zeros(len(observed))) / _MEAN_PROFILES
    pi = float(np.abs(observed - mean).sum())
    least = pi - 1e-10 * float(np.abs(mean).sum())
    hits = sum(int((batch >= least).sum()) for batch in batches(departures, permutations, 1))
    return pi, (1 + hits) / (1 + permutations)


def _at_equal_totals(values: Floats, random: np.random.Generator) -> Floats:
    """Each sample drawn down at random to the smallest total; fractions are scaled down instead.

    CNESS is meant to ignore a sample's size, but shuffling would not: it would mix the counts of large and
    small samples, and so find groups in every survey whose totals differ.
    """
    totals = values.sum(axis=1)
    if not are_whole(values) or totals.max() >= _MOST_TO_DRAW_FROM:
        return np.asarray(values * (totals.min() / totals[:, None]))
    counts, least = values.astype(np.int64), int(totals.min())
    return np.array([random.multivariate_hypergeometric(row, least) for row in counts], dtype=np.float64)


def _without_absent(values: Floats, options: Options) -> Floats:
    """Most species are absent from a small group. They are left out, unless the index counts double zeros."""
    present = values[:, values.any(axis=0)]
    counts_zeros = options.index.correlation or options.canberra_double_zeros
    return values if counts_zeros or not present.size else present


def _profiles(tables: Floats, options: Options) -> Floats:
    """For each table of tables × objects × variables, the index between all its pairs, in rising order.

    Small tables are stacked into one, since a call costs more than the unwanted pairs between them do.
    """
    count, items, variables = tables.shape
    lower = index_values(tables.reshape(count * items, variables), options, _ALONE)
    profiles = lower[_pairs_within_tables(count, items)] if count > 1 else lower[None]
    if options.index.scale.power < 0:
        # One close pair would swamp a profile of inverse distances.
        profiles = options.index.distance(profiles)
    # Shuffling can leave a row empty or constant, where some indices are undefined. Such a pair
    # takes the mean of the rest, which favours neither outcome.
    defined = np.isfinite(profiles)
    if not defined.all():
        means = profiles.sum(axis=1, where=defined) / np.maximum(defined.sum(axis=1), 1)
        profiles = np.where(defined, profiles, means[:, None])
    profiles.sort(axis=1)
    return profiles


@cache
def _pairs_within_tables(count: int, items: int) -> Ints:
    """Where each stacked table's own pairs lie in the lower triangle of the stack."""
    later, earlier = (side + items * np.arange(count)[:, None] for side in np.tril_indices(items, -1))
    return np.asarray(later * (later - 1) // 2 + earlier)


def _notices(items: Table, options: Options) -> tuple[Notice, ...]:
    totals = items.values.sum(axis=1)
    if options.index.hypergeometric and (not are_whole(items.values) or scaled_counts_notice(items.values)):
        message = (
            "SIMPROF evens out the totals by drawing individuals, and these values do not look like plain "
            "counts, so it may find groups that differ only in size. Give it the counts "
            f"({ref('multiply_by')})."
        )
        return (Notice("not-counts", message),)
    if options.index.hypergeometric and totals.min() < _POOR_SHARE * np.median(totals):
        message = (
            f"SIMPROF draws a group's samples down to its smallest total, and "
            f"{items.samples[totals.argmin()]} has only {totals.min():,.0f} individuals, against a median of "
            f"{np.median(totals):,.0f}. Splits above it may be missed. Leave it out, or raise NESSm."
        )
        return (Notice("poor-sample", message),)
    if len(totals) < _FEWEST_ITEMS:
        return (Notice("too-few", "SIMPROF cannot test a pair: it needs 3 or more. They stay one group."),)
    return ()
