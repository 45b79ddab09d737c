"""Constrained ordination: dbRDA (McArdle and Anderson 2001) and CCA (ter Braak 1986)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Labels, Table
from compahtui.core.errors import DataError
from compahtui.core.models.linear import LinearModel, residual_products
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import (
    NEGLIGIBLE,
    Eigenanalysis,
    axis_signs,
    leading_eigen,
    principal_axes,
)
from compahtui.core.ordination.ca import chi_square
from compahtui.core.ordination.responses import DistanceResponse, TableResponse
from compahtui.core.ordination.term_tests import ModelTests, model_tests
from compahtui.core.resemblance.distances import gower_centred, require_squares
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.setting_refs import ref
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import counted


@dataclass(frozen=True, eq=False)
class SpeciesAxis:
    """The species of a CCA, in standard coordinates."""

    labels: Labels
    scores: Floats
    """Species × axes."""
    residual: Floats
    """Species × 1 on the first residual axis, or species × 0."""
    weights: Floats


@dataclass(frozen=True, eq=False)
class Constrained(Eigenanalysis):
    """Its scores are the fitted ones: linear combinations of the variables (vegan's "lc")."""

    observed: Floats
    """Samples × axes: where their species put the samples on the same axes (vegan's "wa")."""
    residual_scores: Floats
    """Samples × 1: the first axis of what the model leaves, to draw a single axis against. Else × 0."""
    residual_eigenvalues: Floats
    tests: ModelTests
    weights: Floats | None = None
    """In CCA, each sample's share of the grand total."""
    species: SpeciesAxis | None = None


def dbrda(
    distances: Matrix,
    terms: Mapping[str, Floats],
    axes: int,
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    condition: Sequence[Floats] = (),
) -> Constrained:
    """Ordinate the part of a distance matrix that a model explains (McArdle and Anderson 2001).

    `terms` has each term's columns, samples × any number, and `condition` those that are taken out first.
    Returns the eigenvectors of HGH as scores (samples × axes), with percentages of tr(G), and the tests of
    the model and of each term.
    """
    require_squares(4, len(distances.labels), "dbRDA")
    runtime.progress("dbRDA", 0)
    products = gower_centred(distances)
    total = float(products.trace())
    with single_threaded_blas():
        taken_out, basis = _bases(terms, condition, None)
        runtime.progress("dbRDA", 0.4)
        projected = products @ basis
        projected -= taken_out[:, 1:] @ (taken_out[:, 1:].T @ projected)
        eigenvalues, vectors = _explaining(leading_eigen(basis.T @ projected, axes), total)
        scores, observed = basis @ vectors * np.sqrt(eigenvalues), projected @ vectors / np.sqrt(eigenvalues)
        runtime.progress("dbRDA", 0.7)
        left, beside = np.empty(0), np.empty((len(scores), 0))
        if len(eigenvalues) == 1:
            unexplained = residual_products(products, np.hstack([taken_out, basis]))
            left, beside = _above_noise(leading_eigen(unexplained, 1), total)
        tests = model_tests(DistanceResponse(products), terms, scheme, runtime, condition)
    signs, beside = axis_signs(scores), beside * axis_signs(beside) * np.sqrt(left)
    return Constrained(
        distances.labels, scores * signs, eigenvalues, total, observed * signs, beside, left, tests
    )


def cca(
    table: Table,
    terms: Mapping[str, Floats],
    axes: int,
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    condition: Sequence[Floats] = (),
) -> Constrained:
    """Ordinate the part of a table's inertia that a model explains (ter Braak 1986).

    The table has no negative value and no empty row or column, and `terms` and `condition` are as in `dbrda`.
    Returns samples in principal coordinates, species in standard ones, and the same tests.
    """
    runtime.progress("CCA", 0)
    departures = chi_square(table)
    residuals, total = departures.residuals, departures.inertia
    roots, species_roots = np.sqrt(departures.weights)[:, None], np.sqrt(departures.species_weights)[:, None]
    with single_threaded_blas():
        taken_out, basis = _bases(terms, condition, departures.weights)
        residuals = residuals - taken_out[:, 1:] @ (taken_out[:, 1:].T @ residuals)
        fitted = basis.T @ residuals
        eigenvalues, loadings = _explaining(principal_axes(fitted, axes), total)
        scores, observed = basis @ (fitted @ loadings) / roots, residuals @ loadings / roots
        left, directions, beside = np.empty(0), loadings[:, :0], scores[:, :0]
        if len(eigenvalues) == 1:
            unexplained = residuals - basis @ fitted
            left, directions = _above_noise(principal_axes(unexplained, 1), total)
            beside = unexplained @ directions / roots
        response = TableResponse(departures.residuals, departures.weights)
        tests = model_tests(response, terms, scheme, runtime, condition)
    signs, turned = axis_signs(scores), axis_signs(beside)
    species = SpeciesAxis(
        table.species,
        loadings * signs / species_roots,
        directions * turned / species_roots,
        departures.species_weights,
    )
    return Constrained(
        table.samples,
        scores * signs,
        eigenvalues,
        total,
        observed * signs,
        beside * turned,
        left,
        tests,
        departures.weights,
        species,
    )


def _bases(
    terms: Mapping[str, Floats], condition: Sequence[Floats], weights: Floats | None
) -> tuple[Floats, Floats]:
    """The basis of the intercept and the condition, and that of what the terms add to them."""
    model = LinearModel([*condition, *terms.values()], weights)
    if not model.residual_df:
        raise DataError(
            f"The model has as many parameters as there are samples ({len(model.full):,}), so it would fit "
            f"anything perfectly. Use {counted(len(model.full) - 2, 'number')} at most, or categories with "
            f"replicates ({ref('model')})."
        )
    taken_out, own = model.span(range(len(condition))), np.hstack(model.sequential[len(condition) :])
    if not own.shape[1]:
        raise DataError(
            f"The variables of {ref('condition')} determine those of the model, so it has nothing left to "
            "explain. Take out fewer."
        )
    return taken_out, own


def _above_noise(found: tuple[Floats, Floats], total: float) -> tuple[Floats, Floats]:
    kept = found[0] > NEGLIGIBLE * total
    return found[0][kept], found[1][:, kept]


def _explaining(found: tuple[Floats, Floats], total: float) -> tuple[Floats, Floats]:
    found = _above_noise(found, total)
    if not len(found[0]):
        raise DataError(
            "The model explains none of the variation, so there is no axis to draw. "
            f"Choose other variables ({ref('model')})."
        )
    return found
