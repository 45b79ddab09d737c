"""Whether a matrix holds distances or similarities, and reading it the right way round."""

from dataclasses import replace

import numpy as np

from compahtui.core.advice import use_index
from compahtui.core.data.matrix import Data, Matrix, MatrixKind
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.resemblance import INDICES, Index

WARNINGS = {
    "matrix-direction": (
        "By its title, diagonal or values, a matrix holds distances where SIMOPT says similarities, or the "
        "reverse. Where that is sure, it is read as what it holds."
    ),
}

_FEWEST_ITEMS, _MOST_ITEMS = 10, 60
_CLEAR_SKEW = 0.3
_LEAST_PATTERN = 0.4
VECTOR_NAMES: dict[MatrixKind, str] = {"similarity": "SIM", "distance": "DIST"}
"""What a triangle is called in our MATLAB files."""
_PLURALS = {"similarity": "similarities", "distance": "dissimilarities"}
KIND_MARKS: dict[MatrixKind, str] = {"similarity": "(similarities)", "distance": "(distances)"}
"""What a converted matrix has in its corner cell, or at the start of its title, if its kind is known."""
_COMPLEMENTS = {1: 14, 14: 1, 19: 18, 18: 19, 29: 30, 30: 29, 21: 15}
"""By an index's code, that of the same measure the other way round. For the rest, Bray-Curtis serves."""
_CNESS = 15
_ABOVE_ONE = (1.001, 1.42)
"""Up to √2, with room for rounding. Larger values may be percentages."""


def with_kind(matrix: Matrix, diagonal: Floats | None = None, corner: str = "") -> Matrix:
    """Return a matrix that was just read, with what its title, its diagonal and its values say of its kind.

    A diagonal of zeros is no proof by itself, since R and SciPy give one to similarities too.
    """
    if named := _index_in_title(matrix.title):
        return replace(matrix, kind=named.kind, evidence=f"its title says {named.short_title}")
    for kind, mark in KIND_MARKS.items():
        if corner == mark or matrix.title.startswith(mark):
            return replace(matrix, kind=kind, evidence=f"it is marked {mark}")
    constant = diagonal is not None and len(diagonal) > 1 and np.allclose(diagonal, diagonal[0])
    value = float(diagonal[0]) if diagonal is not None and constant else np.nan
    if value > 0 and value >= matrix.lower.max():
        return replace(matrix, kind="similarity", evidence=f"it has {value:g} on its diagonal")
    likely = next((kind for kind, name in VECTOR_NAMES.items() if name == matrix.title), None)
    evidence = f"it is named {matrix.title}" if likely else "it has 0 on its diagonal"
    if not (likely := likely or ("distance" if value == 0 else None)):
        return matrix
    if (by_values := _kind_by_values(matrix)) == likely:
        return replace(matrix, kind=likely, evidence=f"{evidence} and its values agree")
    return matrix if by_values else replace(matrix, likely_kind=likely, evidence=evidence)


def options_for(data: Data, options: Options) -> Options:
    """Return the options, with an index of the matrix's own kind if theirs is known to be of the other."""
    if not isinstance(data, Matrix) or data.kind in (None, options.index.kind):
        return options
    return options.changed({"simopt": _other_way_round(data, options.index)})


def direction_notice(matrix: Matrix, options: Options) -> Notice | None:
    """Return a warning if the evidence on a matrix's kind is against the index."""
    index, code = options.index, _other_way_round(matrix, options.index)
    other: MatrixKind = "distance" if index.similarity else "similarity"
    ours, theirs = _PLURALS[index.kind], _PLURALS[other]
    if matrix.kind:
        message = (
            f"The matrix was read as {theirs}. SIMOPT {index.code} gives {ours}, but {matrix.evidence}, so "
            f"SIMOPT {code} was used instead. Set SIMOPT to the index that made it."
        )
        overruled = matrix.kind == other and matrix.evidence
        return Notice("matrix-direction", message, use_index(options, code)) if overruled else None
    if _beyond_a_similarity(matrix, index):
        sign, code = f"it holds {matrix.lower.max():.3g}, as CNESS can and they cannot", _CNESS
    elif matrix.likely_kind == other:
        sign = f"{matrix.evidence}, which suggests {theirs}"
    elif _kind_by_values(matrix) == other:
        sign = f"its values behave like {theirs}"
    else:
        return None
    return Notice(
        "matrix-direction",
        f"SIMOPT {index.code} reads this matrix as {ours}, but {sign}. If so, every result is back to front. "
        f"Set SIMOPT to the index that made it, such as {code}.",
        use_index(options, code),
    )


def _other_way_round(matrix: Matrix, index: Index) -> int:
    named = _index_in_title(matrix.title)
    return named.code if named else _COMPLEMENTS.get(index.code, 17 if index.similarity else 6)


def _index_in_title(title: str) -> Index | None:
    """The triangles that we save name their index."""
    return next((index for index in INDICES if f"SIMOPT {index.code} " in title), None)


def _beyond_a_similarity(matrix: Matrix, index: Index) -> bool:
    """Morisita's similarity can pass 1 too, so values that behave like similarities are let be."""
    low, high = _ABOVE_ONE
    beyond = index.similarity and index.scale.highest == 1 and low < matrix.lower.max(initial=0) < high
    return beyond and _kind_by_values(matrix) != "similarity"


def _kind_by_values(matrix: Matrix) -> MatrixKind | None:
    count = len(matrix.labels)
    if count < _FEWEST_ITEMS:
        return None
    spread_out = np.linspace(0, count - 1, min(count, _MOST_ITEMS)).astype(np.intp)
    skew = transitivity(matrix.keep_items(spread_out).square())
    return None if abs(skew) < _CLEAR_SKEW else "similarity" if skew > 0 else "distance"


def transitivity(square: Floats) -> float:
    """Return how much an n × n matrix behaves like similarities (up to 1) or distances (down to −1).

    Two objects with high similarities to a third tend to have a high one themselves; the opposite is so of
    distances. The score is the skew of the eigenvalues, once each object's general level is taken out (the
    U-centring of Székely and Rizzo 2014). The diagonal must be 0, and is not used.
    """
    count = len(square)
    square = square / (np.abs(square).max() or 1)
    levels = square.sum(axis=1) / (count - 2)
    centred = square - levels[:, None] - levels + levels.sum() / (count - 1)
    np.fill_diagonal(centred, 0)
    size = np.linalg.norm(centred)
    # Where the general levels tell nearly all, as for samples nested by richness, the rest is no guide.
    if size < max(_LEAST_PATTERN * count * square[np.triu_indices(count, 1)].std(), 1e-9):
        return 0.0
    return float((centred @ centred * centred).sum() / size**3)
