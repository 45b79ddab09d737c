"""A lower triangle as printed text, in blocks of columns, a line at a time."""

from collections.abc import Iterator

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.render.text.numbers import NumberStyle
from compahtui.render.text.widths import cell_width, pad, shorten_middle

_WIDEST_HEADING, _WIDEST_LABEL = 10, 40


def triangle_lines(matrix: Matrix, width: int = 132) -> Iterator[str]:
    """Columns are headed by their labels if those are short; otherwise rows and columns are numbered."""
    count = len(matrix.labels)
    rows = [matrix.before_diagonal(item) for item in range(count)]
    style = NumberStyle.suiting(rows)
    headings, names = list(matrix.labels), [shorten_middle(label, _WIDEST_LABEL) for label in matrix.labels]
    if max(map(cell_width, headings)) > _WIDEST_HEADING:
        headings = [str(number) for number in range(1, count + 1)]
        names = [
            f"{number:>{len(headings[-1])}} {name}" for number, name in zip(headings, names, strict=True)
        ]
    margin = max(map(cell_width, names))
    names = [pad(name, margin) for name in names]

    # The longest number is one of the extremes, or one of those nearest 0, which take an exponent.
    extremes = [
        end(side)
        for row in rows
        for side in (row[row > 0], row[row < 0])
        if len(side)
        for end in (np.min, np.max)
    ]
    column = 2 + max(*(len(style.text(float(value))) for value in (0, *extremes)), *map(cell_width, headings))
    across = max(1, (width - margin) // column)
    for first in range(0, count - 1, across):
        last = min(first + across, count - 1)
        if first:
            yield ""
        yield " " * margin + "".join(pad(heading, column, "right") for heading in headings[first:last])
        for name, row in zip(names[first + 1 :], rows[first + 1 :], strict=True):
            yield name + "".join([style.text(value).rjust(column) for value in row[first:last].tolist()])
