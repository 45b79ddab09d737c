"""BEST, or BIOENV: the variables whose distances best match the samples' (Clarke and Ainsworth 1993).

Spearman's ρ is the inner product of two centred, scaled vectors of ranks. A permutation only reorders the
samples' ranks, so a subset is ranked once, and the global test is a product of matrices.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from compahtui.core.environment.fitted import varies_within
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.ranks import average_ranks
from compahtui.core.resemblance.distances import require_squares, square_of
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import available_memory
from compahtui.core.runtime.progress import in_steps
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.stats.permutations import PermutationScheme, permutation_p

Subset = tuple[int, ...]
"""Places among the variables, rising."""

MOST_SUBSETS = 2**12 - 1
"""Up to this many subsets, which 12 variables have, all are tried."""
_GAIN = 1e-9
"""A subset must beat a smaller or earlier one by more than rounding."""
_KEPT_SHARE = 0.3
"""Of the free memory, what may hold ranks between batches of permutations. The rest are made again."""
_BLOCK_CELLS = 4_000_000


@dataclass(frozen=True)
class Match:
    variables: Subset
    rho: float


@dataclass(frozen=True, eq=False)
class Best:
    matches: tuple[Match, ...]
    """Every subset that was tried, best first. Of equals, the smaller comes first."""
    stepwise: bool
    p: float
    """NaN if no test was asked for, or if the strata leave nothing to permute."""

    @property
    def by_size(self) -> list[Match]:
        """The best of 1, 2, 3… variables, as far as the search went."""
        first = {len(match.variables): match for match in reversed(self.matches)}
        return [first[size] for size in sorted(first)]


def best(
    distances: Floats,
    numbers: Floats,
    scheme: PermutationScheme | None,
    runtime: Runtime = QUIET,
    *,
    largest: int | None = None,
) -> Best:
    """Find the subsets of variables whose Euclidean distances best match these in rank.

    `distances` is a lower triangle that varies, and `numbers` is samples × variables, none constant; they
    become z-scores. Subsets have up to `largest` variables. Returns Spearman's ρ for all of them (Clarke
    and Ainsworth 1993) or, beyond `MOST_SUBSETS`, for those of a stepwise search (Clarke and Warwick 1998).
    The p repeats the whole search on permuted samples (Clarke et al. 2008).
    """
    samples, count = numbers.shape
    require_squares(8 + count / 2 + 3 * runtime.threads, samples, "BEST")
    testable = scheme is not None and bool(varies_within(numbers, scheme.strata).any())
    sizes = range(1, min(largest or count, count) + 1)
    stepwise = sum(math.comb(count, size) for size in sizes) > MOST_SUBSETS
    subsets = [] if stepwise else [each for size in sizes for each in combinations(range(count), size)]
    # Stepwise searches share their first two steps, and then seldom meet again.
    kept = 0 if not testable else 2 if stepwise else count
    ranks, target = _SubsetRanks(numbers, kept), _centred_ranks(distances)
    target /= np.linalg.norm(target)

    runtime.progress("BEST", 0)
    with single_threaded_blas():
        tried = _stepwise(lambda each: ranks.rho(each, target), count, sizes[-1]) if stepwise else {}
        for done, subset in enumerate(subsets):
            runtime.progress("BEST", done / len(subsets))
            tried[subset] = ranks.rho(subset, target)
    ranked = sorted(tried, key=lambda subset: (-round(tried[subset] / _GAIN), len(subset), subset))
    matches = tuple(Match(subset, min(1.0, tried[subset])) for subset in ranked)
    if not (scheme and testable):
        return Best(matches, stepwise, math.nan)

    square, cells = square_of(target), np.flatnonzero(np.tri(samples, k=-1))

    def permuted(order: Ints) -> Floats:
        return np.asarray(square.take(order, axis=0).take(order, axis=1).take(cells))

    def searched(order: Ints) -> float:
        moved = permuted(order)
        return max(_stepwise(lambda each: ranks.rho(each, moved), count, sizes[-1]).values())

    def highest(orders: Ints) -> Floats:
        if stepwise:
            return np.array([searched(order) for order in orders])
        return ranks.highest(subsets, np.stack([*map(permuted, orders)]))

    stage, step = "BEST's global test", 1 if stepwise else 1 + 4 * _BLOCK_CELLS // len(cells)
    statistic, silent = in_steps(highest, step, scheme.permutations, runtime, stage)
    p = permutation_p(statistic, samples, scheme, silent, stage, observed=max(tried.values()))
    return Best(matches, stepwise, float(p))


def _centred_ranks(values: Floats) -> Floats:
    return average_ranks(values) - (len(values) + 1) / 2


class _SubsetRanks:
    """The ranks of each subset's distances, kept for as long as there is room."""

    def __init__(self, numbers: Floats, largest_kept: int) -> None:
        later, earlier = np.tril_indices(len(numbers), -1)
        scores = (numbers - numbers.mean(axis=0)) / numbers.std(axis=0, ddof=1)
        self.squares = [(each[later] - each[earlier]) ** 2 for each in scores.T]
        self.kept: dict[Subset, tuple[np.ndarray, float]] = {}
        self.largest_kept = largest_kept
        # Single precision holds every half-integer below 2²³ exactly.
        self.room = (
            _KEPT_SHARE * available_memory() // (4 * len(later)) if largest_kept and len(later) < 2**24 else 0
        )

    def _ranks(self, subset: Subset) -> tuple[np.ndarray, float]:
        """The centred ranks, and one over their length; 0 if all are tied."""
        if subset in self.kept:
            return self.kept[subset]
        squared = self.squares[subset[0]].copy()
        for place in subset[1:]:
            squared += self.squares[place]
        ranks = _centred_ranks(squared)
        scale = 1 / (math.sqrt(ranks @ ranks) or math.inf)
        if len(subset) <= self.largest_kept and len(self.kept) < self.room:
            self.kept[subset] = ranks.astype(np.float32), scale
        return ranks, scale

    def rho(self, subset: Subset, target: Floats) -> float:
        ranks, scale = self._ranks(subset)
        return float(ranks.astype(np.float64, copy=False) @ target) * scale

    def highest(self, subsets: Sequence[Subset], targets: Floats) -> Floats:
        """For each row of `targets`, the highest ρ of any of the subsets."""
        found, step = np.full(len(targets), -1.0), max(1, _BLOCK_CELLS // targets.shape[1])
        for start in range(0, len(subsets), step):
            ranks, scales = zip(*map(self._ranks, subsets[start : start + step]), strict=True)
            found = np.maximum(found, (targets @ np.stack(ranks, dtype=np.float64).T * scales).max(axis=1))
        return found


def _stepwise(rho_of: Callable[[Subset], float], count: int, largest: int) -> dict[Subset, float]:
    """Every subset met on the way up: each step adds or drops the variable that raises ρ most."""
    tried: dict[Subset, float] = {}
    current: Subset = ()
    while True:
        neighbours = (tuple(sorted({*current} ^ {place})) for place in range(count))
        steps = [subset for subset in neighbours if 0 < len(subset) <= largest]
        tried |= {subset: rho_of(subset) for subset in steps if subset not in tried}
        top = max((tried[subset] for subset in steps), default=-math.inf)
        if top <= tried.get(current, -math.inf) + 2 * _GAIN:
            return tried
        current = next(subset for subset in steps if tried[subset] >= top - _GAIN)
