"""Principal components of hypergeometric probabilities (Trueblood, Gallagher and Gould 1994)."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.table import Labels, Table
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.ordination.axes import NEGLIGIBLE, Ordination, axis_signs, leading_eigen, wants_partial
from compahtui.core.prepare.contribution import species_contributions
from compahtui.core.resemblance.compute import FEWER_ITEMS
from compahtui.core.resemblance.consensus import keeps_fractions
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import require_memory
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.setting_refs import ref

CNESS_INDICES = ("cness", "cness-fractional", "cness-complement", "cness-squared")


@dataclass(frozen=True, eq=False)
class PcaH(Ordination):
    species: Labels
    loadings: Floats
    """Species × axes; each axis has length 1."""
    contribution: Floats
    """Each species' percent of the total sum of squares, which is its percent of the squared CNESS."""
    total: float

    @property
    def eigenvalues(self) -> Floats:
        return np.asarray((self.scores**2).sum(axis=0))

    @property
    def percent(self) -> Floats:
        return 100 * self.eigenvalues / self.total

    @property
    def contribution_by_axis(self) -> Floats:
        return 100 * self.loadings**2

    def euclidean_biplot(self) -> tuple[Floats, Floats]:
        """Samples and species such that distances between samples are CNESS (Gabriel 1971)."""
        return self.scores, self.loadings

    def covariance_biplot(self) -> tuple[Floats, Floats]:
        """Samples and species such that the species' inner products are their covariances."""
        spreads = np.sqrt(self.eigenvalues / (len(self.labels) - 1))
        return self.scores / spreads, self.loadings * spreads


def is_plain_cness(options: Options) -> bool:
    """Return whether the run's distances are the very ones that PCA-H shows."""
    altered = options.stand or options.dummy or options.min_contribution or options.r_mode
    return options.index.name in CNESS_INDICES and not altered


def cness_options(options: Options) -> Options:
    """Return the options for plain CNESS between samples, with these options' NDrop, Trans and m."""
    if is_plain_cness(options):
        return options
    simopt = "cness-fractional" if keeps_fractions(options) else "cness"
    return options.changed(
        {"simopt": simopt, "stand": (), "dummy": None, "min_contribution": None, "mode": "q"}
    )


def probability_options(cness: Options) -> Options:
    """Return the options whose standardized table has, between its rows, the distances of this CNESS."""
    return cness.changed({"stand": 15 if keeps_fractions(cness) else 12, "simopt": "chord"})


def pcah(probabilities: Table, axes: int = 2, runtime: Runtime = QUIET) -> PcaH:
    """Ordinate samples by PCA of hypergeometric probabilities (Trueblood, Gallagher and Gould 1994).

    `probabilities` is H, samples × species, with each sample scaled to length 1 (Stand 12). Returns the
    scores (samples × axes), the loadings (species × axes) and each species' contribution.
    """
    require_memory(5 * probabilities.values.nbytes, "PCA-H of this table", FEWER_ITEMS)
    runtime.progress("PCA-H", 0)
    centred = probabilities.values - probabilities.values.mean(axis=0)
    total = float((centred**2).sum())
    if math.sqrt(total / len(centred)) < 1e-12:
        raise DataError(
            f"By CNESS all {len(centred):,} samples are identical, so there is nothing to arrange. "
            f"Try another NESSm, or another index with {ref('method', 'pcoa')}."
        )
    with single_threaded_blas():
        loadings = _loadings(centred, axes)
        scores = centred @ loadings
    signs = axis_signs(scores)
    contribution = species_contributions(probabilities.values)
    return PcaH(
        probabilities.samples, scores * signs, probabilities.species, loadings * signs, contribution, total
    )


def _loadings(centred: Floats, axes: int) -> Floats:
    samples, species = centred.shape
    if not wants_partial(min(samples, species), axes):
        _, lengths, directions = np.linalg.svd(centred, full_matrices=False)
        return np.asarray(directions[lengths**2 > NEGLIGIBLE * lengths[0] ** 2][:axes].T)
    if species <= samples:
        return leading_eigen(centred.T @ centred, axes)[1]
    eigenvalues, vectors = leading_eigen(centred @ centred.T, axes)
    return centred.T @ vectors / np.sqrt(eigenvalues)
