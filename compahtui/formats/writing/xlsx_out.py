"""Writing rows as an Excel workbook, a row at a time. Text is always a string and never a formula."""

import io
import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from compahtui.core.errors import OutputError
from compahtui.core.words import clean_text
from compahtui.formats.writing.atomic import replacing
from compahtui.formats.writing.csv_out import Row

if TYPE_CHECKING:
    from xlsxwriter.format import Format
    from xlsxwriter.worksheet import Worksheet

MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_ROWS_THAT_SET_WIDTHS = 200


class _EveryDigit(float):
    """XlsxWriter formats numbers with 16 digits, and some need 17 to be read back unchanged."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self + 0.0).removesuffix(".0").upper()


def beyond_excel(rows: int, columns: int, longest_text: int) -> str:
    """Which of Excel's limits a sheet of this size would pass, if any."""
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        return f"{MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns"
    return f"{_LONGEST_TEXT:,} characters in a cell" if longest_text > _LONGEST_TEXT else ""


def write_sheets(path: Path, sheets: Iterable[tuple[str, Iterable[Row]]]) -> None:
    """Write a sheet for each name and its rows, of which the first holds the headings."""
    from xlsxwriter.exceptions import FileCreateError

    from compahtui.formats.writing.xlsx_spool import spooling_workbook

    with replacing(path) as stream, spooling_workbook(packed := io.BytesIO()) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        # Excel keeps this name for itself.
        taken = {"history"}
        try:
            for title, rows in sheets:
                _fill(book.add_worksheet(_sheet_name(title, taken)), rows, heading, path)
            book.close()
        except FileCreateError as error:
            raise error.args[0] from error
        stream.write(packed.getbuffer())


def _sheet_name(title: str, taken: set[str]) -> str:
    """The nearest name that Excel allows and that is not yet taken, in any letter case."""
    stem = " ".join(re.sub(r"[\[\]:*?/\\]", " ", clean_text(title)).split()).strip("' ") or "Sheet"
    name, copy = stem[:_LONGEST_NAME].rstrip("' "), 1
    while name.lower() in taken:
        copy += 1
        ending = f" ({copy})"
        name = stem[: _LONGEST_NAME - len(ending)] + ending
    taken.add(name.lower())
    return name


def _fill(sheet: "Worksheet", rows: Iterable[Row], heading: "Format", path: Path) -> None:
    widths: dict[int, int] = {}
    for number, row in enumerate(rows):
        if limit := beyond_excel(number + 1, len(row), 0):
            raise _refusal(path, sheet.name, limit)
        style = heading if number == 0 else None
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                if len(cell) > _LONGEST_TEXT:
                    place = f"{sheet.name}, row {number + 1}"
                    raise _refusal(path, place, beyond_excel(0, 0, len(cell)))
                _write_text(sheet, number, column, cell, style)
                # A line on its own, such as a note, can run over its empty neighbours.
                if number < _ROWS_THAT_SET_WIDTHS and len(row) > 1:
                    widths[column] = max(widths.get(column, 0), len(cell))
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(number, column, _EveryDigit(cell), style)
            elif cell is not None and math.isinf(cell):
                sheet.write_string(number, column, str(cell), style)
    for column, width in widths.items():
        sheet.set_column(column, column, min(max(width + 2, 10), 50))
    if widths:
        sheet.freeze_panes(1, 1)


def _write_text(sheet: "Worksheet", row: int, column: int, text: str, style: "Format | None") -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own rich-text XML. In pieces, it is escaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *([style] if style else []))
    elif text:
        sheet.write_string(row, column, text, style)


def _refusal(path: Path, place: str, limit: str) -> OutputError:
    return OutputError(
        f'Cannot write {path}: sheet "{place}" is beyond Excel\'s limit of {limit}. Write it as CSV instead.'
    )
