"""A grid of terminal cells to draw on, each with a character and the role that decides its colour."""

from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.render.text.widths import cell_width

Role = int | Literal["axis", "label", "title", "heading", "finding", "guide", "shade"]
"""A number is a series' place in the palette, from 0; it may exceed the palette's length."""
SHADES = "░▒▓"


class OnShade(NamedTuple):
    """The role of a mark that covers a shade, which then becomes its background so as to leave no hole."""

    role: Role
    shade: Role
    depth: float
    """From 0 to 1."""


Run = tuple[str, Role | OnShade]

_BRAILLE = 0x2800
# A braille cell's dots, by row and column (Unicode, "Braille Patterns").
_DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])


class Canvas:
    """Columns count from the left and rows from the top. What falls outside is not drawn."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._characters = [[" "] * width for _ in range(height)]
        self._roles: list[list[Role | OnShade]] = [["axis"] * width for _ in range(height)]
        self._taken = np.zeros((height, width), dtype=bool)

    def put(self, column: int, row: int, character: str, role: Role, firm: bool = True) -> None:
        """One cell. A label may cover what is not `firm`."""
        if 0 <= column < self.width and 0 <= row < self.height:
            under, before = self._characters[row][column], self._roles[row][column]
            drawn: Role | OnShade = role
            if character not in f"{SHADES}█" and isinstance(before, OnShade):
                drawn = before._replace(role=role)
            elif character not in f"{SHADES}█" and under in tuple(SHADES) and not isinstance(before, OnShade):
                drawn = OnShade(role, before, (SHADES.index(under) + 1) / 4)
            self._characters[row][column], self._roles[row][column] = character, drawn
            self._taken[row, column] |= firm

    def write(self, column: int, row: int, text: str, role: Role) -> None:
        if column < 0 or not 0 <= row < self.height or column + cell_width(text) > self.width:
            return
        for cluster in _clusters(text):
            for offset in range(cell_width(cluster)):
                self.put(column, row, "" if offset else cluster, role)
                column += 1

    def is_free(self, column: int, row: int, width: int) -> bool:
        inside = column >= 0 and column + width <= self.width and 0 <= row < self.height
        return inside and not self._taken[row, column : column + width].any()

    def character(self, column: int, row: int) -> str:
        return self._characters[row][column] if 0 <= column < self.width and 0 <= row < self.height else ""

    def write_near(self, column: int, row: int, text: str, role: Role) -> None:
        """Write in the nearest free place, if there is one within a few rows."""
        width = cell_width(text)
        places = [
            (max(start - column, column - start - width + 1, 0) + 2 * abs(line - row), start, line)
            for line in range(row - 4, row + 5)
            for start in range(column - width - 8, column + 9)
            if self.is_free(start, line, width)
            # Two numbers that touch would read as one.
            and not any(self.character(side, line).isalnum() for side in (start - 1, start + width))
        ]
        if places:
            self.write(*min(places)[1:], text, role)

    def trace(
        self, columns: Floats, rows: Floats, role: Role, dashed: bool = False, firm: bool = True
    ) -> None:
        """A line of braille dots through places in cells, broken wherever one is NaN."""
        across, down = _dots_along((columns + 0.5) * 2, (rows + 0.5) * 4)
        shown = (across >= 0) & (across < 2 * self.width) & (down >= 0) & (down < 4 * self.height)
        if dashed:
            shown &= np.arange(len(shown)) % 3 == 0
        across, down = across[shown], down[shown]
        bits = np.zeros((self.height, self.width), dtype=np.intp)
        np.bitwise_or.at(bits, (down // 4, across // 2), _DOT_BITS[down % 4, across % 2])
        for row, column in np.argwhere(bits).tolist():
            before = self._characters[row][column]
            dots = ord(before) if "\u2800" <= before <= "\u28ff" else _BRAILLE
            self.put(column, row, chr(dots | int(bits[row, column])), role, firm)

    def paste(self, other: "Canvas", column: int, row: int) -> None:
        for line in range(min(other.height, self.height - row)):
            fits = max(min(other.width, self.width - column), 0)
            self._characters[row + line][column : column + fits] = other._characters[line][:fits]
            self._roles[row + line][column : column + fits] = other._roles[line][:fits]

    def runs(self) -> list[list[Run]]:
        return [
            [
                ("".join(character for character, _ in cells), role)
                for role, cells in groupby(zip(characters, roles, strict=True), key=lambda cell: cell[1])
            ]
            for characters, roles in zip(self._characters, self._roles, strict=True)
        ]


def _clusters(text: str) -> list[str]:
    """Characters, each with the accents that combine with it."""
    clusters: list[str] = []
    for character in text:
        if clusters and (cell_width(character) == 0 or clusters[-1].endswith("\u200d")):
            clusters[-1] += character
        else:
            clusters.append(character)
    return clusters


def _dots_along(across: Floats, down: Floats) -> tuple[Ints, Ints]:
    """Every dot on the straight lines between successive places, in order and without repeats."""
    places = np.column_stack([across, down])
    starts = np.flatnonzero(np.isfinite(places).all(axis=1))
    moves = np.nan_to_num(np.diff(places, axis=0, append=np.nan)[starts])
    counts = np.maximum(np.ceil(np.abs(moves).max(axis=1, initial=0)), 1).astype(np.intp)
    segment = np.repeat(np.arange(len(starts)), counts)
    along = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / counts[segment]
    dots = np.floor(places[starts][segment] + along[:, None] * moves[segment]).astype(np.intp)
    dots = dots[np.diff(dots, axis=0, prepend=-1).any(axis=1)]
    return dots[:, 0], dots[:, 1]
