"""Tidying and renaming the species as a selection says, and the names files that hold such decisions."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from compahtui.core.data.matching import suggestion
from compahtui.core.data.names import split_renaming, tidy_keys
from compahtui.core.data.table import Labels
from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref
from compahtui.files.source import Selection
from compahtui.formats.archives import unpacked
from compahtui.formats.spreadsheet.cells import NUMBER
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.sheets import Sheets
from compahtui.formats.writing.csv_out import write_rows


def read_names(stored: bytes, name: str, species: Labels) -> dict[str, str]:
    """Each old name's new one, from the first two columns. A blank new name changes nothing.

    The old names come first, unless that column is headed To or New.
    """
    sheets = Sheets(unpacked(stored, name), name)
    grid = sheets.grid(sheets.names[0]) if sheets.names else sheets.text_grid(Layout())
    columns = np.flatnonzero(grid.filled.any(axis=0))[:2].tolist()
    if len(columns) < 2 or grid.separator == " ":
        raise DataError(f"{name} needs two columns under a header: the old names, and the new ones.")
    rows = np.flatnonzero(grid.filled[:, columns].all(axis=1)).tolist()
    if rows and grid.text(rows[0], columns[0]).casefold().partition(" ")[0] in ("to", "new"):
        columns.reverse()
    if 2 * (grid.kinds[rows, columns[1]] == NUMBER).sum() > len(rows):
        raise DataError(f"{name} has numbers in its second column, where a names file has the new names.")
    renamings: dict[str, str] = {}
    for row in rows:
        old, new = (grid.text(row, column) for column in columns)
        if row == rows[0] and old not in species:
            continue
        if renamings.setdefault(old, new) != new:
            raise DataError(
                f'{name}, row {row + 1}: "{old}" is renamed "{new}", but "{renamings[old]}" above. Keep one.'
            )
    return renamings


def write_names(path: Path, renamings: Mapping[str, str]) -> None:
    write_rows(path, [["From", "To"], *map(list, renamings.items())])


def with_typed_names(
    filed: Mapping[str, str], selection: Selection, species: Labels, *, strict: bool = True
) -> dict[str, str]:
    """A names file's renamings, and over them the selection's own.

    A lab's names file lists more species than one survey has. If `strict`, a typed name must be there.
    """
    typed = list(map(split_renaming, selection.rename))
    known = dict.fromkeys([*species, *filed.values(), *(new for _, new in typed)])
    every = [*known, *(old for old, _ in typed)]
    keys = tidy_keys(every) if selection.tidy_names and typed else {name: name.casefold() for name in every}
    renamings = dict(filed)
    for old, new in typed:
        found = [old] if old in known else [name for name in known if keys[name] == keys[old]]
        if strict and not found:
            raise DataError(f'There is no species "{old}" for {ref("rename")}. {suggestion(old, species)}')
        renamings |= dict.fromkeys(found, new)
    return renamings
