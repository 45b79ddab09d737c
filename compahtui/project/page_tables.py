"""A listing as a table for the page: few digits, means with their SD, and no cut through a group of rows."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from compahtui.core.words import clean_text
from compahtui.render.views import Cell, Listing

_MOST_ROWS, _MOST_COLUMNS, _MOST_PARTS, _ROWS_A_SECTION = 45, 11, 6, 6
"""What a page can bear. The workbook has the rest."""
_P_HEADING = re.compile(r"^p\b|\bp$|\bp \(")
Rows = Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class TablePart:
    """Rows under one line of headings."""

    lead: str
    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]


@dataclass(frozen=True)
class PageTable:
    number: int
    caption: str
    parts: list[TablePart]
    """One; or one for each section, such as SIMPER's pairs, or for each run of columns that fits."""
    note: str


def p_text(p: float) -> str:
    """Return a p with three decimals, or with four where three would hide which side of 0.05 it is on."""
    return "< 0.001" if p < 0.001 else f"{p:.{4 if 0.05 < p < 0.0505 else 3}f}"


def _decimals(values: Sequence[float]) -> int:
    """Three figures of the largest, and one more if the smallest would have only one."""
    sizes = [abs(each) for each in values if each]
    if all(each == round(each) for each in sizes):
        return 0
    decimals = max(0, min(2 - math.floor(math.log10(max(sizes))), 2 if max(sizes) >= 0.1 else 6))
    return decimals + (min(sizes) < 10.0 ** (1 - decimals))


def number_text(value: float, decimals: int | None = None) -> str:
    """Return a number for print, with a true minus. Only zero prints as zero."""
    decimals = _decimals([value]) if decimals is None else decimals
    if 0 < value < 0.5 * 10.0**-decimals:
        return f"< {10.0**-decimals:.{decimals}f}"
    return f"{value:z{',' if abs(value) >= 10_000 else ''}.{decimals}f}".replace("-", "−")


def mean_text(mean: float, sd: float | None) -> str:
    """Return "38.7 ± 3.1": both to the same place, which gives the larger three figures."""
    decimals = _decimals([max(abs(mean), sd or 0) * (1 + 1e-9)])
    return " ± ".join(number_text(each, decimals) for each in (mean, sd) if each is not None)


def _number(cell: Cell) -> float | None:
    return None if cell is None or isinstance(cell, str) or not math.isfinite(cell) else float(cell)


def _column(heading: str, cells: Sequence[Cell]) -> list[str]:
    numbers = [_number(cell) for cell in cells]
    decimals = min(_decimals([each for each in numbers if each is not None]), 1 if heading[:1] == "%" else 9)

    def text(cell: Cell, number: float | None) -> str:
        if number is None:
            return clean_text(cell) if isinstance(cell, str) else "∞" * (cell == math.inf)
        is_p = _P_HEADING.search(heading) and 0 <= number <= 1
        return p_text(number) if is_p else number_text(number, 0 if isinstance(cell, int) else decimals)

    return list(map(text, cells, numbers))


def _parts(lead: str, headings: Sequence[str], rows: Rows) -> list[TablePart]:
    columns: list[tuple[str, list[str], bool]] = []
    for place, heading in enumerate(headings):
        cells = [row[place] if place < len(row) else None for row in rows]
        texts = _column(heading, cells)
        if heading == "SD" and columns and columns[-1][0] == "Mean":
            means = zip((_number(row[place - 1]) for row in rows), map(_number, cells), strict=True)
            columns[-1] = "Mean ± SD", ["" if m is None else mean_text(m, sd) for m, sd in means], False
        elif any(texts) or not place:
            numeric = bool(place) and all(not re.search(r"[^\W\d]|±", text) for text in texts)
            columns.append((clean_text(heading), texts, numeric))
    # A name is said once for the rows that share it.
    (name, names, _), others = columns[0], columns[1:]
    first = name, [each * (each != above) for above, each in zip(["", *names], names, strict=False)], False
    width = math.ceil(len(others) / math.ceil(len(others) / (_MOST_COLUMNS - 1))) if others else 1
    return [
        TablePart(lead, list(heads), [list(row) for row in zip(*texts, strict=True)], list(numeric))
        for start in range(0, max(len(others), 1), width)
        for heads, texts, numeric in [zip(first, *others[start : start + width], strict=True)]
    ]


def _leading_rows(rows: Rows, most: int) -> Rows:
    """Return the first rows, up to the end of a group that shares its first cell, if one ends in time."""
    ends = (end for end in range(most, 0, -1) if end >= len(rows) or rows[end][0] != rows[end - 1][0])
    return rows[: next(ends, most)]


def page_table(number: int, view: Listing, noun: str = "species") -> PageTable:
    """Lay a listing out. `noun` is what the survey's columns are: species, or taxa."""
    sections: list[tuple[str, Sequence[str], Rows]] = [
        ("", view.headings, _leading_rows(view.rows, _MOST_ROWS))
    ]
    if view.sections:
        grouped = [[row[1:] for row in same] for _, same in groupby(view.rows, key=lambda row: row[0])]
        most = max(_ROWS_A_SECTION, _MOST_ROWS // 3 // len(grouped))
        sections = [
            (clean_text(lead), view.headings_of(place), rows[:most])
            for place, (lead, rows) in enumerate(zip(view.sections[:_MOST_PARTS], grouped, strict=False))
        ]
    named = {"Species": "Taxon"} if noun == "taxa" else {}
    parts = [
        part
        for lead, headings, rows in sections
        for part in _parts(lead, [named.get(each, each) for each in headings], rows)
    ]
    cut = len(parts) > _MOST_PARTS or sum(len(rows) for *_, rows in sections) < len(view.rows)
    notes = [*view.notes, *["This is the start of the table; all of it is in tables.xlsx."] * cut]
    caption = clean_text(view.caption or view.title).removesuffix(".") + "."
    return PageTable(number, caption, parts[:_MOST_PARTS], clean_text(" ".join(notes)))
