"""The exact test of neutrality: where does H′ lie among all samples of N individuals in k species?

Given N and k, the ordered abundances of a neutral sample have a probability proportional to Π 1/n, whatever θ
is (Ewens 1972). H′ = ln N − Σ n ln n / N, so the samples are ranked by Σ n ln n, here called their dominance.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from compahtui.core.neutral.ewens import ewens_theta
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime

MOST_PARTITIONS = 100_000
DRAWS = 9_999
_FEWEST_DRAWS, _SPECIES_DRAWN = 199, 2_500_000
"""A draw takes a step for each species, so a very rich sample gets fewer draws, unless a number is given."""
ENOUGH_HITS = 500
"""With so many draws in each tail, p is known to within 5% of itself, and drawing stops."""
_BATCH = 2_500
_QUICK_BATCH, _CLEAR = 400, 3.0
"""A quick test looks after so many draws, and stops if the tail is so many SDs from that of p = 0.05."""
_TAIL = 0.025
_TABLE_CELLS = 2_000_000
_SHARED_CELLS = 2**17
_TIED = 1e-12


@dataclass(frozen=True)
class ExactTest:
    p: float
    """Twice the smaller tail, at most 1."""
    less_even: bool
    """Whether the smaller tail is that of low H′."""
    draws: int = 0
    """How many neutral samples were drawn, or 0 where every partition was counted."""


def exact_test(
    counts: Floats, seed: int = 1, draws: int | None = None, runtime: Runtime = QUIET, quick: bool = False
) -> ExactTest:
    """Test a sample's H′ against its distribution under neutrality, given N and k (Ewens 1972).

    `counts` are whole and above 0, with 2 ≤ k < N. The partitions of N are enumerated if they are few.
    Otherwise up to `draws` neutral samples are drawn, stopping early where p is plainly large (Besag and
    Clifford 1991), and with `quick` as soon as it is plainly on either side of 0.05.
    """
    individuals, species = int(counts.sum()), len(counts)
    observed = float(_dominance(counts).sum())
    low, high = observed * (1 - _TIED), observed * (1 + _TIED)
    if _few_partitions(individuals, species):
        dominances, chances = all_partitions(individuals, species)
        less, more = float(chances[dominances >= low].sum()), float(chances[dominances <= high].sum())
        return ExactTest(min(1.0, 2 * min(less, more)), less < more)
    draws = draws or min(DRAWS, max(_FEWEST_DRAWS, _SPECIES_DRAWN // species))
    less = more = drawn = 0
    for dominances in neutral_dominances(
        individuals,
        species,
        np.random.default_rng(seed),
        batch=min(_QUICK_BATCH if quick else _BATCH, 2 * draws),
    ):
        dominances = dominances[: draws - drawn]
        less, more = less + int((dominances >= low).sum()), more + int((dominances <= high).sum())
        drawn += len(dominances)
        runtime.progress("Caswell's neutral model", drawn / draws)
        clear = abs(min(less, more) - _TAIL * drawn) > _CLEAR * math.sqrt(_TAIL * drawn)
        if drawn == draws or min(less, more) >= ENOUGH_HITS or (quick and clear and drawn >= _QUICK_BATCH):
            break
    return ExactTest(min(1.0, 2 * (1 + min(less, more)) / (1 + drawn)), less < more, drawn)


def _dominance(counts: Floats | Ints) -> Floats:
    return np.asarray(counts * np.log(counts))


def _few_partitions(individuals: int, species: int) -> bool:
    """Once each species has one individual, the rest fall into at most k parts."""
    spare = individuals - species
    if spare > 2 * MOST_PARTITIONS:
        return False
    ways = np.ones(spare + 1)
    for part in range(2, min(species, spare) + 1):
        steps = np.append(ways, np.zeros(-len(ways) % part)).reshape(-1, part)
        ways = steps.cumsum(axis=0).ravel()[: spare + 1]
        if ways[spare] > MOST_PARTITIONS:
            return False
    return True


def all_partitions(individuals: int, species: int) -> tuple[Floats, Floats]:
    """Return Σ n ln n and the neutral probability of each partition of N into k parts (Ewens 1972).

    The probability is proportional to 1/(Π n · Π Φ!), where Φ counts the species of equal abundance.
    """
    # Partitions grow a species at a time, largest first, until all the species left must be singletons.
    left, last, run = np.array([individuals]), np.array([individuals + 1]), np.zeros(1)
    dominance, log_weight = np.zeros(1), np.zeros(1)
    dominances, log_weights = [], []
    for to_come in range(species, 0, -1):
        smallest, largest = -(-left // to_come), np.minimum(last, left - to_come + 1)
        choices = largest - smallest + 1
        parent = np.repeat(np.arange(len(left)), choices)
        count = np.arange(len(parent)) + (smallest - choices.cumsum() + choices)[parent]
        run = np.where(count == last[parent], run[parent] + 1, 1)
        left, dominance = left[parent] - count, dominance[parent] + _dominance(count)
        log_weight = log_weight[parent] - np.log(count * run)
        done = left == to_come - 1
        dominances.append(dominance[done])
        log_weights.append(log_weight[done] - math.lgamma(to_come))
        if done.all():
            break
        left, last, run, dominance, log_weight = (
            left[~done], count[~done], run[~done], dominance[~done], log_weight[~done],
        )  # fmt: skip
    weights = np.concatenate(log_weights)
    weights = np.exp(weights - weights.max())
    return np.concatenate(dominances), weights / weights.sum()


def neutral_dominances(
    individuals: int,
    species: int,
    random: np.random.Generator,
    table_cells: int = _TABLE_CELLS,
    batch: int = _BATCH,
) -> Iterator[Floats]:
    """Yield, without end, batches of Σ n ln n of independent neutral samples with this N and k.

    By Feller's coupling (Arratia, Barbour and Tavaré 1992) the abundances are the gaps that k − 1 cuts leave
    in 0 … N, where a set of cuts t has the weight Π 1/t. Cuts below some place are drawn from a table of the
    summed weights. Those above it, where a table would be too large, are drawn whatever their number, and
    kept in proportion to the chance that the rest make up k − 1.
    """
    places = min(individuals, max(table_cells // species, math.isqrt(table_cells)))
    rows = min(species, places)
    if places == individuals and places * rows <= _SHARED_CELLS:
        # A table holds every smaller one in its corner, so a few serve all the samples of a survey.
        lookups = _lookups(1 << places.bit_length(), 1 << rows.bit_length())[species - 2 :: -1]
        while True:
            yield _dominances_by_lookup(lookups, individuals, batch, random)
    table = _summed_weights(places, rows)
    theta = ewens_theta(individuals, species)
    log_chances = table[:, -1] + np.arange(len(table)) * math.log(theta)
    chances = np.exp(log_chances - log_chances.max())
    while True:
        lowest, dominance, left = np.full(batch, individuals), np.zeros(batch), np.full(batch, species - 1)
        _draw_feller_cuts(lowest, dominance, left, theta, places, random)
        possible = (left >= 0) & (left < len(table))
        kept = possible & (random.random(batch) < chances[left * possible])
        lowest, dominance, left = lowest[kept], dominance[kept], left[kept]
        for cuts in range(int(left.max(initial=0)), 0, -1):
            due = slice(None) if cuts <= left.min() else np.flatnonzero(left >= cuts)
            above = lowest[due]
            share = table[cuts][np.minimum(above, places) - 1] - random.standard_exponential(len(above))
            cut = np.searchsorted(table[cuts], share)
            dominance[due] += _dominance(above - cut)
            lowest[due] = cut
        yield dominance + _dominance(lowest)


class _Lookup:
    """One row of summed weights, with a guide table that finds a place in it without a search.

    The weights are rescaled so that no two lie between the same whole numbers. `guide` has the first place
    that reaches each whole number, so the place that reaches any value is that one or the next.
    """

    def __init__(self, weights: Floats) -> None:
        finite = weights[np.isfinite(weights)]
        self.scale = 1.01 / np.diff(finite).min(initial=1)
        self.weights = (weights - finite[0]) * self.scale
        self.guide = self.weights.searchsorted(np.arange(self.weights[-1] + 1))
        self.before = np.roll(self.weights, 1)


@lru_cache(6)
def _lookups(places: int, rows: int) -> list[_Lookup]:
    """One for each number of cuts, from 1."""
    return [_Lookup(weights) for weights in _summed_weights(places, min(rows, places))[1:]]


def _dominances_by_lookup(
    lookups: list[_Lookup], individuals: int, batch: int, random: np.random.Generator
) -> Floats:
    """The same for a small sample, where the table reaches N and every draw takes the same steps."""
    drops = random.standard_exponential((len(lookups), batch))
    drops *= np.array([[lookup.scale] for lookup in lookups])
    cuts = np.zeros((len(lookups) + 2, batch), np.intp)
    cuts[0] = individuals
    for lookup, drop, above, cut in zip(lookups, drops, cuts, cuts[1:], strict=False):
        share = np.subtract(lookup.before.take(above), drop, out=drop)
        lookup.guide.take(share.astype(np.intp), mode="clip", out=cut)
        cut += lookup.weights.take(cut) < share
    return np.asarray(_dominance(np.arange(individuals + 1).clip(1)).take(cuts[:-1] - cuts[1:]).sum(axis=0))


def _summed_weights(places: int, rows: int) -> Floats:
    """For j cuts (rows) and each place t, ln of the summed weights of all sets of j cuts from 1 to t."""
    table, log_places = np.full((rows, places), -np.inf), np.log(np.arange(1, places))
    table[0] = 0
    for cuts in range(1, rows):
        table[cuts, cuts:] = np.logaddexp.accumulate((table[cuts - 1, :-1] - log_places)[cuts - 1 :])
    return table


def _draw_feller_cuts(
    lowest: Ints, dominance: Floats, left: Ints, theta: float, floor: int, random: np.random.Generator
) -> None:
    """Cut each place t from `floor` up with the chance θ/(θ + t), in place. The gaps are beta-binomial."""
    going = np.arange(len(lowest))
    while len(going):
        cut = random.binomial(lowest[going] - 1, random.random(len(going)) ** (1 / theta))
        going, cut = going[cut >= floor], cut[cut >= floor]
        dominance[going] += _dominance(lowest[going] - cut)
        lowest[going] = cut
        left[going] -= 1
