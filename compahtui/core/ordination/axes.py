"""What every ordination gives, and the linear algebra that they share."""

from dataclasses import dataclass, field

import numpy as np

from compahtui.core.data.table import Labels
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime.threads import single_threaded_blas

PARTIAL_FROM = 600
"""From this order up, only the wanted axes of a matrix are computed."""
NEGLIGIBLE = 1e-10
"""An eigenvalue below this share of the largest is 0 but for rounding."""


@dataclass(frozen=True, eq=False)
class Ordination:
    labels: Labels
    scores: Floats
    """Objects × axes. There are fewer axes than were asked for if the data have fewer."""
    arbitrary: bool = field(default=False, kw_only=True)
    """Whether another axis would do as well as the last, so that only the order of the objects chose it."""

    @property
    def axes(self) -> int:
        return int(self.scores.shape[1])


@dataclass(frozen=True, eq=False)
class Eigenanalysis(Ordination):
    """An ordination whose axes each hold a share of the variation."""

    eigenvalues: Floats
    """Of the axes in `scores`: the sum of the squared scores, weighted where the samples have weights."""
    total: float
    """The variation over all axes."""

    @property
    def percent(self) -> Floats:
        return 100 * self.eigenvalues / self.total


def axis_signs(scores: Floats) -> Floats:
    """Return ±1 for each column of objects × axes, to make its score of largest magnitude positive.

    On a tie, the first such score decides.
    """
    sizes = np.abs(scores)
    largest = np.argmax(sizes >= (1 - 1e-9) * sizes.max(axis=0), axis=0)
    return np.where(scores[largest, np.arange(scores.shape[1])] < 0, -1.0, 1.0)


def wants_partial(order: int, axes: int) -> bool:
    """Return whether a matrix of this order is large enough to compute only its leading `axes`."""
    return order >= PARTIAL_FROM and axes < order // 20


def leading_eigen(symmetric: Floats, axes: int) -> tuple[Floats, Floats]:
    """Return up to `axes` positive eigenvalues, largest first, and their eigenvectors, n × axes."""
    if wants_partial(len(symmetric), axes):
        from scipy.sparse.linalg import eigsh
        from threadpoolctl import threadpool_limits

        start = np.random.default_rng(0).standard_normal(len(symmetric))
        # SciPy brings a BLAS of its own, which `single_threaded_blas` may not have met.
        with threadpool_limits(1):
            values, vectors = eigsh(symmetric, axes, which="LA", v0=start)
    else:
        with single_threaded_blas():
            values, vectors = np.linalg.eigh(symmetric)
    leading = np.argsort(-values, kind="stable")[:axes]
    leading = leading[values[leading] > NEGLIGIBLE * values.max()]
    return values[leading], vectors[:, leading]


def ties_with_next(eigenvalues: Floats, axes: int) -> bool:
    """Return whether the last of the leading `axes` has the same eigenvalue as the first one left out."""
    return bool(len(eigenvalues) > axes and eigenvalues[axes] > (1 - 1e-8) * eigenvalues[axes - 1])


def principal_axes(centred: Floats, axes: int) -> tuple[Floats, Floats]:
    """Return the leading eigenvalues of a table's cross-products, and its loadings (columns × axes).

    The scores are `centred @ loadings`. PCA, PCA-H, CA and CCA differ only in the table that they bring.
    """
    rows, columns = centred.shape
    with single_threaded_blas():
        if columns <= rows:
            return leading_eigen(centred.T @ centred, axes)
        eigenvalues, vectors = leading_eigen(centred @ centred.T, axes)
        return eigenvalues, centred.T @ vectors / np.sqrt(eigenvalues)
