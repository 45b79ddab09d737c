"""A list that describes species: a sheet with their names in a column, or AZTI's library.mat for AMBI."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.species_lists import first_word, listed_rows
from compahtui.core.data.table import Factors, Labels, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.formats.matlab.variables import Damaged, level, struct_columns
from compahtui.formats.spreadsheet.cells import NUMBER
from compahtui.formats.spreadsheet.grid import Grid, make_grid
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.sheets import Sheets


@dataclass(frozen=True, eq=False)
class SpeciesList:
    names: Labels
    columns: Factors
    """The other columns, with a value for each name."""
    first_row: int
    """The number, in the sheet, of the first name's row."""
    sheet: str


def read_species_list(content: bytes, name: str, sheet: str | None, species: Labels) -> SpeciesList:
    """Return the sheet that names most of these species, whichever column, or row, has the names."""
    grids = _grids(content, name, sheet)
    candidates = [
        (_found(species, names), title, way, columns, names)
        for title, grid in grids.items()
        for way in (grid, grid.turned)
        for columns, names in _name_columns(way, species)
    ]
    if not any(most := max((each[0] for each in candidates), default=(0, 0))):
        raise DataError(
            f"{name} names none of the species ({listed(species, 3)}). It needs a column of their names, "
            f"beside the columns that describe them. For a list of families, use {ref('aggregate_by')}."
        )
    best = [each[1:] for each in candidates if each[0] == most]
    if len(rivals := list(dict.fromkeys(each[0] for each in best))) > 1:
        raise DataError(
            f"Several sheets of {name} name the species. Give {ref('species_sheet')} one of {listed(rivals)}."
        )
    return _species_list(*best[0])


def _found(species: Labels, names: list[str]) -> tuple[int, int]:
    """How many of the species these name, and for how many more they have the genus."""
    rows, by_genus = listed_rows(species, names, genus=True)
    return sum(map(bool, rows)) - len(by_genus), len(by_genus)


def _grids(content: bytes, name: str, sheet: str | None) -> dict[str, Grid]:
    if not level(content):
        sheets = Sheets(content, name)
        titles = [sheets.named(sheet, ref("species_sheet"))] if sheet else sheets.names
        return {title: sheets.grid(title) for title in titles} or {"": sheets.text_grid(Layout())}
    try:
        columns = struct_columns(content) if level(content) == 5 else {}
    except Damaged as cause:
        raise DataError(f"{name} is a damaged MATLAB file: {cause}. Copy or save it again.") from None
    if not columns:
        raise DataError(
            f"{name} holds no list of species like that in AZTI's library.mat: a struct of equally long "
            "columns. Save the list as CSV."
        )
    return {"": make_grid([list(columns), *zip(*columns.values(), strict=True)], name)}


def _name_columns(grid: Grid, species: Labels) -> Iterator[tuple[tuple[int, ...], list[str]]]:
    """Each column that holds any of the genera: alone and, if it has single words, with the next."""
    genera, rows = set(map(first_word, species)), np.arange(grid.height)
    codes = [code for code in np.unique(grid.merged).tolist() if first_word(grid.cells.text(code)) in genera]
    hits = np.isin(grid.merged, codes).sum(axis=0)
    for column in np.argsort(-hits, kind="stable")[: min(5, np.count_nonzero(hits))].tolist():
        names = grid.column_texts(column, rows)
        yield (column,), names
        if column + 1 < grid.width and not any(" " in name for name in names[1:]):
            epithets = grid.column_texts(column + 1, rows)
            yield (column, column + 1), [f"{a} {b}".strip() for a, b in zip(names, epithets, strict=True)]


def _species_list(sheet: str, grid: Grid, named: tuple[int, ...], names: list[str]) -> SpeciesList:
    others = [column for column in np.flatnonzero(grid.filled.any(axis=0)).tolist() if column not in named]
    if not others:
        raise DataError(f"{grid.name} has the species' names, but nothing beside them. Add a column.")
    fill = grid.filled[:, others].sum(axis=1)
    top = int(np.argmax(2 * fill > fill.max()))
    # The first full row is no header if it holds what the rows under it hold.
    cells, under = grid.merged[top, others], grid.merged[top + 1 :, others]
    like_data = (grid.kinds[top, others] == NUMBER) | (under == cells).any(axis=0)
    headed = not like_data[grid.filled[top, others]].all()
    headings = [(grid.text(top, column) if headed else "") or f"Column {column + 1}" for column in others]
    rows = np.arange(top + headed, grid.height)
    columns = (grid.column_texts(column, rows) for column in others)
    values = (grid.with_points(texts, sure=grid.separator != ",") for texts in columns)
    described = dict(zip(unique_labels(headings), values, strict=True))
    return SpeciesList(tuple(names[top + headed :]), described, top + headed + 1, sheet)
