"""Projections onto the terms of a linear model, and their sums of squares (McArdle and Anderson 2001).

A projection H is held as an orthonormal basis Q, samples × degrees of freedom, with H = QQᵀ.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from compahtui.core.numerics.arrays import Floats

_ALIASED = 1e-8
"""A direction that keeps less than this share of its columns' length lies in the terms before it."""


class LinearModel:
    """An intercept and some terms, each given by its columns (samples × any number).

    With `weights`, as in CCA, every basis is of the rows times the weights' square roots.
    """

    def __init__(self, columns: Sequence[Floats], weights: Floats | None = None) -> None:
        roots = np.ones(len(columns[0])) if weights is None else np.sqrt(weights / weights.mean())
        self.columns = [each * roots[:, None] for each in columns]
        self.intercept: Floats = (roots / np.linalg.norm(roots))[:, None]

    @cached_property
    def sequential(self) -> list[Floats]:
        """For each term, the basis of what it adds to those before it (Type I)."""
        return self._in_turn(range(len(self.columns)))

    @cached_property
    def full(self) -> Floats:
        """The basis of the intercept, which is its first column, and of every term."""
        return np.hstack([self.intercept, *self.sequential])

    @property
    def residual_df(self) -> int:
        return int(self.full.shape[0] - self.full.shape[1])

    def span(self, terms: Iterable[int]) -> Floats:
        """Return the basis of the intercept, which is its first column, and of these terms."""
        return np.hstack([self.intercept, *self._in_turn(terms)])

    def reduced(self, term: int, *, sequential: bool = False) -> Floats:
        """Return the basis of what a term is fitted after: the terms before it, or all the others."""
        if sequential:
            return np.hstack([self.intercept, *self.sequential[:term]])
        return self.span(other for other in range(len(self.columns)) if other != term)

    def basis(self, term: int, *, sequential: bool = False) -> Floats:
        """Return the basis of what a term adds to `reduced`. It has no columns if that is nothing."""
        return self.sequential[term] if sequential else added_by(self.columns[term], self.reduced(term))[0]

    def _in_turn(self, terms: Iterable[int]) -> list[Floats]:
        bases = [self.intercept]
        for term in terms:
            bases.append(added_by(self.columns[term], np.hstack(bases))[0])
        return bases[1:]


def added_by(columns: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """Return the basis of what `columns` add to `basis`, and the combinations of them that add it."""
    left = columns
    for _ in range(2):  # The second pass removes the rounding error of the first.
        left = left - basis @ (basis.T @ left)
    vectors, lengths, combinations = np.linalg.svd(left, full_matrices=False)
    kept = lengths > _ALIASED * np.linalg.norm(columns, axis=0).max(initial=0)
    return vectors[:, kept], combinations[kept].T


def sum_of_squares(products: Floats, basis: Floats) -> float:
    """Return tr(HG), where G is the Gower-centred matrix (McArdle and Anderson 2001)."""
    return float(np.vdot(basis, products @ basis))


def residual_products(products: Floats, basis: Floats) -> Floats:
    """Return (I − H) G (I − H), the inner products of the residuals, as one new matrix."""
    fitted = products @ basis
    fitted -= basis @ (basis.T @ fitted) / 2
    residuals: Floats = np.hstack([basis, fitted]) @ np.hstack([fitted, basis]).T
    return np.subtract(products, residuals, out=residuals)
