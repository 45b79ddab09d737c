"""What a single cell holds. A sheet repeats few texts many times, so each distinct one is judged once."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.words import clean_text, exact_number

BLANK, DASH, NUMBER, MARK, TEXT = range(5)
"""The kinds of cell. A dash stands for zero. A mark is text of the sort found among counts, such as "+"."""

Cell = str | float
NOT_CALCULATED = "#UNCALCULATED"
"""Stands for a formula that was saved without its result."""

_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|[\u200b\u2060\xad]")
_ODD_SPACES = re.compile(r"[\xa0\u2000-\u200a\u202f]")
# The quote that keeps a spreadsheet from running a text as a formula.
_GUARD = re.compile(r"'+[=+\-@]")
# With a decimal comma, 1.234 is a thousand and more.
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_DASH = re.compile(r":?[-–—−]+:?|[.·]")
_MARK = re.compile(
    r"[+*?rxp✓✔]|\++|\(\+\)|[1-5][abm+]|[+r1-5]\.[+r1-5]|[<>~≤≥]=? ?[\d.,]+%?|\d+[+*?]|\(\d+\)|#[a-z/0]+[!?]?"
    r"|n\.?/?[ad]\.?|nan|null|[-+]?inf(inity)?|present|pres\.?|absent|frags?\.?|tr\.?|trace|true|false",
    re.IGNORECASE,
)


def _number_pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{grouping} '’]\d{{3}})+|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_DIGITS = {
    ".": str.maketrans("", "", ", '’"),
    ",": str.maketrans(",", ".", ". '’"),
}


def cell_text(cell: Cell) -> str:
    """A cell as a label: on one line, with ordinary spaces and composed accents."""
    if not isinstance(cell, str):
        # A spreadsheet shows 15 digits; those after them are the noise of its arithmetic.
        return exact_number(float(f"{cell:.15g}"))
    if cell.isascii() and cell.isprintable():
        text = cell.strip()
    else:
        text = clean_text(unicodedata.normalize("NFC", _ODD_SPACES.sub(" ", _COLOUR_CODES.sub("", cell))))
    return text[1:] if _GUARD.match(text) else text


def number_in(text: str, decimal: str) -> float:
    """The number that a text is with this decimal mark, or NaN. Thousands may be grouped."""
    text = text.replace("−", "-").removesuffix("%").strip()
    if not _PATTERNS[decimal].fullmatch(text):
        return math.nan
    number = float(text.translate(_DIGITS[decimal]))
    return number if math.isfinite(number) else math.nan


def with_point(text: str) -> str:
    """Respell a number that has a decimal comma. Its digits all stay, since plot 1,10 is not plot 1,1."""
    return text.replace("−", "-").removesuffix("%").translate(_DIGITS[","])


def _plain_numbers(cells: Sequence[Cell]) -> Floats:
    """What `float` makes of each cell, or NaN. The loop resumes after each failure, to stay in C."""
    numbers: list[float] = []
    remaining = iter(cells)
    while len(numbers) < len(cells):
        try:
            numbers.extend(map(float, remaining))
        except ValueError:
            numbers.append(math.nan)
    return np.array(numbers)


class _Letters:
    """All the texts end to end, so that millions can be searched at once."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        texts = [cell.rstrip() if isinstance(cell, str) else "" for cell in cells]
        self._ends = np.fromiter(map(len, texts), np.intp, len(texts)).cumsum()
        self._bytes = np.frombuffer("".join(texts).encode("ascii", "replace"), np.uint8)

    def find(self, letter: str) -> tuple[Ints, Ints]:
        """For each occurrence, its cell and how many characters follow it there."""
        places = np.flatnonzero(self._bytes == ord(letter))
        owners = np.searchsorted(self._ends, places, side="right")
        return owners, self._ends[owners] - places - 1


class _Texts(dict[int, str]):
    """Each cell as a label, made when it is first asked for."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._cells = cells

    def __missing__(self, code: int) -> str:
        return self.setdefault(code, cell_text(self._cells[code]))


class Cells:
    """The distinct cells of a sheet. The first is the blank one.

    `with_point` and `with_comma` hold each cell's number under that decimal mark, or NaN.
    """

    def __init__(self, distinct: Sequence[Cell]) -> None:
        self.text: Callable[[int], str] = _Texts(distinct).__getitem__
        self.kinds = np.full(len(distinct), NUMBER, dtype=np.uint8)
        self.with_point, letters = _plain_numbers(distinct), _Letters(distinct)
        # Python reads 1_2 as twelve.
        self.with_point[letters.find("_")[0]] = math.nan
        self.with_comma = self.with_point.copy()
        pointed, decimals = letters.find(".")
        self.with_comma[pointed] = math.nan
        unsettled = ~np.isfinite(self.with_point)
        for code in pointed[(decimals == 3) & (np.abs(self.with_point[pointed]) >= 1)].tolist():
            if _GROUPED.fullmatch(text := str(distinct[code])):
                self.with_comma[code] = float(text.replace(".", ""))
            else:
                unsettled[code] = True
        for code in np.flatnonzero(unsettled).tolist():
            self._judge(code)

    def _judge(self, code: int) -> None:
        text = self.text(code)
        wordy = not text or text[0].isalpha()
        point, comma = (math.nan, math.nan) if wordy else (number_in(text, "."), number_in(text, ","))
        self.with_point[code], self.with_comma[code] = point, comma
        if not text:
            self.kinds[code] = BLANK
        elif _DASH.fullmatch(text):
            self.kinds[code] = DASH
        elif math.isnan(point) and math.isnan(comma):
            self.kinds[code] = MARK if _MARK.fullmatch(text) else TEXT
