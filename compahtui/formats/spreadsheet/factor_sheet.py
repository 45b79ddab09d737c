"""A sheet of factors, to be matched to the samples by their labels or by factors that they have."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from compahtui.core.data.matching import normalize_label
from compahtui.core.data.table import Factors, Labels, unique_labels
from compahtui.core.data.variables import is_missing
from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.formats.spreadsheet.cells import NUMBER
from compahtui.formats.spreadsheet.factor_keys import JoinKey, factor_keys, label_key
from compahtui.formats.spreadsheet.grid import Grid
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.sheets import Sheets

_MOST_KEYS = 4
"""If no set of this many shared columns tells the rows apart, all are used."""


@dataclass(frozen=True, eq=False)
class FactorSheet:
    """What each sample is looked up by, and the sheet's factors under the same kind of text."""

    ours: Labels
    theirs: Labels
    factors: Factors
    sheet: str
    """Empty for a text file."""
    by: Labels
    """The samples' factors that are matched, with "" for their labels."""


@dataclass(frozen=True, eq=False)
class _Join:
    """A grid, which may be turned, and the keys that its rows are told by."""

    sheet: str
    grid: Grid
    keys: tuple[JoinKey, ...]
    header: int
    rows: dict[int, list[str]]
    """The cells under the headings, in each row that has every key, or one that some sample has."""

    @cached_property
    def ours(self) -> Labels:
        return tuple(map(_joined, zip(*(key.ours for key in self.keys), strict=True)))

    @cached_property
    def by_key(self) -> dict[str, list[list[str]]]:
        found: dict[str, list[list[str]]] = {}
        for row, cells in self.rows.items():
            found.setdefault(_joined(key.texts[row] for key in self.keys), []).append(cells)
        return found

    @cached_property
    def clash(self) -> str | None:
        """The first key that rows with different values share."""
        return next((key for key, rows in self.by_key.items() if rows.count(rows[0]) < len(rows)), None)

    @cached_property
    def merit(self) -> tuple[int, bool, int]:
        """Labels count first, then that the rows are told apart, then how many samples get one."""
        labels = sum(key.distinct for key in self.keys if not key.factor and not key.may_be_chance)
        theirs = set(map(normalize_label, self.by_key)) - {""}
        return labels, self.clash is None, sum(normalize_label(text) in theirs for text in self.ours)


def _joined(parts: Iterable[str]) -> str:
    texts = list(parts)
    return " × ".join(text or "(blank)" for text in texts) if any(texts) else ""


def read_factors(
    content: bytes, name: str, sheet: str | None, samples: Labels, factors: Factors
) -> FactorSheet:
    """The sheet that describes most of the samples.

    Rows are matched by label or else by the fewest columns, shared with `factors`, that tell them apart.
    """
    sheets = Sheets(content, name)
    names = [sheets.named(sheet, ref("factors_sheet"))] if sheet else sheets.names
    grids = {each: sheets.grid(each) for each in names} or {"": sheets.text_grid(Layout())}
    joins = [
        join
        for each, grid in grids.items()
        for way in (grid, grid.turned)
        if (join := _best_join(each, way, samples, factors))
    ]
    if not joins:
        by_factor = f", or columns that are headed and filled as their factors are ({listed(list(factors))})"
        raise DataError(
            f"{name if len(grids) > 1 else next(iter(grids.values())).name} names none of the samples "
            f"({listed(samples, 3)}). Under a row that names the columns, it needs a column of their "
            f"labels{by_factor if factors else ''}."
        )
    best = max(joins, key=lambda join: join.merit)
    if len(rivals := list({join.sheet: None for join in joins if join.merit == best.merit})) > 1:
        raise DataError(
            f"Several sheets of {name} name the samples. Give {ref('factors_sheet')} one of {listed(rivals)}."
        )
    return _factor_sheet(best, factors)


def _best_join(sheet: str, grid: Grid, samples: Labels, factors: Factors) -> _Join | None:
    label, keys = label_key(grid, samples, factors), factor_keys(grid, factors)
    if label and not (label.may_be_chance and keys):
        alone = _join(sheet, grid, [label], label)
        others = [key for key in keys if key.columns != label.columns]
        if alone.clash is None or not others:
            return alone
        # A column of plots 1, 2, 3 is not the labels 1, 2, 3, if the samples have plots of their own.
        is_factor = len(others) < len(keys)
        keys = keys if is_factor else [label, *others]
    if not keys:
        return None
    whole = _join(sheet, grid, keys, min(keys, key=lambda key: key.matching[0]))
    if whole.clash is not None:
        return whole
    fewer = (each for size in range(1, min(len(keys), _MOST_KEYS + 1)) for each in combinations(keys, size))
    joins = (replace(whole, keys=each) for each in (*fewer, whole.keys))
    return max((join for join in joins if join.clash is None), key=_preference)


def _preference(join: _Join) -> tuple[int, ...]:
    """Most rows used, fewest columns, and then the finest: a site's row is not for others in its zone."""
    used = set(map(normalize_label, join.by_key)) & set(map(normalize_label, join.ours)) - {""}
    return join.merit[0], len(used), -len(join.keys), len(set(join.ours))


def _join(sheet: str, grid: Grid, keys: Sequence[JoinKey], first: JoinKey) -> _Join:
    """`first` is the key that is met highest in the grid."""
    header = _header(grid, first)
    headed = [column for column, heading in enumerate(_headings(grid, header)) if heading]
    matching = {row for key in keys for row in key.matching}
    rows = {
        row: [grid.text(row, column) for column in headed]
        for row in range(header + 1, grid.height)
        if row in matching or all(key.texts[row] and not key.texts[row].startswith("#q2:") for key in keys)
    }
    return _Join(sheet, grid, tuple(keys), header, rows)


def _header(grid: Grid, key: JoinKey) -> int:
    """−1 if nothing stands above the first row that matches."""
    fill = grid.filled.sum(axis=1)
    above = fill[: key.matching[0]]
    if not above.any():
        return -1
    header = int(np.argmax(above >= min(int(above.max()), max(2, int(fill.max()) - 1))))
    while header + 1 < len(above) and _heads_better(grid, key, header + 1):
        header += 1
    return max(header, key.heading_row)


def _heads_better(grid: Grid, key: JoinKey, row: int) -> bool:
    """Whether a row under the header is a second one that names the columns, and not units or a sample."""
    below = np.array(key.matching)
    label = key.texts[row].casefold()
    if not label or label.startswith(("#q2:", "unit")) or (grid.kinds[row] == NUMBER).any():
        return False
    if (grid.merged[below] == grid.merged[row])[:, grid.filled[row]].any():
        return False
    above, own = ({text for text in grid.row_texts(line) if not is_missing(text)} for line in (row - 1, row))
    over_numbers = (grid.kinds[below] == NUMBER).all(axis=0).any()
    return len(own) > len(above) or (len(own) == len(above) and bool(over_numbers))


def _headings(grid: Grid, header: int) -> list[str]:
    """A column that the header leaves blank takes the heading above, if that row is a header too."""
    if header < 0:
        return []
    headings = grid.row_texts(header)
    if not header or grid.filled[header - 1].sum() < 2:
        return headings
    return [own or above for own, above in zip(headings, grid.row_texts(header - 1), strict=True)]


def _factor_sheet(join: _Join, factors: Factors) -> FactorSheet:
    grid = join.grid
    if join.header < 0:
        raise DataError(f"{grid.name} does not name its factors. Add a row of headings above the samples.")
    headed = {column: heading for column, heading in enumerate(_headings(grid, join.header)) if heading}
    if join.clash is not None:
        raise _clash(join, list(headed.values()), factors)
    used = [key.columns for key in join.keys]
    places = {place: headed[column] for place, column in enumerate(headed) if (column,) not in used}
    if not places:
        raise DataError(f"{grid.name} has labels but no factors. Add a column for each, under its name.")
    rows = {key: alike[0] for key, alike in join.by_key.items() if key}
    values = (tuple(cells[place] for cells in rows.values()) for place in places)
    theirs = dict(zip(unique_labels(places.values()), values, strict=True))
    return FactorSheet(join.ours, tuple(rows), theirs, join.sheet, tuple(key.factor for key in join.keys))


def _clash(join: _Join, headings: list[str], factors: Factors) -> DataError:
    by = listed([key.factor or "label" for key in join.keys])
    if not join.clash or "(blank)" in join.clash:
        return DataError(f"{join.grid.name} is matched by {by}, which some rows leave blank. Fill them in.")
    cells = zip(headings, zip(*join.by_key[join.clash], strict=True), strict=True)
    differing = [heading for heading, values in cells if len(set(values)) > 1]
    theirs = f"Theirs are {listed(list(factors))}, and" if factors else "They have none, but"
    return DataError(
        f"{join.grid.name} lists {join.clash} more than once, in rows that differ in {listed(differing, 4)}. "
        "To say which row is whose, the samples need a factor with the heading and the values of such a "
        f"column. {theirs} {ref('derive')} makes one. If the rows are of one sample, make them agree."
    )
