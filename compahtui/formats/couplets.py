"""The condensed records that COMPAH and Cornell files share: a row's number, then its entries."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.formats.fortran.dos_text import Deck, quoted
from compahtui.formats.fortran.fixed import RowReader
from compahtui.formats.fortran.listed import read_listed
from compahtui.formats.fortran.statement import Format

WARNINGS = {
    "repeats-summed": (
        "The same species, record or cell is entered more than once, and its values were summed."
    ),
    "record-continues": (
        "A short list-directed line lacks its slash, so the next line was read as part of it."
    ),
    "no-end-mark": (
        "A file may have been cut short: no blank line or 0 closes its condensed records, or it stops within "
        "a line."
    ),
}

MOST_ENTRIES = 10_000
"""On one line. COMPAH took 100."""


@dataclass(frozen=True)
class Side:
    """The samples or the species of a file."""

    noun: str
    highest: int


@dataclass
class Entries:
    """The non-zero cells of a table, gathered record by record."""

    deck: Deck
    down: Side
    across: Side
    presence: bool = False
    """Whether a record lists bare numbers, not couplets of a number and an abundance."""
    seen_rows: set[int] = field(default_factory=set)
    _cells: "array[float]" = field(default_factory=lambda: array("d"))

    def add(self, record: Sequence[float]) -> None:
        row = self._checked(record[0], self.down)
        self.seen_rows.add(row)
        if not self.presence and len(record) % 2 == 0 and record[-1]:
            raise self.deck.error(
                f"{self.across.noun} {record[-1]:g} has no abundance. Complete the couplet."
            )
        numbers = record[1:] if self.presence else record[1::2]
        values = [float(number != 0) for number in numbers] if self.presence else record[2::2]
        for number, value in zip(numbers, values, strict=False):
            if number or value:
                column = self._checked(number, self.across)
                if value:
                    self._cells.extend((row, column, value, self.deck.taken))

    def _checked(self, number: float, side: Side) -> int:
        if not (number.is_integer() and 1 <= number <= side.highest):
            raise self.deck.error(
                f"there is no {side.noun} {number:.15g}: they are numbered from 1 to {side.highest:,}. "
                "Correct the number, or the counts and the format at the top of the file."
            )
        return int(number) - 1

    @property
    def columns(self) -> Ints:
        return np.asarray(self._cells)[1::4].astype(np.intp)

    def table(self, kept_rows: Ints, width: int) -> Floats:
        """The values of these rows, given in rising order. A cell that is entered twice is summed."""
        rows, _, values, lines = np.asarray(self._cells).reshape(-1, 4).T
        places = np.searchsorted(kept_rows, rows) * width + self.columns
        distinct, first = np.unique(places, return_index=True)
        if len(distinct) < len(places) and not self.presence:
            again = np.setdiff1d(np.arange(len(places)), first)[0]
            self.deck.warn(
                "repeats-summed",
                f"{self.down.noun} {rows[again] + 1:.0f} has {self.across.noun} {self.columns[again] + 1} a "
                "second time. The values of every such repeat were summed; delete one if it is a slip.",
                int(lines[again]),
            )
        table = np.bincount(places, values, len(kept_rows) * width).astype(np.float64, copy=False)
        if not np.isfinite(table).all():
            raise self.deck.error("the repeated entries add up to too large a number. Correct them.")
        return (np.minimum(table, 1) if self.presence else table).reshape(len(kept_rows), width)


def entries_per_line(text: str, deck: Deck) -> int | None:
    """The count that follows a format, if there is one."""
    words = text.replace(",", " ").split()
    if not words or not (words[0].isascii() and words[0].isdigit()):
        return None
    if len(words[0]) > 9 or not 1 <= int(words[0]) <= MOST_ENTRIES:
        raise deck.error(
            f"{quoted(words[0])} entries to a line are not possible. Give 1 to {MOST_ENTRIES:,}."
        )
    return int(words[0])


def fixed_records(deck: Deck, statement: Format, count: int) -> Iterator[Sequence[float]]:
    """Records of `count` values, up to a blank line or one numbered 0 or less."""
    reader = RowReader(statement, count, deck)
    while deck.left:
        if deck.lines[deck.taken].strip() in ("", "0", "-1"):
            deck.taken += 1
            return
        record = reader.read("the rest of its last record")
        if record[0] <= 0:
            if any(record[1:]):
                raise deck.error("these values have no row number. Start the line with one, in its field.")
            return
        yield [*record, 0.0] if len(record) < count else record
    _warn_of_no_end(deck)


def listed_records(deck: Deck, count: int) -> Iterator[Sequence[float]]:
    """List-directed records of at most `count` values, up to one numbered 0."""
    while deck.left:
        words = deck.lines[deck.taken].replace(",", " ").replace("/", " ").split()
        if not words or words[0] in ("0", "0."):
            deck.taken += 1
            if words:
                return
            continue
        first_line = deck.taken + 1
        record, surplus = read_listed(deck, count, "the rest of its last record, or the slash that ends it")
        if not record:
            raise deck.error("a slash stands before the row's number. Delete it.")
        if surplus:
            raise deck.error(
                f"{quoted(surplus)} is left over after the record that starts on line {first_line}. End each "
                "short line with a slash, and check the number of entries to a line in columns 61–70 of "
                "line 2."
            )
        if deck.taken > first_line:
            deck.warn(
                "record-continues",
                "this line is short and has no slash, so the next was read as part of it. If the next is a "
                "record of its own, end this line and all like it with a slash.",
                first_line,
            )
        yield record
    _warn_of_no_end(deck)


def _warn_of_no_end(deck: Deck) -> None:
    deck.warn(
        "no-end-mark",
        "the file ends without the blank line or the 0 that closes the data, so it may have been cut short. "
        "If it is whole, add a last line with a 0.",
    )
