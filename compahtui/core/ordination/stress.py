"""Kruskal's (1964) stress 1, with his primary treatment of ties, and the search for its nearest minimum."""

import math

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.ranks import tied_runs
from compahtui.core.runtime.threads import stop_if_cancelled

_MOST_STEPS = 500
_LEAST_KEY_BITS = 24
"""Distances that agree in this many bits may go in either order: that barely touches the stress."""


class Stress:
    """The stress of configurations against one matrix. Pairs are in SciPy's condensed order."""

    def __init__(self, dissimilarities: Floats) -> None:
        self.order, lengths = tied_runs(dissimilarities)
        self.tied = np.flatnonzero(np.repeat(lengths > 1, lengths))
        self.tied_pairs = self.order[self.tied]
        runs = lengths[lengths > 1]
        self.tie_runs = np.repeat(np.arange(len(runs)), runs)
        # A key holds a pair's run, then its distance, then its place in the run.
        self.run_starts = np.repeat(np.cumsum(runs) - runs, runs)
        self.place_bits, run_bits = int(runs.max(initial=0)).bit_length(), len(runs).bit_length()
        self.distance_bits = min(63 - self.place_bits - run_bits, 52)
        self.keys = self.tie_runs << (63 - run_bits) | np.arange(len(self.tied)) - self.run_starts

    def fit(self, distances: Floats) -> tuple[Floats, Ints]:
        """Return the monotone regression of the distances, and the order of pairs that it follows."""
        from scipy.optimize import isotonic_regression

        order = self.order
        if len(self.tied):
            # Tied dissimilarities may take any order, so they take that of their distances.
            order = order.copy()
            order[self.tied] = self.tied_pairs.take(self._within_runs(distances.take(self.tied_pairs)))
        fitted = np.empty(len(distances))
        fitted[order] = isotonic_regression(distances.take(order)).x
        return fitted, order

    def _within_runs(self, distances: Floats) -> Ints:
        """The order of the tied pairs by run, then by distance."""
        distances *= 0.5 / max(distances.max(), 1e-300)
        if self.distance_bits < _LEAST_KEY_BITS:
            return np.argsort(self.tie_runs + distances)
        # Sorting whole numbers is several times as fast as `argsort`.
        distances *= 2.0**self.distance_bits
        keys = distances.astype(np.int64)
        keys <<= self.place_bits
        keys |= self.keys
        keys.sort()
        keys &= (1 << self.place_bits) - 1
        return keys + self.run_starts

    def with_gradient(self, points: Floats) -> tuple[float, Floats]:
        """Return stress², and its gradient by the points (objects × axes)."""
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
        """Return the stress and the points at the local minimum that this start leads to.

        The search goes on while a step lowers 100 × stress² by `least_gain`.
        """
        from scipy.optimize import minimize

        def objective(flat: Floats) -> tuple[float, Floats]:
            stop_if_cancelled()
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
