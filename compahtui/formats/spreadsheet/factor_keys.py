"""The columns of a sheet of factors that say which samples each row describes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.combining import LABEL
from compahtui.core.data.matching import normalize_label
from compahtui.core.data.table import Factors, Labels, find_name
from compahtui.core.data.variables import as_number, level_key
from compahtui.formats.spreadsheet.cells import with_point
from compahtui.formats.spreadsheet.grid import Grid

LABELS = "(label)"
"""In place of a factor, the samples' own labels."""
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
    def is_numeric(self) -> bool:
        return all(as_number(self.texts[row]) is not None for row in self.matching)

    @property
    def samples_matched(self) -> int:
        theirs = {normalize_label(self.texts[row]) for row in self.matching}
        return sum(normalize_label(text) in theirs for text in self.ours)

    @property
    def may_be_chance(self) -> bool:
        """Where samples are numbered, any column of small numbers holds a few of their labels."""
        return self.is_numeric and 2 * self.distinct <= len(set(self.ours))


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
    for row, column, heading in _top_cells(grid):
        if (name := names.get(heading)) and (key := _key(grid, column, name, factors[name], row)).matching:
            yield key


def _top_cells(grid: Grid) -> Iterator[tuple[int, int, str]]:
    for row in range(min(grid.height, _MOST_HEADER_ROWS)):
        yield from ((row, column, normalize_label(text)) for column, text in enumerate(grid.row_texts(row)))


def _key(grid: Grid, column: int, factor: str, ours: Labels, heading_row: int = -1) -> JoinKey:
    """A column against a factor's values or, with no `factor`, the samples' labels."""
    texts: Sequence[str] = grid.column_texts(column, np.arange(grid.height))
    if factor:
        texts, ours = _levels(_spelt_as(ours, texts)), _levels(ours)
    matching = [row for row in _matching(texts, ours) if row > heading_row]
    return JoinKey((column,), texts, ours, matching, factor, max(heading_row, 0))


def value_keys(grid: Grid, factors: Factors) -> Iterator[JoinKey]:
    """The columns that list every level of some factor once, whatever their headings."""
    levels = {name: set(map(normalize_label, _levels(values))) - {""} for name, values in factors.items()}
    every = tuple(set[str]().union(*factors.values()))
    for column in np.flatnonzero(grid.filled.any(axis=0))[:_MOST_COLUMNS_TRIED].tolist():
        texts = grid.column_texts(column, np.arange(grid.height))
        times = Counter(map(normalize_label, _levels(_spelt_as(every, texts))))
        for name, own in levels.items():
            if len(own) > 1 and all(times[level] == 1 for level in own):
                yield _key(grid, column, name, factors[name])


def given_key(grid: Grid, text: str, samples: Labels, factors: Factors) -> JoinKey | None:
    """The key of "COLUMN" or "COLUMN=FACTOR", if the grid has that column and it matches some sample.

    Without a factor, it is the one of the same name, or else the labels or factor that it matches best.
    """
    heading, _, factor = (part.strip() for part in (text.rpartition("=") if "=" in text else (text, "", "")))
    wanted = normalize_label(heading)
    numbered = [(-1, int(wanted) - 1)] if wanted.isdecimal() and 0 < int(wanted) <= grid.width else []
    places = numbered or [(row, column) for row, column, cell in _top_cells(grid) if cell == wanted]
    sides = [("", samples), ("", factors.get(LABEL, ()))] if factor in ("", LABELS) else []
    if factor != LABELS:
        names = [find_name(factors, factor)] if factor else factors
        sides += [(name, factors[name]) for name in names]
    keys = (_key(grid, column, name, ours, row) for row, column in places[:1] for name, ours in sides)
    return max(
        (key for key in keys if key.matching),
        key=lambda key: (
            normalize_label(key.factor) == wanted,
            key.samples_matched,
            alike(heading, key.factor),
            key.distinct,
        ),
        default=None,
    )


def alike(heading: str, factor: str) -> bool:
    """Whether one heading has all the other's words, as "Round no." has those of "Round"."""
    first, second = (set(re.findall(r"[^\W_]+", text.casefold())) for text in (heading, factor))
    return bool(first and second) and (first <= second or second <= first)


def _spelt_as(ours: Labels, texts: Sequence[str]) -> list[str]:
    """The samples' factor has a point where its sheet had a decimal comma, and so must a key."""
    known = set(ours)
    return [with_point(text) if "," in text and with_point(text) in known else text for text in texts]


def _levels(texts: Sequence[str]) -> Labels:
    """A station may be called NA."""
    return tuple(level_key(text) or text for text in texts)


def _matching(texts: Sequence[str], ours: Labels) -> list[int]:
    wanted = set(map(normalize_label, ours)) - {""}
    return [row for row, text in enumerate(texts) if normalize_label(text) in wanted]
