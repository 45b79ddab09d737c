"""Conditions such as "Zone=Inner" and "Depth>=10", on samples, species or records."""

import operator
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.dates import are_run_together_dates, date_in, dates_of
from compahtui.core.data.matching import suggestion
from compahtui.core.data.meanings import key_of
from compahtui.core.data.table import Factors, Labels
from compahtui.core.data.variables import Variable, as_number, level_key, loose_key, similar_levels, variable
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {"not-compared": "A comparison such as Depth>10 left out what has no value to compare."}

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_CONDITION = re.compile(r"\s*(?:`([^`]+)`|([\w-]+\(.*\)|.+?))\s*(!=|<=|>=|=|<|>)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Condition:
    name: str
    sign: str
    value: str

    @classmethod
    def parse(cls, text: str, known: Iterable[str] = ()) -> "Condition":
        """A `known` name may itself hold a sign, as "Silt <63" does. A ValueError says what is expected."""
        name, sign, value = text.partition("=")
        if sign and name.removesuffix("!").strip().casefold() in map(str.casefold, known):
            return cls(name.removesuffix("!").strip(), "!=" if name.endswith("!") else "=", value.strip())
        if not (found := _CONDITION.fullmatch(text)):
            raise ValueError("a factor and a value, such as Zone=Inner, Zone!=Outer or Depth>=10")
        return cls(found[1] or found[2], found[3], found[4].strip())

    def __str__(self) -> str:
        return f"{self.name}{self.sign}{self.value}"

    def test(self, tested: Variable) -> Bools:
        """Return, for each value, whether it meets the condition. A missing value meets no comparison."""
        if self.sign not in _COMPARISONS:
            return _matching(tested.texts, self.value) ^ (self.sign == "!=")
        compare, limit = _COMPARISONS[self.sign], as_number(self.value)
        numbers = [as_number(text) for text in tested.texts]
        date = date_in(self.value) if re.match(r"\d{4}(-|$|\d{4}$)", self.value) else None
        are_numbers = None not in numbers and not (date and are_run_together_dates(tested))
        if limit is not None and not np.isnan(limit) and are_numbers:
            return np.array([compare(number, limit) for number in np.array(numbers, float)], dtype=bool)
        if date:
            # "Date<=2020" takes in the whole of that year.
            parts = sum(map(bool, date))
            dates = dates_of(tested, year_only=parts == 1)
            return np.array([bool(one and compare(one[:parts], date[:parts])) for one in dates], dtype=bool)
        if limit is None or np.isnan(limit):
            raise DataError(f"{self} needs a number, or a date such as 2024-06-30, after {self.sign}.")
        raise DataError(
            f'{tested.name} holds "{tested.texts[numbers.index(None)]}", which is not a number, so {self} '
            "cannot be decided. Correct it, or select with = or !=."
        )


def _matching(texts: Labels, wanted: str) -> Bools:
    """The values of that level, or else those like it, or that fit it as a pattern. A blank is missing."""
    distinct = set(texts)
    found = {text for text in distinct if text == wanted or level_key(text) == level_key(wanted)}
    found = found or {text for text in distinct if loose_key(text) == loose_key(wanted)}
    found = found or set(fitting(wanted, distinct))
    return np.array([text in found for text in texts], dtype=bool)


def fitting(pattern: str, names: Iterable[str]) -> list[str]:
    """Return the names that fit a pattern in any letter case: * is any text, and ? is one character."""
    from fnmatch import fnmatchcase

    # Brackets are common in names, and stand for themselves.
    plain = pattern.strip().casefold().replace("[", "[[]")
    return [name for name in names if fnmatchcase(name.casefold(), plain)]


def about(conditions: Iterable[str], names: Iterable[str]) -> list[str]:
    """Return the conditions that are about one of these columns."""
    known = {key_of(name).casefold() for name in names}
    return [text for text in conditions if Condition.parse(text, known).name.casefold() in known]


def meeting(
    conditions: Sequence[str], columns: Factors, noun: str = "sample", *, strict: bool = True
) -> tuple[Bools, list[Notice]]:
    """Return, for each sample (or other `noun`), whether it meets all the conditions, and any warnings.

    Values asked of one column with = are alternatives. If `strict`, a value that nothing has is refused.
    """
    wanted: dict[object, Bools] = {}
    used, notices = [], []
    for condition in (Condition.parse(text, columns) for text in conditions):
        tested = variable(columns, condition.name)
        meets = condition.test(tested)
        if condition.sign not in _COMPARISONS:
            used.append(tested)
            if strict:
                require_value(condition, tested.texts, noun)
        elif gaps := int(tested.missing.sum()):
            message = f"{tested.name} has no value for {counted(gaps, noun)}, which {condition} leaves out."
            notices.append(Notice("not-compared", f"{message} Fill in the values to have them judged."))
        key = tested.name if condition.sign == "=" else condition
        wanted[key] = wanted.get(key, meets) | meets
    kept: Bools = np.logical_and.reduce(list(wanted.values()))
    if strict and not kept.any():
        raise DataError(f"No {noun} meets all of {listed(conditions)}. Drop one from {ref('where')}.")
    return kept, [*similar_levels(used), *notices]


def require_value(condition: Condition, texts: Labels, noun: str) -> None:
    """Raise a `DataError` if a condition names a value that is not among these, as a slip in typing does."""
    if condition.sign not in _COMPARISONS and not _matching(texts, condition.value).any():
        near = suggestion(condition.value, list(dict.fromkeys(texts)))
        raise DataError(f'No {noun} has {condition.name} "{condition.value}". {near}')


def meeting_records(conditions: Sequence[str], columns: Factors) -> tuple[Bools, list[Notice]]:
    """Return which records meet those of the conditions that are about `columns`, and any warnings.

    One of several files may lack a value that is asked for, so that is not refused here.
    """
    if ours := about(conditions, columns):
        kept, notices = meeting(ours, columns, "record", strict=False)
        if not kept.any():
            for condition in (Condition.parse(text, columns) for text in ours):
                require_value(condition, variable(columns, condition.name).texts, "record")
            raise DataError(f"No record meets all of {listed(ours)}. Drop one from {ref('where')}.")
        return kept, notices
    return np.ones(len(next(iter(columns.values()), ())), dtype=bool), []
