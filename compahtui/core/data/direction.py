"""Noticing that a matrix of similarities is being read as dissimilarities, or the reverse."""

import numpy as np

from compahtui.core.advice import use_index
from compahtui.core.data.matrix import Matrix
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.resemblance import INDICES, Index

WARNINGS = {
    "matrix-direction": (
        "By its title, diagonal or values, a matrix holds distances where SIMOPT says similarities, or the "
        "reverse."
    ),
}

_FEWEST_ITEMS, _MOST_ITEMS = 10, 60
_CLEAR_SKEW = 0.3
_LEAST_PATTERN = 0.4
VECTOR_NAMES = {True: "SIM", False: "DIST"}
"""What a triangle is called in our MATLAB files, by whether it holds similarities."""
_LIKELY_INDICES = {True: 6, False: 17}
"""Bray-Curtis, as a similarity and as a dissimilarity."""
_CNESS = 15
_ABOVE_ONE = (1.001, 1.42)
"""Up to √2, with room for rounding. Larger values may be percentages."""


def direction_notice(matrix: Matrix, options: Options) -> Notice | None:
    """Return a warning if a matrix seems to hold similarities and is read as distances, or the reverse."""
    similarity = options.index.similarity
    read_as, other = ("similarities", "dissimilarities")[:: 1 if similarity else -1]
    code = _LIKELY_INDICES[not similarity]
    if named := _index_in_title(matrix.title):
        wrong, sign, code = named.similarity != similarity, f"its title says {named.short_title}", named.code
    elif matrix.title in VECTOR_NAMES.values():
        wrong, sign = matrix.title != VECTOR_NAMES[similarity], f"it is named {matrix.title}"
    elif matrix.diagonal:
        wrong, sign = not similarity, f"it has {matrix.diagonal:g} on its diagonal, as {other} do"
    elif _beyond_a_similarity(matrix, options.index):
        wrong, sign, code = True, f"it holds {matrix.lower.max():.3g}, as CNESS can and they cannot", _CNESS
    else:
        wrong, sign = _behaves_otherwise(matrix, similarity), f"its values behave like {other}"
    if not wrong:
        return None
    return Notice(
        "matrix-direction",
        f"SIMOPT {options.index.code} reads this matrix as {read_as}, but {sign}, so the least alike pairs "
        f"would fuse first. Set SIMOPT to the index that made it, such as {code}.",
        use_index(options, code),
    )


def _index_in_title(title: str) -> Index | None:
    """The triangles that we save name their index."""
    return next((index for index in INDICES if f"SIMOPT {index.code} " in title), None)


def _beyond_a_similarity(matrix: Matrix, index: Index) -> bool:
    """Morisita's similarity can pass 1 too, so values that behave like similarities are let be."""
    low, high = _ABOVE_ONE
    beyond = index.similarity and index.scale.highest == 1 and low < matrix.lower.max(initial=0) < high
    return beyond and not _behaves_otherwise(matrix, similarity=False)


def _behaves_otherwise(matrix: Matrix, similarity: bool) -> bool:
    count = len(matrix.labels)
    if count < _FEWEST_ITEMS:
        return False
    spread_out = np.linspace(0, count - 1, min(count, _MOST_ITEMS)).astype(np.intp)
    skew = transitivity(matrix.keep_items(spread_out).square())
    return (-skew if similarity else skew) >= _CLEAR_SKEW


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
