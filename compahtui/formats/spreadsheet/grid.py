"""A sheet as a rectangle of cells, before anything is known of what they mean."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from compahtui.core.data.table import Labels
from compahtui.core.data.variables import is_missing
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.formats.limits import check_size
from compahtui.formats.spreadsheet.cells import BLANK, MARK, Cell, Cells, number_in, with_point

_MANY = 50_000

Codes = NDArray[np.int32]
Span = tuple[tuple[int, int], tuple[int, int]]
"""The first and last (row, column) of merged cells, from 0."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows and columns count from 0 at the sheet's own first cell, blank or not."""

    name: str
    """What messages call the sheet."""
    cells: Cells
    codes: Codes
    """Rows × columns: each cell's place in `cells`."""
    merged: Codes
    """The same with a merged cell repeated over its span, which suits labels but never counts."""
    lengths: Ints
    """How many cells each row had in the file."""
    separator: str = ""
    encoding: str = ""
    sentences: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()

    @property
    def height(self) -> int:
        return int(self.codes.shape[0])

    @property
    def width(self) -> int:
        return int(self.codes.shape[1])

    @cached_property
    def kinds(self) -> NDArray[np.uint8]:
        return self.cells.kinds[self.codes]

    @cached_property
    def filled(self) -> Bools:
        return np.not_equal(self.kinds, BLANK)

    @cached_property
    def missing(self) -> Bools:
        """Which cells say that a value is missing, as NA does."""
        marks = np.flatnonzero(self.cells.kinds == MARK).tolist()
        return np.isin(self.codes, [code for code in marks if is_missing(self.cells.text(code))])

    @cached_property
    def turned(self) -> "Grid":
        """Rows as columns, so that one rule serves both."""
        return replace(self, codes=self.codes.T, merged=self.merged.T)

    def text(self, row: int, column: int) -> str:
        return self.cells.text(int(self.merged[row, column]))

    def row_texts(self, row: int) -> list[str]:
        return list(map(self.cells.text, self.merged[row].tolist()))

    def column_texts(self, column: int, rows: Ints) -> list[str]:
        return list(map(self.cells.text, self.merged[rows, column].tolist()))

    def with_points(self, texts: Sequence[str], *, sure: bool = False) -> Labels:
        """Return a factor's values, with points if they are all numbers with decimal commas.

        Unless the caller is `sure` of the mark, a value must show it, as 4,2 does and 4,200 does not.
        """
        given = {text for text in set(texts) if not is_missing(text)}
        commas = [text for text in given if "," in text]
        evident = self.separator != "," and any(np.isnan(number_in(text, ".")) for text in commas)
        if not (commas and (sure or evident)) or any(np.isnan(number_in(text, ",")) for text in given):
            return tuple(texts)
        return tuple(with_point(text) if text in given else text for text in texts)

    def rough_numbers(self, rows: Ints, columns: Ints) -> Floats:
        """A block's numbers under whichever decimal mark fits, and NaN for the rest. For guessing only."""
        return self._roughly(block(self.codes, rows, columns))

    def rough_diagonal(self, rows: Ints, columns: Ints) -> Floats:
        """The diagonal of `rough_numbers`, without making the block."""
        return self._roughly(self.codes[rows, columns])

    def _roughly(self, codes: Codes) -> Floats:
        either = np.where(np.isnan(self.cells.with_point), self.cells.with_comma, self.cells.with_point)
        numbers: Floats = either[codes]
        return numbers


def block(array: NDArray[np.generic], rows: Ints, columns: Ints) -> NDArray[Any]:
    """The cells where these rows and columns cross. Two takes are much quicker than `np.ix_`."""
    if array.flags.f_contiguous:
        return array.T.take(columns, axis=0).take(rows, axis=1).T
    return array.take(rows, axis=0).take(columns, axis=1)


def make_grid(rows: Iterable[Sequence[Cell]], name: str, spans: Iterable[Span] = ()) -> Grid:
    """A grid of rows of any lengths."""
    places: defaultdict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
    flat: list[int] = []
    unshared: list[Cell] = []
    lengths, width = [], 1
    for row in rows:
        lengths.append(len(row))
        width = max(width, len(row))
        check_size(len(lengths), width, name)
        # Measurements seldom repeat, and then looking each one up costs more than it saves.
        if unshared or len(places) > _MANY + len(flat) // 4:
            unshared.extend(row)
        else:
            flat.extend(map(places.__getitem__, row))
    cells = Cells([*places, *unshared])
    rest = np.arange(len(places), len(places) + len(unshared), dtype=np.int32)
    rest[cells.kinds[rest] == BLANK] = 0
    codes = np.zeros((len(lengths), width), dtype=np.int32)
    row_lengths = np.array(lengths, dtype=np.intp)
    codes[np.arange(width) < row_lengths[:, None]] = np.append(np.fromiter(flat, np.int32, len(flat)), rest)
    merged = codes
    for (top, left), (bottom, right) in spans:
        if top < len(lengths) and left < width:
            merged = codes.copy() if merged is codes else merged
            span = merged[top : bottom + 1, left : right + 1]
            span[span == 0] = codes[top, left]
    return Grid(name, cells, codes, merged, row_lengths)


def spread(lines: Ints, most: int) -> Ints:
    """At most so many of the lines, in short runs spread evenly, so that their order can still be seen."""
    if len(lines) <= most:
        return lines
    starts = np.linspace(0, len(lines) - 20, most // 20).astype(np.intp)
    return lines.take((starts[:, None] + np.arange(20)).ravel())
