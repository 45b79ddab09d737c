"""The largest input, well above real surveys. Readers refuse more before they allocate anything for it."""

from compahtui.core.data.matrix import triangle_size
from compahtui.core.errors import DataError

MOST_BYTES = 1_000_000_000
"""Of a file, and of what a compressed file expands to."""
MOST_CELLS = 50_000_000
"""Of a table, or of a lower triangle: 400 MB as numbers."""
MOST_LABELS = 1_000_000
"""Samples, or species."""
LONGEST_CELL = 10_000_000
"""In characters. The outline of a survey area, as text, can pass the csv module's own limit."""

_ADVICE = "If the size is right, split the data or pool them; if not, the file is damaged."


def check_size(rows: int, columns: int, name: str) -> None:
    """Refuse a table of this shape if it is too large."""
    if rows * columns > MOST_CELLS or max(rows, columns) > MOST_LABELS:
        raise DataError(
            f"{name}: a table of {rows:,} × {columns:,} is too large. The limit is {MOST_CELLS:,} cells, "
            f"and {MOST_LABELS:,} on a side. {_ADVICE}"
        )


def check_rows(rows_so_far: int, name: str) -> None:
    """Refuse a text file as soon as too many rows of it have been met."""
    if rows_so_far > MOST_LABELS:
        raise DataError(f"{name} is too large: it has more than the limit of {MOST_LABELS:,} rows. {_ADVICE}")


def check_triangle(items: int, name: str) -> None:
    """Refuse the lower triangle between this many objects if it is too large."""
    if triangle_size(items) > MOST_CELLS:
        raise DataError(
            f"{name}: a matrix between {items:,} samples is too large. "
            f"The limit is {MOST_CELLS:,} pairs. {_ADVICE}"
        )


def check_bytes(size: int, name: str) -> None:
    """Refuse a file that holds, or expands to, this many bytes if they are too many."""
    if size > MOST_BYTES:
        raise DataError(
            f"{name} is too large: it holds or expands to more than the limit of "
            f"{MOST_BYTES // 10**6:,} MB. {_ADVICE}"
        )
