"""A sheet of factors, to be matched to the samples by their labels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.combining import LABEL
from compahtui.core.data.matching import normalize_label
from compahtui.core.data.table import Factors, Labels, unique_labels
from compahtui.core.data.variables import is_missing
from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.formats.spreadsheet.cells import NUMBER
from compahtui.formats.spreadsheet.grid import Grid
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.sheets import Sheets

_MOST_LINES_TRIED = 12


@dataclass(frozen=True, eq=False)
class _Key:
    """Columns of a grid, which may be turned, whose joined cells are labels of samples."""

    grid: Grid
    columns: tuple[int, ...]
    texts: list[str]
    matching: list[int]
    """The rows that name a sample."""
    samples_found: int


def read_factors(
    content: bytes, name: str, sheet: str | None, samples: Labels, factors: Factors
) -> tuple[Labels, Labels, Factors]:
    """What each sample is looked up by, then the labels and factors of the sheet that names most of them.

    A sheet that names no sample may list the values of one of their `factors`, under that factor's name.
    """
    sheets = Sheets(content, name)
    names = [sheets.named(sheet, ref("factors_sheet"))] if sheet else sheets.names
    grids = [sheets.grid(each) for each in names] or [sheets.text_grid(Layout())]
    ways = [way for grid in grids for way in (grid, grid.turned)]
    for factor, ours in [("", samples), *sorted(factors.items(), key=lambda each: -len(set(each[1])))]:
        wanted = set(map(normalize_label, ours)) - {""}
        keys = [
            key
            for way in ways
            if (key := _best_key(way, wanted)) and (factor in ("", LABEL) or _is_headed(key, factor))
        ]
        if keys:
            return ours, *_factors_by(_only_best(keys, name, names))
    by_factor = f", or of the values of a factor ({listed(list(factors))})" if factors else ""
    raise DataError(
        f"{grids[0].name if len(grids) == 1 else name} names none of the samples ({listed(samples, 3)}). "
        f"It needs a column of their labels{by_factor}, under a row that names the columns."
    )


def _is_headed(key: _Key, factor: str) -> bool:
    return normalize_label(factor) in map(normalize_label, key.texts[: key.matching[0]])


def _only_best(keys: list[_Key], name: str, names: Sequence[str]) -> _Key:
    best = max(keys, key=lambda key: key.samples_found)
    rivals = [
        key for key in keys if key.samples_found == best.samples_found and key.grid.name != best.grid.name
    ]
    if rivals:
        raise DataError(
            f"Several sheets of {name} name the samples. Give {ref('factors_sheet')} one of {listed(names)}."
        )
    return best


def _best_key(grid: Grid, wanted: set[str]) -> _Key | None:
    """One column, or the leading few, as when a label is a station and a replicate."""
    used = np.flatnonzero(grid.filled.any(axis=0))[:_MOST_LINES_TRIED].tolist()
    cells = {column: grid.column_texts(column, np.arange(grid.height)) for column in used}
    keys = []
    for columns in [
        *((column,) for column in used),
        *(tuple(used[:end]) for end in (2, 3) if end < len(used)),
    ]:
        texts = [
            " ".join(filter(None, parts)) for parts in zip(*(cells[each] for each in columns), strict=True)
        ]
        matching = [row for row, text in enumerate(texts) if normalize_label(text) in wanted]
        keys.append(
            _Key(grid, columns, texts, matching, len({normalize_label(texts[row]) for row in matching}))
        )
    return max((key for key in keys if key.matching), key=lambda key: key.samples_found, default=None)


def _heads_better(key: _Key, row: int) -> bool:
    """Whether a row under the header is a second one that names the columns, and not units or a sample."""
    grid, below = key.grid, np.array(key.matching)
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
    headings = grid.row_texts(header)
    if not header or grid.filled[header - 1].sum() < 2:
        return headings
    return [own or above for own, above in zip(headings, grid.row_texts(header - 1), strict=True)]


def _factors_by(key: _Key) -> tuple[Labels, Factors]:
    grid, fill = key.grid, key.grid.filled.sum(axis=1)
    above = fill[: key.matching[0]]
    if not above.any():
        raise DataError(f"{grid.name} does not name its factors. Add a row of headings above the samples.")
    header = int(np.argmax(above >= min(int(above.max()), max(2, int(fill.max()) - 1))))
    while header + 1 < len(above) and _heads_better(key, header + 1):
        header += 1
    rows = [
        row
        for row in range(header + 1, grid.height)
        if key.texts[row] and not key.texts[row].startswith("#q2:")
    ]
    headings = _headings(grid, header)
    columns = [column for column, heading in enumerate(headings) if heading and (column,) != key.columns]
    if not columns:
        raise DataError(f"{grid.name} has labels but no factors. Add a column for each, under its name.")
    by_label: dict[str, list[str]] = {}
    for row in rows:
        values = [grid.text(row, column) for column in columns]
        if by_label.setdefault(key.texts[row], values) != values:
            raise DataError(
                f"{grid.name} lists {key.texts[row]} more than once, with different values. Keep one of them."
            )
    names = unique_labels(headings[column] for column in columns)
    return tuple(by_label), dict(zip(names, zip(*by_label.values(), strict=True), strict=True))
