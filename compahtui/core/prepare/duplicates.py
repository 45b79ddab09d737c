"""Samples, or species, that are equal in theory and differ only by the rounding of an earlier step.

Two samples in the same proportions are one point once they are divided by their totals, but the two divisions
round differently. Left 1e-16 apart, they would not tie, and 1 / distance would be a huge number.
"""

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.prepare.standardizations import NOISE
from compahtui.core.resemblance import Index


def _first_duplicates(rows: Floats, within: float, centred: bool) -> Ints:
    """For each row, the first whose every value is the same, `within` this share of itself."""
    # Weights with no simple ratio give different rows different sums, so only neighbours need comparing.
    weights = 1 + np.sqrt(np.arange(rows.shape[1]) + np.pi) % 1
    sums = rows @ weights
    sizes = np.abs(rows).max(axis=1) * weights.sum() if centred or rows.min() < 0 else sums
    order = np.argsort(sums)
    close = np.diff(sums[order]) <= 4 * NOISE * sizes[order[1:]]
    duplicates = np.arange(len(rows))
    edges = np.flatnonzero(np.diff(close, prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2).tolist():
        left = np.sort(order[start : stop + 1])
        while len(left) > 1:
            first = rows[left[0]]
            size = np.abs(first).max() if centred else np.abs(first)
            same = (np.abs(rows[left] - first) <= within * size).all(axis=1)
            duplicates[left[same]] = left[0]
            left = left[1:][~same[1:]]
    return duplicates


def equalized(rows: Floats, within: float = NOISE, centred: bool = False) -> Floats:
    """Return the rows, with each replaced by the first whose values are all `within` this share of its own.

    `centred` values are differences, which carry the rounding of the whole row however small they are.
    """
    return _replaced(rows, _first_duplicates(rows, within, centred))


def _replaced(rows: Floats, duplicates: Ints) -> Floats:
    return rows if (duplicates == np.arange(len(rows))).all() else rows[duplicates]


def equalized_for(index: Index, rows: Floats, m: int) -> Floats:
    """Return the rows, with each replaced by the first that this index cannot tell from it in theory.

    An index that ignores size standardizes the rows itself, and a correlation centres them too. At m = 1,
    H is the proportions.
    """
    if not (index.ignores_size or (m == 1 and index.draws == 1)):
        return rows
    forms = rows - rows.min(axis=1, keepdims=True) if index.correlation else rows
    sizes = np.maximum(forms.max(axis=1), -forms.min(axis=1))
    shapes = forms / np.where(sizes > 0, sizes, 1)[:, None]
    return _replaced(rows, _first_duplicates(shapes, NOISE, index.correlation))
