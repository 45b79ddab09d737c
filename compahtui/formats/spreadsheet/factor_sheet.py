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
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.formats.spreadsheet.cells import NUMBER
from compahtui.formats.spreadsheet.factor_keys import (
    LABELS,
    JoinKey,
    alike,
    factor_keys,
    given_key,
    label_key,
    value_keys,
)
from compahtui.formats.spreadsheet.grid import Grid
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.sheets import Sheets

WARNINGS = {
    "factors-key-assumed": "A sheet of factors may have been matched to the samples by the wrong column.",
}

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
    keys: Labels = ()
    """The same as values of `factors_key`. Empty if a label is spread over several columns."""
    notices: tuple[Notice, ...] = ()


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
    def own_clash(self) -> str | None:
        """The same, but for the rows that describe none of the samples."""
        ours = set(map(normalize_label, self.ours))
        clashes = (key for key, rows in self.by_key.items() if rows.count(rows[0]) < len(rows))
        return next((key for key in clashes if normalize_label(key) in ours or "(blank)" in key), None)

    @cached_property
    def spelt_keys(self) -> Labels:
        if any(len(key.columns) > 1 for key in self.keys):
            return ()
        return tuple(f"{self.column_name(key)}={key.factor or LABELS}" for key in self.keys)

    def column_name(self, key: JoinKey) -> str:
        """A key's heading, or its position if that would not find it."""
        headings, column = list(map(normalize_label, _headings(self.grid, self.header))), key.columns[0]
        own = headings[column] if headings else ""
        named = own and headings.count(own) == 1 and not own.isdecimal()
        return _headings(self.grid, self.header)[column] if named else str(column + 1)

    @cached_property
    def merit(self) -> tuple[int, bool, int]:
        """Labels count first, then that the rows are told apart, then how many samples get one."""
        labels = sum(key.distinct for key in self.keys if not key.factor and not key.may_be_chance)
        theirs = set(map(normalize_label, self.by_key)) - {""}
        return labels, self.own_clash is None, sum(normalize_label(text) in theirs for text in self.ours)


def _joined(parts: Iterable[str]) -> str:
    texts = list(parts)
    return " × ".join(text or "(blank)" for text in texts) if any(texts) else ""


def read_factors(
    content: bytes, name: str, sheet: str | None, samples: Labels, factors: Factors, keys: Labels = ()
) -> FactorSheet:
    """The sheet that describes most of the samples.

    Rows are matched by the `keys` that are given; or by label; or by the fewest columns, shared with
    `factors`, that tell them apart; or by a column that lists a factor's levels under another heading.
    """
    sheets = Sheets(content, name)
    names = [sheets.named(sheet, ref("factors_sheet"))] if sheet else sheets.names
    grids = {each: sheets.grid(each) for each in names} or {"": sheets.text_grid(Layout())}
    ways = [(each, way) for each, grid in grids.items() for way in (grid, grid.turned)]
    found = (
        _given_join(*way, keys, samples, factors) if keys else _best_join(*way, samples, factors)
        for way in ways
    )
    joins = list(filter(None, found))
    if keys and not joins:
        raise DataError(
            f"{name} has no column {listed(keys)} with values that the samples have. Give "
            f"{ref('factors_key')} a heading or position, and after = one of "
            f"{listed([LABELS, *factors], 12)}."
        )
    notices: list[Notice] = []
    if not keys:
        joins = _joins_by_values(ways, joins, factors, notices) or joins
    if not joins:
        by_factor = f", or columns that are headed and filled as their factors are ({listed(list(factors))})"
        raise DataError(
            f"{name if len(grids) > 1 else next(iter(grids.values())).name} names none of the samples "
            f"({listed(samples, 3)}). Under a row that names the columns, it needs a column of their "
            f"labels{by_factor if factors else ''}. Or name one with {ref('factors_key')}."
        )
    best = max(joins, key=lambda join: join.merit)
    if len(rivals := list({join.sheet: None for join in joins if join.merit == best.merit})) > 1:
        raise DataError(
            f"Several sheets of {name} name the samples. Give {ref('factors_sheet')} one of {listed(rivals)}."
        )
    if not keys and not notices:
        notices += _doubts(best, samples)
    return replace(_factor_sheet(best, factors), keys=best.spelt_keys, notices=tuple(notices))


def _given_join(sheet: str, grid: Grid, given: Labels, samples: Labels, factors: Factors) -> _Join | None:
    keys = [key for text in given if (key := given_key(grid, text, samples, factors))]
    return (
        _join(sheet, grid, keys, min(keys, key=lambda key: key.matching[0]))
        if len(keys) == len(given)
        else None
    )


def _partial_numbers(join: _Join) -> JoinKey | None:
    """The key of a join by numbered labels that misses some samples, as one by the wrong column does."""
    key, *more = join.keys
    partial = not more and not key.factor and key.is_numeric and key.samples_matched < len(key.ours)
    return key if partial else None


def _joins_by_values(
    ways: Sequence[tuple[str, Grid]], joins: Sequence[_Join], factors: Factors, notices: list[Notice]
) -> list[_Join]:
    """Joins that match every sample, where nothing else does or numbered labels match only some."""
    label = _partial_numbers(max(joins, key=lambda join: join.merit)) if joins else None
    if joins and not label:
        return []
    found = [_join(*way, [key], key) for way in ways for key in value_keys(way[1], factors)]
    headed = [join for join in found if alike(join.column_name(join.keys[0]), join.keys[0].factor)]
    if headed or (label and not label.may_be_chance):
        found = headed
    found = [join for join in found if len(join.by_key) == join.keys[0].distinct] or found
    if len(choices := list(dict.fromkeys(join.spelt_keys[0] for join in found))) > 1:
        raise DataError(
            f"{found[0].grid.name} can be matched to the samples in several ways. Give {ref('factors_key')} "
            f"one of {listed(choices, 8)}."
        )
    if found and not headed and found[0].keys[0].is_numeric:
        notices.append(_assumed(found[0], "only because its numbers fit"))
    return found


def _doubts(join: _Join, samples: Labels) -> list[Notice]:
    if 2 * join.merit[2] < len(samples):
        return [_assumed(join, f"which fits only {join.merit[2]:,} of the {len(samples):,} samples")]
    key = join.keys[0]
    if key.factor or not key.is_numeric:
        return []
    # A running number and the samples' own numbers may both hold every label, in different orders.
    others = (
        given_key(join.grid, f"{k + 1}={LABELS}", key.ours, {}) for k in range(min(join.grid.width, 12))
    )
    for other in filter(None, others):
        if other.distinct >= key.distinct > 3 and any(
            other.texts[row] != key.texts[row] for row in key.matching
        ):
            return [_assumed(join, f"but {join.column_name(other)} holds their labels too")]
    return []


def _assumed(join: _Join, why: str) -> Notice:
    by = listed([f"{join.column_name(key)} against their {key.factor or 'labels'}" for key in join.keys])
    return Notice(
        "factors-key-assumed",
        f"{join.grid.name} was matched to the samples by its column {by}, {why}. If that is the wrong "
        f"column, or to confirm it, use {ref('factors_key', (*join.spelt_keys, 'COLUMN=FACTOR')[0])}.",
    )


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
    while header + 1 < len(above) and _is_second_header(grid, key, header + 1):
        header += 1
    return max(header, key.heading_row)


def _is_second_header(grid: Grid, key: JoinKey, row: int) -> bool:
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
    if join.own_clash is not None:
        raise _clash(join, list(headed.values()), factors)
    used = [key.columns for key in join.keys]
    places = {place: headed[column] for place, column in enumerate(headed) if (column,) not in used}
    if not places:
        raise DataError(f"{grid.name} has labels but no factors. Add a column for each, under its name.")
    rows = {key: alike[0] for key, alike in join.by_key.items() if key}
    values = (grid.with_points([cells[place] for cells in rows.values()]) for place in places)
    theirs = dict(zip(unique_labels(places.values()), values, strict=True))
    return FactorSheet(join.ours, tuple(rows), theirs, join.sheet, tuple(key.factor for key in join.keys))


def _clash(join: _Join, headings: list[str], factors: Factors) -> DataError:
    by = listed([key.factor or "label" for key in join.keys])
    if not join.own_clash or "(blank)" in join.own_clash:
        return DataError(f"{join.grid.name} is matched by {by}, which some rows leave blank. Fill them in.")
    cells = zip(headings, zip(*join.by_key[join.own_clash], strict=True), strict=True)
    differing = [heading for heading, values in cells if len(set(values)) > 1]
    theirs = f"Theirs are {listed(list(factors))}, and" if factors else "They have none, but"
    return DataError(
        f"{join.grid.name} lists {join.own_clash} more than once, in rows that differ in "
        f"{listed(differing, 4)}. To say which row is whose, the samples need a factor with the heading "
        f"and the values of such a column. {theirs} {ref('derive')} makes one. "
        "If the rows are of one sample, make them agree."
    )
