"""The first line of a COMPAH data file."""

import re
from dataclasses import dataclass

from compahtui.core.words import clean_text

TITLE_WIDTH = 56
HIGHEST_COUNT = 99_999
_TAKES_NO_COLUMN = re.compile(r"\x1b\[[0-9;]*m|[\0\ufeff]")
_COUNT = re.compile(r" *[0-9]+ *")
_CODE_IN_PLACE = re.compile(r"([X ])([X ])([ST]|.(?=L))([ SV*CPL])")
_CARD_NUMBER = re.compile(r"( .*)?|[A-Z]* *[0-9]+")
_WITHOUT_ORDER = re.compile(r"(?=[ 0-9]{10})( +[0-9]+){2} ?[^\W\d][^\t]{0,60}")
_LEADING_COUNTS = re.compile(r"\s*([0-9]{1,12})(?:\s*,\s*|\s+)([0-9]{1,12})(?![0-9])")
_TRAILING_CODE = re.compile(r"(?:(XX ?)|(?<=\s)(X ?)?)(?:([ST])([SV*CPL])?|(L))$")


@dataclass(frozen=True)
class Header:
    species: int
    """Under form L, the number of objects."""
    samples: int
    title: str
    species_labels: bool
    sample_labels: bool
    transposed: bool
    form: str
    """S for the default format, or V, *, C, P or L."""
    slipped: bool = False

    def line(self) -> str:
        """With every part in its own columns, unless a count is too long for them."""
        marks = "".join(" " if present else "X" for present in (self.species_labels, self.sample_labels))
        code = f"{marks}{'T' if self.transposed else 'S'}{self.form}"
        if max(self.species, self.samples) > HIGHEST_COUNT:
            return f"{self.species} {self.samples} Beyond COMPAH96  {code}"
        return f"{self.species:5}{self.samples:5}{self.title[:TITLE_WIDTH]:{TITLE_WIDTH}}  {code}"


def readings(line: str) -> list[Header]:
    """The header that a line spells out in its columns; failing that, those that it may have slipped from."""
    line = _TAKES_NO_COLUMN.sub("", line).rstrip()
    if len(line) > 200:
        return []
    in_columns = all(_COUNT.fullmatch(part) for part in (line[:5], line[5:10]))
    code = _CODE_IN_PLACE.fullmatch(line[68:72].upper().ljust(4))
    if in_columns and code and _CARD_NUMBER.fullmatch(line[72:]) and (line[67] == " " or line[66] != " "):
        labelled = (code[1] == " ", code[2] == " ")
        counts = (int(line[:5]), int(line[5:10]))
        return [Header(*counts, clean_text(line[10:66]), *labelled, code[3] == "T", code[4].strip() or "S")]

    if not (code := _TRAILING_CODE.search(line)):
        return []
    starts = {}
    if in_columns:
        starts[int(line[:5]), int(line[5:10])] = 10
    if leading := _LEADING_COUNTS.match(line):
        starts[int(leading[1]), int(leading[2])] = leading.end()
    marks, form = code[1] or code[2] or "", code[4] or code[5] or "S"
    labelled = (marks in ("", "X"), marks in ("", "X "))
    return [
        Header(*counts, clean_text(title), *labelled, code[3] == "T", form, slipped=True)
        for counts, start in starts.items()
        if _could_be_title(title := line[start : code.start()], code[0])
    ]


def lacks_only_its_order(line: str) -> bool:
    """Whether a line has two counts in their columns and a title, but no S or T."""
    counts = all(_COUNT.fullmatch(part) and part[-1] != " " for part in (line[:5], line[5:10]))
    return counts and bool(_WITHOUT_ORDER.fullmatch(line.rstrip()))


def _could_be_title(title: str, code: str) -> bool:
    """A row of numbers that ends in a factor's value, such as S or T, is no header."""
    if len(code) == 1 and ("\t" in title or title.count(",") > 2):
        return False
    return any(map(str.isalpha, title)) or (not title.strip() and len(code) > 1) or code.startswith("XX")
