"""Reading numbers by a FORMAT statement. Fortran's rules hold, but signs of slipped columns are reported."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import accumulate, pairwise
from operator import itemgetter

from compahtui.formats.fortran.dos_text import Deck, quoted
from compahtui.formats.fortran.statement import (
    Format,
    FormatError,
    FortranField,
    Record,
    Style,
    parse_format,
    split_statement,
)

WARNINGS = {
    "implied-decimals": (
        "A number has no point in a field with decimals, so that 5 under F9.2 is read as 0.05."
    ),
    "misaligned-fields": "A number runs across the edge of a Fortran field, and was read in pieces.",
    "unread-data": (
        "Part of a file was not read: digits past the last field, text or values after the data, or the "
        "names of samples that have no record."
    ),
}

_NUMBER = re.compile(r"([-+]?)(\d+(?:\.\d*)?|\.\d+|\.)(?:[EDed]([-+]?\d{1,4})|([-+]\d{1,4}))?", re.ASCII)
_SPLIT_NUMBER = re.compile(r"[\d.] +[-+\d.]", re.ASCII)
_UNUSUAL = re.compile(r"[^-+\d.eE ]", re.ASCII)
_DIGIT = re.compile(r"[1-9]")
_DIGITS = "0123456789."
_ADVICE = "Line the values up with the format, or replace the format with * to read values between blanks."


@lru_cache(maxsize=4096)
def field_value(text: str, style: Style) -> float:
    """The number in a field. A ValueError says why there is none."""
    if not text.strip(" "):
        return 0.0
    if not style.blanks and _SPLIT_NUMBER.search(text):
        raise ValueError("holds parts of two numbers")
    match = _NUMBER.fullmatch(text.lstrip(" ").replace(" ", "0" if style.blanks == "BZ" else ""))
    if not match:
        raise ValueError("holds a tab, which has no fixed width" if "\t" in text else "is not a number")
    sign, digits, exponent = match[1], match[2], match[3] or match[4]
    if style.whole and (exponent or "." in digits):
        raise ValueError("is not the whole number that an I field takes")
    power = (int(exponent) if exponent else -style.scale) - (0 if "." in digits else style.decimals)
    if math.isinf(value := float(f"{sign}0{digits}e{power}")):
        raise ValueError("is too large a number")
    return value


def plain_numbers(line: str, texts: Iterable[str]) -> list[float] | None:
    """The pieces of a line as numbers, in one step, unless any needs a closer look."""
    if _UNUSUAL.search(line):
        return None
    try:
        values = list(map(float, texts))
    except ValueError:
        return None
    return values if math.isfinite(sum(values)) else None


def format_on(line: str, deck: Deck) -> tuple[Format, str]:
    """The statement on the line last taken, and what follows it there."""
    try:
        statement, rest = split_statement(line)
        return parse_format(statement), rest
    except FormatError as cause:
        raise deck.error(
            f"the format {quoted(line)} cannot be used: {cause}. A format looks like (8F9.2); "
            "a * in its place reads values between blanks."
        ) from None


class _LineReader:
    """Reads the fields of one line, by whole-line steps wherever the line is regular."""

    def __init__(self, fields: Record) -> None:
        self.fields = fields
        ordered = sorted(fields)
        self.neighbours = list(pairwise([FortranField(0, 0, Style()), *ordered]))
        self.pieces = _slicer(slice(start, end) for start, end, _ in fields)
        self.plain = not any(style.whole or style.scale or style.blanks == "BZ" for _, _, style in fields)
        self.implies = any(style.decimals for _, _, style in fields)
        # No number can run across an edge while the skipped columns, and the first of each field, are blank.
        self.edges = _slicer(
            slice(before.end, field.start if before.end < field.start else field.start + 1)
            for before, field in self.neighbours
            if field.start
        )

    def read(self, line: str, deck: Deck) -> list[float]:
        texts = self.pieces(line)[:-2]
        values = self._read_plain(texts) or self._read_by_field(texts, deck)
        if "".join(self.edges(line)).strip():
            for before, field in self.neighbours:
                if _crosses(line, before, field):
                    _warn_of_crossing(deck, field.start)
                    break
        return values

    def _read_plain(self, texts: tuple[str, ...]) -> list[float] | None:
        """Where every field is spelled out in full, Python reads it as Fortran does."""
        joined = "".join(texts)
        if not self.plain or (self.implies and joined.count(".") != len(texts)):
            return None
        return plain_numbers(joined, texts)

    def _read_by_field(self, texts: tuple[str, ...], deck: Deck) -> list[float]:
        values = []
        for text, (start, end, style) in zip(texts, self.fields, strict=True):
            try:
                values.append(field_value(text.ljust(end - start), style))
            except ValueError as cause:
                raise deck.error(f"{quoted(text)} in columns {start + 1}–{end} {cause}. {_ADVICE}") from None
            if style.decimals and values[-1] and "." not in text and "implied-decimals" not in deck.notices:
                deck.warn(
                    "implied-decimals",
                    f"{quoted(text)} has no decimal point, so the format makes it {values[-1]:g}, and so for "
                    "all like it. If that is not meant, type the points or end the format's fields in .0.",
                )
        return values


def _slicer(slices: Iterable[slice]) -> Callable[[str], tuple[str, ...]]:
    """Cuts out these pieces of a line, and two empty ones: without them there might be no tuple."""
    return itemgetter(*slices, slice(0, 0), slice(0, 0))


def _crosses(line: str, before: FortranField, field: FortranField) -> bool:
    """A number may touch the next only where one of the two fills its field."""
    if before.end < field.start:
        named = any(map(str.isalpha, line[before.end : field.start]))
        return not named and (_runs_across(line, field.start) or _runs_across(line, before.end))
    touching = before.end == field.start and _runs_across(line, field.start)
    return touching and line[before.start] == " " and not line[field.end - 1 : field.end].strip()


def _runs_across(line: str, edge: int) -> bool:
    return 0 < edge < len(line) and line[edge - 1] in _DIGITS + "-" and line[edge] in _DIGITS


def _warn_of_crossing(deck: Deck, edge: int) -> None:
    deck.warn(
        "misaligned-fields",
        f"a number runs across the edge of a field near column {edge + 1}, so it was read in pieces, "
        f"as may be others. {_ADVICE}",
    )


class _RecordReader:
    """Leaves out the fields past the end of a short line, so that its cost is that of its own length."""

    def __init__(self, record: Record) -> None:
        self.record, self.width = record, max(field.end for field in record)
        self.earliest_from = list(accumulate((field.start for field in reversed(record)), min))[::-1]
        self.readers: dict[int, _LineReader] = {}

    def read(self, line: str, deck: Deck) -> list[float]:
        if len(line) > self.width and line[self.width :].lstrip() != "...":
            self._check_the_end(line, deck)
        count = min(bisect_left(self.earliest_from, len(line)) + 1, len(self.record))
        if count not in self.readers:
            self.readers[count] = _LineReader(self.record[:count])
        return self.readers[count].read(line, deck)

    def _check_the_end(self, line: str, deck: Deck) -> None:
        if _runs_across(line, self.width):
            _warn_of_crossing(deck, self.width)
        elif _DIGIT.search(line, self.width):
            deck.warn(
                "unread-data",
                f"{quoted(line[self.width :])} lies past the last field, so it was not read, nor was any "
                "like it on later lines. If it is data, correct the format or the counts at the top.",
            )


class RowReader:
    """One READ statement: `count` values, starting on a new line and taking as many lines as they need."""

    def __init__(self, statement: Format, count: int, deck: Deck) -> None:
        try:
            records = statement.records(count, deck.left)
        except FormatError as cause:
            raise deck.error(f"the format {quoted(statement.text)} cannot be used: {cause}.") from None
        if records is None:
            raise deck.ended(f"the first {count:,} values")
        readers = {record: _RecordReader(record) for record in set(records) if record}
        self._readers = [readers.get(record) for record in records]
        self._deck = deck
        self.fell_short = False
        """Whether the line last read ended before its last field did."""

    def read(self, wanted: str) -> list[float]:
        """Zeros for the blank end of the last line may be left off."""
        deck, values, owed = self._deck, list[float](), 0
        for reader in self._readers:
            if reader:
                line = deck.take(wanted)
                found, self.fell_short = reader.read(line.rstrip(), deck), len(line) < reader.width
                values += [0.0] * owed + found
                owed = len(reader.record) - len(found)
            elif deck.left:
                deck.take(wanted)
        return values
