"""Taking a pandas DataFrame apart, with the cautions that a spreadsheet gets."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.words import clean_text, listed
from compahtui.formats.spreadsheet.guess.vocabulary import Meaning, meaning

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


def split_frame(frame: Any, warn: Warn | None) -> tuple[Any, dict[str, list[object]]]:
    """A frame's numeric columns, and its factors. With `warn`, headings are judged as a sheet's are."""
    numeric = [dtype.kind in NUMERIC_KINDS for dtype in frame.dtypes]
    aside = _not_species(frame, numeric, warn) if warn else []
    index = frame.index
    factors = {
        str(name): list(index.get_level_values(name)) for name in index.names if name and index.nlevels > 1
    }
    for place, name in enumerate(frame.columns):
        if not numeric[place] or place in aside:
            column = frame.iloc[:, place]
            if column.dtype.name != "category" and place not in aside:
                _refuse_spoilt_counts(str(name), column.dropna().tolist())
            factors[str(name)] = column.astype(object).where(column.notna(), "").tolist()
    return frame.iloc[
        :, [place for place, counts in enumerate(numeric) if counts and place not in aside]
    ], factors


def without_totals(frame: Any, warn: Warn) -> Any:
    totals = [_is_total(label) for label in frame.index]
    if any(totals):
        warn(
            Notice(
                "set-aside",
                f"Left out as a total: the row {listed([str(each) for each in frame.index[totals]])}.",
            )
        )
    return frame[[not total for total in totals]]


def all_aligned(factors: Mapping[str, Any], index: Any) -> dict[str, Any]:
    return {name: _aligned(values, index, name) for name, values in factors.items()}


def _aligned(values: Any, index: Any, name: str) -> Any:
    """A Series goes by its labels, as it would in pandas."""
    if not hasattr(values, "reindex") or list(values.index) == list(index):
        return values
    if not values.index.is_unique or not set(index) <= set(values.index):
        raise DataError(
            f"The index of the factor {name} does not name each sample once. Mend it, or give a list in the "
            "order of the rows."
        )
    return values.reindex(index)


def _is_total(label: object) -> bool:
    """pandas calls its margins "All"."""
    parts = label if isinstance(label, tuple) else (label,)
    return any(isinstance(part, str) and (part == "All" or meaning(part) is Meaning.TOTAL) for part in parts)


def _not_species(frame: Any, numeric: list[bool], warn: Warn) -> list[int]:
    """The numeric columns that describe the samples, unless that would leave no species."""
    places = [place for place, counts in enumerate(numeric) if counts]
    names, kinds = [clean_text(str(name)) for name in frame.columns], [dtype.kind for dtype in frame.dtypes]
    all_true_or_false = all(kinds[place] == "b" for place in places)
    aside = [
        place
        for place in places
        if _is_total(names[place])
        or (len(names[place]) > 2 and meaning(names[place]) is not Meaning.NONE)
        or names[place].casefold() in ("id", "ph")
        or (kinds[place] == "b" and not all_true_or_false)
    ]
    if not 0 < len(aside) < len(places):
        return []
    message = (
        f"Taken as factors, not species, by heading or type: {listed([names[k] for k in aside])}. "
        "To count every numeric column, give their names to make_table as species."
    )
    warn(Notice("set-aside", message))
    return aside


def _refuse_spoilt_counts(name: str, cells: list[object]) -> None:
    """One typo makes pandas read a whole column as text, and a species must not pass as a factor."""
    texts = [str(cell) for cell in cells if not str(cell).replace(".", "", 1).strip().isdecimal()]
    if 2 * len(texts) < len(cells):
        cause = f'numbers and also "{clean_text(texts[0])}"' if texts else "numbers as text"
        raise DataError(
            f"The column {clean_text(name)} holds {cause}. Make it numeric if it is a species, "
            'or use .astype("category") if it is a factor.'
        )
