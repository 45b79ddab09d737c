"""The sheets of an xlsx, xls or ods workbook, as grids."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from compahtui.core.errors import DataError
from compahtui.core.words import clean_text
from compahtui.formats.archives import ZIP_ERRORS, ZIP_SIGNATURE, checked_zip
from compahtui.formats.limits import check_size
from compahtui.formats.spreadsheet import workbook_scan
from compahtui.formats.spreadsheet.cells import Cell
from compahtui.formats.spreadsheet.grid import Grid, make_grid
from compahtui.formats.spreadsheet.workbook_scan import Scan

_DAMAGE = (CalamineError, ParseError, ExpatError, KeyError, OverflowError, *ZIP_ERRORS)


class Workbook:
    """Each sheet is read when it is asked for, except that calamine reads xls and ods whole."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        self._parts: dict[str, str] = {}
        self._scans: dict[str, Scan] = {}
        with self._reading():
            in_order = (
                self._scan_zip(content) if content.startswith(ZIP_SIGNATURE) else self._scan_xls(content)
            )
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self._stored = {clean_text(sheet.name): sheet.name for sheet in sheets}
        self._scans.update(zip(self._stored.values(), in_order, strict=False))
        self.sheets = tuple(self._stored)
        self.hidden = {
            clean_text(sheet.name) for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible
        }
        if not sheets:
            raise DataError(f"{name} has no sheets of cells. Save the table as xlsx or CSV.")

    def grid(self, sheet: str) -> Grid:
        name, stored = f"{self._name}, sheet {sheet}", self._stored[sheet]
        with self._reading():
            scan = self._scans.get(stored, Scan())
            if self._parts:
                scan = workbook_scan.scan_xlsx(self._archive.read(self._parts[stored]))
            check_size(scan.rows, scan.columns, name)
            cells = self._book.get_sheet_by_name(stored)
            rows = [[_cell(value) for value in row] for row in cells.to_python(skip_empty_area=False)]
            spans = cells.merged_cell_ranges or scan.spans
        for (row, column), error in scan.errors.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            if min(row, column) >= 0:
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = error if rows[row][column] == "" else rows[row][column]
        return replace(make_grid(rows, name, spans), sentences=(f"Sheet {sheet} of a workbook.",))

    def _scan_zip(self, content: bytes) -> list[Scan]:
        self._archive = checked_zip(content, self._name)
        members = {member.casefold().replace("\\", "/") for member in self._archive.namelist()}
        if "xl/workbook.xml" in members:
            self._parts = workbook_scan.xlsx_parts(self._archive)
        elif "content.xml" in members:
            self._scans = workbook_scan.scan_ods(self._archive)
            self._check_together(list(self._scans.values()))
        if not self._parts and not self._scans:
            raise DataError(
                f"{self._name} is a zip archive, but not an xlsx or ods workbook. "
                "Unpack it and open the table, or save the table as xlsx or CSV."
            )
        return []

    def _scan_xls(self, content: bytes) -> list[Scan]:
        scans = workbook_scan.scan_xls(content)
        self._check_together(scans)
        return scans

    def _check_together(self, scans: list[Scan]) -> None:
        for scan in scans:
            check_size(scan.rows, scan.columns, self._name)
        if widest := max((scan.columns for scan in scans), default=0):
            check_size(sum(scan.rows * scan.columns for scan in scans) // widest, widest, self._name)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except PasswordError:
            raise DataError(f"{self._name} is locked with a password. Save a copy without one.") from None
        except BaseException as error:
            # A panic in calamine's Rust arrives as a class that cannot be imported.
            if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
                raise
            raise DataError(
                f"{self._name} is damaged, cut short or not a workbook. "
                "Open it in a spreadsheet program and save it again as xlsx or CSV."
            ) from None


def _cell(value: object) -> Cell:
    if isinstance(value, str | float):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)
