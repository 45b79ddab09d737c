"""Principal components analysis (Pearson 1901), with Gabriel's (1971) biplots."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.table import Labels, Table
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import Eigenanalysis, axis_signs, principal_axes, ties_with_next
from compahtui.core.prepare.contribution import species_contributions
from compahtui.core.resemblance.compute import FEWER_ITEMS
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import require_memory
from compahtui.core.runtime.threads import single_threaded_blas


@dataclass(frozen=True, eq=False)
class TableAxes(Eigenanalysis):
    """An eigen-analysis of the table itself, in which each species has a part."""

    species: Labels
    loadings: Floats
    """Species × axes; each axis has length 1."""
    contribution: Floats
    """Each species' percent of the total."""

    @property
    def contribution_by_axis(self) -> Floats:
        return 100 * self.loadings**2


@dataclass(frozen=True, eq=False)
class Pca(TableAxes):
    def euclidean_biplot(self) -> tuple[Floats, Floats]:
        """Samples and species such that the samples keep their distances (Gabriel 1971)."""
        return self.scores, self.loadings

    def covariance_biplot(self) -> tuple[Floats, Floats]:
        """Samples and species such that the species' inner products are their covariances."""
        spreads = np.sqrt(self.eigenvalues / (len(self.labels) - 1))
        return self.scores / spreads, self.loadings * spreads


def pca(table: Table, axes: int = 2, runtime: Runtime = QUIET, *, if_identical: str = "") -> Pca:
    """Ordinate the rows of a table by the principal components of its centred columns (Pearson 1901).

    Returns the scores (samples × axes), the loadings (species × axes) and each species' contribution.
    `if_identical` replaces the refusal of a table whose rows are all the same.
    """
    values = table.values
    require_memory(5 * values.nbytes, "The principal components of this table", FEWER_ITEMS)
    runtime.progress("Principal components", 0)
    centred = values - values.mean(axis=0)
    total = float((centred**2).sum())
    if math.sqrt(total / len(centred)) <= 1e-12 * np.abs(values).max():
        raise DataError(
            if_identical
            or f"All {len(centred):,} samples are identical, so there is nothing to arrange. "
            "Try another transformation or standardization."
        )
    leading, loadings = principal_axes(centred, axes + 1)
    eigenvalues, loadings, tied = leading[:axes], loadings[:, :axes], ties_with_next(leading, axes)
    with single_threaded_blas():
        scores = centred @ loadings
    signs, contribution = axis_signs(scores), species_contributions(values)
    return Pca(
        table.samples,
        scores * signs,
        eigenvalues,
        total,
        table.species,
        loadings * signs,
        contribution,
        arbitrary=tied,
    )
