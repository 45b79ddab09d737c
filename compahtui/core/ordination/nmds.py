"""Non-metric multidimensional scaling: Kruskal's (1964) stress 1, with his primary treatment of ties."""

import math
from contextlib import AbstractContextManager
from dataclasses import dataclass
from importlib import import_module

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.ranks import tied_runs
from compahtui.core.ordination.axes import Ordination, axis_signs, leading_eigen
from compahtui.core.resemblance.distances import gower_centred, require_squares
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import seeded_batches

SAME_STRESS = 5e-4
"""Starts whose stresses are this close have found much the same solution."""
SHEPARD_PAIRS = 3000
_ROUGH, _FINE = 1e-5, 1e-10
"""The least gain in 100 × stress² for which a search goes on: from each start, then from the best."""
_MOST_STEPS = 500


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
    """Where the search from each start ended, the PCoA start first."""
    shepard: Shepard

    @property
    def repeats(self) -> int:
        """How many starts reached the best stress."""
        return int((self.start_stresses <= self.start_stresses.min() + SAME_STRESS).sum())


class Stress:
    """The stress of configurations against one matrix. Pairs are in SciPy's condensed order."""

    def __init__(self, dissimilarities: Floats) -> None:
        self.order, lengths = tied_runs(dissimilarities)
        self.tied = np.flatnonzero(np.repeat(lengths > 1, lengths))
        self.tied_pairs = self.order[self.tied]
        runs = lengths[lengths > 1]
        self.tie_runs = np.repeat(np.arange(len(runs), dtype=np.float64), runs)

    def fit(self, distances: Floats) -> tuple[Floats, Ints]:
        """The monotone regression of the distances, and the order of pairs that it follows."""
        from scipy.optimize import isotonic_regression

        order = self.order
        if len(self.tied):
            # Tied dissimilarities may take any order, so they take that of their distances.
            keys = self.tie_runs + distances.take(self.tied_pairs) / (2 * distances.max())
            order = order.copy()
            order[self.tied] = self.tied_pairs.take(np.argsort(keys))
        fitted = np.empty(len(distances))
        fitted[order] = isotonic_regression(distances.take(order)).x
        return fitted, order

    def with_gradient(self, points: Floats) -> tuple[float, Floats]:
        """Stress², and its gradient by the points (objects × axes)."""
        from scipy.spatial.distance import pdist, squareform

        distances = pdist(points)
        misfits = distances - self.fit(distances)[0]
        size = float(distances @ distances)
        squared = float(misfits @ misfits) / size
        np.divide(misfits, distances, out=misfits, where=distances > 0)
        misfits -= squared
        pulls = squareform(misfits, checks=False) @ np.column_stack([points, np.ones(len(points))])
        return squared, 2 / size * (pulls[:, -1:] * points - pulls[:, :-1])

    def minimize(self, start: Floats, least_gain: float) -> tuple[float, Floats]:
        """The stress and the points at the local minimum that this start leads to."""
        from scipy.optimize import minimize

        def objective(flat: Floats) -> tuple[float, Floats]:
            squared, gradient = self.with_gradient(flat.reshape(start.shape))
            return 100 * squared, 100 * gradient.ravel()

        # Stress ignores scale; at this one, L-BFGS's first step of length 1 is a fair move.
        flat = 3 * start.ravel() / np.linalg.norm(start)
        found = minimize(
            objective,
            flat,
            jac=True,
            method="L-BFGS-B",
            options={"ftol": least_gain, "gtol": 1e-12, "maxiter": _MOST_STEPS},
        )
        return math.sqrt(found.fun / 100), found.x.reshape(start.shape)


def nmds(distances: Matrix, axes: int = 2, starts: int = 20, seed: int = 1, runtime: Runtime = QUIET) -> Nmds:
    """Ordinate a distance matrix by non-metric multidimensional scaling (Kruskal 1964).

    Returns the scores (objects × axes), the stress and the Shepard diagram of the best of the searches from
    the PCoA solution and from `starts` random configurations.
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

    with _one_blas_thread():
        least, points, stresses = _search(stress, distances, axes, starts, seed, runtime)
    scores = _principal_axes(points, float((dissimilarities**2).sum()) / items)
    return Nmds(distances.labels, scores, least, stresses, _shepard(stress, dissimilarities, scores))


def _one_blas_thread() -> AbstractContextManager[object]:
    """L-BFGS solves tiny systems in SciPy's own BLAS, whose threads make it many times slower."""
    from threadpoolctl import threadpool_limits

    import_module("scipy.optimize")
    limit: AbstractContextManager[object] = threadpool_limits(1)
    return limit


def _search(
    stress: Stress, distances: Matrix, axes: int, starts: int, seed: int, runtime: Runtime
) -> tuple[float, Floats, Floats]:
    """The least stress, its points, and the stress at which each start ended."""
    items = len(distances.labels)

    def from_pcoa(_: int, random: np.random.Generator) -> tuple[float, Floats]:
        return stress.minimize(_pcoa_start(distances, axes, random), _ROUGH)

    def from_random(_: int, random: np.random.Generator) -> tuple[float, Floats]:
        return stress.minimize(random.standard_normal((items, axes)), _ROUGH)

    ends = [
        *seeded_batches(from_pcoa, 1, 1, [seed, 0], runtime, "NMDS from the PCoA start", items=items),
        *seeded_batches(from_random, starts, 1, [seed, 1], runtime, "NMDS from random starts", items=items),
    ]
    stresses = np.array([end for end, _ in ends])
    best = ends[int(np.argmax(stresses <= stresses.min() + 1e-6))][1]
    [(least, points)] = seeded_batches(
        lambda *_: stress.minimize(best, _FINE), 1, 1, [seed], runtime, "Refining the NMDS", items=items
    )
    return least, points, stresses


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
