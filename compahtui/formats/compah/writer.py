"""Writing COMPAH data files that the original program can read, with every digit."""

import unicodedata
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.data.table import Labels, Table, numbered
from compahtui.core.errors import OutputError
from compahtui.core.numerics.arrays import Floats
from compahtui.formats.compah import reader as compah
from compahtui.formats.compah.header import TITLE_WIDTH, Header
from compahtui.formats.decoding import DOS_OR_WINDOWS, encoding_of
from compahtui.formats.fortran.dos_text import text_lines
from compahtui.formats.writing.appending import earlier_content
from compahtui.formats.writing.atomic import write_lines

_ELLIPSIS = " ..."
_TABLE_COLUMNS = 59 - len(_ELLIPSIS)
"""The manual keeps rows under 60 characters, for MATLAB."""
_TRIANGLE_COLUMNS = 80
"""A card, for KYST and its like."""
_WIDEST_NUMBER = len("-1.2345678901234567E-100")


def write(path: Path, data: Data, title: str, transposed: bool = False, append: bool = False) -> None:
    """Full form for a table and form L for a matrix, with DOS line ends."""
    title = _plain_title(title)
    lines = _table_lines(data, title, transposed) if isinstance(data, Table) else _triangle_lines(data, title)
    encoding = encoding_for(data)
    earlier = earlier_content(path) if append else b""
    if earlier and not compah.recognises(earlier):
        raise OutputError(f"Cannot add to {path}: it is not a COMPAH file. Give this output its own name.")
    if not earlier.isascii() and not encoding == encoding_of(earlier, DOS_OR_WINDOWS) == "cp437":
        lines, encoding, append = chain(text_lines(earlier), lines), "utf-8", False
    write_lines(path, lines, append, encoding, "\r\n")


def encoding_for(data: Data) -> str:
    """Code page 437 if it holds every label, in bytes that could not be taken for another encoding."""
    labels = (*data.species, *data.samples) if isinstance(data, Table) else data.labels
    accented = [label for label in labels if not label.isascii()]
    fits = text_lines("\n".join(accented).encode("cp437", "replace")) == accented
    return "cp437" if fits else "utf-8"


def _plain_title(title: str) -> str:
    """In ASCII, so that the codes after it are in their columns whether bytes or characters are counted."""
    letters = "".join(
        each for each in unicodedata.normalize("NFKD", title) if not unicodedata.combining(each)
    )
    return letters.encode("ascii", "replace").decode()


def _number(value: float) -> str:
    """The shortest exact text. It always has a point, so that no format can imply decimals."""
    text = repr(value + 0.0).removesuffix(".0").upper()
    return text if "." in text else text.replace("E", ".E") if "E" in text else text + "."


def _field_width(values: Floats) -> int:
    """Room for the longest number and a blank before it."""
    distinct: set[float] = set()
    flat = values.ravel()
    for start in range(0, len(flat), 100_000):
        distinct.update(np.unique(flat[start : start + 100_000]).tolist())
        if len(distinct) > 50_000:
            return _WIDEST_NUMBER + 1
    return max(len(_number(value)) for value in distinct) + 1


def _row_lines(row: Floats, width: int, to_a_line: int, continued: str) -> Iterator[str]:
    texts = [_number(value).rjust(width) for value in row.tolist()]
    for start in range(0, len(texts), to_a_line):
        yield "".join(texts[start : start + to_a_line]) + (
            continued if start + to_a_line < len(texts) else ""
        )


def _named(labels: Labels) -> bool:
    return labels != numbered(len(labels))


def _table_lines(table: Table, title: str, transposed: bool) -> Iterator[str]:
    width = _field_width(table.values)
    to_a_line, named = _TABLE_COLUMNS // width, (_named(table.species), _named(table.samples))
    yield Header(len(table.species), len(table.samples), title, *named, transposed, "V").line()
    yield f"({to_a_line}F{width}.0)"
    for row in table.values if transposed else table.values.T:
        yield from _row_lines(row, width, to_a_line, _ELLIPSIS)
    for labels in filter(_named, (table.species, table.samples)):
        yield from labels


def _triangle_lines(matrix: Matrix, title: str) -> Iterator[str]:
    """Form L has no line for a format, so the one that other Fortran programs need ends the title."""
    width = _field_width(matrix.lower)
    to_a_line, items = _TRIANGLE_COLUMNS // width, len(matrix.labels)
    statement = f" ({to_a_line}G{width}.0)"
    title = title[: TITLE_WIDTH - len(statement)] + statement
    yield Header(items, 1, title, False, _named(matrix.labels), False, "L").line()
    for item in range(1, items):
        yield from _row_lines(matrix.before_diagonal(item), width, to_a_line, "")
    if _named(matrix.labels):
        yield from matrix.labels
