"""Tables from arrays and data frames, for callers in Python."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from compahtui.core.arrays import Floats
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.table import Factors, Labels, Table, numbered, unique_labels
from compahtui.core.words import clean_text, counted, listed
from compahtui.formats.spreadsheet.vocabulary import Meaning, meaning

_NUMERIC_KINDS = "biuf"


def table_from_python(
    values: Any,
    samples: Iterable[object] | None = None,
    species: Iterable[object] | None = None,
    factors: Mapping[str, Iterable[object]] | None = None,
    warn: Callable[[Notice], None] = lambda notice: None,
) -> Table:
    """A table from a samples × species array, a list of rows or a pandas DataFrame.

    A frame's index labels the samples, its numeric columns are the species and the others are factors.
    Unless `species` is given, a column headed like a year, a depth or a total is a factor too.
    Each of `factors` has one value per sample, in the order of the rows.
    """
    all_factors: dict[str, Iterable[object]] = {}
    if hasattr(values, "columns") and hasattr(values, "iloc"):
        samples = values.index if samples is None else samples
        values, all_factors = _split_frame(values, warn if species is None else None)
        species = values.columns if species is None else species
        values = values.to_numpy(dtype=np.float64, na_value=np.nan)
    numbers = _numbers(values)
    rows, columns = numbers.shape
    all_factors.update({} if factors is None else factors.items())
    table = Table(
        numbers,
        numbered(rows) if samples is None else unique_labels(_texts(samples, rows, "samples", "row")),
        numbered(columns)
        if species is None
        else unique_labels(_texts(species, columns, "species", "column")),
        _factors(all_factors, rows),
    )
    if not np.isfinite(numbers).all():
        row, column = np.argwhere(~np.isfinite(numbers))[0]
        raise DataError(
            f"Sample {table.samples[row]}, species {table.species[column]}: {numbers[row, column]} is not an "
            "abundance. If a missing value means none, fill it with 0; otherwise leave the sample out."
        )
    return table


def _not_species(names: list[str], numeric: list[bool]) -> list[int]:
    """The numeric columns that a sheet's reader would set aside, unless that leaves no species."""
    places = [place for place, name in enumerate(names) if numeric[place]]
    aside = [place for place in places if len(names[place]) > 1 and meaning(names[place]) is not Meaning.NONE]
    return aside if len(aside) < len(places) else []


def _split_frame(
    frame: Any, warn: Callable[[Notice], None] | None
) -> tuple[Any, dict[str, Iterable[object]]]:
    """A frame's species, and its other columns by name. Without `warn`, headings are not judged."""
    numeric = [dtype.kind in _NUMERIC_KINDS for dtype in frame.dtypes]
    names = [clean_text(str(name)) for name in frame.columns]
    aside = _not_species(names, numeric) if warn else []
    if warn and aside:
        message = (
            f"Taken as factors, not species, by their headings: {listed([names[place] for place in aside])}. "
            "To count every numeric column, give their names to make_table as species."
        )
        warn(Notice("set-aside", message))
    others = {}
    for place, name in enumerate(frame.columns):
        numeric[place] &= place not in aside
        if not numeric[place]:
            column = frame.iloc[:, place]
            if column.dtype.name != "category" and place not in aside:
                _refuse_spoilt_counts(str(name), column.dropna().tolist())
            others[str(name)] = column.astype(object).where(column.notna(), "").tolist()
    return frame.iloc[:, np.flatnonzero(numeric)], others


def _refuse_spoilt_counts(name: str, cells: list[object]) -> None:
    """One typo makes pandas read a whole column as text, and a species must not pass as a factor."""
    texts = [str(cell) for cell in cells if not str(cell).replace(".", "", 1).strip().isdecimal()]
    if 2 * len(texts) < len(cells):
        cause = f'numbers and also "{clean_text(texts[0])}"' if texts else "numbers as text"
        raise DataError(
            f"The column {clean_text(name)} holds {cause}. Make it numeric if it is a species, "
            'or use .astype("category") if it is a factor.'
        )


def _numbers(values: Any) -> Floats:
    try:
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        given = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
        if given.dtype.kind not in _NUMERIC_KINDS + "O":
            raise ValueError
        numbers = np.array(given, dtype=np.float64, order="C")
    except (ValueError, TypeError, OverflowError):
        raise DataError(
            "The values must be real numbers, in rows of equal length: one row a sample."
        ) from None
    if numbers.ndim != 2 or not numbers.size:
        raise DataError(
            f"The values have the shape {numbers.shape}, where samples × species is needed, "
            "with at least one of each. Give a single sample as [[3, 1, 4]]."
        )
    return numbers


def _texts(given: Iterable[object], count: int, what: str, line: str) -> Labels:
    items = [given] if isinstance(given, str) else list(given)
    if len(items) != count:
        raise DataError(
            f"{what} has {counted(len(items), 'entry', 'entries')}, but the values have "
            f"{counted(count, line)}. Give one for each."
        )
    return tuple(
        clean_text(" ".join(map(str, item)) if isinstance(item, tuple) else str(item)) for item in items
    )


def _factors(given: Mapping[str, Iterable[object]], rows: int) -> Factors:
    names = unique_labels(map(str, given))
    return {
        name: _texts(values, rows, f"The factor {name}", "row")
        for name, values in zip(names, given.values(), strict=True)
    }
