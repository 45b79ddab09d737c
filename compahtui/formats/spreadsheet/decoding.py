"""The text of a file whose encoding nobody recorded."""

import codecs
import re
from dataclasses import dataclass

from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TABLES = (
    (rb"%PDF", "a PDF"),
    (rb"\x89HDF", "an HDF5 file, such as a BIOM table"),
    (rb"\x89PNG|\xff\xd8\xff", "a picture"),
    (rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd", "an archive of a kind other than gzip or zip"),
    (rb"SQLite format|\0\x01\0\0Standard (Jet|ACE)", "a database"),
    (rb"(RD[XA]\d\n)?X\n\0\0", "an R data file"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", "a web page or XML"),
    (rb'\s*(\[\s*)?\{\s*"', "JSON"),
    (rb"\{\\rtf", "a word processor's document"),
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")
# Western text has accented letters one or two at a time, and no symbols inside words.
_GARBLED = re.compile(r"[^\W\d]*(?:[À-ÿ]{3}|[A-Za-zÃÂ][\x80-\x9f¡-¬®-±¶-¿‚ƒ„†‡ˆ‰‹™›][A-Za-z])\w*")
_SAMPLE = 20_000


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    garbled: str = ""
    """A word that suggests that a guessed encoding is wrong."""


def decode(content: bytes, name: str, encoding: str | None) -> Decoded:
    for signature, kind in _NOT_TABLES:
        if re.match(signature, content):
            raise DataError(f"{name} is {kind}, not a table. Export the table as CSV or xlsx.")
    decoded = _as(content, name, encoding or _evident_encoding(content))
    start = decoded.text[:_SAMPLE]
    if len(_CONTROLS.findall(start)) > max(8, len(start) // 10):
        raise DataError(f"{name} is neither text nor a workbook. Export the table as CSV or xlsx.")
    return decoded


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:_SAMPLE]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _as(content: bytes, name: str, encoding: str | None) -> Decoded:
    try:
        return Decoded(content.decode(encoding or "utf-8").lstrip("\ufeff"), encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            place = f" near byte {error.start:,}" if isinstance(error, UnicodeDecodeError) else ""
            raise DataError(
                f"{name} is not valid {encoding}{place}. It may be cut short; "
                f"if not, name its encoding, for example {ref('encoding', 'cp1252')}."
            ) from None
    # Only the Macintosh ended lines with a bare carriage return.
    encoding = "mac-roman" if b"\r" in content and b"\n" not in content else "cp1252"
    text = content.decode(encoding, "replace")
    odd = _GARBLED.search(" ".join(word[:40] for word in text[:_SAMPLE].split())) or re.search("\ufffd", text)
    return Decoded(text, encoding, odd[0] if odd else "")
