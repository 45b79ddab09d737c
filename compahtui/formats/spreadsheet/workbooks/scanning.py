"""A look inside a workbook before calamine reads it.

Calamine allocates the whole rectangle around a sheet's cells, and ends the process if it cannot.
It also gives an error such as #DIV/0! as a blank, which among counts would pass for zero.
"""

import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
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
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    zero_formulas: list[tuple[int, int]] = field(default_factory=list)
    """The formulas whose stored result is 0, which some programs write in place of calculating."""
    formulas: int = 0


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
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>]")
_ZERO_FORMULA = re.compile(
    _CELL + rb"[^<>]*?" + _REFERENCE + rb"[^<>]*>\s*<f[^<>]*(?:/>|>[^<]*</f>)\s*<v>0(?:\.0)?</v>"
)
_IS_HIDDEN = rb"""(?=[^<>]*\shidden\s*=\s*["'](?:1|true))"""
_ANY_ROW = re.compile(rb"<(?:\w+:)?row(?=[\s>/])[^<>]*>")
_HIDDEN_COLUMNS = re.compile(
    rb"<(?:\w+:)?col(?=\s)" + _IS_HIDDEN + rb"""(?=[^<>]*\smin=["'](\d{1,9}))(?=[^<>]*\smax=["'](\d{1,9}))"""
)
_AWAITS_CALCULATION = re.compile(rb"""\sfullCalcOnLoad\s*=\s*["'](?:1|true)""")


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper()[:12]:
        number = 26 * number + letter - ord("A") + 1
    return number


def members_of(archive: ZipFile) -> dict[str, str]:
    """Each member's name as the format spells it, and as the archive does."""
    return {member.casefold().replace("\\", "/"): member for member in archive.namelist()}


def xlsx_parts(archive: ZipFile) -> dict[str, str]:
    """Each sheet's name, and the member of the archive that holds it (ECMA-376, part 2)."""
    book = ElementTree.fromstring(archive.read(members_of(archive)["xl/workbook.xml"]))
    links = {
        sheet.get("name", ""): next((value for key, value in sheet.items() if key.endswith("}id")), "")
        for sheet in book.iterfind(".//{*}sheet")
    }
    return linked_parts(archive, "xl/_rels/workbook.xml.rels", links)


def linked_parts(archive: ZipFile, relationships: str, links: Mapping[str, str]) -> dict[str, str]:
    """The member that each sheet's link leads to."""
    members, parts = members_of(archive), {}
    listed = ElementTree.fromstring(archive.read(members[relationships]))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in listed}
    for sheet, link in links.items():
        target = posixpath.normpath(targets.get(link, "")).lstrip("/").casefold().replace("xl/xl/", "xl/")
        if target in members:
            parts[sheet] = members[target]
    return parts


def awaits_calculation(archive: ZipFile) -> bool:
    """Whether the program that wrote an xlsx left its formulas for the next one to calculate."""
    return bool(_AWAITS_CALCULATION.search(archive.read(members_of(archive)["xl/workbook.xml"])))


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
    if formulas := len(_FORMULA.findall(xml)):
        scan.formulas, scan.zero_formulas = formulas, list(map(_place, _ZERO_FORMULA.finditer(xml)))
    if b"hidden" in xml:
        _note_hidden(scan, xml)
    return scan


def _note_hidden(scan: Scan, xml: bytes) -> None:
    scan.hidden_columns = [range(int(first) - 1, int(last)) for first, last in _HIDDEN_COLUMNS.findall(xml)]
    number = 0
    for tag in _ANY_ROW.findall(xml):
        number = int(stated[1][:18]) if (stated := _ROW.match(tag)) else number + 1
        if re.match(rb"<" + _IS_HIDDEN, tag):
            scan.hidden_rows.append(range(number - 1, number))


def _place(cell: re.Match[bytes]) -> tuple[int, int]:
    return int(cell[2][:18]) - 1, _column_number(cell[1]) - 1


class _OdsScanner:
    """Follows the repeat counts of OpenDocument's rows and cells without expanding them."""

    def __init__(self) -> None:
        self.scans: dict[str, Scan] = {}
        self._scan = Scan()
        self._row = self._next_row = self._column = self._next_column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._scan = self.scans.setdefault(attributes.get("table:name", ""), Scan())
            self._next_row = self._next_column = 0
        elif tag == "table:table-column":
            start, self._next_column = (
                self._next_column,
                self._next_column + _times(attributes, "columns-repeated"),
            )
            if _is_hidden(attributes):
                self._scan.hidden_columns.append(range(start, self._next_column))
        elif tag == "table:table-row":
            self._row, self._column = self._next_row, 0
            self._next_row += _times(attributes, "rows-repeated")
            if _is_hidden(attributes):
                self._scan.hidden_rows.append(range(self._row, self._next_row))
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


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("table:visibility") in ("collapse", "filter")


def _times(attributes: dict[str, str], what: str) -> int:
    return max(1, int(attributes.get(f"table:number-{what}", "1")))


def scan_ods(archive: ZipFile) -> dict[str, Scan]:
    scanner, parser = _OdsScanner(), expat.ParserCreate()
    parser.StartElementHandler = scanner.start
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return scanner.scans
