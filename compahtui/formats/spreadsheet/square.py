"""A distance or similarity matrix: a symmetric square, or either triangle of one."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.data.direction import with_kind
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import numbered, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.cells import DASH, NUMBER, TEXT
from compahtui.formats.spreadsheet.counts import read_counts
from compahtui.formats.spreadsheet.grid import Grid, block
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import COUNTED, NOTE, Plan, Role, Verdict, make_side

_MOST_TITLES = 6
_OR_TABLE = f"or use {ref('shape', 'table')} if this is a table of samples and species"


@dataclass(frozen=True, eq=False)
class Square:
    """Where a matrix lies in a sheet."""

    header: int | None
    label_column: int | None
    rows: Ints
    columns: Ints
    names: list[str]
    skipped: int = 0
    """1 if the first object has no row and the last no column, as in a triangle without its diagonal."""

    def pairs(self) -> tuple[Bools, Bools]:
        """Which cells of the block are below the diagonal, and which above."""
        items, others = np.arange(len(self.rows))[:, None] + self.skipped, np.arange(len(self.columns))
        return others < items, others > items


def find_square(grid: Grid, layout: Layout) -> Square | None:
    """With `layout.shape` "matrix", the labels alone decide, and building says what is wrong."""
    rows = np.flatnonzero(grid.filled.any(axis=1))
    headers = rows[:_MOST_TITLES].tolist() if layout.header_row is None else [layout.header_row - 1]
    for header in (header for header in headers if 0 <= header < grid.height):
        square = _labelled(grid, header)
        if square and (layout.shape or _is_resemblance(grid, square)):
            return square
    for start in range(min(_MOST_TITLES, len(rows)) if not layout.header_row else 0):
        square = _bare(grid, rows[start:])
        if square and len(square.names) > 2 and _is_resemblance(grid, square):
            return square
        if (grid.kinds[rows[start]] == NUMBER).sum() > 1 or grid.filled[rows[start]].sum() > 2:
            break
    if layout.shape:
        raise DataError(
            f"{grid.name} is not a distance or similarity matrix, which has the same labels down its "
            "side as along its top, "
            f"or no headings and a symmetric square or a triangle of numbers. Leave out {ref('shape')}."
        )
    return None


def _run(filled: Bools, start: int) -> Ints:
    """The lines from `start` up to the first blank."""
    rest = filled[start:]
    return start + np.arange(len(rest) if rest.all() else np.argmin(rest))


def _labelled(grid: Grid, header: int) -> Square | None:
    below = grid.filled[header + 1 :].any(axis=0)
    label_column = int(np.argmax(below))
    if not below.any() or grid.kinds[header, label_column] == NUMBER:
        return None
    rows, columns = (
        _run(grid.filled[:, label_column], header + 1),
        _run(grid.filled[header], label_column + 1),
    )
    if not len(columns) or not 0 <= len(rows) - len(columns) <= 1:
        return None
    down, along = grid.column_texts(label_column, rows), grid.turned.column_texts(header, columns)
    if len(down) > 1 and all(map(_same_name, down, along)):
        return Square(header, label_column, rows, columns, down)
    if len(rows) == len(columns) > 1 and all(map(_same_name, down, along[1:])):
        return Square(header, label_column, rows, columns, [along[0], *down], skipped=1)
    return None


def _same_name(down: str, along: str) -> bool:
    """R respells headings: "St 1" becomes "St.1", and "1" becomes "X1"."""
    respelt = "".join(letter if letter.isalnum() or letter == "_" else "." for letter in down)
    return along in (down, respelt, "X" + respelt)


def _bare(grid: Grid, rows: Ints) -> Square | None:
    """With no headings, and perhaps a label at the start of each row, as PHYLIP has it."""
    used = np.flatnonzero(grid.filled[rows].any(axis=0))
    labelled = bool((grid.kinds[rows, used[0]] >= NUMBER).all() and (grid.kinds[rows, used[0]] == TEXT).any())
    columns = np.arange(used[0] + labelled, used[-1] + 1)
    if not 0 <= len(rows) - len(columns) <= labelled or not len(columns):
        return None
    if labelled:
        return Square(None, int(used[0]), rows, columns, grid.column_texts(int(used[0]), rows))
    diagonal = grid.rough_numbers(rows, columns).diagonal()
    skipped = int(not (diagonal == diagonal[0]).all() and not grid.filled[rows[0], columns[1:]].any())
    return Square(None, None, rows, columns, list(numbered(len(rows) + skipped)), skipped)


def _is_resemblance(grid: Grid, square: Square) -> bool:
    kinds, values = (
        block(grid.kinds, square.rows, square.columns),
        grid.rough_numbers(square.rows, square.columns),
    )
    lower, upper = square.pairs()
    # Labels in words that match on both sides are evidence enough to go on and name a faulty cell.
    named = square.header is not None and not all(name.isdecimal() for name in square.names)
    diagonal = values[~lower & ~upper]
    steady = bool((diagonal == diagonal[:1]).all() or np.isnan(diagonal).all())
    for given, other in ((lower, upper), (upper, lower)):
        unused = (kinds[other] <= DASH).all() or (named and not np.nan_to_num(values[other]).any())
        if unused and given.any() and (named or (steady and (kinds[given] == NUMBER).all())):
            return True
    if square.skipped or values.shape[0] != values.shape[1]:
        return False
    agreeing = _agree(values, values.T)[lower]
    if named:
        return bool(agreeing.mean() > 0.5 or (steady and len(diagonal) > 2))
    return bool(agreeing.all() and (steady or square.header is not None))


def _agree(one: Floats, other: Floats) -> Bools:
    with np.errstate(over="ignore", invalid="ignore"):
        return np.isclose(one, other, rtol=1e-6, atol=1e-12)


def plan_square(grid: Grid, square: Square) -> Plan:
    headings = [""] * grid.width if square.header is None else grid.row_texts(square.header)
    every = np.arange(grid.height)
    row_names = (
        [""] * grid.height if square.label_column is None else grid.column_texts(square.label_column, every)
    )
    plan = Plan(
        grid, "matrix", square.header, make_side(grid, "column", headings), make_side(grid, "row", row_names)
    )
    for row in np.flatnonzero(grid.filled.any(axis=1)).tolist():
        plan.rows.verdicts[row] = NOTE
    for column in range(square.columns[-1] + 1, grid.width):
        if headings[column]:
            plan.columns.verdicts[column] = Verdict(Role.FACTOR, "beyond a blank column")
    for side, lines, label in (
        (plan.rows, square.rows, square.header),
        (plan.columns, square.columns, square.label_column),
    ):
        side.name_by([] if label is None else [label], "the same on both sides")
        for line in lines.tolist():
            side.verdicts[line] = COUNTED
    plan.sentences.append(
        f"A matrix between {len(square.names):,} samples; "
        "SIMOPT says whether it holds similarities or distances."
    )
    return plan


def wanted_cells(grid: Grid, square: Square) -> Bools:
    """The cells of the block that hold pairs: one triangle, or both."""
    lower, upper = square.pairs()
    kinds, values = (
        block(grid.kinds, square.rows, square.columns),
        grid.rough_numbers(square.rows, square.columns),
    )
    if not np.nan_to_num(values[upper]).any() and (kinds[lower] == NUMBER).any():
        return lower
    return (
        upper
        if not np.nan_to_num(values[lower]).any() and not square.skipped and upper.any()
        else lower | upper
    )


def build_matrix(plan: Plan, square: Square, layout: Layout) -> Matrix:
    grid, (lower, upper) = plan.grid, square.pairs()
    wanted = wanted_cells(grid, square)
    values = read_counts(plan, square.rows, square.columns, layout, wanted)
    untreated = np.isnan(grid.rough_numbers(square.rows, square.columns))
    gaps = wanted & untreated & (block(grid.kinds, square.rows, square.columns) <= DASH)
    for row, column in np.argwhere(gaps)[:1]:
        raise DataError(
            f"{grid.name}, {plan.cell(square.rows[row], square.columns[column])}: "
            f"a distance or similarity matrix needs a value for every pair. Fill it in, {_OR_TABLE}."
        )
    if wanted[upper].any() and (square.skipped or values.shape[0] != values.shape[1]):
        raise DataError(
            f"{grid.name} is neither a whole square nor a lower triangle. Check its first and last rows."
        )
    if wanted[lower].any() and wanted[upper].any():
        for row, column in np.argwhere(lower & ~_agree(values, values.T))[:1]:
            raise DataError(
                f"{grid.name}, {plan.cell(square.rows[row], square.columns[column])}: "
                f"{values[row, column]:g} differs from {values[column, row]:g} across the diagonal. "
                f"A distance or similarity matrix must be symmetric. Correct it, {_OR_TABLE}."
            )
    described = plan.columns.having(Role.FACTOR).tolist()
    factors = {
        name: ("",) * square.skipped + grid.with_points(plan.columns.values(line, square.rows))
        for name, line in zip(
            unique_labels(plan.columns.headings[line] for line in described), described, strict=True
        )
    }
    pairs = values[lower] if wanted[lower].any() else values.T[lower]
    # A triangle without its first row or last column has no diagonal.
    whole = not square.skipped and values.shape[0] == values.shape[1]
    diagonal = grid.rough_diagonal(square.rows, square.columns) if whole else np.empty(0)
    corner = "" if square.label_column is None else plan.columns.headings[square.label_column]
    return with_kind(Matrix(pairs, unique_labels(square.names), factors, plan.title), diagonal, corner)
