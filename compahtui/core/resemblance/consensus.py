"""The consensus NESSm, at which an index weighs abundant and rare species alike (Trueblood et al. 1994)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from compahtui.core.advice import use_index
from compahtui.core.data.matrix import triangle_size
from compahtui.core.data.table import Labels, Table, pick
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, Ints, round_half_away
from compahtui.core.numerics.ranks import dense_ranks, kendall_tau_with
from compahtui.core.options import Options
from compahtui.core.prepare.steps import prepare
from compahtui.core.resemblance import Index
from compahtui.core.resemblance.compute import index_values, pair_at
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import require_memory
from compahtui.core.runtime.threads import in_threads, single_threaded_blas
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {
    "left-out-of-search": (
        "The search for the consensus m left out the samples that are smaller than the largest m."
    ),
    "poor-sample": (
        "One small sample limits a method: its total is below a quarter of the median in the search for the "
        "consensus m, or below a tenth in SIMPROF."
    ),
}

EVERY_M_UP_TO = 60
_POOR_SHARE = 0.25
"""A sample is poor if its total is below this share of the median total."""
_BYTES_PER_PAIR = 80
_THREADS_FROM_PAIRS = 20_000


@dataclass(frozen=True, eq=False)
class Consensus:
    m: int
    index: Index
    """The index whose matrices were ranked: the run's if it is of the NESS family, or else CNESS."""
    largest_m: int
    """M, the upper end of the search."""
    smallest_sample: str
    """The sample whose total sets M; empty where the user set M."""
    tried: Ints
    """The values of m that were tried, rising."""
    tau_with_one: Floats
    tau_with_largest: Floats
    """For each m tried, Kendall's τ-b between its matrix and that at m = 1, and at m = M."""
    notices: tuple[Notice, ...] = ()


def consensus_m(table: Table, options: Options, runtime: Runtime = QUIET) -> Consensus:
    """Find the consensus NESSm (Trueblood et al. 1994).

    Returns the m whose matrix is most equally correlated with those at m = 1 and m = M, and the two values of
    Kendall's τ-b for each m that was tried. The original NESS draws twice, so its M is half the smallest
    total.
    """
    search = _search_options(options)
    items = prepare(table, search, Runtime(threads=runtime.threads)).items
    counts = items.values if keeps_fractions(options) else round_half_away(items.values)
    # Fractions that add up to a whole number may fall short of it by rounding.
    totals = np.floor(counts.sum(axis=1) * (1 + 1e-12) / search.index.draws)
    largest = options.nessm_max or int(totals.min())
    counts, searched = counts[totals >= largest], pick(items.samples, np.flatnonzero(totals >= largest))
    _check_searchable(len(counts), totals, largest, _threads(runtime))

    def values_at(m: int) -> Floats:
        values = index_values(counts, search.changed({"nessm": m}), Runtime(threads=1))
        if not np.isfinite(values).all():
            first, second = pair_at(int(np.isfinite(values).argmin()))
            fix = use_index(search, search.index.defined_code)
            raise DataError(
                f"The search for NESSm failed at {searched[first]} and {searched[second]}, since "
                f"{search.index.short_title} is undefined: {search.index.undefined}. {fix.label}.",
                fix,
            )
        return values

    with single_threaded_blas():
        taus = _search(values_at, largest, runtime)
    tried = sorted(taus)
    with_one, with_largest = np.array([taus[m] for m in tried]).T
    gaps = np.nan_to_num(np.abs(with_one - with_largest), nan=np.inf)
    best = tried[int(np.argmax(gaps <= gaps.min() + 1e-12))]
    smallest = "" if options.nessm_max else items.samples[int(totals.argmin())]
    notices = _notices(items.samples, totals, largest, search.index.draws, chosen=bool(options.nessm_max))
    return Consensus(best, search.index, largest, smallest, np.array(tried), with_one, with_largest, notices)


def keeps_fractions(options: Options) -> bool:
    """Return whether the run's first hypergeometric step takes the values as they are, unrounded."""
    for step in options.standardizations:
        if step.hypergeometric:
            return not step.rounds
    return options.index.hypergeometric and not options.index.rounds


def _search_options(options: Options) -> Options:
    """The index to rank, between samples, on the table that the run's first hypergeometric step sees."""
    before = tuple(takewhile(lambda step: not step.hypergeometric, options.standardizations))
    index_draws_first = before == options.standardizations
    cness = "cness-fractional" if keeps_fractions(options) else "cness"
    # The square and the complement of CNESS rank the pairs as CNESS does.
    own = index_draws_first and options.index.hypergeometric and not options.index.metric
    return options.changed(
        {
            "trans": 0 if options.stand_first and not index_draws_first else options.trans,
            "stand": [step.code for step in before],
            "dummy": options.dummy if index_draws_first else None,
            "simopt": options.simopt if own else cness,
            "mode": "q",
            "nessm": 1,
            "min_contribution": None,
        }
    )


def _check_searchable(samples: int, totals: Floats, largest: int, threads: int) -> None:
    if len(totals) < 3:
        raise DataError(
            f"NESSm auto ranks the distances between samples, so it needs 3 or more, and there are "
            f"{len(totals)}. Give NESSm as a number.",
            Fix("Use the smallest total", {"nessm": int(totals.min())}),
        )
    if samples < 3:
        third = int(np.sort(totals)[-3])
        raise DataError(
            f"A largest m of {largest:,} leaves {counted(samples, 'sample')} in the search for "
            f"NESSm, which needs 3. Use {ref('nessm_max', int(third))}, or less.",
            Fix("Search up to the smallest total", {"nessm_max": None}),
        )
    require_memory(
        _BYTES_PER_PAIR * threads * triangle_size(samples),
        f"The search for NESSm among {samples:,} samples",
        f"Give NESSm as a number, or find it on some of the samples ({ref('where')}).",
    )


def _search(
    values_at: Callable[[int], Floats], largest: int, runtime: Runtime
) -> dict[int, tuple[float, float]]:
    """Each m that was tried, with its two correlations."""
    stage = "Finding the consensus m"
    runtime.progress(stage, 0)
    at_one, at_largest = in_threads(lambda m: dense_ranks(values_at(m)), (1, largest), runtime.threads)
    threads = _threads(runtime) if len(at_one) >= _THREADS_FROM_PAIRS else 1
    between_ends = kendall_tau_with(at_one.astype(np.float64))(at_largest)
    if math.isnan(between_ends):
        raise DataError(
            f"NESSm auto has nothing to rank: at m = {largest if at_one.any() else 1:,} all the samples are "
            "equally far apart. Give NESSm as a number.",
            Fix("Use m = 1", {"nessm": 1}),
        )
    taus = {1: (1.0, between_ends), largest: (between_ends, 1.0)}

    def taus_at(m: int, threads: int = 1) -> tuple[float, float]:
        first, last = in_threads(kendall_tau_with(values_at(m)), (at_one, at_largest), threads)
        return first, last

    if largest <= EVERY_M_UP_TO:
        between = range(2, largest)
        for m, pair in zip(between, in_threads(taus_at, between, threads), strict=True):
            runtime.progress(stage, m / largest)
            taus[m] = pair
        return taus
    low, high = 1, largest
    while high - low > 1:
        runtime.progress(stage, min(1, len(taus) / (2 + math.log2(largest))))
        m = (low + high) // 2
        taus[m] = taus_at(m, threads)
        low, high = (m, high) if taus[m][0] > taus[m][1] else (low, m)
    return taus


def _threads(runtime: Runtime) -> int:
    """Each thread ranks a matrix of its own, so their number is held down to bound the memory."""
    return min(runtime.threads, 4)


def _notices(
    samples: Labels, totals: Floats, largest: int, draws: int, *, chosen: bool
) -> tuple[Notice, ...]:
    if chosen:
        left_out = pick(samples, np.flatnonzero(totals < largest))
        message = (
            f"The search for NESSm left out {counted(len(left_out), 'sample')} of fewer than "
            f"{draws * largest:,} individuals: {listed(left_out)}. A smaller largest m "
            f"({ref('nessm_max')}) would take them in."
        )
        return (Notice("left-out-of-search", message),) if left_out else ()
    median = float(np.median(totals))
    poor = totals < _POOR_SHARE * median
    if not poor.any():
        return ()
    better = int(totals[~poor].min())
    message = (
        f"The search for NESSm stopped at m = {largest:,}, {'half ' * (draws > 1)}the total of "
        f"{samples[int(totals.argmin())]}, though the median sample "
        f"{'allows m =' if draws > 1 else 'holds'} {median:,.0f}. Use {ref('nessm_max', int(better))} to "
        f"leave {counted(int(poor.sum()), 'poor sample')} out of the search."
    )
    fix = Fix(f"Search up to m = {better:,}", {"nessm_max": better}) if (~poor).sum() >= 3 else None
    return (Notice("poor-sample", message, fix),)
