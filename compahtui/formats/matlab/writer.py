"""Writing MATLAB files at level 4: the only one that COMPAH96 reads, and one that can be appended to."""

import re
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Labels, Table, numbered
from compahtui.core.errors import OutputError
from compahtui.core.numerics.arrays import Floats
from compahtui.core.settings import Kind
from compahtui.formats.matlab.variables import Damaged, level, variables
from compahtui.formats.writing.appending import earlier_content
from compahtui.formats.writing.atomic import replacing


class MatrixName(Kind):
    def parse(self, value: Any) -> str:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]{0,22}", str(value)):
            raise ValueError("a letter, then up to 22 letters and digits, such as H010")
        return str(value)


def write(
    path: Path, matrices: Sequence[tuple[str, Data]], names: Sequence[str] = (), append: bool = False
) -> None:
    """Each matrix takes the first free one of `names`; after those its own, numbered if that is taken."""
    taken = _names_in(path) if append else set()
    with replacing(path, append) as stream:
        for own, data in matrices:
            candidates = [*names, own, *(f"{own}{number}" for number in range(2, len(taken) + 3))]
            name = next(each for each in candidates if each not in taken)
            taken.add(name)
            stream.writelines(_encoded(data, name))


def _names_in(path: Path) -> set[str]:
    content = earlier_content(path)
    try:
        if content and level(content) != 4:
            raise Damaged("it is not a MATLAB file of level 4")
        return {variable.name for variable in variables(content)}
    except Damaged as cause:
        raise OutputError(f"Cannot add to {path}: {cause}. Give this output its own name.") from None


def _encoded(data: Data, name: str) -> Iterator[bytes]:
    """One matrix in double precision, then its labels.

    Mere numbers are left out, unless only labels would show that a single row is a table or a single value
    a triangle.
    """
    if isinstance(data, Table):
        yield from _level_4_variable(name, data.values)
        labels = {"species": data.species, "samples": data.samples}
        needs_labels = min(data.values.shape) == 1
    else:
        yield from _level_4_variable(name, data.lower[None, :])
        labels, needs_labels = {"labels": data.labels}, len(data.lower) == 1
    if needs_labels or any(each != numbered(len(each)) for each in labels.values()):
        for part, texts in labels.items():
            yield from _level_4_variable(f"{name}_{part}", _character_codes(texts).T, text=True)


def _character_codes(labels: Labels) -> Floats:
    units = [np.frombuffer(label.encode("utf-16-le"), "<u2") for label in labels]
    codes = np.full((len(labels), max(map(len, units))), float(ord(" ")))
    for row, label in zip(codes, units, strict=True):
        row[: len(label)] = label
    return codes


def _level_4_variable(name: str, columns: Floats, text: bool = False) -> Iterator[bytes]:
    """MATLAB stores a matrix column by column, so each row of `columns` becomes a column."""
    yield struct.pack("<5i", int(text), columns.shape[1], len(columns), 0, len(name) + 1)
    yield name.encode("ascii") + b"\0"
    flat = columns.ravel()
    for start in range(0, len(flat), 1 << 17):
        yield flat[start : start + (1 << 17)].astype("<f8").tobytes()
