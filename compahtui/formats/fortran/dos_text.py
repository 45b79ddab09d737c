"""Text as DOS programs wrote it, and as editors have saved it since."""

from dataclasses import dataclass, field

from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.words import clean_text
from compahtui.formats.decoding import DOS_OR_WINDOWS, encoding_of

END_OF_FILE = "\x1a"
"""Ctrl-Z. DOS ignored whatever followed it, which is often the rest of a disk sector."""


def before_end_of_file(content: bytes) -> bytes:
    """The bytes before a Ctrl-Z. Text with zero bytes is left whole, since UTF-16 has 1A in its letters."""
    text = content.partition(END_OF_FILE.encode())[0]
    return content if b"\0" in text else text


def text_lines(content: bytes) -> list[str]:
    """The lines without their ends, whichever system ended them."""
    content = before_end_of_file(content)
    text = content.decode(encoding_of(content, DOS_OR_WINDOWS), errors="replace")
    text = text.lstrip("\ufeff").partition(END_OF_FILE)[0]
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
