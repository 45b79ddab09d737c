"""Telling what a file is from its content, since ".txt" and ".dat" can hold anything."""

from compahtui.formats import amova, casdat, compah, cornell, matlab
from compahtui.formats.archives import ZIP_SIGNATURE
from compahtui.formats.parsed import Parsed

WORKBOOK_SIGNATURES = (ZIP_SIGNATURE, b"\xd0\xcf\x11\xe0")


def is_grid(content: bytes) -> bool:
    """Whether a file can only be a spreadsheet or delimited text."""
    if content.startswith(WORKBOOK_SIGNATURES):
        return True
    return not any(reader.recognises(content) for reader in (matlab, amova, casdat, compah, cornell))


def read_fixed_format(content: bytes, name: str, sheet: str | None) -> Parsed:
    """A file that is not a grid. `sheet` chooses among those that a MATLAB or COMPAH file holds."""
    if matlab.recognises(content):
        return matlab.read(content, name, sheet)
    if amova.recognises(content):
        return amova.read(content, name)
    if casdat.recognises(content):
        return casdat.read(content, name)
    if compah.recognises(content):
        return compah.read(content, name, sheet)
    return cornell.read(content, name)
