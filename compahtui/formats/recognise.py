"""Telling what a file is from its content, since ".txt" and ".dat" can hold anything."""

import gzip
import importlib.util
import io
import zlib
from typing import IO

from compahtui.core.errors import DataError
from compahtui.formats.limits import check_bytes
from compahtui.formats.parsed import Parsed

GZIP_SIGNATURE = b"\x1f\x8b"
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CHUNK = 1 << 24


def whole_stream(stream: IO[bytes], name: str) -> bytes:
    """Everything in a stream, which may be endless, up to the limit."""
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        check_bytes(size, name)
        chunks.append(chunk)
    return b"".join(chunks)


def unpacked(stored: bytes, name: str) -> bytes:
    """The content of a file that may be gzipped. An empty one is refused."""
    content = _gunzipped(stored, name) if stored.startswith(GZIP_SIGNATURE) else stored
    if not content or content.isspace():
        raise DataError(f"{name} is empty. Check that it was saved or copied whole.")
    return content


def _gunzipped(stored: bytes, name: str) -> bytes:
    try:
        # The size is measured before anything is kept, so a small archive cannot fill the memory.
        with gzip.GzipFile(fileobj=io.BytesIO(stored)) as stream:
            while stream.read(_CHUNK):
                check_bytes(stream.tell(), name)
        return gzip.decompress(stored)
    except (OSError, EOFError, zlib.error):
        raise DataError(f"{name} is gzipped, but damaged or cut short. Copy or compress it again.") from None


def read_fixed_format(content: bytes, name: str) -> Parsed | None:
    """A MATLAB, CASDAT, COMPAH or Cornell file; None for what can only be a grid of cells."""
    if content.startswith(WORKBOOK_SIGNATURES):
        return None
    for each in ("matlab", "casdat", "compah", "cornell"):
        if importlib.util.find_spec(f"compahtui.formats.{each}"):
            reader = importlib.import_module(f"compahtui.formats.{each}")
            if reader.recognises(content):
                return reader.read(content, name)
    return None
