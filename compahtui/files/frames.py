"""Taking a pandas DataFrame apart, by the rules that would judge it as a CSV file."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.words import clean_text, listed
from compahtui.formats.spreadsheet.grid import make_grid
from compahtui.formats.spreadsheet.guess.header import find_header
from compahtui.formats.spreadsheet.guess.table import plan_table
from compahtui.formats.spreadsheet.guess.totals import TOTALS
from compahtui.formats.spreadsheet.guess.weights import DOUBT
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Plan, Role, make_side

Warn = Callable[[Notice], None]
NUMERIC_KINDS = "biuf"


def is_frame(values: Any) -> bool:
    if hasattr(values, "columns") and not hasattr(values, "iloc"):
        raise DataError("Of data frames, only those of pandas are understood. Convert it with .to_pandas().")
    return hasattr(values, "columns")


def is_square(frame: Any) -> bool:
    """Whether its numeric columns are its own rows again, and symmetric."""
    numbers = frame.select_dtypes("number")
    same = len(frame) > 1 and list(map(str, numbers.columns)) == list(map(str, frame.index))
    return same and bool(np.allclose(numbers, numbers.T, equal_nan=True))


def _heading(label: object) -> str:
    """pandas calls its margins "All"."""
    parts = label if isinstance(label, tuple) else (label,)
    return "Total" if "All" in map(str, parts) else " ".join(map(str, parts))


def _plan(frame: Any) -> Plan | None:
    """The roles that the reader of sheets gives to the frame's columns and rows."""
    kinds = [dtype.kind for dtype in frame.dtypes]
    # True and False are presences only where there are no other numbers.
    numeric = "iuf" if set(kinds) & set("iuf") else "b"
    columns = [list(map(_heading, frame.index))]
    for place, kind in enumerate(kinds):
        column = frame.iloc[:, place]
        cells = column.astype(float) if kind in numeric else column.astype(str)
        columns.append(cells.astype(object).where(column.notna(), "").tolist())
    grid = make_grid([["Sample", *map(_heading, frame.columns)], *zip(*columns, strict=True)], "The frame")
    layout = Layout(shape="table", samples_in="rows", header_row=1, label=("1",))
    try:
        header = find_header(grid, layout.header_row)
        sides = make_side(grid, "column", header.headings), make_side(grid, "row", [""] * grid.height)
        plan_table(plan := Plan(grid, "table", header.row, *sides), header.body, layout)
    except DataError:
        return None
    return plan


def without_totals(frame: Any, warn: Warn, *, rows: bool, columns: bool) -> tuple[Any, list[int]]:
    """Return the frame without its rows of totals, and the places of numeric columns that are not species."""
    if not (plan := _plan(frame) if (rows or columns) and frame.size else None):
        return frame, []
    aside = _numeric_factors(frame, plan, warn) if columns else []
    totals = [rows and verdict in TOTALS for verdict in plan.rows.verdicts[1:]]
    if any(totals):
        names = listed([str(each) for each in frame.index[totals]])
        warn(Notice("set-aside", f"Left out as a total: the row {names}."))
    return frame[[not total for total in totals]], aside


def _numeric_factors(frame: Any, plan: Plan, warn: Warn) -> list[int]:
    numeric = [place for place, dtype in enumerate(frame.dtypes) if dtype.kind in NUMERIC_KINDS]
    aside = [place for place in numeric if plan.columns.verdicts[place + 1].role is not Role.COUNTS]
    # A column of gaps alone is refused later, and not passed over.
    aside = [place for place in aside if frame.iloc[:, place].notna().any()]
    aside = aside if len(aside) < len(numeric) else []
    if aside:
        reasons = [f"{clean_text(str(frame.columns[k]))} ({plan.columns.verdicts[k + 1].why})" for k in aside]
        message = (
            f"Taken as factors, not species: {listed(reasons)}. "
            "To count every numeric column, give their names to make_table as species."
        )
        warn(Notice("set-aside", message))
    for rival in [each for each in plan.rivals if each.margin < DOUBT and "factor" in each.changes]:
        odd = plan.columns.names(plan.columns.find_all(rival.changes["factor"], "factor"))
        advice = 'If they are not species, drop them, or use .astype("category") to keep them as factors.'
        warn(Notice("doubtful-species", f"Counted, though unlike the others: {odd}. {advice}"))
    return aside


def split_frame(frame: Any, aside: Collection[int] = ()) -> tuple[Any, dict[str, list[object]]]:
    """A frame's numeric columns but those set `aside`, and its factors."""
    numeric = [dtype.kind in NUMERIC_KINDS for dtype in frame.dtypes]
    index = frame.index
    factors = {
        str(name): list(index.get_level_values(name)) for name in index.names if name and index.nlevels > 1
    }
    for place, name in enumerate(frame.columns):
        if not numeric[place] or place in aside:
            column = frame.iloc[:, place]
            if column.dtype.name != "category" and place not in aside:
                _refuse_counts_with_text(str(name), column.dropna().tolist())
            factors[str(name)] = column.astype(object).where(column.notna(), "").tolist()
    return frame.iloc[
        :, [place for place, counts in enumerate(numeric) if counts and place not in aside]
    ], factors


def all_aligned(factors: Mapping[str, Any], index: Any) -> dict[str, Any]:
    return {name: _aligned(values, index, name) for name, values in factors.items()}


def _aligned(values: Any, index: Any, name: str) -> Any:
    """A Series goes by its labels, as it would in pandas."""
    if not hasattr(values, "reindex") or list(values.index) == list(index):
        return values
    if not values.index.is_unique or not set(index) <= set(values.index):
        raise DataError(
            f"The index of the factor {name} does not name each sample once. Correct it, or give a "
            "list in the order of the rows."
        )
    return values.reindex(index)


def _refuse_counts_with_text(name: str, cells: list[object]) -> None:
    """One typo makes pandas read a whole column as text, and a species must not pass as a factor."""
    texts = [str(cell) for cell in cells if not str(cell).replace(".", "", 1).strip().isdecimal()]
    if 2 * len(texts) < len(cells):
        cause = f'numbers and also "{clean_text(texts[0])}"' if texts else "numbers as text"
        raise DataError(
            f"The column {clean_text(name)} holds {cause}. Make it numeric if it is a species, "
            'or use .astype("category") if it is a factor.'
        )
