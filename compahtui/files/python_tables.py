"""Tables and ready matrices from arrays and data frames, for callers in Python."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, get_args

import numpy as np

from compahtui.core.data.direction import with_kind
from compahtui.core.data.matrix import Data, Matrix, MatrixKind, triangle_size
from compahtui.core.data.table import Factors, Labels, Table, numbered, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import clean_text, counted, listed
from compahtui.files import frames
from compahtui.files.frames import Warn
from compahtui.formats.vocabulary import with_meanings

Names = Iterable[object] | None
GivenFactors = Mapping[str, Iterable[object]] | None


def _ignore_notice(notice: Notice) -> None:
    pass


def data_from_python(data: Any, warn: Warn) -> Data:
    """Whatever was passed as data. A frame that is a symmetric square is a distance matrix."""
    if isinstance(data, Table | Matrix):
        _check_shape(data)
        return data
    if frames.is_frame(data) and frames.is_square(data):
        return matrix_from_python(data)
    return table_from_python(data, warn=warn)


def table_from_python(
    values: Any,
    samples: Names = None,
    species: Names = None,
    factors: GivenFactors = None,
    warn: Warn = _ignore_notice,
) -> Table:
    """From a samples × species array, a list of rows or a DataFrame."""
    factors = {} if factors is None else dict(factors.items())
    if frames.is_frame(values):
        values, aside = frames.without_totals(values, warn, rows=samples is None, columns=species is None)
        factors = frames.all_aligned(factors, values.index)
        values, own = frames.split_frame(values, aside)
        samples, species = (
            _names(samples, values.index, "samples"),
            _names(species, values.columns, "species"),
        )
        values, factors = values.to_numpy(dtype=np.float64, na_value=np.nan), {**own, **factors}
    elif samples is not None and not isinstance(samples, str):
        samples = list(samples)
        factors = frames.all_aligned(factors, samples)
    numbers = _numbers(values)
    if numbers.ndim != 2 or not numbers.size:
        raise DataError(
            f"The values have the shape {numbers.shape}, where samples × species is needed, "
            "with at least one of each. Give a single sample as [[3, 1, 4]]."
        )
    rows, columns = numbers.shape
    table = Table(
        numbers,
        _labels(samples, rows, "samples", "row", warn),
        _labels(species, columns, "species", "column", warn),
        _factors(factors, rows),
    )
    if not np.isfinite(numbers).all():
        row, column = np.argwhere(~np.isfinite(numbers))[0]
        raise DataError(
            f"Sample {table.samples[row]}, species {table.species[column]}: {numbers[row, column]} is not an "
            "abundance. If a missing value means none, fill it with 0; otherwise leave the sample out."
        )
    if rows == columns > 2 and np.array_equal(numbers, numbers.T) and np.ptp(numbers.diagonal()) == 0:
        message = (
            "The values are a symmetric square, and were taken as abundances. For distances, use make_matrix."
        )
        warn(Notice("symmetric-table", message))
    return table


def matrix_from_python(
    values: Any, labels: Names = None, factors: GivenFactors = None, kind: MatrixKind | None = None
) -> Matrix:
    """From a symmetric square, or a vector in the order of SciPy's `pdist`."""
    if kind not in (None, *get_args(MatrixKind)):
        raise DataError(f'kind is "distance" or "similarity", not {kind!r}.')
    factors = {} if factors is None else dict(factors.items())
    if frames.is_frame(values):
        values, own = frames.split_frame(values)
        labels = _names(labels, values.index, "labels")
        factors = {**own, **frames.all_aligned(factors, values.index)}
    elif labels is not None and not isinstance(labels, str):
        labels = list(labels)
        factors = frames.all_aligned(factors, labels)
    square = _numbers(values)
    count = (1 + math.isqrt(1 + 8 * square.size)) // 2
    if square.ndim == 1 and triangle_size(count) == square.size:
        from scipy.spatial.distance import squareform

        square = np.asarray(squareform(square))
    if square.ndim != 2 or not 1 < len(square) == square.shape[1]:
        raise DataError(
            f"The values have the shape {square.shape}. Give a square, or what SciPy's pdist gives."
        )
    names = _labels(labels, len(square), "labels", "row", _ignore_notice)
    below = np.tri(len(square), k=-1, dtype=bool)
    for row, column in np.argwhere(below & ~(np.isfinite(square) & np.isclose(square, square.T)))[:1]:
        raise DataError(
            f"Between {names[row]} and {names[column]} the matrix has {square[row, column]:g} and "
            f"{square[column, row]:g}. It must have the same finite number on both sides of its diagonal."
        )
    matrix = Matrix(square[below], names, _factors(factors, len(names)), kind=kind)
    return matrix if kind else with_kind(matrix, square.diagonal())


def _check_shape(data: Data) -> None:
    """The classes themselves check nothing, since the engine makes them by the thousand."""
    if isinstance(data, Matrix):
        values, shape = data.lower, (triangle_size(len(data.labels)),)
        fits = np.shape(values) == shape
    else:
        values = data.values
        fits = np.shape(values) == (len(data.samples), len(data.species))
    if not (
        fits and isinstance(values, np.ndarray) and values.dtype == np.float64 and np.isfinite(values).all()
    ):
        kind = type(data).__name__
        raise DataError(
            f"This {kind}'s values do not fit its labels, or are not finite. Use make_{kind.lower()}."
        )


def _names(given: Names, own: Any, what: str) -> list[object]:
    """A frame may be given new names, but its old ones in another order would mislabel it."""
    names = list(own if given is None else [given] if isinstance(given, str) else given)
    theirs, ours = list(map(str, names)), list(map(str, own))
    if theirs != ours and sorted(theirs) == sorted(ours):
        raise DataError(f"{what} has the frame's own names in another order. Reorder the frame instead.")
    return names


def _numbers(values: Any) -> Floats:
    try:
        if np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        given = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
        if given.dtype.kind not in frames.NUMERIC_KINDS + "O":
            raise ValueError
        return np.array(given, dtype=np.float64, order="C")
    except (ValueError, TypeError, OverflowError):
        raise DataError(
            "The values must be real numbers, in rows of equal length: one row a sample."
        ) from None


def _labels(given: Names, count: int, what: str, line: str, warn: Warn) -> Labels:
    if given is None:
        return numbered(count)
    texts = _texts(given, count, what, line)
    labels = unique_labels(texts)
    if changed := [label for label, text in zip(labels, texts, strict=True) if text and label != text]:
        warn(
            Notice(
                "labels-changed",
                f"Repeated {what} were kept apart, as {listed(changed)}. Sum them if they are one.",
            )
        )
    return labels


def _texts(given: Iterable[object], count: int, what: str, line: str) -> Labels:
    items = [given] if isinstance(given, str) else list(given)
    if len(items) != count:
        raise DataError(
            f"{what} has {counted(len(items), 'entry', 'entries')}, but the values have "
            f"{counted(count, line)}. Give one for each."
        )
    return tuple(map(_text, items))


def _text(item: object) -> str:
    if item is None or str(item) == "<NA>" or (isinstance(item, float) and math.isnan(item)):
        return ""
    return clean_text(" ".join(map(str, item)) if isinstance(item, tuple) else str(item))


def _factors(given: Mapping[str, Iterable[object]], rows: int) -> Factors:
    names = unique_labels(map(str, given))
    pairs = zip(names, given.values(), strict=True)
    return with_meanings({name: _texts(values, rows, f"The factor {name}", "row") for name, values in pairs})
