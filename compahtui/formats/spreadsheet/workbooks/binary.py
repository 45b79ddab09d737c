"""The same look as `scanning` takes, inside Excel's binary workbooks: xls and xlsb."""

import re
import struct
from collections.abc import Iterator
from itertools import pairwise
from zipfile import ZipFile

from compahtui.formats.spreadsheet.workbooks.scanning import Scan, linked_parts, members_of

# Records of Excel 97-2003 ([MS-XLS] 2.4): each is its type, its length and its body.
_XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06[\x10\x40]\x00")
_XLS_END, _XLS_DIMENSIONS, _XLS_FORMULA, _XLS_BOOL_OR_ERROR = 0x000A, 0x0200, 0x0006, 0x0205
_XLS_ROW, _XLS_COLUMNS = 0x0208, 0x007D
_XLS_CELLS = {_XLS_FORMULA, _XLS_BOOL_OR_ERROR, 0x00BD, 0x00FD, 0x0203, 0x0204, 0x027E}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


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
        elif kind == _XLS_ROW and length == 16 and body[12:13] and body[12] & 0x20:
            scan.hidden_rows.append(range(row, row + 1))
        elif kind == _XLS_COLUMNS and body[8:9] and body[8] & 1:
            scan.hidden_columns.append(range(row, column + 1))
        elif kind in _XLS_CELLS:
            scan.rows, scan.columns = max(scan.rows, row + 1), max(scan.columns, column + 1)
            if kind == _XLS_BOOL_OR_ERROR and body[7:8] == b"\x01":
                scan.errors[row, column] = _ERRORS.get(body[6], "#ERROR")
            elif kind == _XLS_FORMULA and body[6:7] == b"\x02" and body[12:14] == b"\xff\xff":
                scan.errors[row, column] = _ERRORS.get(body[8], "#ERROR")
        place += 4 + length
    return scan


# An encrypted xlsx is a compound file with this stream ([MS-OFFCRYPTO] 2.3.4.4). In an xls, the record
# FilePass follows the first one, or WriteProtect.
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")
_XLS_FILE_PASS = re.compile(rb"\x09\x08\x10\x00\x00\x06\x05\x00.{12}(?:\x86\x00\x00\x00)?\x2f\x00", re.DOTALL)


def is_encrypted(compound_file: bytes) -> bool:
    return _ENCRYPTED_PACKAGE in compound_file or bool(_XLS_FILE_PASS.search(compound_file))


# Records of xlsb ([MS-XLSB] 2.3): the type and the length are written seven bits to a byte.
_ROW, _COLUMNS, _SHEET, _MERGED = 0, 60, 156, 176
_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_SHORT_CELLS = range(13, 19)
"""Cells without their column, which are not in the specification, and which calamine would pass over."""


def _xlsb_records(part: bytes) -> Iterator[tuple[int, bytes]]:
    place = 0
    while place < len(part):
        numbers = []
        for most_bytes in (2, 4):
            number = 0
            for shift in range(0, 7 * most_bytes, 7):
                number, place = number | (part[place] & 0x7F) << shift, place + 1
                if part[place - 1] < 0x80:
                    break
            numbers.append(number)
        kind, length = numbers
        yield kind, part[place : place + length]
        place += length


def xlsb_parts(archive: ZipFile) -> dict[str, str]:
    """Each sheet's name, and the member of the archive that holds it."""
    links = {}
    for kind, body in _xlsb_records(archive.read(members_of(archive)["xl/workbook.bin"])):
        if kind == _SHEET:
            link, rest = _wide_text(body[8:])
            links[_wide_text(rest)[0]] = link
    return linked_parts(archive, "xl/_rels/workbook.bin.rels", links)


def _wide_text(body: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * int.from_bytes(body[:4], "little")
    return body[4:end].decode("utf-16-le", "replace"), body[end:]


def scan_xlsb(part: bytes) -> Scan:
    scan, row = Scan(), 0
    for kind, body in _xlsb_records(part):
        first = int.from_bytes(body[:4], "little")
        if kind in _CELLS:
            scan.rows, scan.columns = max(scan.rows, row + 1), max(scan.columns, first + 1)
            if kind in _ERROR_CELLS:
                scan.errors[row, first] = _ERRORS.get(body[8], "#ERROR")
        elif kind == _ROW:
            row = first
            if body[11] & 0x10:
                scan.hidden_rows.append(range(row, row + 1))
        elif kind == _COLUMNS and body[16] & 1:
            scan.hidden_columns.append(range(first, int.from_bytes(body[4:8], "little") + 1))
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            scan.spans.append(((top, left), (bottom, right)))
        elif kind in _SHORT_CELLS:
            raise ValueError("a cell that cannot be read")
    return scan
