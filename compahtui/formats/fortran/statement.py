"""Fortran FORMAT statements, turned into the columns that each value is read from.

The `fortranformat` library (2.0.3) does not serve. It takes 10 s over 8,192 × 256 values in (8F9.2), where
this takes about 1 s; it expands repeat counts before it reads, 6 s for a count of three million; it gives
None for the fields past the end of a short line; and it reads "1 2" as 12 and "nan" as a number without a
word.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

DEEPEST_NESTING = 10
MOST_DESCRIPTORS = 200_000
"""After repeat counts are written out."""
WIDEST_FIELD = 200

_TOKEN = re.compile(
    r"""(?P<scale>[-+]?\d{1,2})P
    | (?P<repeat>\d*) (?:
        (?P<letter>E[SN]|[FEDGI]) (?P<width>\d+) (?:\.(?P<decimals>\d+) (?:E\d(?![\d.]))?)?
        | (?P<mark>[(/X]))
    | (?P<tab>T[LR]?) (?P<column>\d+)
    | (?P<plain>B[NZ]|[),])""",
    re.VERBOSE | re.ASCII,
)


class FormatError(ValueError):
    """Says what is wrong with a statement; the reader adds the place."""


class Style(NamedTuple):
    """How the characters of a field become a number."""

    whole: bool = False
    decimals: int = 0
    """Implied, where the field has no point."""
    blanks: str = ""
    """BN or BZ, if the statement says which."""
    scale: int = 0


class FortranField(NamedTuple):
    start: int
    end: int
    style: Style


Record = tuple[FortranField, ...]
"""The fields on one line."""


class _Descriptor(NamedTuple):
    code: str
    number: int = 0
    decimals: int = 0


@dataclass(frozen=True)
class Format:
    text: str
    first: tuple[Record, ...]
    again: tuple[Record, ...]
    """What reversion repeats: the statement from its last outermost group on."""

    def records(self, count: int, most_lines: int) -> list[Record] | None:
        """The lines that one READ of `count` values takes, or None if they are far more than `most_lines`."""
        records: list[Record] = []
        block = self.first
        while len(records) <= most_lines:
            for record in block:
                records.append(record[:count])
                if len(record) > count:
                    return records
                count -= len(record)
            if not count:
                return records
            if not any(self.again):
                raise FormatError("its last group, which Fortran would repeat, has no field for a number")
            block = self.again
        return None


def split_statement(line: str) -> tuple[str, str]:
    """The statement that a line starts with, and the rest of the line."""
    depth = 0
    for match in re.finditer(r"[()]", line):
        depth += 1 if match[0] == "(" else -1
        if depth > DEEPEST_NESTING:
            raise FormatError(f"its brackets are nested too deeply; the limit is {DEEPEST_NESTING}")
        if depth <= 0:
            return line[: match.end()].strip(), line[match.end() :]
    raise FormatError("its brackets do not close")


def parse_format(statement: str) -> Format:
    """Takes F, E, D, G, I, X, T, TL, TR, BN, BZ, P, slashes, repeat counts and groups."""
    text = re.sub(r"\s", "", statement).upper()
    if not text.isprintable():
        raise FormatError("it holds a control character")
    if not text.startswith("("):
        raise FormatError("it does not start with a bracket")
    if len(text) > 2000:
        raise FormatError("it is longer than the limit of 2,000 characters")
    descriptors, reversion = _expand_repeats(text[1:-1])
    first, style = _lay_out(descriptors, Style())
    if not any(first):
        raise FormatError("it has no field for a number")
    again, _ = _lay_out(descriptors[reversion:], style)
    return Format(text, first, again)


def _expand_repeats(text: str) -> tuple[list[_Descriptor], int]:
    """The descriptors with every repeat written out, and the place that reversion returns to."""
    descriptors: list[_Descriptor] = []
    open_groups: list[tuple[int, int]] = []
    position = reversion = 0
    while position < len(text):
        if not (token := _TOKEN.match(text, position)):
            raise FormatError(
                f'"{text[position : position + 8]}" is not one of F, E, D, G or I with a width, X, T, BN, BZ '
                "or /"
            )
        position, start, repeat = token.end(), len(descriptors), int(token["repeat"] or 1)
        if token["mark"] == "(":
            reversion = reversion if open_groups else start
            open_groups.append((start, repeat))
            continue
        if token["plain"] == ")":
            start, repeat = open_groups.pop()
        elif token["mark"] == "X":
            descriptors.append(_Descriptor("TR", repeat))
            repeat = 1
        elif token["plain"] != ",":
            descriptors.append(_descriptor(token))
        if not repeat:
            raise FormatError("it has a repeat count of 0")
        if start + max(1, len(descriptors) - start) * repeat > MOST_DESCRIPTORS:
            raise FormatError(f"its repeat counts are too large; the limit is {MOST_DESCRIPTORS:,} fields")
        descriptors += descriptors[start:] * (repeat - 1)
    return descriptors, reversion


def _descriptor(token: re.Match[str]) -> _Descriptor:
    if token["letter"]:
        width, decimals = int(token["width"]), int(token["decimals"] or 0)
        if not 1 <= width <= WIDEST_FIELD or decimals > WIDEST_FIELD:
            raise FormatError(f"a field must be from 1 to {WIDEST_FIELD} columns wide")
        return _Descriptor("I", width) if token["letter"] == "I" else _Descriptor("F", width, decimals)
    if token["tab"]:
        return _Descriptor(token["tab"], int(token["column"]))
    if token["scale"]:
        return _Descriptor("P", int(token["scale"]))
    return _Descriptor(token["mark"] or token["plain"])


def _lay_out(descriptors: list[_Descriptor], style: Style) -> tuple[tuple[Record, ...], Style]:
    """One pass through a statement. The style carries BN, BZ and P into the next."""
    records: list[list[FortranField]] = [[]]
    column = 0
    for code, number, decimals in descriptors:
        if code in ("F", "I"):
            own = Style(code == "I", decimals, style.blanks, style.scale if code == "F" else 0)
            records[-1].append(FortranField(column, column + number, own))
            column += number
        elif code == "/":
            records.append([])
            column = 0
        elif code == "P":
            style = style._replace(scale=number)
        elif code in ("BN", "BZ"):
            style = style._replace(blanks=code)
        else:
            column = max(0, {"T": number - 1, "TL": column - number, "TR": column + number}[code])
        if column > 100 * MOST_DESCRIPTORS:
            raise FormatError("it describes a line of many millions of columns")
    return tuple(map(tuple, records)), style
