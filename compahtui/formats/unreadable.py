"""Files that we recognise and do not read, and how to get a table out of each."""

import re

from compahtui.core.errors import DataError

_EXPORT = "Export the table as CSV or xlsx."
_KINDS = (
    (rb"%PDF", "a PDF"),
    (rb"\x89PNG|\xff\xd8\xff", "a picture"),
    (rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd", "an archive of a kind other than gzip or zip"),
    (rb"SQLite format|\0\x01\0\0Standard (Jet|ACE)", "a database"),
    (rb"\x89HDF", "an HDF5 file, such as a BIOM table"),
    (rb"(RD[XA]\d\n)?X\n\0\0", "an R data file"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", "a web page or XML"),
    (rb'\s*(\[\s*)?\{\s*"', "JSON"),
    (rb"\{\\rtf", "a word processor's document"),
)


def refuse_unreadable(content: bytes, name: str) -> None:
    for signature, kind in _KINDS:
        if re.match(signature, content):
            raise DataError(f"{name} is {kind}, not a table. {_EXPORT}")
