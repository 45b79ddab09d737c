"""A run's matrix as distances, which ordinations and tests of groups need."""

from dataclasses import replace

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.resemblance import Index
from compahtui.core.resemblance.compute import FEWER_ITEMS
from compahtui.core.runtime.memory import require_memory
from compahtui.core.words import counted

WARNINGS = {
    "values-out-of-range": (
        "A distance or similarity matrix holds values that its index cannot give, such as percentages."
    ),
}


def distance_matrix(matrix: Matrix, index: Index) -> Matrix:
    """Return the same matrix, with the index's values turned into distances."""
    distances = index.distance(matrix.lower)
    if len(distances) and distances.max() == 0:
        if notice := beyond_identical(matrix, index):
            raise DataError(notice.template)
        raise DataError(
            f"By {index.short_title}, every pair is identical, so there is nothing "
            "to arrange or to test. Try another index or transformation."
        )
    return replace(matrix, lower=distances, kind="distance")


def beyond_identical(matrix: Matrix, index: Index) -> Notice | None:
    """Return a warning if a matrix holds values that its index cannot give, which become distances of 0."""
    beyond = matrix.lower > index.identical + 1e-9 if index.similarity else matrix.lower < -1e-9
    if not beyond.any():
        return None
    return Notice(
        "values-out-of-range",
        f"The matrix holds {counted(int(beyond.sum()), 'value')}, such as {matrix.lower[beyond.argmax()]:g}, "
        f"beyond the {index.identical:g} of an identical pair by {index.short_title}; each counts as a "
        "distance of 0. Set SIMOPT to the index that made the matrix, and divide percentages by 100.",
    )


def require_squares(count: float, items: int, what: str) -> None:
    """Raise `NotEnoughMemory` unless `count` square matrices of order `items` would fit."""
    require_memory(int(count * 8 * items**2), f"{what} of a {items:,} × {items:,} matrix", FEWER_ITEMS)


def square_of(lower: Floats) -> Floats:
    """Return the symmetric n × n matrix, with a zero diagonal, of a lower triangle."""
    items = round((1 + np.sqrt(1 + 8 * len(lower))) / 2)
    return Matrix(lower, ("",) * items).square()


def gower_centred(distances: Matrix) -> Floats:
    """Return the n × n inner products, about their centroid, of points at these distances (Gower 1966)."""
    products = square_of(-0.5 * distances.lower**2)
    means = products.mean(axis=0)
    products -= means
    products -= (means - means.mean())[:, None]
    return products
