"""Bytes to text, for files whose encoding nobody recorded. chardet decides, among the encodings we read."""

import re
from dataclasses import dataclass

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import clean_text

WARNINGS = {
    "encoding-assumed": "A text file is not Unicode, and a word may be garbled in the guessed encoding.",
}

WINDOWS = ("cp1252",)
"""With more to choose from, chardet garbles about one short Windows sheet in twenty."""
DOS_OR_WINDOWS = ("cp437", "cp1252")
_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_SAMPLE = 20_000
_ACCENTED_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]*")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")
# Western text has accented letters one or two at a time, and no symbols in its words.
_STRAY = "[‚ƒ„†‡ˆ‰‹›¢¤ⁿ∩≡∞≥≤⌠⌡ΓΘΣΦΩδεπστφ─-■]"
_SIGNS = (
    "[À-ÿ]{3}",
    "[A-Za-zÃÂ][¡-¬®-±¶-¿™÷][A-Za-z]",
    f"[a-z]({_STRAY}|[ŠŒŽ¡£])",
    f"{_STRAY}[a-z]",
    "\ufffd",
)
_GARBLED = re.compile(rf"[^\W\d]{{0,30}}({'|'.join(_SIGNS)})\w{{0,30}}")
_OLD_MAC = re.compile(r"\w{0,30}[^\0-\x7f]\w{0,30}(?=[^\n]*\r(?!\r?\n))")
"""An accented word on a line that ends in a bare carriage return, as those of Mac Roman files do."""


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    notices: tuple[Notice, ...] = ()


def encoding_of(content: bytes, legacy: tuple[str, ...] = ()) -> str:
    """Return a file's encoding: a form of Unicode, or one of the `legacy` code pages."""
    if not (sample := _evidence(content, only_words=len(legacy) > 1)):
        return "utf-8"
    import chardet

    found = chardet.detect(
        sample,
        max_bytes=_SAMPLE,
        include_encodings=(*_UNICODE, *legacy),
        no_match_encoding=(*legacy, "utf-8")[0],
        compat_names=False,
    )
    return (found["encoding"] or "utf-8").removesuffix("-sig")


def _evidence(content: bytes, only_words: bool) -> bytes:
    """What follows the plain ASCII, which says nothing. Among code pages, numbers would drown the words."""
    beyond_ascii = np.frombuffer(content, np.int8) <= 0
    if not beyond_ascii.any():
        return b""
    start = int(beyond_ascii.argmax()) // 4 * 4
    if only_words:
        return b" ".join([*_ACCENTED_WORD.findall(content, max(start - 30, 0), start + 10 * _SAMPLE), b""])
    return content[start : start + 2 * _SAMPLE]


def decode(content: bytes, name: str, legacy: tuple[str, ...] = WINDOWS, given: str | None = None) -> Decoded:
    """Return a file's text, in the encoding that is `given` or else detected."""
    encoding = given or encoding_of(content, legacy)
    guessed = not given and encoding in legacy
    try:
        text, fault = content.decode(encoding, "replace" if guessed else "strict").lstrip("\ufeff"), ""
    except UnicodeError as error:
        text = "" if "16" in encoding or "32" in encoding else content[:_SAMPLE].decode("latin-1")
        place = f" near byte {error.start:,}" if isinstance(error, UnicodeDecodeError) else ""
        fault = f"{name} is not valid {encoding}{place}. It may be cut short; if not, name its encoding"
    start = text[:_SAMPLE]
    if len(_CONTROLS.findall(start)) > max(8, len(start) // 10):
        raise DataError(f"{name} is neither text nor a workbook. Export the table as CSV or xlsx.")
    if fault:
        raise DataError(f"{fault}, for example {ref('encoding', 'cp1252')}.")
    return Decoded(text, encoding, _doubts(text, name, encoding, legacy) if guessed else ())


def _doubts(text: str, name: str, encoding: str, legacy: tuple[str, ...]) -> tuple[Notice, ...]:
    accented = "".join(line[:1000] for line in text.splitlines(keepends=True) if not line.isascii())[:_SAMPLE]
    mac = "\n" not in text and _OLD_MAC.search(accented)
    if not (word := mac or _GARBLED.search(accented)):
        return ()
    other = "mac-roman" if mac else next((each for each in legacy if each != encoding), "cp1250")
    message = (
        f'{name} is not UTF-8, and read as {encoding} it has "{clean_text(word[0])}". If the names look '
        f"wrong, give its encoding, for example {ref('encoding', other)} (or cp1251, cp850)."
    )
    return (Notice("encoding-assumed", message),)
