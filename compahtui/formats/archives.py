"""Compressed files. Their size is measured before anything is kept, so a small one cannot fill the memory."""

import io
import zlib
from typing import TYPE_CHECKING

from compahtui.core.errors import DataError
from compahtui.formats.limits import check_bytes

if TYPE_CHECKING:
    from zipfile import ZipFile

GZIP_SIGNATURE = b"\x1f\x8b"
ZIP_SIGNATURE = b"PK\x03\x04"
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
    import gzip

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(stored)) as stream:
            while stream.read(CHUNK):
                check_bytes(stream.tell(), name)
        return gzip.decompress(stored)
    except (OSError, EOFError, zlib.error):
        raise _damaged(name, "gzipped") from None


def _only_table(content: bytes, name: str) -> bytes:
    """The one file of a zip archive, or the records of a Darwin Core archive; else the archive itself."""
    archive = checked_zip(content, name)
    files = [member for member in archive.namelist() if not member.endswith("/") and "__MACOSX" not in member]
    for meta in (member for member in files if member.rpartition("/")[2] == "meta.xml"):
        # An ods workbook has a meta.xml too.
        if b"rowType" in archive.read(meta) and "mimetype" not in files:
            from compahtui.formats.darwin_core import records_text

            return records_text(archive, meta, name)
    tables = files if len(files) == 1 else [member for member in files if member == "occurrence.txt"]
    return archive.read(tables[0]) if tables else content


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
