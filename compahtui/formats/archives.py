"""Compressed files. Their size is measured before anything is kept, so a small one cannot fill the memory."""

import io
import zlib
from gzip import GzipFile
from typing import IO, TYPE_CHECKING

from compahtui.core.errors import DataError
from compahtui.formats.limits import check_bytes, check_rows
from compahtui.formats.recognise import WORKBOOK_SIGNATURES, ZIP_SIGNATURE, reader_of
from compahtui.formats.unreadable import refuse_qiime_artifact, why_unreadable

if TYPE_CHECKING:
    from zipfile import ZipFile

GZIP_SIGNATURE = b"\x1f\x8b"
CHUNK = 1 << 24
ZIP_ERRORS = (OSError, EOFError, ValueError, RuntimeError, zlib.error)
"""What `zipfile` raises for a damaged archive, besides its own BadZipFile."""


def unpacked(stored: bytes, name: str) -> bytes:
    """The content of a file that may be gzipped, or zipped by itself. An empty one is refused."""
    content = _gunzipped(stored, name) if stored.startswith(GZIP_SIGNATURE) else stored
    if content.startswith(ZIP_SIGNATURE):
        content = _only_table(content, name)
    if not content or content.isspace():
        raise DataError(f"{name} is empty. Check that it was saved or copied whole.")
    return content


def _damaged(name: str, kind: str) -> DataError:
    return DataError(f"{name} is {kind}, but damaged or cut short. Copy or save it again.")


def _gunzipped(stored: bytes, name: str) -> bytes:
    try:
        with GzipFile(fileobj=io.BytesIO(stored)) as stream:
            return _within_limits(stream, name)
    except (OSError, EOFError, zlib.error):
        raise _damaged(name, "gzipped") from None


def _within_limits(stream: IO[bytes] | GzipFile, name: str) -> bytes:
    """Read a compressed stream twice: first to measure it, keeping nothing."""
    chunk, rows = stream.read(CHUNK), 0
    is_sheet = not (chunk.startswith(WORKBOOK_SIGNATURES) or reader_of(chunk) or why_unreadable(chunk, name))
    line_end = b"\n" if b"\n" in chunk else b"\r"
    while chunk:
        check_bytes(stream.tell(), name)
        # Spreadsheets may save a million empty rows at the end, which do not count.
        if is_sheet and (filled := len(chunk.rstrip(b",;\t \r\n\x1a\0"))):
            check_rows(rows + chunk.count(line_end, 0, filled), name)
        rows += chunk.count(line_end)
        chunk = stream.read(CHUNK)
    stream.seek(0)
    return stream.read()


def _only_table(content: bytes, name: str) -> bytes:
    """The one file of a zip archive, or the records of a Darwin Core archive; else the archive itself."""
    archive = checked_zip(content, name)
    files = [member for member in archive.namelist() if not member.endswith("/") and "__MACOSX" not in member]
    refuse_qiime_artifact(files, name)
    for meta in (member for member in files if member.rpartition("/")[2] == "meta.xml"):
        # An ods workbook has a meta.xml too.
        if b"rowType" in archive.read(meta) and "mimetype" not in files:
            from compahtui.formats.darwin_core import records_text

            return records_text(archive, meta, name)
    tables = files if len(files) == 1 else [member for member in files if member == "occurrence.txt"]
    if not tables:
        return content
    with archive.open(tables[0]) as stream:
        return _within_limits(stream, name)


def checked_zip(content: bytes, name: str) -> "ZipFile":
    """An archive whose members are whole, and no larger than they say."""
    from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

    try:
        archive = ZipFile(io.BytesIO(content))
        check_bytes(sum(member.file_size for member in archive.infolist()), name)
        for member in archive.infolist():
            if member.flag_bits & 1 or member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise DataError(f"{name} is locked, or compressed in an unusual way. Unpack it first.")
            # Reading to the stated end tests the checksum, which an understated size fails.
            with archive.open(member) as stream:
                while stream.read(CHUNK):
                    pass
    except (BadZipFile, OverflowError, *ZIP_ERRORS):
        raise _damaged(name, "a workbook or zip archive") from None
    return archive
