"""The columns of a sheet of factors that say which samples each row describes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.combining import LABEL
from compahtui.core.data.matching import normalize_label
from compahtui.core.data.table import Factors, Labels
from compahtui.core.data.variables import as_number, level_key
from compahtui.formats.spreadsheet.grid import Grid

_MOST_COLUMNS_TRIED = 12
_MOST_HEADER_ROWS = 30


@dataclass(frozen=True, eq=False)
class JoinKey:
    """Columns whose joined cells are the samples' labels, or the values of one of their factors."""

    columns: tuple[int, ...]
    texts: Sequence[str]
    """For each row of the grid."""
    ours: Labels
    """For each sample."""
    matching: list[int]
    """The rows whose text some sample has."""
    factor: str = ""
    """Empty for the labels."""
    heading_row: int = 0

    @property
    def distinct(self) -> int:
        return len({normalize_label(self.texts[row]) for row in self.matching})

    @property
    def may_be_chance(self) -> bool:
        """Where samples are numbered, any column of small numbers holds a few of their labels."""
        numbers = all(as_number(self.texts[row]) is not None for row in self.matching)
        return numbers and 2 * self.distinct <= len(set(self.ours))


def label_key(grid: Grid, samples: Labels, factors: Factors) -> JoinKey | None:
    """One column, or the leading few, as when a label is a station and a replicate."""
    used = np.flatnonzero(grid.filled.any(axis=0))[:_MOST_COLUMNS_TRIED].tolist()
    cells = {column: grid.column_texts(column, np.arange(grid.height)) for column in used}
    tried = [*((column,) for column in used), *(tuple(used[:end]) for end in (2, 3) if end < len(used))]
    joined = {
        columns: [" ".join(filter(None, row)) for row in zip(*map(cells.__getitem__, columns), strict=True)]
        for columns in tried
    }
    for ours in filter(None, (samples, factors.get(LABEL))):
        keys = (JoinKey(columns, texts, ours, _matching(texts, ours)) for columns, texts in joined.items())
        if (best := max(keys, key=lambda key: key.distinct, default=None)) and best.matching:
            return best
    return None


def factor_keys(grid: Grid, factors: Factors) -> list[JoinKey]:
    """The columns that have both a factor's name and some of its values, from left to right."""
    keys = {key.factor: key for key in reversed(list(_headed(grid, factors)))}
    return sorted(keys.values(), key=lambda key: key.columns)


def _headed(grid: Grid, factors: Factors) -> Iterator[JoinKey]:
    names = {normalize_label(name): name for name in factors}
    for row in range(min(grid.height, _MOST_HEADER_ROWS)):
        for column, heading in enumerate(grid.row_texts(row)):
            if name := names.get(normalize_label(heading)):
                texts, ours = (
                    _levels(grid.column_texts(column, np.arange(grid.height))),
                    _levels(factors[name]),
                )
                if matching := [each for each in _matching(texts, ours) if each > row]:
                    yield JoinKey((column,), texts, ours, matching, name, row)


def _levels(texts: Sequence[str]) -> Labels:
    """A station may be called NA."""
    return tuple(level_key(text) or text for text in texts)


def _matching(texts: Sequence[str], ours: Labels) -> list[int]:
    wanted = set(map(normalize_label, ours)) - {""}
    return [row for row, text in enumerate(texts) if normalize_label(text) in wanted]
