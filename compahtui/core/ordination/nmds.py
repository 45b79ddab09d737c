"""Non-metric multidimensional scaling: Kruskal's (1964) stress 1, with his primary treatment of ties."""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from importlib import import_module

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import Ordination, axis_signs, leading_eigen, ties_with_next
from compahtui.core.ordination.stress import Stress
from compahtui.core.resemblance.distances import gower_centred, require_squares
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import seeded_batches
from compahtui.core.runtime.threads import in_threads

SAME_STRESS = 5e-4
"""Starts whose stresses are this close have found much the same solution."""
SHEPARD_PAIRS = 3000
_ROUGH, _FINE = 1e-5, 1e-10
"""The least gain in 100 × stress² for which a search goes on: from each start, then from the best."""
RACE_FROM = 200
"""From this many objects, the random starts are raced on a sample of them."""
_RACED = 100
_NEIGHBOURS = 3
FINALISTS = 3
_FINISHING = "NMDS from the best starts"

End = tuple[float, Floats]
"""The stress and the points at which a search ended."""


@dataclass(frozen=True, eq=False)
class Shepard:
    """Up to `SHEPARD_PAIRS` pairs, evenly spaced in the order of their dissimilarity."""

    dissimilarities: Floats
    distances: Floats
    fitted: Floats


@dataclass(frozen=True, eq=False)
class Nmds(Ordination):
    stress: float
    start_stresses: Floats
    """Where the search from each start ended, the PCoA start first. For a start that lost the race, it is
    the stress of the finalist next ahead of it, plus the margin by which it lost."""
    shepard: Shepard

    @property
    def repeats(self) -> int:
        """How many starts reached the best stress."""
        return int((self.start_stresses <= self.start_stresses.min() + SAME_STRESS).sum())


def nmds(distances: Matrix, axes: int = 2, starts: int = 20, seed: int = 1, runtime: Runtime = QUIET) -> Nmds:
    """Ordinate a distance matrix by non-metric multidimensional scaling (Kruskal 1964).

    Returns the scores (objects × axes), the stress and the Shepard diagram of the best of the searches from
    the PCoA solution and from `starts` random configurations. `runtime.show_partial` is given each better
    map on the way.
    """
    from scipy.spatial.distance import squareform

    items = len(distances.labels)
    if items < 3:
        raise DataError(
            f"NMDS ranks distances, so it needs 3 points or more, and there are {items}. Use PCoA."
        )
    require_squares(5 + 5 * runtime.threads, items, "NMDS")
    axes = min(axes, items - 1)
    dissimilarities = squareform(distances.square(), checks=False)
    stress = Stress(dissimilarities)
    tied = ties_with_next(leading_eigen(gower_centred(distances), axes + 1)[0], axes)

    def result(least: float, points: Floats, stresses: Floats) -> Nmds:
        scores = _principal_axes(points, float((dissimilarities**2).sum()) / items)
        shepard = _shepard(stress, dissimilarities, scores)
        return Nmds(distances.labels, scores, least, stresses, shepard, arbitrary=tied)

    with _one_blas_thread():
        stresses, least, best = np.full(1 + starts, np.nan), math.inf, np.empty(0)
        for reached, points in _search(stress, distances, axes, seed, stresses, runtime):
            if reached < least - 1e-6:
                least, best = reached, points
                if runtime.show_partial:
                    runtime.show_partial(result(least, best, stresses[~np.isnan(stresses)]))
        runtime.progress("Refining the NMDS", 0)
        least, best = stress.minimize(best, _FINE)
        runtime.progress("Refining the NMDS", 1)
    return result(least, best, stresses)


def is_raced(objects: int, starts: int) -> bool:
    """Return whether `nmds` tries the random starts on a sample of objects, and finishes only the best."""
    return objects >= RACE_FROM and starts > FINALISTS


def _one_blas_thread() -> AbstractContextManager[object]:
    """L-BFGS solves tiny systems in SciPy's own BLAS, whose threads make it many times slower."""
    from threadpoolctl import threadpool_limits

    import_module("scipy.optimize")
    limit: AbstractContextManager[object] = threadpool_limits(1)
    return limit


def _search(
    stress: Stress, distances: Matrix, axes: int, seed: int, stresses: Floats, runtime: Runtime
) -> Iterator[End]:
    """Yield the end of each search over all the pairs, and fill in each start's place in `stresses`."""
    items = len(distances.labels)

    def from_random_starts(judge: Stress, count: int) -> Iterator[End]:
        def work(_: int, random: np.random.Generator) -> End:
            return judge.minimize(random.standard_normal((count, axes)), _ROUGH)

        stage = "NMDS from random starts"
        return seeded_batches(work, len(stresses) - 1, 1, [seed, 1], runtime, stage, items=count)

    runtime.progress("NMDS from the PCoA start", 0)
    end = stress.minimize(_pcoa_start(distances, axes, np.random.default_rng([seed, 0, 0])), _ROUGH)
    stresses[0] = end[0]
    yield end
    if not is_raced(items, len(stresses) - 1):
        for start, end in enumerate(from_random_starts(stress, items), 1):
            stresses[start] = end[0]
            yield end
        return
    sample = _Sample(distances, axes, np.random.default_rng([seed, 2]))
    raced = list(from_random_starts(sample.stress, len(sample.chosen)))
    heats = np.array([reached for reached, _ in raced])
    finalists = _best_that_differ(heats)
    runtime.progress(_FINISHING, 0)
    finished = in_threads(
        lambda start: stress.minimize(sample.with_the_rest(raced[start][1]), _ROUGH),
        finalists,
        runtime.threads,
    )
    for done, (start, end) in enumerate(zip(finalists, finished, strict=True), 1):
        later = heats >= heats[start]
        stresses[1:][later] = end[0] + heats[later] - heats[start]
        runtime.progress(_FINISHING, done / len(finalists))
        yield end


def _best_that_differ(stresses: Floats) -> list[int]:
    """The starts of least stress, with only one for each solution."""
    best: list[int] = []
    for start in np.argsort(stresses, kind="stable").tolist():
        if not best or stresses[start] > stresses[best[-1]] + SAME_STRESS:
            best.append(start)
    return best[:FINALISTS]


class _Sample:
    """A random sample of the objects, whose map is quick to find and shows where the rest belong."""

    def __init__(self, distances: Matrix, axes: int, random: np.random.Generator) -> None:
        from scipy.spatial.distance import squareform

        square = distances.square()
        self.chosen = random.permutation(len(square))[: max(_RACED, 20 * axes)]
        self.stress = Stress(squareform(square[np.ix_(self.chosen, self.chosen)], checks=False))
        self.neighbours = np.argsort(square[:, self.chosen], axis=1, kind="stable")[:, :_NEIGHBOURS]

    def with_the_rest(self, points: Floats) -> Floats:
        """Return all the objects' points, each of the rest amid the sampled objects that are most like it."""
        placed = points[self.neighbours].mean(axis=1)
        placed[self.chosen] = points
        return np.asarray(placed)


def _pcoa_start(distances: Matrix, axes: int, random: np.random.Generator) -> Floats:
    eigenvalues, vectors = leading_eigen(gower_centred(distances), axes)
    # An axis on which every score is 0 has no gradient, and would never come into use.
    start = 1e-6 * random.standard_normal((len(vectors), axes))
    start[:, : len(eigenvalues)] = vectors * np.sqrt(eigenvalues / eigenvalues[0])
    return start


def _principal_axes(points: Floats, sum_of_squares: float) -> Floats:
    """The points centred, turned so that axis 1 is the longest, and scaled to this sum of squares."""
    left, lengths, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    scores = left * lengths * math.sqrt(sum_of_squares / (lengths**2).sum())
    return np.asarray(scores * axis_signs(scores))


def _shepard(stress: Stress, dissimilarities: Floats, scores: Floats) -> Shepard:
    from scipy.spatial.distance import pdist

    distances = pdist(scores)
    fitted, order = stress.fit(distances)
    shown = order[np.linspace(0, len(order) - 1, min(len(order), SHEPARD_PAIRS)).round().astype(np.intp)]
    return Shepard(dissimilarities[shown], distances[shown], fitted[shown])
