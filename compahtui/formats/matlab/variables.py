"""The variables in a MAT-file of level 4 or 5, after MathWorks' "MAT-File Format".

SciPy's reader is not used: it allocates and inflates whatever a damaged header claims, and its compiled code
can end the process on such a file. Here a variable is only listed until it is loaded, and every size is
checked first.
"""

import math
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.words import clean_text

Kind = Literal["numbers", "text", "other"]

_LEVEL_4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_LEVEL_5_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
    17: "u2",
    18: "u4",
}
_DOUBLE, _MATRIX, _COMPRESSED, _UTF8 = 9, 14, 15, 16
_LOGICAL_FLAG = 0x200
_CELL_CLASS, _STRUCT_CLASS = 1, 2
_MOST_STRUCT_BYTES = 100_000_000
_CHAR_CLASS, _SPARSE_CLASS, _NUMERIC_CLASSES, _OPAQUE_CLASS, _COMPLEX_FLAG = 4, 5, range(5, 16), 17, 0x800


class Damaged(ValueError):
    """The bytes are not what their own headers say."""


@dataclass(frozen=True)
class Variable:
    name: str
    kind: Kind
    rows: int
    columns: int
    load: Callable[[], Floats]
    """Gives rows × columns; text comes as character codes. Check the shape against the limits first."""


class _Level4Header(NamedTuple):
    order: str
    dtype: str
    form: int
    rows: int
    columns: int
    parts: int
    name_length: int


def _level_4_header(content: bytes, start: int) -> _Level4Header | None:
    for machine, order in enumerate("<>"):
        if len(content) < start + 20:
            break
        code, rows, columns, imaginary, length = struct.unpack_from(order + "5i", content, start)
        precision, form = divmod(code - 1000 * machine, 10)
        if (
            0 <= precision < 6
            and form < 3
            and min(rows, columns) >= 0
            and imaginary in (0, 1)
            and 0 < length < 256
        ):
            return _Level4Header(
                order, order + _LEVEL_4_TYPES[precision], form, rows, columns, 1 + imaginary, length
            )
    return None


def level(content: bytes) -> int:
    """4, 5, 7 for the HDF5 files of version 7.3, or 0 for anything else."""
    if content[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return 5
    if content[124:128] in (b"\x00\x02IM", b"\x02\x00MI"):
        return 7
    return 4 if _level_4_header(content, 0) else 0


def variables(content: bytes) -> Iterator[Variable]:
    return _level_5(content) if level(content) == 5 else _level_4(content)


def _name(raw: memoryview | bytes) -> str:
    return clean_text(bytes(raw[:256]).decode("latin-1"))


def _array(raw: memoryview, dtype: str) -> Floats:
    if len(raw) % np.dtype(dtype).itemsize:
        raise Damaged("a variable ends within a number")
    with np.errstate(invalid="ignore"):  # Widening a signalling NaN would warn; the caller refuses NaN.
        return np.frombuffer(raw, dtype).astype(np.float64)


def _shaped(values: Floats, rows: int, columns: int) -> Floats:
    if len(values) != rows * columns:
        raise Damaged("a variable does not have as many values as its size says")
    return values.reshape(columns, rows).T


def _whole(values: Floats, below: float) -> Ints:
    if not np.all((values >= 0) & (values < below)) or np.any(values % 1):
        raise Damaged("a variable's size, or a place in it, is out of range")
    return values.astype(np.intp)


def _filled(shape: tuple[int, int], rows: Floats, columns: Floats, values: Floats) -> Floats:
    if not len(rows) == len(columns) == len(values):
        raise Damaged("a sparse matrix has more places than values")
    full = np.zeros(shape)
    full[_whole(rows, shape[0]), _whole(columns, shape[1])] = values
    return full


def _level_4(content: bytes) -> Iterator[Variable]:
    position = 0
    while content[position : position + 2] not in (b"", b"\x1a", b"\x1a\x1a"):
        if not (header := _level_4_header(content, position)):
            raise Damaged(f"byte {position:,} does not start a variable")
        start = position + 20 + header.name_length
        name, size = _name(content[position + 20 : start]), header.rows * header.columns
        position = start + size * header.parts * np.dtype(header.dtype).itemsize
        if position > len(content):
            raise Damaged(f'it ends short of the {header.rows:,} × {header.columns:,} values of "{name}"')
        load = partial(_load_level_4, memoryview(content)[start:position], header)
        if header.form == 2 and header.parts == 1 and header.columns == 3 and header.rows:
            # A sparse matrix is a list of row, column and value, whose last line gives the shape.
            triples = load()
            rows, columns = _whole(triples[-1, :2], 2**31).tolist()
            yield Variable(
                name, "numbers", rows, columns, partial(_load_triples, triples[:-1], (rows, columns))
            )
        else:
            kind: Kind = (
                "other" if header.parts > 1 or header.form == 2 else "text" if header.form else "numbers"
            )
            yield Variable(name, kind, header.rows, header.columns, load)


def _load_level_4(raw: memoryview, header: _Level4Header) -> Floats:
    return _shaped(_array(raw, header.dtype), header.rows, header.columns)


def _load_triples(triples: Floats, shape: tuple[int, int]) -> Floats:
    if not np.isfinite(triples[:, :2]).all():
        raise Damaged("a place in a sparse matrix is not a number")
    return _filled(shape, triples[:, 0] - 1, triples[:, 1] - 1, triples[:, 2])


class _Elements:
    """The tagged elements that a level 5 file, and each variable in it, is made of."""

    def __init__(self, raw: memoryview, order: str) -> None:
        self.raw, self.order = raw, order

    def take(self) -> tuple[int, memoryview]:
        if len(self.raw) < 8:
            raise Damaged("it ends within a variable")
        code, size = struct.unpack_from(self.order + "2I", self.raw)
        if code >> 16:
            # Four bytes or fewer share eight with their tag.
            (size, code), start, end = divmod(code, 1 << 16), 4, 8
        else:
            start, end = 8, 8 + size + (0 if code == _COMPRESSED else -size % 8)
        if start + size > min(end, len(self.raw)):
            raise Damaged("it ends within a variable")
        body, self.raw = self.raw[start : start + size], self.raw[end:]
        return code, body

    def numbers(self, logical: int = 0) -> Floats:
        """`logical` is how many values a sparse logical matrix has. MATLAB tags its bytes as doubles."""
        code, body = self.take()
        if code == _DOUBLE and logical <= len(body) < 8 * logical:
            return _array(body, "u1")
        if code == _UTF8:
            return _array(memoryview(bytes(body).decode("utf-8", "replace").encode("utf-32-le")), "<u4")
        if code not in _LEVEL_5_TYPES:
            raise Damaged("a variable has values of no known type")
        return _array(body, self.order + _LEVEL_5_TYPES[code])


def _inflated(body: memoryview, most: int, whole: bool) -> memoryview:
    """A compressed variable's contents, up to `most` bytes. Only the whole of it has a checksum."""
    inflater = zlib.decompressobj()
    try:
        raw = inflater.decompress(body, most)
    except zlib.error:
        raise Damaged("a compressed variable cannot be unpacked") from None
    if whole and not inflater.eof:
        raise Damaged("a compressed variable is cut short, or expands to more than its size needs")
    return memoryview(raw)[8:]


def _level_5(content: bytes) -> Iterator[Variable]:
    order = "<" if content[126:128] == b"IM" else ">"
    file = _Elements(memoryview(content)[128:], order)
    while len(file.raw):
        code, body = file.take()
        if code not in (_MATRIX, _COMPRESSED):
            raise Damaged("it holds something that is not a variable")
        start = _Elements(_inflated(body, 1024, whole=False) if code == _COMPRESSED else body, order)
        flags = int(_whole(start.numbers()[:1], 2**32).sum())
        shape = [] if flags & 0xFF == _OPAQUE_CLASS else _whole(start.numbers(), 2**31).tolist()
        name = _name(start.take()[1])
        kind: Kind = "other"
        if len(shape) == 2 and not flags & _COMPLEX_FLAG:
            kind = (
                "text"
                if flags & 0xFF == _CHAR_CLASS
                else "numbers"
                if flags & 0xFF in _NUMERIC_CLASSES
                else kind
            )
        rows, columns = shape if len(shape) == 2 else (0, 0)
        if name:  # The one without a name is MATLAB's own workspace for objects.
            load = partial(
                _load_level_5,
                _Elements(body, order),
                code == _COMPRESSED,
                flags,
                (rows, columns),
            )
            yield Variable(name, kind, rows, columns, load)


def _load_level_5(stored: _Elements, compressed: bool, flags: int, shape: tuple[int, int]) -> Floats:
    (rows, columns), sparse = shape, flags & 0xFF == _SPARSE_CLASS
    most = (12 if sparse else 8) * rows * columns + 4 * columns + 65536
    parts = _Elements(_inflated(stored.raw, most, whole=True) if compressed else stored.raw, stored.order)
    for _ in ("flags", "shape", "name"):
        parts.take()
    if not sparse:
        return _shaped(parts.numbers(), rows, columns)
    row_of_each, column_starts = parts.numbers(), parts.numbers()
    values = parts.numbers(int(_whole(column_starts[-1:], 2**31).sum()) if flags & _LOGICAL_FLAG else 0)
    counts = np.diff(_whole(column_starts, len(values) + 1))
    if len(counts) != columns or np.any(counts < 0):
        raise Damaged("a sparse matrix has columns out of order")
    column_of_each = np.repeat(np.arange(columns, dtype=np.float64), counts)
    return _filled(shape, row_of_each[: counts.sum()], column_of_each, values[: counts.sum()])


def struct_columns(content: bytes) -> dict[str, list[str | float]]:
    """Return the fields of a level 5 file's first struct, if they are equally long lists."""
    order = "<" if content[126:128] == b"IM" else ">"
    file = _Elements(memoryview(content)[128:], order)
    while len(file.raw):
        code, body = file.take()
        parts = _Elements(_inflated(body, _MOST_STRUCT_BYTES, True) if code == _COMPRESSED else body, order)
        if _opening(parts) != (_STRUCT_CLASS, 1):
            continue
        width, names = max(int(_whole(parts.numbers(), 256).sum()), 1), bytes(parts.take()[1])
        columns = {
            _name(names[start : start + width]): _column(_Elements(parts.take()[1], order))
            for start in range(0, len(names), width)
        }
        return columns if len(set(map(len, columns.values()))) == 1 else {}
    return {}


def _opening(parts: _Elements) -> tuple[int, int]:
    """Take a variable's flags, shape and name, and return its class and how many values it has."""
    if not len(parts.raw) or (kind := int(_whole(parts.numbers()[:1], 2**32).sum()) & 0xFF) == _OPAQUE_CLASS:
        return 0, 0
    size = math.prod(_whole(parts.numbers(), 2**31).tolist())
    parts.take()
    return kind, size


def _column(parts: _Elements) -> list[str | float]:
    kind, size = _opening(parts)
    if kind != _CELL_CLASS:
        return parts.numbers().tolist() if kind in _NUMERIC_CLASSES and kind != _SPARSE_CLASS else []
    cells = (_Elements(parts.take()[1], parts.order) for _ in range(size))
    codes = (_whole(cell.numbers(), 0x110000) if _opening(cell)[0] == _CHAR_CLASS else () for cell in cells)
    return ["".join(map(chr, each)) for each in codes]
