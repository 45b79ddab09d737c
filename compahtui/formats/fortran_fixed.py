"""Reading numbers by a FORMAT statement. Fortran's rules hold, but signs of slipped columns are reported."""

import math
import re
from functools import lru_cache
from operator import itemgetter

from compahtui.formats.dos_text import Deck, quoted
from compahtui.formats.fortran_format import (
    Field,
    Format,
    FormatError,
    Record,
    Style,
    parse_format,
    split_statement,
)

_NUMBER = re.compile(r"([-+]?)(\d+(?:\.\d*)?|\.\d+|\.)(?:[EDed]([-+]?\d{1,4})|([-+]\d{1,4}))?", re.ASCII)
_SPLIT_NUMBER = re.compile(r"[\d.] +[-+\d.]", re.ASCII)
_UNUSUAL = re.compile(r"[^-+\d.eE ]", re.ASCII)
_DIGIT = re.compile(r"[1-9]")
_DIGITS = "0123456789."
_WAY_ON = "Line the values up with the format, or replace the format with * to read values between blanks."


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

    def __init__(self, record: Record) -> None:
        self.fields = record
        self.width = max(field.end for field in record)
        # A last, empty piece makes itemgetter give a tuple even for one field.
        self.pieces = itemgetter(*(slice(field.start, field.end) for field in record), slice(0, 0))
        self.styles = [field.style for field in record]
        self.plain = not any(style.whole or style.scale or style.blanks == "BZ" for style in self.styles)
        self.implies = any(style.decimals for style in self.styles)
        ordered = sorted(record)
        self.neighbours = list(zip([Field(0, 0, Style()), *ordered], ordered, strict=False))
        self.firsts = itemgetter(*(slice(field.start, field.start + 1) for field in ordered), slice(0, 0))
        gaps = [
            slice(before.end, field.start) for before, field in self.neighbours if before.end < field.start
        ]
        self.gaps = itemgetter(*gaps, slice(0, 0), slice(0, 0))
        self.touching = any(0 < before.end == field.start for before, field in self.neighbours)

    def read(self, line: str, deck: Deck) -> list[float]:
        if _DIGIT.search(line, self.width):
            deck.warn(
                "unread-data",
                f"{quoted(line[self.width :])} lies past the last field, so it was not read, nor was any like "
                "it on later lines. If it is data, correct the format or the counts at the top of the file.",
            )
        texts = self.pieces(line)[:-1]
        values = self._quickly(line[: self.width], texts) or self._carefully(texts, deck)
        if "".join(self.gaps(line)).strip() or (self.touching and "".join(self.firsts(line)).strip()):
            self._check_boundaries(line, deck)
        return values

    def _quickly(self, line: str, texts: tuple[str, ...]) -> list[float] | None:
        """Where every field is spelled out in full, Python reads it as Fortran does."""
        if not self.plain or _UNUSUAL.search(line):
            return None
        if self.implies and "".join(texts).count(".") != len(texts):
            return None
        try:
            values = list(map(float, texts))
        except ValueError:
            return None
        return values if math.isfinite(sum(values)) else None

    def _carefully(self, texts: tuple[str, ...], deck: Deck) -> list[float]:
        values = []
        for text, (start, end, style) in zip(texts, self.fields, strict=True):
            try:
                values.append(field_value(text.ljust(end - start), style))
            except ValueError as cause:
                raise deck.error(f"{quoted(text)} in columns {start + 1}–{end} {cause}. {_WAY_ON}") from None
            if style.decimals and values[-1] and "." not in text and "implied-decimals" not in deck.notices:
                deck.warn(
                    "implied-decimals",
                    f"{quoted(text)} has no decimal point, so the format makes it {values[-1]:g}, and so for "
                    "all like it. If that is not meant, type the points or end the format's fields in .0.",
                )
        return values

    def _check_boundaries(self, line: str, deck: Deck) -> None:
        """A number may touch the next only where one of the two fills its field."""
        for before, field in self.neighbours:
            if not 0 < field.start < len(line) + 1 or before.end > field.start:
                continue
            if before.end == field.start:
                left, right = line[before.start : before.end], line[field.start : field.end]
                crossed = (
                    _runs_across(line, field.start)
                    and left[0] == " "
                    and right.ljust(field.end - field.start)[-1] == " "
                )
            else:
                named = any(map(str.isalpha, line[before.end : field.start]))
                crossed = not named and (_runs_across(line, field.start) or _runs_across(line, before.end))
            if crossed:
                deck.warn(
                    "misaligned-fields",
                    f"a number runs across the edge of a field near column {field.start + 1}, so it was read "
                    f"in pieces, as may be others. {_WAY_ON}",
                )
                return


def _runs_across(line: str, edge: int) -> bool:
    return 0 < edge < len(line) and line[edge - 1] in _DIGITS + "-" and line[edge] in _DIGITS


class RowReader:
    """One READ statement: `count` values, starting on a new line and taking as many lines as they need."""

    def __init__(self, statement: Format, count: int, deck: Deck) -> None:
        try:
            records = statement.records(count, deck.left)
        except FormatError as cause:
            raise deck.error(f"the format {quoted(statement.text)} cannot be used: {cause}.") from None
        if records is None:
            raise deck.ended(f"the first {count:,} values")
        readers = {record: _LineReader(record) for record in set(records) if record}
        self._readers = [readers.get(record) for record in records]
        self._deck = deck
        self.styles = [field.style for record in records for field in record]
        self.line_count = len(records)

    def read(self, wanted: str) -> list[float]:
        deck, values = self._deck, []
        for reader in self._readers:
            if reader:
                values += reader.read(deck.take(wanted).rstrip(), deck)
            elif deck.left:
                deck.take(wanted)
        return values
