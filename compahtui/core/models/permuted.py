"""A term's F under permutation of the reduced model's residuals (Freedman and Lane 1983)."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from compahtui.core.models.linear import residual_products, sum_of_squares
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.stats.permutations import PermutationScheme, permutation_p

_BLOCK_CELLS = 1_000_000
NOISE = 1e-11
"""A sum of squares below this share of the total is rounding error."""


def permuted_sums(products: Floats, bases: Sequence[Floats]) -> Callable[[Ints], Floats]:
    """Return a function from a batch of orders to tr(HG) of the permuted G, as orders × bases."""
    columns = np.hstack(bases).T
    owners = np.repeat(np.eye(len(bases)), [basis.shape[1] for basis in bases], axis=0)

    def sums(orders: Ints) -> Floats:
        parts = []
        for part in np.array_split(orders, min(len(orders), 1 + len(orders) * columns.size // _BLOCK_CELLS)):
            # Moving the few columns back is the same as moving the whole matrix forward.
            moved = columns.take(np.argsort(part, axis=1), axis=1).reshape(-1, len(products))
            parts.append(np.einsum("ij,ij->i", moved @ products, moved).reshape(len(columns), -1).T @ owners)
        return np.concatenate(parts)

    return sums


def term_f(products: Floats, term: Floats, full: Floats) -> float:
    """Return a term's mean square over the residual's, or NaN where either has none (Anderson 2001)."""
    total, residual_df = float(products.trace()), len(full) - full.shape[1]
    residual = total - sum_of_squares(products, full)
    if not term.shape[1] or not residual_df or residual <= NOISE * total:
        return math.nan
    return sum_of_squares(products, term) / term.shape[1] / (residual / residual_df)


def term_p(
    products: Floats,
    term: Floats,
    reduced: Floats,
    full: Floats,
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    stage: str = "Permutations",
) -> float:
    """Return the p of `term_f`, from permuting the residuals of `reduced` (Freedman and Lane 1983).

    `products` is G, and the rest are bases from a `LinearModel`.
    """
    if math.isnan(term_f(products, term, full)):
        return math.nan
    residuals = residual_products(products, reduced)
    total, sums = float(residuals.trace()), permuted_sums(residuals, [term, full])

    def share(orders: Ints) -> Floats:
        explained, fitted = sums(orders).T
        return np.asarray(np.arctan2(explained, np.maximum(total - fitted, 0)))

    return float(permutation_p(share, len(products), scheme, runtime, stage))
