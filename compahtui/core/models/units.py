"""The units that a term's test permutes: the cells of its denominator (Anderson and ter Braak 2003)."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.models.formula import Term
from compahtui.core.models.linear import added_by
from compahtui.core.models.model import Model
from compahtui.core.models.partition import Partition, constant_within, error_terms
from compahtui.core.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Units:
    """A model of the units, in which each is one observation."""

    cells: Term
    """The term whose cells they are; empty where they are the samples."""
    partition: Partition
    averaging: Floats | None = None
    """Units × samples: the weights that give each unit's centroid."""

    def products(self, of_samples: Floats, residual: float) -> Floats:
        """Return the Gower-centred matrix of the units' centroids, from that of the samples.

        A centroid of few samples strays further, so a zone that was sampled lightly would seem to differ.
        How much further is known from the `residual` mean square, and is evened out here.
        """
        if self.averaging is None:
            return of_samples
        centred = self.averaging - self.averaging.mean(axis=0)
        straying, units = centred @ centred.T, len(centred)
        even = (np.eye(units) - 1 / units) * straying.trace() / (units - 1)
        plain: Floats = centred @ of_samples @ centred.T
        evened: Floats = plain - residual * (straying - even)
        # By chance, the units may vary less than was taken away.
        return evened if self.partition.sums_of_squares(evened)[-1] > 0 else plain


def unit_cells(model: Model, term: Term) -> Term:
    """Return the simplest random term whose cells lie within those of all of a term's error terms."""
    errors = error_terms(model, term)
    nearest = [error for error in errors if not any(set(other) < set(error) for other in errors)]
    return next((error for error in errors if all(set(other) <= set(error) for other in nearest)), ())


def units_of(partition: Partition, cells: Term) -> Units:
    """Return the model of the centroids of these cells, whose own term becomes the residual."""
    if not cells:
        return Units(cells, partition)
    between = [constant_within(partition.model, term, cells) for term in partition.model.terms]
    return Units(cells, unit_partition(partition, cells), _averaging(partition, cells, between))


def unit_partition(partition: Partition, cells: Term) -> Partition:
    """Return the partition of these cells, by the terms that have one value in each."""
    model = partition.model
    dropped = [term for term in model.terms if term == cells or not constant_within(model, term, cells)]
    first = np.unique(model.cells(cells), return_index=True)[1]
    return Partition(partition.without(*dropped).model.among(first), partition.sequential)


def _averaging(partition: Partition, cells: Term, between: list[bool]) -> Floats:
    """Least-squares means: a station that lost a grab in one year is not pulled towards the other year."""
    codes = partition.model.cells(cells)
    marks = np.eye(codes.max() + 1)[codes]
    basis, columns = marks / np.sqrt(marks.sum(axis=0)), [marks]
    for term, outside in zip(partition.linear.columns, between, strict=True):
        if not outside:
            added, combinations = added_by(term, basis)
            basis = np.hstack([basis, added])
            columns.append(term @ combinations)
    return np.linalg.solve(basis.T @ np.hstack(columns), basis.T)[: marks.shape[1]]
