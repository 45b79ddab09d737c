"""SIMPROF's null model under CNESS and the other hypergeometric indices, which ignore a sample's size.

Clarke's shuffle would mix the counts of large and small samples, and split every survey whose efforts
differ or whose totals are fixed. Here a count that moves to a sample of less effort is thinned, and one that
moves to a sample of more effort is topped up. benchmarks/simprof_rates.py measures the test's level.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from compahtui.core.data.counts import are_whole, scaled_counts_notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.prepare.hypergeometric import hit_probabilities
from compahtui.core.resemblance.items import Numbers
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.progress import counter
from compahtui.core.runtime.threads import stop_if_cancelled
from compahtui.core.stats.simprof.effort import ChainState, EffortModel
from compahtui.core.stats.simprof.shuffling import STAGE, random_orders

Counts = NDArray[np.int64]

_WARM_UP, _STATES, _SPACING = 16, 8, 4
"""Steps of the chain to skip; then how many of its states to keep, and how many steps apart."""
_CLASS_WIDTH = 0.35
_MANY_SAMPLES, _FAR = 50, 0.1
_MOST_INDIVIDUALS = 1e9
_CELLS = 2**15
"""Cells worked on at a time, which then stay in the processor's cache."""
_LONGEST_TABLE = 2**18


def individuals_of(values: Floats) -> Floats:
    """Return the value that stands for one individual of each species, in samples × species.

    That is 1 for counts, the smallest value for densities, and each species' own smallest for biomass.
    """
    scaled = scaled_counts_notice(values)
    if are_whole(values) and not scaled:
        least = np.ones(values.shape[1])
    else:
        least = values.min(axis=0, where=values > 0, initial=values.max())
        if scaled and scaled.fix:
            least[:] = least.min()
    return np.asarray(np.maximum(least, values.max(axis=0) / _MOST_INDIVIDUALS))


class CountNull:
    """Profiles of CNESS, each divided by its own mean, for samples × species.

    The mean level of a profile depends on counting noise, which no model gets exactly right. Groups show in
    its shape: some pairs are closer than the mean profile has them, and others further apart.
    """

    precision = 1e-10

    def __init__(
        self,
        values: Floats,
        m: int,
        individuals: Floats,
        random: np.random.Generator,
        runtime: Runtime = QUIET,
    ) -> None:
        present = values.any(axis=0)
        values, self.individuals = values[:, present], individuals[present]
        counts = np.where(values > 0, np.maximum(np.rint(values / self.individuals), 1), 0)
        self.m, self.size, self.random = m, counts.size // 16, random
        self.by_species = np.ascontiguousarray(counts.T, np.int64)
        self.pairs = np.flatnonzero(np.tri(len(counts), k=-1, dtype=bool))
        self.log_ways = np.empty(0)
        """ln C(t, m) for each total t, if the values are counts and small enough to list."""
        if (self.individuals == 1).all() and m < (most := min(4 * counts.sum(axis=1).max(), _LONGEST_TABLE)):
            totals = np.arange(m + 1, most + 1)
            self.log_ways = np.concatenate([np.full(m, -np.inf), [0], np.log(totals / (totals - m)).cumsum()])
        distances = self._distances(self.by_species[None], np.float64)
        self.mean_distance, self.observed = float(distances.mean()), _relative(distances)[0]
        # Single precision is twice as fast. It will do unless pairs are very close, or so few that π can tie.
        self.kind = np.float32 if len(counts) >= _MANY_SAMPLES and self.mean_distance > _FAR else np.float64
        self.model = EffortModel(counts)
        self._advance = counter(runtime, STAGE, _WARM_UP + _SPACING * (_STATES - 1))
        self.states = [self._advanced(self.model.start(), _WARM_UP)]
        self.extend_chain(1)

    def extend_chain(self, thoroughness: int) -> None:
        """Run the model's chain on, until there are enough states for shuffles to start from."""
        while len(self.states) < thoroughness * _STATES:
            self.states.append(self._advanced(self.states[-1], _SPACING))

    def _advanced(self, state: ChainState, steps: int) -> ChainState:
        for _ in range(steps):
            self._advance(1)
            state = self.model.step(state, self.random)
        return state

    def departures(self, profiles: Floats, mean: Floats) -> Floats:
        """Return each profile's π in units of CNESS, negated if it is flatter than the mean profile."""
        steeper = np.abs(profiles - 1).sum(axis=1) >= np.abs(mean - 1).sum()
        return np.asarray(np.abs(profiles - mean).sum(axis=1) * np.where(steeper, 1, -1) * self.mean_distance)

    def profiles(self, count: int, random: np.random.Generator) -> Iterator[Floats]:
        """Yield `count` profiles of shuffled tables, some at a time, as the rows of arrays."""
        (species, samples), at_once = self.by_species.shape, max(1, _CELLS // self.by_species.size)
        state = self.model.step(self.states[random.integers(len(self.states))], random)
        densities = np.ascontiguousarray(self.model.densities(state, random).T)
        efforts, classes = _effort_classes(state.efforts)
        recounted = np.array([self._recounted(to, state.efforts, densities, random) for to in efforts])
        # Counting a fixed number of individuals takes less effort where they are dense. So efforts go to
        # the shuffled samples in the order of their total densities, as they went to the real ones.
        starts = classes[densities.sum(axis=0).argsort()] * densities.size
        for done in range(0, count, at_once):
            cells = random_orders((min(at_once, count - done), species, samples), random)
            cells += np.arange(0, densities.size, samples)[:, None]
            ranks = np.einsum("tki->ti", densities.take(cells)).argsort(axis=1).argsort(axis=1)
            cells += starts[ranks][:, None, :]
            yield _relative(self._distances(recounted.take(cells), self.kind))

    def _recounted(
        self, effort: float, efforts: Floats, densities: Floats, random: np.random.Generator
    ) -> Counts:
        """Return the counts, species × samples, as they might have been had each sample had this effort."""
        stop_if_cancelled()
        counts, less = self.by_species.copy(), efforts < effort
        counts[:, less] += random.poisson(densities[:, less] * (effort - efforts[less]))
        counts[:, ~less] = random.binomial(counts[:, ~less], effort / efforts[~less])
        return counts

    def _distances(self, tables: Counts, kind: type) -> Numbers:
        """Return CNESS between all the pairs of each table, in rising order."""
        count, species, samples = tables.shape
        totals = np.maximum(np.einsum("tki->ti", tables)[:, None], self.m)
        if totals.max() < len(self.log_ways):
            hits = self.log_ways.take(totals - tables)
            hits -= self.log_ways.take(totals)
            hits = hits.astype(kind, copy=False)
            np.subtract(1, np.exp(hits, out=hits), out=hits)
        else:
            rows = tables.transpose(0, 2, 1).reshape(-1, species) * self.individuals
            hits = hit_probabilities(rows, self.m).reshape(count, samples, species).transpose(0, 2, 1)
        hits /= np.maximum(np.sqrt(np.einsum("tki,tki->ti", hits, hits)), 1e-30)[:, None, :]
        squares = (hits.transpose(0, 2, 1) @ hits).reshape(count, -1).take(self.pairs, axis=1, mode="wrap")
        squares *= -2
        squares += 2
        # Identical samples would otherwise differ by rounding, and `_relative` would magnify that.
        squares[squares < 1e-13] = 0
        squares.sort(axis=1)
        return np.asarray(np.sqrt(squares, out=squares))


def _effort_classes(efforts: Floats) -> tuple[Floats, Ints]:
    """Return a few efforts that stand for all, and each sample's place among them.

    To CNESS an effort matters only for the noise in the counts, so one that is roughly right will do.
    """
    logs = np.log(efforts)
    classes = np.unique(np.rint((logs - np.median(logs)) / _CLASS_WIDTH), return_inverse=True)[1]
    return np.exp(np.bincount(classes, logs) / np.bincount(classes)), classes


def _relative(profiles: Numbers) -> Floats:
    means = profiles.mean(axis=1, keepdims=True)
    profiles /= np.where(means > 0, means, 1)
    profiles[means[:, 0] == 0] = 1
    return profiles.astype(np.float64, copy=False)
