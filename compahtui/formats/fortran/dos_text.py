"""Text as DOS programs wrote it, and as editors have saved it since."""

import codecs
from dataclasses import dataclass, field

from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.words import clean_text

END_OF_FILE = "\x1a"
"""Ctrl-Z. DOS ignored whatever followed it, which is often the rest of a disk sector."""

_WINDOWS_LETTERS = bytes(range(0xC0, 0xE1)) + bytes(range(0xE2, 0xE6)) + bytes(range(0xE7, 0xF7)) + b"\xfc"
_DOS_LETTERS = (
    bytes(range(0x80, 0x91))
    + bytes(range(0x93, 0x96))
    + bytes(range(0x98, 0x9B))
    + b"\xa0\xa1\xa2\xa3\xa4\xa5"
)


def encoding_of(content: bytes) -> str:
    """Unicode if it can be; else code page 437, unless the accented letters are plainly Windows'."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    text = content.partition(END_OF_FILE.encode())[0]
    try:
        text.decode("utf-8")
    except UnicodeDecodeError:
        # Where Windows has é, ô and ü, code page 437 has Greek letters and pieces of boxes.
        without_windows, without_dos = (
            text.translate(None, each) for each in (_WINDOWS_LETTERS, _DOS_LETTERS)
        )
        return "cp1252" if len(without_windows) < len(without_dos) == len(text) else "cp437"
    return "utf-8-sig"


def text_lines(content: bytes) -> list[str]:
    """The lines without their ends, whichever system ended them."""
    text = content.decode(encoding_of(content), errors="replace").partition(END_OF_FILE)[0]
    lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return lines if lines[-1] else lines[:-1]


def first_lines(content: bytes, count: int) -> list[str]:
    """Enough of a file to recognise it by, at a cost that does not grow with the file."""
    start = content[:65536]
    if len(content) > len(start) and b"\n" in start and not start.startswith((b"\xff\xfe", b"\xfe\xff")):
        start = start[: start.rindex(b"\n")]
    return text_lines(start)[:count]


@dataclass
class Deck:
    """A file's lines, taken one after another as Fortran takes its records."""

    name: str
    lines: list[str]
    taken: int = 0
    """Also the number of the line last taken."""
    unfinished: bool = False
    """Whether the last line lacks its end."""
    notices: dict[str, Notice] = field(default_factory=dict)

    @property
    def left(self) -> int:
        return len(self.lines) - self.taken

    def take(self, wanted: str) -> str:
        if not self.left:
            raise self.ended(wanted)
        self.taken += 1
        return self.lines[self.taken - 1]

    def ended(self, wanted: str) -> DataError:
        return DataError(
            f"{self.name} ends at line {len(self.lines):,}, short of {wanted}. "
            "Either lines are missing, or the counts or the format at the top of the file are wrong."
        )

    def error(self, cause: str, line: int | None = None) -> DataError:
        return DataError(f"{self.name}, line {line or self.taken}: {cause}")

    def warn(self, code: str, message: str, line: int | None = None) -> None:
        """Only the first case of each kind is kept."""
        if code not in self.notices:
            self.notices[code] = Notice(code, f"{self.name}, line {line or self.taken}: {message}")


def quoted(text: str) -> str:
    """A short, safe piece of a file for a message."""
    text = clean_text(text)
    return f'"{text if len(text) <= 40 else text[:37] + "..."}"'
