"""Reading MATLAB files as COMPAH did: a matrix is species × samples, and a vector is a lower triangle.

The labels of a matrix NAME are the char matrices NAME_species and NAME_samples, or NAME_labels for a vector.
"""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from compahtui.core.data.direction import with_kind
from compahtui.core.data.matrix import Matrix, triangle_size
from compahtui.core.data.table import Labels, Table, numbered, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.formats.fortran.dos_text import quoted
from compahtui.formats.limits import MOST_CELLS, check_size, check_triangle
from compahtui.formats.matlab.variables import Damaged, Variable, level, variables
from compahtui.formats.parsed import Parsed

WARNINGS = {
    "symmetric-table": (
        "A MATLAB or NumPy matrix is symmetric, as distances are, but was read as species × samples."
    ),
    "triangle-order": "A MATLAB vector was read in COMPAH's order, and may be in that of pdist.",
}

_MOST_VARIABLES = 10_000
_MOST_ITEMS_TRIED = 60
Workspace = dict[str, Variable]


def recognises(content: bytes) -> bool:
    return level(content) > 0


def read(content: bytes, name: str, sheet: str | None = None, order: str | None = None) -> Parsed:
    """`sheet` names the matrix. Without it the first table is opened or, failing that, the first vector.

    `order` is "pdist" for a vector that runs down the triangle's columns, and "rows" for COMPAH's.
    """
    if level(content) == 7:
        raise DataError(
            f"{name} is a MATLAB 7.3 (HDF5) file, which cannot be read. Save it again with save -v7."
        )
    try:
        found = list(islice(variables(content), _MOST_VARIABLES + 1))
        if len(found) > _MOST_VARIABLES:
            raise Damaged(f"it has more than the limit of {_MOST_VARIABLES:,} variables")
        parsed = _open({variable.name: variable for variable in found}, name, sheet)
    except Damaged as cause:
        raise DataError(f"{name} is a damaged MATLAB file: {cause}. Copy or save it again.") from None
    if not isinstance(matrix := parsed.data, Matrix):
        return parsed
    if order == "pdist":
        matrix = replace(matrix, lower=_from_pdist(matrix.lower, len(matrix.labels), len(matrix.labels)))
        parsed = replace(parsed, description=parsed.description.removesuffix(".") + " in pdist's order.")
    doubts = [] if order in ("rows", "pdist") else _doubt_of_order(matrix, name, level(content))
    return replace(parsed, data=with_kind(matrix), notices=(*parsed.notices, *doubts))


def _from_pdist(vector: Floats, items: int, first: int) -> Floats:
    """The lower triangle between the `first` of the items, row by row."""
    starts = np.arange(first) * (2 * items - np.arange(first) - 3) // 2 - 1
    return np.concatenate([vector[starts[:row] + row] for row in range(first)])


def _broken_triangles(lower: Floats, items: int) -> int:
    """How often a distance exceeds the way round by a third item, as it does once they are scrambled."""
    square = Matrix(lower, numbered(items)).square()
    with np.errstate(over="ignore"):
        return int((square[:, None, :] > (square[:, :, None] + square[None, :, :]) * (1 + 1e-9)).sum())


def _doubt_of_order(matrix: Matrix, name: str, file_level: int) -> list[Notice]:
    """Up to three items, the orders agree. COMPAH writes level 4, so that is doubted only on evidence."""
    items = len(matrix.labels)
    tried = min(items, _MOST_ITEMS_TRIED)
    as_rows = _broken_triangles(matrix.lower[: triangle_size(tried)], tried)
    evident = 2 * _broken_triangles(_from_pdist(matrix.lower, items, tried), tried) < as_rows
    if items < 4 or (file_level == 4 and not evident):
        return []
    message = (
        f"{matrix.title} in {name} was read in COMPAH's order: (2,1), (3,1), (3,2), (4,1). MATLAB's pdist "
        f"has (2,1), (3,1), (4,1){', and the values fit that better' * evident}. If it came from pdist or "
        f"squareform, use {ref('triangle_order', 'pdist')}; if not, {ref('triangle_order', 'rows')}."
    )
    return [Notice("triangle-order", message, Fix("Read in pdist's order", {"triangle_order": "pdist"}))]


def _open(workspace: Workspace, name: str, sheet: str | None) -> Parsed:
    usable = [each for each in workspace.values() if _is_usable(each, workspace)]
    held = listed([f"{each.name} ({each.rows:,} × {each.columns:,})" for each in usable], 12)
    if not usable:
        raise DataError(
            f"{name} holds no matrix of real "
            f"numbers{', only ' + listed(list(workspace)) if workspace else ''}. Save the table as a plain "
            "matrix with species as rows, not in a struct, cell array or table."
        )
    if sheet:
        named = [each for each in usable if each.name.lower() == sheet.lower()]
        if not named:
            raise DataError(
                f"{name} has no matrix {quoted(sheet)}. Give {ref('sheet')} one of these: {held}."
            )
        chosen = min(named, key=lambda each: each.name != sheet)
    else:
        chosen = min(usable, key=lambda each: not _is_table(each, workspace))
    notices = []
    if len(usable) > 1 and not sheet:
        message = (
            f"{name} holds several matrices: {held}. {chosen.name} was opened; choose another with "
            f"{ref('sheet')}."
        )
        notices.append(Notice("several-matrices", message))
    if not _is_table(chosen, workspace):
        description = f"A MATLAB file: the vector {chosen.name}, as a lower triangle."
        return Parsed(_triangle(chosen, workspace, name), description, tuple(notices))
    table = _table(chosen, workspace, name)
    if (
        chosen.rows > 2
        and f"{chosen.name}_species" not in workspace
        and np.array_equal(table.values, table.values.T)
    ):
        message = (
            f"{chosen.name} in {name} is symmetric, but was read as species × samples, as COMPAH read it. If "
            "it holds distances or similarities, save its triangle as a vector: V = D(triu(true(size(D)), "
            "1))."
        )
        notices.append(Notice("symmetric-table", message))
    return Parsed(table, f"A MATLAB file: the matrix {chosen.name}, with species as rows.", tuple(notices))


def _is_usable(variable: Variable, workspace: Workspace) -> bool:
    """A single number is a setting that was saved along with the data, unless it has labels."""
    labelled = any(f"{variable.name}_{part}" in workspace for part in ("labels", "species"))
    return variable.kind == "numbers" and variable.rows * variable.columns > (0 if labelled else 1)


def _is_table(variable: Variable, workspace: Workspace) -> bool:
    return min(variable.rows, variable.columns) > 1 or f"{variable.name}_species" in workspace


def _finite_values(variable: Variable, name: str) -> Floats:
    values = variable.load()
    if not np.isfinite(values).all():
        row, column = np.unravel_index(np.argmin(np.isfinite(values)), values.shape)
        raise DataError(
            f"{name}: {variable.name}({row + 1}, {column + 1}) is {values[row, column]}, not a number that "
            f"can be used. Replace such values in MATLAB, as in {variable.name}(~isfinite({variable.name})) "
            "= 0."
        )
    return values


def _table(variable: Variable, workspace: Workspace, name: str) -> Table:
    check_size(variable.columns, variable.rows, name)
    values = np.ascontiguousarray(_finite_values(variable, name).T)
    samples = _labels(workspace.get(f"{variable.name}_samples"), variable.columns, name)
    species = _labels(workspace.get(f"{variable.name}_species"), variable.rows, name)
    return Table(values, samples, species, title=variable.name)


def _triangle(variable: Variable, workspace: Workspace, name: str) -> Matrix:
    length = variable.rows * variable.columns
    items = math.isqrt(2 * length) + 1
    check_triangle(items, name)
    if triangle_size(items) != length:
        raise DataError(
            f"{name}: {variable.name} is a vector, which stands for a lower triangle, but no triangle has "
            f"{length:,} values: n rows give n(n − 1)/2. Leave out the diagonal, or save a table of species "
            "× samples."
        )
    labels = _labels(workspace.get(f"{variable.name}_labels"), items, name)
    return Matrix(_finite_values(variable, name).ravel(), labels, title=variable.name)


def _labels(variable: Variable | None, count: int, name: str) -> Labels:
    if variable is None:
        return numbered(count)
    if variable.kind != "text" or variable.rows != count or count * variable.columns > MOST_CELLS:
        raise DataError(
            f"{name}: {variable.name} should be a char matrix with {count:,} rows, one for each label. "
            "Make it with char(…), or remove it."
        )
    codes = variable.load()
    if not np.all((codes >= 0) & (codes <= 0x10FFFF)):
        raise Damaged(f"{variable.name} is not text")
    # MATLAB counts in UTF-16, so a rare character comes as two codes.
    texts = (
        "".join(map(chr, row)).encode("utf-16-le", "surrogatepass") for row in codes.astype(int).tolist()
    )
    return unique_labels(text.decode("utf-16-le", "replace") for text in texts)
