"""Recognising a file from its content, since ".txt" and ".dat" can hold anything."""

from typing import Protocol

from compahtui.formats import amova, biom, casdat, cornell, mothur
from compahtui.formats.compah import reader as compah
from compahtui.formats.matlab import reader as matlab
from compahtui.formats.parsed import Parsed

ZIP_SIGNATURE = b"PK\x03\x04"
WORKBOOK_SIGNATURES = (ZIP_SIGNATURE, b"\xd0\xcf\x11\xe0")


class Reader(Protocol):
    """A module that reads one format that leaves no layout to guess."""

    def recognises(self, content: bytes) -> bool: ...

    def read(self, content: bytes, name: str, sheet: str | None) -> Parsed:
        """`sheet` chooses among the data sets, in a format that can hold several."""


READERS: tuple[Reader, ...] = (matlab, biom, mothur, amova, casdat, compah, cornell)
"""The first that recognises a file reads it."""


def reader_of(content: bytes) -> Reader | None:
    """None for a file that can only be a workbook or delimited text."""
    if content.startswith(WORKBOOK_SIGNATURES):
        return None
    return next((reader for reader in READERS if reader.recognises(content)), None)
