"""Principal coordinates analysis (Gower 1966)."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import (
    NEGLIGIBLE,
    Eigenanalysis,
    axis_signs,
    leading_eigen,
    ties_with_next,
    wants_partial,
)
from compahtui.core.resemblance.distances import gower_centred, require_squares
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.threads import single_threaded_blas


@dataclass(frozen=True, eq=False)
class Pcoa(Eigenanalysis):
    """Its total is Σ|λ| over all eigenvalues."""

    negative: Floats
    """Every negative eigenvalue, largest in magnitude first."""


def pcoa(distances: Matrix, axes: int = 2, runtime: Runtime = QUIET) -> Pcoa:
    """Ordinate a distance matrix by principal coordinates analysis (Gower 1966).

    Returns the scores (objects × axes) whose distances best reproduce these, with their eigenvalues and all
    the negative ones. The distances must not all be 0.
    """
    require_squares(4, len(distances.labels), "PCoA")
    runtime.progress("PCoA", 0)
    products = gower_centred(distances)
    leading, vectors = leading_eigen(products, axes + 1)
    eigenvalues, tied = leading[:axes], ties_with_next(leading, axes)
    scores = vectors[:, :axes] * np.sqrt(eigenvalues)
    trace = float(products.trace())
    runtime.progress("PCoA", 0.3)
    with single_threaded_blas():
        negative = _negative_eigenvalues(products, NEGLIGIBLE * float(eigenvalues[0]), axes)
    total = trace - 2 * float(negative.sum())
    return Pcoa(distances.labels, scores * axis_signs(scores), eigenvalues, total, negative, arbitrary=tied)


def _negative_eigenvalues(products: Floats, tolerance: float, axes: int) -> Floats:
    """Those below −`tolerance`. This shifts the diagonal of `products`."""
    products[np.diag_indices_from(products)] += tolerance
    if wants_partial(len(products), axes):
        # A Cholesky factor exists just when there are none, and takes a fraction of the time.
        try:
            np.linalg.cholesky(products)
        except np.linalg.LinAlgError:
            pass
        else:
            return np.empty(0)
    shifted = np.linalg.eigvalsh(products)
    return np.asarray(shifted[shifted < 0] - tolerance, dtype=np.float64)
