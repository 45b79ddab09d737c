"""The distance file of the AMOVA program (Excoffier, Smouse and Quattro 1992)."""

from collections.abc import Iterator

import numpy as np

from compahtui.core.data.matrix import Matrix, triangle_size
from compahtui.core.data.table import numbered
from compahtui.core.resemblance import Index
from compahtui.formats.fortran.dos_text import Deck, first_lines, text_lines
from compahtui.formats.fortran.listed import read_exactly
from compahtui.formats.limits import check_triangle
from compahtui.formats.parsed import Parsed


def lines(matrix: Matrix, index: Index) -> Iterator[str]:
    """The objects' numbers, then the lower triangle of squared distances with its diagonal of zeros."""
    yield " ".join(numbered(len(matrix.labels)))
    for item in range(len(matrix.labels)):
        squares = index.distance(matrix.before_diagonal(item)) ** 2
        # Fifteen digits, so that the square of the root of 2 is 2 again.
        yield " ".join(f"{square:.15G}" for square in (*squares.tolist(), 0))


def recognises(content: bytes) -> bool:
    """By the objects' numbers, a lone 0, and a row of two that ends in 0."""
    numbers, first, second = (line.split() for line in (*first_lines(content, 3), "", "", "")[:3])
    return len(numbers) > 1 and tuple(numbers) == numbered(len(numbers)) and first == second[1:] == ["0"]


def read(content: bytes, name: str, sheet: str | None = None) -> Parsed:
    """The squared distances, as they stand."""
    deck = Deck(name, text_lines(content))
    items = len(deck.take("the numbers of its samples").split())
    check_triangle(items, name)
    lower = np.empty(triangle_size(items))
    for item in range(items):
        *row, diagonal = read_exactly(deck, item + 1, f"the end of row {item + 1:,} of {items:,}")
        if diagonal:
            raise deck.error(f"row {item + 1:,} does not end in the diagonal's 0. Look for a missing value.")
        lower[triangle_size(item) : triangle_size(item + 1)] = row
    if items < 2 or any(line.strip() for line in deck.lines[deck.taken :]):
        raise deck.error("the rows do not match the samples on line 1. Correct that line.", deck.taken + 1)
    description = "An AMOVA file: a matrix of squared distances."
    matrix = Matrix(lower, numbered(items), kind="distance", evidence="it is an AMOVA file")
    return Parsed(matrix, description, tuple(deck.notices.values()))
