"""A sheet's resolved layout: the role of every row and column, and the reason for it."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import numpy as np

from compahtui.core.data.table import factor_levels
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import group_letter, listed
from compahtui.formats.spreadsheet.cells import BLANK
from compahtui.formats.spreadsheet.grid import Grid

_RANGE = re.compile(r"([0-9]{1,9})(?:\s*-\s*([0-9]{1,9}))?")


class Role(Enum):
    LABEL = "label"
    """Names what crosses it. In long form, that is the sample."""
    SPECIES = "species"
    """Names the species, in long form."""
    FACTOR = "factor"
    COUNTS = "counts"
    IGNORED = "ignored"


@dataclass(frozen=True)
class Verdict:
    role: Role
    why: str
    """A phrase that suits one line or several."""
    warn: bool = False
    """Whether a user could be surprised, as when numbers are not counted."""
    doubt: bool = False


COUNTED = Verdict(Role.COUNTS, "numbers")
BLANK_LINE = Verdict(Role.IGNORED, "blank")
OF_SPECIES = Verdict(Role.FACTOR, "the same for each species")
OF_SAMPLES = Verdict(Role.FACTOR, "the same within each sample")
VARYING = Verdict(Role.IGNORED, "varying within a sample")
NO_RECORD = Verdict(Role.IGNORED, "no sample, no species and no count")
TOTAL = Verdict(Role.IGNORED, "a total", warn=True)
SUBHEADING = Verdict(Role.IGNORED, "a subheading with no counts", warn=True)
NOTE = Verdict(Role.IGNORED, "a title or note")
HEADINGS = Verdict(Role.IGNORED, "headings or units")
CHOSEN = "as set"


@dataclass(frozen=True)
class Rival:
    """Another way to read the file, which is tried before it is offered."""

    what: str
    """How it differs, as it would follow "read it": "with the samples in columns"."""
    changes: Mapping[str, Any]
    """Settings to add to the layout."""
    margin: float = 0.0
    """The points by which it trails the reading that was taken."""
    where: tuple[str, ...] = ()


@dataclass(eq=False)
class Side:
    """The columns of a sheet, or its rows: either way they are lines, and the columns of `grid`."""

    grid: Grid
    noun: str
    headings: list[str]
    verdicts: list[Verdict]
    labels: list[int] = field(default_factory=list)
    """The lines whose cells, joined, name the lines of the other side."""
    carried: set[int] = field(default_factory=set)
    """Lines in which a value is written once and holds until the next."""
    _indexed: list[str] = field(default_factory=list)
    _index: dict[str, list[int]] = field(default_factory=dict)

    def having(self, *roles: Role) -> Ints:
        lines = [line for line, verdict in enumerate(self.verdicts) if verdict.role in roles]
        return np.array(lines, dtype=np.intp)

    def name_by(self, lines: Sequence[int], why: str) -> None:
        self.labels = list(lines)
        for line in lines:
            self.verdicts[line] = Verdict(Role.LABEL, why)

    def assign_roles(self, factor: Sequence[str], counts: Sequence[str], ignore: Sequence[str]) -> set[int]:
        """Give lines the roles that the user chose, and say which lines those are."""
        assigned = set()
        for role, flag, wanted in (
            (Role.FACTOR, "factor", factor),
            (Role.COUNTS, "counts", counts),
            (Role.IGNORED, "ignore", ignore),
        ):
            for line in self.find_all(wanted, self.ref(flag)):
                self.verdicts[line] = Verdict(role, CHOSEN)
                assigned.add(line)
        return assigned

    def values(self, line: int, across: Ints) -> list[str]:
        texts = self.grid.column_texts(line, across)
        return carried_on(texts) if line in self.carried else texts

    def codes(self, line: int, across: Ints) -> Ints:
        """A number from 0 for each of `values`, the same for the same text."""
        cells = self.grid.merged[across, line]
        if line in self.carried:
            cells = cells[
                np.maximum.accumulate(
                    np.where(self.grid.cells.kinds[cells] == BLANK, 0, np.arange(len(cells)))
                )
            ]
        distinct, places = np.unique(cells, return_inverse=True)
        return factor_levels([self.grid.cells.text(code) for code in distinct.tolist()])[1][places]

    def joined(self, lines: Sequence[int], across: Ints) -> list[str]:
        """The cells of these lines with a space between, for each of the lines `across`."""
        if len(lines) == 1:
            return self.values(lines[0], across)
        columns = [self.values(line, across) for line in lines] or [[""] * len(across)]
        return [" ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]

    def position(self, line: int) -> str:
        """As a spreadsheet has it: "column F" or "row 14"."""
        return f"{self.noun} {group_letter(line + 1) if self.noun == 'column' else line + 1}"

    def name(self, line: int) -> str:
        return shortened(self.headings[line]) or self.position(line)

    def names(self, lines: Iterable[int]) -> str:
        times = Counter(map(self.name, lines))
        return listed([name + f" ({n:,} {self.noun}s)" * (n > 1) for name, n in times.items()])

    def place(self, line: int) -> str:
        """For example "column F (St 5)"."""
        return self.position(line) + (f" ({shortened(self.headings[line])})" if self.headings[line] else "")

    def ref(self, name: str, value: str | int | None = None) -> str:
        return ref(self.setting(name), value)

    def setting(self, name: str) -> str:
        """The setting of this name for columns, or its twin for rows."""
        return name + "_row" * (self.noun == "row")

    def find(self, wanted: str, flag: str) -> list[int]:
        """The lines that a position, a range or a heading names, in that order of preference."""
        wanted = wanted.strip()
        if span := _RANGE.fullmatch(wanted):
            first, last = int(span[1]), int(span[2] or span[1])
            if 1 <= first <= last <= len(self.headings):
                return list(range(first - 1, last))
        if alike := self._by_heading.get(wanted.casefold()):
            return [line for line in alike if self.headings[line] == wanted] or alike
        known = listed([shortened(heading) for heading in self.headings if heading], 10)
        raise DataError(
            f'{self.grid.name} has no {self.noun} "{wanted}" for {flag}. '
            f"Give a position from 1 to {len(self.headings):,}" + (f", or one of {known}." if known else ".")
        )

    def find_all(self, wanted: Iterable[str], flag: str) -> list[int]:
        return list(dict.fromkeys(line for each in wanted for line in self.find(each, flag)))

    def wanted(self, lines: Iterable[int]) -> tuple[str, ...]:
        """What names just these lines in a setting: their headings where they can, else their positions."""
        chosen, by_heading = set(lines), self._by_heading
        names, rest = dict[str, None](), []
        for line in sorted(chosen):
            heading = self.headings[line]
            plain = heading and heading == heading.strip() and not _RANGE.fullmatch(heading)
            if heading in names or (plain and chosen.issuperset(by_heading[heading.casefold()])):
                names[heading] = None
            else:
                rest.append(line)
        return (*names, *ranges(rest))

    def by_position(self, wanted: Iterable[str]) -> list[int]:
        """The lines that a setting names by their positions, and not by their headings."""
        return self.find_all([each for each in wanted if _RANGE.fullmatch(each.strip())], "")

    def briefly(self, lines: Sequence[int]) -> tuple[str, ...]:
        """As `wanted`, but by position if there are more than two, for a person to type."""
        return self.wanted(lines) if len(lines) <= 2 else tuple(ranges(lines))

    @property
    def _by_heading(self) -> dict[str, list[int]]:
        if self._indexed != self.headings:
            self._indexed, self._index = list(self.headings), {}
            for line, heading in enumerate(self.headings):
                self._index.setdefault(heading.casefold(), []).append(line)
        return self._index


def long_setting(side: Side, sample: Sequence[int], species: Sequence[int], count: int | None) -> str:
    """The value of the setting `long` that names these columns."""

    def name(line: int) -> str:
        heading = side.wanted([line])[0]
        return str(line + 1) if "," in heading or "+" in heading else heading

    return ",".join(
        "+".join(map(name, part)) for part in (sample, species, [] if count is None else [count]) if part
    )


def make_side(grid: Grid, noun: str, headings: list[str]) -> Side:
    return Side(grid if noun == "column" else grid.turned, noun, headings, [BLANK_LINE] * len(headings))


@dataclass(eq=False)
class Plan:
    """Filled in by the rules that guess, then read by the code that builds."""

    grid: Grid
    shape: str
    header: int | None
    columns: Side
    rows: Side
    samples_in: str = "rows"
    title: str = ""
    decimal: str | None = None
    """The decimal mark of the counts, "point" or "comma"; None if they show none and none was given."""
    sentences: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    in_doubt: bool = False
    damage: list[str] = field(default_factory=list)
    """What the reading did that only a right one should, as in "most records were summed"."""
    species: list[int] = field(default_factory=list)
    """In a list of records, the columns that are joined to name the species."""
    rivals: list[Rival] = field(default_factory=list)
    support: float = 0.0
    """Points for or against this reading, besides those that its table earns."""

    @property
    def count(self) -> int | None:
        """In a list of records, the column of counts."""
        return next(iter(self.columns.having(Role.COUNTS).tolist()), None)

    def warn(self, code: str, message: str, doubt: bool = True) -> None:
        self.notices.append(Notice(code, message))
        self.in_doubt |= doubt

    def cell(self, row: int, column: int) -> str:
        """For example "row 14 (Capitella capitata), column F (St 5)"."""
        return f"{self.rows.place(row)}, {self.columns.place(column)}"


def carried_on(texts: Iterable[str]) -> list[str]:
    """Each blank replaced by the last text before it."""
    last = ""
    return [last := text or last for text in texts]


def shortened(text: str, most: int = 48) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def ranges(lines: Iterable[int]) -> list[str]:
    """Lines counted from 0 as flags take them: ["2-4", "7"]."""
    spans: list[list[int]] = []
    for line in sorted(lines):
        if spans and spans[-1][1] == line:
            spans[-1][1] = line + 1
        else:
            spans.append([line + 1, line + 1])
    return [str(first) if first == last else f"{first}-{last}" for first, last in spans]
