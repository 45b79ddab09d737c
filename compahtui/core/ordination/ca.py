"""Correspondence analysis (Hill 1974)."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.data.table import Table
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import axis_signs, principal_axes, ties_with_next
from compahtui.core.ordination.pca import TableAxes
from compahtui.core.resemblance.compute import FEWER_ITEMS
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import require_memory
from compahtui.core.runtime.threads import single_threaded_blas


@dataclass(frozen=True, eq=False)
class ChiSquare:
    """A table's departures from what its margins would give."""

    residuals: Floats
    """(p − rc) / √(rc), samples × species. Their sum of squares is the inertia, χ² over the grand total."""
    weights: Floats
    """r, each sample's share of the grand total."""
    species_weights: Floats
    """c, each species' share."""

    @property
    def inertia(self) -> float:
        return float((self.residuals**2).sum())


@dataclass(frozen=True, eq=False)
class Ca(TableAxes):
    """Samples are in principal coordinates, so they show χ² distances (vegan's scaling 1)."""

    weights: Floats
    """Each sample's share of the grand total."""
    species_scores: Floats
    """Species × axes, in standard coordinates: a sample lies at the weighted average of its species."""


def chi_square(table: Table) -> ChiSquare:
    """Return the χ² residuals and weights of a table with no negative value and no empty row or column.

    They are what correspondence analysis decomposes (Legendre and Legendre 2012).
    """
    require_memory(5 * table.values.nbytes, "Correspondence analysis of this table", FEWER_ITEMS)
    shares = table.values / table.values.sum()
    rows, columns = shares.sum(axis=1), shares.sum(axis=0)
    roots = np.outer(np.sqrt(rows), np.sqrt(columns))
    found = ChiSquare(shares / roots - roots, rows, columns)
    if found.inertia < 1e-24:
        raise DataError(
            f"All {len(rows):,} samples hold their species in the same proportions, so correspondence "
            "analysis has nothing to arrange. PCA shows differences in total as well."
        )
    return found


def ca(table: Table, axes: int = 2, runtime: Runtime = QUIET) -> Ca:
    """Ordinate samples and species together by correspondence analysis (Hill 1974).

    The table has no negative value and no empty row or column. Returns the scores (samples × axes), the
    species' scores (species × axes), and each species' percent of the inertia.
    """
    runtime.progress("Correspondence analysis", 0)
    departures = chi_square(table)
    leading, loadings = principal_axes(departures.residuals, axes + 1)
    eigenvalues, loadings = leading[:axes], loadings[:, :axes]
    with single_threaded_blas():
        scores = departures.residuals @ loadings / np.sqrt(departures.weights)[:, None]
    signs = axis_signs(scores)
    return Ca(
        table.samples,
        scores * signs,
        eigenvalues,
        departures.inertia,
        table.species,
        loadings * signs,
        100 * (departures.residuals**2).sum(axis=0) / departures.inertia,
        departures.weights,
        loadings * signs / np.sqrt(departures.species_weights)[:, None],
        arbitrary=ties_with_next(leading, axes),
    )
