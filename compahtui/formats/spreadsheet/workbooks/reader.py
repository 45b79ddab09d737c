"""The sheets of an xlsx, xlsb, xls or ods workbook, as grids."""

import datetime
import io
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools
from compahtui.core.words import clean_text, counted, group_letter
from compahtui.formats.archives import ZIP_ERRORS, checked_zip
from compahtui.formats.limits import check_size
from compahtui.formats.recognise import ZIP_SIGNATURE
from compahtui.formats.spreadsheet.cells import NOT_CALCULATED, Cell
from compahtui.formats.spreadsheet.grid import Grid, make_grid
from compahtui.formats.spreadsheet.workbooks import binary, scanning
from compahtui.formats.spreadsheet.workbooks.hidden import HiddenLines
from compahtui.formats.spreadsheet.workbooks.scanning import Scan

WARNINGS = {
    "formulas-uncalculated": "A workbook asks to be recalculated, and some formulas have 0 as their result."
}

_DAMAGE = (CalamineError, ParseError, ExpatError, LookupError, struct.error, OverflowError, *ZIP_ERRORS)


class Workbook:
    """Each sheet is read when it is asked for, except that calamine reads xls and ods whole."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        self._parts: dict[str, str] = {}
        self._scans: dict[str, Scan] = {}
        self._hidden_lines: dict[str, HiddenLines] = {}
        self._scan_part: Callable[[bytes], Scan] = scanning.scan_xlsx
        self._uncalculated = self._is_ods = False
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
                scan = self._scan_part(self._archive.read(self._parts[stored]))
            check_size(scan.rows, scan.columns, name)
            cells = self._book.get_sheet_by_name(stored, load_merged_cells=not self._is_ods)
            rows = [[_cell(value) for value in row] for row in cells.to_python(skip_empty_area=False)]
            spans = scan.spans if self._is_ods else cells.merged_cell_ranges or scan.spans
        for (row, column), error in scan.errors.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            if min(row, column) >= 0:
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = error if rows[row][column] == "" else rows[row][column]
        notices = (
            self._check_uncalculated_zeros(scan, rows, name)
            if self._uncalculated and scan.zero_formulas
            else ()
        )
        grid = replace(
            make_grid(rows, name, spans), sentences=(f"Sheet {sheet} of a workbook.",), notices=notices
        )
        self._hidden_lines[sheet] = HiddenLines(
            _filled_among(scan.hidden_rows, grid.filled), _filled_among(scan.hidden_columns, grid.filled.T)
        )
        return grid

    def hidden_lines(self, sheet: str) -> HiddenLines:
        if sheet not in self._hidden_lines:
            self.grid(sheet)
        return self._hidden_lines[sheet]

    @staticmethod
    def _check_uncalculated_zeros(scan: Scan, rows: list[list[Cell]], name: str) -> tuple[Notice, ...]:
        """In a workbook that awaits calculation, zeros are no results unless other formulas have theirs."""
        zeros = [
            (row, column)
            for row, column in scan.zero_formulas
            if 0 <= row < len(rows) and column < len(rows[row])
        ]
        if len(scan.zero_formulas) + len(scan.errors) >= scan.formulas or not zeros:
            for row, column in zeros:
                rows[row][column] = NOT_CALCULATED
            return ()
        message = (
            f"{name} asks to be recalculated, and has 0 as the result of {counted(len(zeros), 'formula')}, "
            f"first in {group_letter(zeros[0][1] + 1)}{zeros[0][0] + 1}. To be sure of them, open it in a "
            "spreadsheet program and save it again."
        )
        return (Notice("formulas-uncalculated", message),)

    def _scan_zip(self, content: bytes) -> list[Scan]:
        self._archive = checked_zip(content, self._name)
        members = scanning.members_of(self._archive)
        manifest = members.get("meta-inf/manifest.xml")
        if manifest and b"encryption-data" in self._archive.read(manifest):
            raise self._locked()
        if "xl/workbook.xml" in members:
            self._parts = scanning.xlsx_parts(self._archive)
            self._uncalculated = scanning.awaits_calculation(self._archive)
        elif "xl/workbook.bin" in members:
            self._parts, self._scan_part = (
                binary.xlsb_parts(self._archive),
                binary.scan_xlsb,
            )
        elif "content.xml" in members:
            self._scans, self._is_ods = scanning.scan_ods(self._archive), True
            self._check_together(list(self._scans.values()))
        if not self._parts and not self._scans:
            raise DataError(
                f"{self._name} is a zip archive, but not a workbook or a Darwin Core archive. "
                "Unpack it and open the table, or save the table as xlsx or CSV."
            )
        return []

    def _scan_xls(self, content: bytes) -> list[Scan]:
        if binary.is_encrypted(content):
            raise self._locked()
        scans = binary.scan_xls(content)
        self._check_together(scans)
        return scans

    def _check_together(self, scans: list[Scan]) -> None:
        for scan in scans:
            check_size(scan.rows, scan.columns, self._name)
        if widest := max((scan.columns for scan in scans), default=0):
            check_size(sum(scan.rows * scan.columns for scan in scans) // widest, widest, self._name)

    def _locked(self) -> DataError:
        return DataError(
            f"{self._name} is locked with a password. "
            "Open it in a spreadsheet program, and save a copy without one."
        )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except PasswordError:
            raise self._locked() from None
        except BaseException as error:
            # A panic in calamine's Rust arrives as a class that cannot be imported.
            if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
                raise
            raise DataError(
                f"{self._name} is damaged, cut short or not a workbook. "
                "Open it in a spreadsheet program and save it again as xlsx or CSV."
            ) from None


def _filled_among(spans: list[range], filled: Bools) -> tuple[int, ...]:
    """The rows of `filled` that lie in the spans and hold something."""
    hidden = np.zeros(len(filled), dtype=bool)
    for span in spans:
        hidden[max(span.start, 0) : span.stop] = True
    return tuple(np.flatnonzero(hidden & filled.any(axis=1)).tolist()) if spans else ()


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
