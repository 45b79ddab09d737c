"""Dates in the forms that field sheets have them."""

import calendar
import re
from typing import NamedTuple

from compahtui.core.data.variables import Variable, is_missing, level_key
from compahtui.core.errors import DataError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = r"(?:[T ]\s*\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(
    rf"(\d{{4}})(?!\.\d+$)(?:[-/.](\d{{1,2}})(?:[-/.](\d{{1,2}}))?)?{_TIME}(?:/\d{{2}}.*)?"
)
_RUN_TOGETHER = re.compile(r"(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(rf"(\d{{1,2}})[-/.](\d{{1,2}})[-/.](\d{{4}}|\d\d){_TIME}")
_NAMED = re.compile(
    rf"(?:(\d{{1,2}})[-/. ]*)?([a-z]{{3,9}})[-/., ]*(?:(\d{{1,2}})[-/, ]+)?(\d{{4}}|\d\d){_TIME}",
    re.IGNORECASE,
)


class Date(NamedTuple):
    """0 stands for a month or a day that is not given."""

    year: int
    month: int
    day: int


def _year(digits: str) -> int:
    # As POSIX has it: 69 to 99 are of the twentieth century.
    return int(digits) + (0 if len(digits) == 4 else 1900 if int(digits) >= 69 else 2000)


def date_in(text: str, day_first: bool = True) -> Date | None:
    """Return the date that a text is, or None. Of an ISO interval, that is its start."""
    text = level_key(text.strip())
    if found := _YEAR_FIRST.fullmatch(text) or _RUN_TOGETHER.fullmatch(text):
        date = Date(*(int(part or 0) for part in found.groups()))
    elif found := _YEAR_LAST.fullmatch(text):
        day, month = (found[1], found[2]) if day_first else (found[2], found[1])
        date = Date(_year(found[3]), int(month), int(day))
    elif (found := _NAMED.fullmatch(text)) and found[2][:3].lower() in _MONTHS:
        date = Date(_year(found[4]), _MONTHS.index(found[2][:3].lower()) + 1, int(found[1] or found[3] or 0))
    else:
        return None
    if date.month > 12 or not date.year:
        return None
    return date if date.day <= (calendar.monthrange(*date[:2])[1] if date.month else 0) else None


def are_run_together_dates(dated: Variable) -> bool:
    """Return whether every value is a date written as 20240630, which is also a number."""
    texts = {level_key(text) for text in dated.texts if not is_missing(text)}
    dates = [date_in(text) if _RUN_TOGETHER.fullmatch(text) else None for text in texts]
    return bool(dates) and all(date and date.day and 1700 <= date.year <= 2200 for date in dates)


def dates_of(dated: Variable, *, year_only: bool = False) -> list[Date | None]:
    """Return each value's date, or None where it is missing.

    Whether 03/04/2020 is in March or April must be plain from the other dates, unless `year_only`.
    """
    texts = [text for text in dict.fromkeys(dated.texts) if not is_missing(text)]
    readings = [{text: date_in(text, day_first) for text in texts} for day_first in (True, False)]
    whole = [reading for reading in readings if all(reading.values())]
    if not whole:
        best = max(readings, key=lambda reading: sum(map(bool, reading.values())))
        wrong = next(text for text in texts if not best[text])
        raise DataError(f'{dated.name} holds "{wrong}", which is not a date. Write dates as 2024-06-30.')
    if whole[0] != whole[-1] and not year_only:
        unclear = next(text for text in texts if whole[0][text] != whole[1][text])
        raise DataError(
            f'{dated.name} holds "{unclear}", and no date shows whether the day or the month comes first. '
            "Write dates as 2024-06-30."
        )
    return [whole[0].get(text) for text in dated.texts]
