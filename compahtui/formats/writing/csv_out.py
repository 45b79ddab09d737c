"""Writing rows as CSV or TSV, with every digit, and with text that a spreadsheet will not run."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from compahtui.core.words import exact_number
from compahtui.formats.writing.atomic import is_stream, replacing

Row = Sequence[str | int | float | None]
"""None and NaN are empty cells."""

# Quotes that are already there count too, so that taking one away always gives back the text.
_FORMULA = re.compile(r"'*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_LOOK_AHEAD = 16_000_000


class _Echo:
    """A file that hands back what it is given, so that `csv` makes one line at a time."""

    def write(self, line: str) -> str:
        return line


def write_rows(path: Path, rows: Iterable[Row]) -> None:
    """Write UTF-8, separated by tabs if the name ends in .tsv and otherwise by commas."""
    writer = csv.writer(_Echo(), delimiter="\t" if path.suffix.lower() == ".tsv" else ",")
    lines: Iterator[str] = (writer.writerow([_field(cell) for cell in row]) for row in rows)
    with replacing(path) as stream:
        start, plain = _look_ahead(lines)
        # Excel needs the mark to get accents right. Other programs trip on it, so plain ASCII goes without.
        if not plain and not is_stream(path):
            stream.write(codecs.BOM_UTF8)
        for line in chain(start, lines):
            stream.write((line.removesuffix("\r\n") + "\n").encode("utf-8", "replace"))


def _look_ahead(lines: Iterator[str]) -> tuple[list[str], bool]:
    """The first lines, and whether they are the whole file and all ASCII."""
    start, size = [], 0
    for line in lines:
        start.append(line)
        size += len(line)
        if size > _LOOK_AHEAD or not line.isascii():
            return start, False
    return start, True


def _field(cell: str | int | float | None) -> str:
    if isinstance(cell, float):
        return exact_number(cell) if cell == cell else ""
    if isinstance(cell, str):
        # A factor such as latitude is text here, and must still be a number to R.
        return "'" + cell if _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell) else cell
    return "" if cell is None else str(cell)
