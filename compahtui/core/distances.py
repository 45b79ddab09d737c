"""A run's matrix as distances, which ordinations and tests of groups need."""

from dataclasses import replace

import numpy as np

from compahtui.core.arrays import Floats
from compahtui.core.errors import DataError
from compahtui.core.indices import Index
from compahtui.core.matrix import Matrix
from compahtui.core.memory import require_memory
from compahtui.core.resemblance import FEWER_ITEMS


def distance_matrix(matrix: Matrix, index: Index) -> Matrix:
    """The same matrix, with the index's values turned into distances."""
    distances = index.distance(matrix.lower)
    if len(distances) and distances.max() == 0:
        raise DataError(
            f"By {index.short_title}, all {len(matrix.labels):,} items are identical, so there is nothing "
            "to arrange or to test. Try another index or transformation."
        )
    return replace(matrix, lower=distances)


def require_squares(count: float, items: int, what: str) -> None:
    """Refuse work that needs `count` square matrices, if they would not fit in memory."""
    require_memory(int(count * 8 * items**2), f"{what} of {items:,} items", FEWER_ITEMS)


def square_of(lower: Floats) -> Floats:
    """The symmetric matrix, with a zero diagonal, of a lower triangle."""
    items = round((1 + np.sqrt(1 + 8 * len(lower))) / 2)
    return Matrix(lower, ("",) * items).square()


def gower_centred(distances: Matrix) -> Floats:
    """The inner products of points, about their centroid, that lie at these distances (Gower 1966)."""
    products = square_of(-0.5 * distances.lower**2)
    means = products.mean(axis=0)
    products -= means
    products -= (means - means.mean())[:, None]
    return products
