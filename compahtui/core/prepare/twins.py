"""Samples, or species, that are equal in theory and differ only by the rounding of an earlier step.

Two samples in the same proportions are one point once they are divided by their totals, but the two divisions
round differently. Left 1e-16 apart, they would not tie, and 1 / distance would be a huge number.
"""

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.prepare.standardizations import NOISE
from compahtui.core.resemblance import Index


def first_twins(rows: Floats) -> Ints:
    """Return, for each of the rows, the first row whose every value is the same up to rounding."""
    # Weights with no simple ratio give different rows different sums, so only neighbours need comparing.
    weights = 1 + np.sqrt(np.arange(rows.shape[1]) + np.pi) % 1
    sums, signed = rows @ weights, rows.min() < 0
    sizes = np.maximum(rows.max(axis=1), -rows.min(axis=1)) * weights.sum() if signed else sums
    order = np.argsort(sums)
    close = np.diff(sums[order]) <= 4 * NOISE * sizes[order[1:]]
    twins = np.arange(len(rows))
    edges = np.flatnonzero(np.diff(close, prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2).tolist():
        left = np.sort(order[start : stop + 1])
        while len(left) > 1:
            first = rows[left[0]]
            # A deviation from a mean carries the rounding of the whole row, however small it is itself.
            size = np.abs(first).max() if signed else first
            same = (np.abs(rows[left] - first) <= NOISE * size).all(axis=1)
            twins[left[same]] = left[0]
            left = left[1:][~same[1:]]
    return twins


def equalized(rows: Floats, forms: Floats | None = None) -> Floats:
    """Return the rows, with each replaced by its first twin. Twins are found among `forms`, if given."""
    twins = first_twins(rows if forms is None else forms)
    return rows if (twins == np.arange(len(rows))).all() else rows[twins]


def equalized_for(index: Index, rows: Floats, m: int) -> Floats:
    """Return the rows, with each replaced by the first that this index cannot tell from it in theory.

    An index that ignores size standardizes the rows itself, and a correlation centres them too. At m = 1,
    H is the proportions.
    """
    if not (index.ignores_size or (m == 1 and index.draws == 1)):
        return rows
    forms = rows - rows.min(axis=1, keepdims=True) if index.correlation else rows
    sizes = np.maximum(forms.max(axis=1), -forms.min(axis=1))
    return equalized(rows, forms / np.where(sizes > 0, sizes, 1)[:, None])
