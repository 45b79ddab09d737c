"""What a linear model is fitted to: a distance matrix, as in dbRDA, or a weighted table, as in CCA.

Both permute a term's residuals on the other terms, which is Smith's method in Winkler et al. (2014).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compahtui.core.models.linear import residual_products, sum_of_squares
from compahtui.core.models.permuted import basis_statistic, permuted_f, permuted_modified_f
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.progress import in_steps
from compahtui.core.stats.arrangements import Arrangements
from compahtui.core.stats.permutations import Statistic

_CHANCE_DRAWS = 1000
MANY_LEVELS = 20


@dataclass(frozen=True, eq=False)
class DistanceResponse:
    products: Floats
    """The Gower-centred matrix."""
    modified: bool = False
    """Whether to permute the modified F, which allows for unequal spread (Anderson et al. 2017)."""
    weights = None

    @property
    def total(self) -> float:
        return float(self.products.trace())

    def explained(self, basis: Floats) -> float:
        """Return the sum of squares that lies in an orthonormal basis."""
        return sum_of_squares(self.products, basis)

    def permuted(self, term: Floats, reduced: Floats, arrangements: Arrangements) -> Statistic:
        """Return a function from orders to a statistic that rises with the term's F."""
        if arrangements.named or reduced.shape[1] > 1 or term.shape[1] < MANY_LEVELS:
            statistic = permuted_modified_f if self.modified else permuted_f
            return statistic(residual_products(self.products, reduced), term, reduced)
        # A lone category needs only the pairs within its levels, which are few when the levels are many.
        codes = arrangements.codes
        first, second = np.nonzero(codes[:, None] == codes)
        shares = 1 / np.bincount(codes)[codes[first]] / self.total
        return lambda orders: np.array([self.products[each[first], each[second]] @ shares for each in orders])

    def adjusted_r2(self, basis: Floats, seed: int, runtime: Runtime = QUIET) -> float:
        """Return Ezekiel's adjusted R² of a model whose basis starts with the intercept."""
        samples, parameters = map(int, basis.shape)
        return 1 - (1 - self.explained(basis[:, 1:]) / self.total) * (samples - 1) / (samples - parameters)

    def averaged(self, centroids: Callable[[Floats], Floats], cells: Ints) -> "DistanceResponse":
        """Return the response of some cells. `centroids` takes samples × columns to cells × columns."""
        return DistanceResponse(centroids(centroids(self.products).T))


@dataclass(frozen=True, eq=False)
class TableResponse:
    """Each sample keeps its weight when a term is permuted.

    Permuting the species' residuals instead rejects too often where totals differ (ter Braak and te Beest
    2022).
    """

    rows: Floats
    """Samples × columns, each row multiplied by the root of its weight."""
    weights: Floats

    @property
    def total(self) -> float:
        return float((self.rows**2).sum())

    @property
    def products(self) -> Floats:
        return self.rows @ self.rows.T

    @cached_property
    def _narrow(self) -> Floats:
        """Only the samples' inner products matter, and a square factor of a wide table has the same."""
        wide = self.rows.shape[1] > len(self.rows)
        return np.asarray(np.linalg.qr(self.rows.T, mode="r")).T if wide else self.rows

    def explained(self, basis: Floats) -> float:
        """Return the sum of squares that lies in an orthonormal basis."""
        return float(((basis.T @ self._narrow) ** 2).sum())

    def permuted(self, term: Floats, reduced: Floats, arrangements: Arrangements) -> Statistic:
        """Return a function from orders to the share of what `reduced` leaves that the term explains."""
        roots, left = np.sqrt(self.weights), self._narrow - reduced @ (reduced.T @ self._narrow)
        total = float((left**2).sum())

        def shares(moved: Floats) -> Floats:
            rows = moved.reshape(-1, len(roots)) * roots
            rows -= rows @ reduced @ reduced.T
            fits, stacked = (each.reshape(*moved.shape[:2], -1) for each in (rows @ left, rows))
            # A permuted category can fall within the other terms, and then adds fewer directions.
            sizes, turns = np.linalg.eigh(stacked @ stacked.transpose(0, 2, 1))
            sums = ((turns.transpose(0, 2, 1) @ fits) ** 2).sum(axis=2)
            return np.asarray((sums / np.where(sizes > 1e-12, sizes, np.inf)).sum(axis=1) / total)

        return basis_statistic(shares, term / roots[:, None])

    def adjusted_r2(self, basis: Floats, seed: int, runtime: Runtime = QUIET) -> float:
        """Return a model's R², adjusted by its mean under permutation (Peres-Neto et al. 2006)."""
        if basis.shape[1] == 1:
            return 0.0
        arrangements = Arrangements.of_samples(len(basis))
        orders = arrangements.drawn(_CHANCE_DRAWS, np.random.default_rng(seed))
        shares = self.permuted(basis[:, 1:], basis[:, :1], arrangements)
        stepped, _ = in_steps(shares, permutations_in_a_step(basis), _CHANCE_DRAWS, runtime, "Adjusting R²")
        by_chance = float(stepped(orders).mean())
        unexplained = 1 - self.explained(basis[:, 1:]) / self.total
        return 1 - unexplained / (1 - by_chance) if by_chance < 1 else math.nan

    def averaged(self, centroids: Callable[[Floats], Floats], cells: Ints) -> "TableResponse":
        """Return the response of some cells, each of which weighs as much as its samples together."""
        weights = np.asarray(np.bincount(cells, self.weights), dtype=np.float64)
        means = centroids(self._narrow / np.sqrt(self.weights)[:, None])
        return TableResponse(means * np.sqrt(weights)[:, None], weights)


Response = DistanceResponse | TableResponse


def permutations_in_a_step(term: Floats) -> int:
    """Return how many permutations of a term (samples × columns) take about a tenth of a second."""
    return 1 + 10**9 // (len(term) * term.size)
