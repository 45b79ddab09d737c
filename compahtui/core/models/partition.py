"""What a design alone decides: each term's projection, and its denominator by expected mean squares."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from compahtui.core.models.formula import Term
from compahtui.core.models.linear import LinearModel, sum_of_squares
from compahtui.core.models.model import Model, lies_within
from compahtui.core.numerics.arrays import Floats

_NEGLIGIBLE_WEIGHT = 1e-9


@dataclass(frozen=True, eq=False)
class Partition:
    """The division of the samples' variation among a model's terms.

    Arrays over "rows" have a place for each term, and the last for the residual.
    """

    model: Model
    sequential: bool
    """Type I sums of squares, or else Type III."""

    @cached_property
    def linear(self) -> LinearModel:
        return LinearModel([self.model.columns(term) for term in self.model.terms])

    @cached_property
    def bases(self) -> list[Floats]:
        """The basis of each term's projection."""
        return [self.linear.basis(term, sequential=self.sequential) for term in range(len(self.model.terms))]

    @cached_property
    def df(self) -> Floats:
        """Each row's degrees of freedom."""
        return np.array([*(basis.shape[1] for basis in self.bases), self.linear.residual_df], dtype=float)

    def without(self, *terms: Term) -> "Partition":
        """Return the partition of the model less these terms."""
        formula = self.model.formula.keep(term for term in self.model.terms if term not in terms)
        return replace(self, model=replace(self.model, formula=formula))

    def sums_of_squares(self, products: Floats) -> Floats:
        """Return each row's sum of squares, from the Gower-centred matrix."""
        residual = float(products.trace()) - sum_of_squares(products, self.linear.full)
        return np.array([*(sum_of_squares(products, basis) for basis in self.bases), residual])

    @cached_property
    def expectations(self) -> Floats:
        """Rows × rows: the coefficient of each column's component in each row's expected mean square.

        This is Hartley's (1967) synthesis in the restricted mixed model. For balanced data it gives the
        rules of Cornfield and Tukey (1956).
        """
        model = self.model
        coefficients = np.zeros((len(self.df), len(self.df)))
        coefficients[:, -1] = 1
        for column, term in enumerate(model.terms):
            marks = model.columns(term, uncentred=model.random)
            for row, basis in enumerate(self.bases):
                coefficients[row, column] = np.square(basis.T @ marks).sum() / basis.shape[1]
        return coefficients

    def weights(self, term: int) -> Floats:
        """Return the weights of the rows whose mean squares have this term's expectation under the null.

        Those below 0 belong in the numerator of a quasi-F (Satterthwaite 1946).
        """
        terms = self.model.terms
        others = [row for row, other in enumerate(terms) if row != term and self.model.is_random(other)]
        others.append(len(terms))
        weights = np.zeros(len(self.df))
        weights[others] = np.linalg.solve(
            self.expectations[np.ix_(others, others)].T, self.expectations[term, others]
        )
        return np.where(np.abs(weights) > _NEGLIGIBLE_WEIGHT, weights, 0.0)


def f_parts(mean_squares: Floats, term: int, weights: Floats) -> tuple[Floats, Floats]:
    """Return the numerator and the denominator of a term's F. The last axis of `mean_squares` is the rows."""
    above = mean_squares[..., term] + mean_squares @ np.maximum(-weights, 0)
    return above, mean_squares @ np.maximum(weights, 0)


def error_terms(model: Model, term: Term) -> list[Term]:
    """Return the random terms whose variation is in a term's mean square even when the data are balanced."""
    rank = model.terms.index(term)
    return [
        other
        for other in model.terms[rank + 1 :]
        if model.is_random(other)
        and model.covariates.isdisjoint(other)
        and constant_within(model, term, other)
        and all(model.is_random(own) or own[0] in term for own in model.formula.own_factors(other))
    ]


def constant_within(model: Model, term: Term, cells: Term) -> bool:
    """Return whether a term's variables each have one value in every cell of another term."""
    return lies_within(model.cells(cells), model.cells(term))
