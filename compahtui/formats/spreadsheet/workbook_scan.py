"""A look inside a workbook before calamine reads it.

Calamine allocates the whole rectangle around a sheet's cells, and ends the process if it cannot.
It also gives an error such as #DIV/0! as a blank, which among counts would pass for zero.
"""

import posixpath
import re
import struct
from dataclasses import dataclass, field
from itertools import pairwise
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from compahtui.formats.spreadsheet.cells import NOT_CALCULATED
from compahtui.formats.spreadsheet.grid import Span


@dataclass
class Scan:
    """One sheet's extent, and what calamine does not report of it."""

    rows: int = 0
    columns: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    spans: list[Span] = field(default_factory=list)


_CELL = rb"<(?:\w+:)?c(?=[\s>])"
_REFERENCE = rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["']"""
_FILLED_CELL = re.compile(_CELL + rb"(?:[^<>]*?" + _REFERENCE + rb")?[^<>]*(?<!/)>")
_ROW = re.compile(rb"""<(?:\w+:)?row\s(?:[^<>]*?\s)?r\s*=\s*["'](\d+)""")
_ERROR_CELL = re.compile(_CELL + rb'(?=[^<>]*\st="e")[^<>]*?' + _REFERENCE + rb"[^<>]*(?<!/)>")
_ERROR_VALUE = re.compile(rb"<(?:\w+:)?v>(#[^<]{1,20})<")
_BARE_FORMULA = re.compile(
    _CELL
    + rb'(?![^<>]*\st="str")[^<>]*?'
    + _REFERENCE
    + rb"[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper()[:12]:
        number = 26 * number + letter - ord("A") + 1
    return number


def xlsx_parts(archive: ZipFile) -> dict[str, str]:
    """Each sheet's name, and the member of the archive that holds it (ECMA-376, part 2)."""
    members = {member.casefold().replace("\\", "/"): member for member in archive.namelist()}
    links = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read(members["xl/workbook.xml"])).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = posixpath.normpath(targets.get(link, "")).lstrip("/").casefold().replace("xl/xl/", "xl/")
        if target in members:
            parts[sheet.get("name", "")] = members[target]
    return parts


def scan_xlsx(xml: bytes) -> Scan:
    """By the cells that hold something: the size that a sheet declares is often wrong."""
    letters, numbers = set[bytes](), set[bytes]()
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1] or b"")
        numbers.add(cell[2] or b"0")
    columns = max(map(_column_number, letters), default=0)
    if b"" in letters:
        # A cell with no reference follows the one before it.
        rows = re.split(rb"<(?:\w+:)?row[\s>]", xml)
        numbers |= {*_ROW.findall(xml), b"%d" % len(rows)}
        columns += max(len(re.findall(rb"<(?:\w+:)?c[\s/>]", row)) for row in rows)
    scan = Scan(max((int(number[:18]) for number in numbers), default=0), columns)
    for cell in _ERROR_CELL.finditer(xml) if b't="e"' in xml else ():
        value = _ERROR_VALUE.search(xml, cell.end(), cell.end() + 10_000)
        scan.errors[_place(cell)] = value[1].decode("ascii", "replace") if value else "#ERROR"
    for cell in _BARE_FORMULA.finditer(xml) if b"<f" in xml else ():
        scan.errors[_place(cell)] = NOT_CALCULATED
    return scan


def _place(cell: re.Match[bytes]) -> tuple[int, int]:
    return int(cell[2][:18]) - 1, _column_number(cell[1]) - 1


class _OdsScanner:
    """Follows the repeat counts of OpenDocument's rows and cells without expanding them."""

    def __init__(self) -> None:
        self.scans: dict[str, Scan] = {}
        self._scan = Scan()
        self._row = self._next_row = self._column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._scan = self.scans.setdefault(attributes.get("table:name", ""), Scan())
            self._next_row = 0
        elif tag == "table:table-row":
            self._row, self._column = self._next_row, 0
            self._next_row += _times(attributes, "rows-repeated")
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            first = (self._row, self._column)
            self._column += _times(attributes, "columns-repeated")
            if any(key.startswith("office:") for key in attributes):
                self._note_filled(first, attributes)

    def _note_filled(self, first: tuple[int, int], attributes: dict[str, str]) -> None:
        scan = self._scan
        scan.rows, scan.columns = self._next_row, max(scan.columns, self._column)
        if attributes.get("calcext:value-type") == "error":
            scan.errors[first] = "#ERROR"
        down, across = _times(attributes, "rows-spanned"), _times(attributes, "columns-spanned")
        if down * across > 1:
            scan.spans.append((first, (first[0] + down - 1, first[1] + across - 1)))


def _times(attributes: dict[str, str], what: str) -> int:
    return max(1, int(attributes.get(f"table:number-{what}", "1")))


def scan_ods(archive: ZipFile) -> dict[str, Scan]:
    scanner, parser = _OdsScanner(), expat.ParserCreate()
    parser.StartElementHandler = scanner.start
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return scanner.scans


# Records of Excel 97-2003 ([MS-XLS] 2.4): each is its type, its length and its body.
_XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06[\x10\x40]\x00")
_XLS_END, _XLS_DIMENSIONS, _XLS_FORMULA, _XLS_BOOL_OR_ERROR = 0x000A, 0x0200, 0x0006, 0x0205
_XLS_CELLS = {_XLS_FORMULA, _XLS_BOOL_OR_ERROR, 0x00BD, 0x00FD, 0x0203, 0x0204, 0x027E}
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def scan_xls(content: bytes) -> list[Scan]:
    """The worksheets in order. Records are followed as they lie in the file, as Excel stores them."""
    starts = [sheet.start() for sheet in _XLS_SHEET.finditer(content)]
    return [_scan_records(content[start:end]) for start, end in pairwise([*starts, len(content)])]


def _scan_records(records: bytes) -> Scan:
    scan, place = Scan(), 0
    while place + 18 <= len(records):
        kind, length, row, column = struct.unpack_from("<4H", records, place)
        body = records[place + 4 : place + 4 + length]
        if kind == _XLS_END or length > 8224:
            break
        if kind == _XLS_DIMENSIONS and length == 14:
            _, scan.rows, _, scan.columns = struct.unpack_from("<2I2H", records, place + 4)
        elif kind in _XLS_CELLS:
            scan.rows, scan.columns = max(scan.rows, row + 1), max(scan.columns, column + 1)
            if kind == _XLS_BOOL_OR_ERROR and body[7:8] == b"\x01":
                scan.errors[row, column] = _XLS_ERRORS.get(body[6], "#ERROR")
            elif kind == _XLS_FORMULA and body[6:7] == b"\x02" and body[12:14] == b"\xff\xff":
                scan.errors[row, column] = _XLS_ERRORS.get(body[8], "#ERROR")
        place += 4 + length
    return scan
