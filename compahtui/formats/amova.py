"""The distance file of the AMOVA program (Excoffier, Smouse and Quattro 1992)."""

from collections.abc import Iterator

from compahtui.core.indices import Index
from compahtui.core.matrix import Matrix


def lines(matrix: Matrix, index: Index) -> Iterator[str]:
    """The items' numbers, then the lower triangle of squared distances with its diagonal of zeros."""
    yield " ".join(str(number) for number in range(1, len(matrix.labels) + 1))
    for item in range(len(matrix.labels)):
        squares = index.distance(matrix.before_diagonal(item)) ** 2
        # Fifteen digits, so that the square of the root of 2 is 2 again.
        yield " ".join(f"{square:.15G}" for square in (*squares.tolist(), 0))
