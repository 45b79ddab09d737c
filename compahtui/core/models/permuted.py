"""A term's F under permutation of its residuals on the other terms."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime.threads import stop_if_cancelled
from compahtui.core.stats.arrangements import Arrangements
from compahtui.core.stats.permutations import Statistic

NOISE = 1e-11
"""A sum of squares below this share of the total is rounding error."""
_BLOCK_CELLS = 500_000
_ALIASED = 1e-9
_WELL_CONDITIONED = 1e3


def permuted_f(residuals: Floats, term: Floats, reduced: Floats) -> Statistic:
    """Return the function that gives arctan F under Smith's method of permutation (Winkler et al. 2014).

    With Z the other terms and X this one, it fits Y = P(I − H_Z)Xβ + Zγ for each permutation P. Freedman and
    Lane's (1983) method comes to the same in large samples, but with few units and many species it rejects
    far less often than it should. The value is NaN for an order that puts the term wholly inside Z.
    """
    total, room = float(residuals.trace()), len(reduced) - reduced.shape[1]
    # The products of a single measure are those of one vector, which is far less to multiply by.
    longest = residuals.diagonal().argmax()
    vector = residuals[longest] / np.sqrt(max(residuals[longest, longest], np.finfo(float).tiny))
    single = abs(vector @ vector - total) < 1e-13 * total
    single = single and np.abs(residuals - np.outer(vector, vector)).max() < 1e-14 * total

    def angles(moved: Floats) -> Floats:
        rows = moved.reshape(-1, len(reduced))
        overlap = (rows @ reduced).reshape(*moved.shape[:2], -1)
        if single:
            squares = (sums := moved @ vector)[:, :, None] * sums[:, None]
        else:
            squares = (rows @ residuals).reshape(moved.shape) @ moved.transpose(0, 2, 1)
        explained, df = _explained(squares, overlap)
        return np.where(df > 0, f_angle(explained * (room - df), (total - explained) * df), np.nan)

    return basis_statistic(angles, term)


def _explained(squares: Floats, overlap: Floats) -> tuple[Floats, Ints]:
    """Return tr((I − OO′)⁺S) and the rank of I − OO′, for each order's S and O."""
    (orders, df, others), turned = overlap.shape, overlap.transpose(0, 2, 1)
    # An inverse is several times as fast as eigenvectors, and Woodbury's identity takes it on O's short side.
    with suppress(np.linalg.LinAlgError):
        inverse = np.linalg.inv(
            np.eye(min(df, others)) - (turned @ overlap if others < df else overlap @ turned)
        )
        if np.abs(inverse).max(initial=0) < _WELL_CONDITIONED:
            if others < df:
                inverse = np.eye(df) + overlap @ inverse @ turned
            return np.einsum("oij,oij->o", inverse, squares), np.full(orders, df)
    lengths, axes = np.linalg.eigh(np.eye(df) - overlap @ turned)
    kept = lengths > _ALIASED
    by_axis = ((squares @ axes) * axes).sum(axis=1) / np.where(kept, lengths, np.inf)
    return by_axis.sum(axis=1), kept.sum(axis=1)


def permuted_modified_f(residuals: Floats, term: Floats, reduced: Floats) -> Statistic:
    """Return the function that gives the arctan of the modified F, under the same permutations."""
    leverages = np.square(reduced).sum(axis=1)

    def angles(moved: Floats) -> Floats:
        left = moved - (moved @ reduced) @ reduced.T
        lengths, axes = np.linalg.eigh(left @ left.transpose(0, 2, 1))
        scaled = axes / np.sqrt(np.where(lengths > _ALIASED, lengths, np.inf))[:, None]
        basis = scaled.transpose(0, 2, 1) @ left
        turned = (basis.reshape(-1, len(reduced)) @ residuals).reshape(basis.shape)
        squares = turned @ basis.transpose(0, 2, 1)
        errors = residuals.diagonal() + (basis * (squares @ basis - 2 * turned)).sum(axis=1)
        below = modified_denominator(errors, np.square(basis).sum(axis=1), leverages)
        return np.where(basis.any(axis=(1, 2)), f_angle(squares.trace(axis1=1, axis2=2), below), np.nan)

    return basis_statistic(angles, term)


def modified_denominator(errors: Floats, of_term: Floats, of_others: Floats) -> Floats:
    """Return Σ h e²/(1 − h − h₀): the term's expected sum of squares, if each unit has its own variance.

    e² is a unit's squared residual, and h and h₀ are its leverages in the term and in the other terms. For
    one factor this is Σ (1 − nᵢ/N) Vᵢ, the denominator of the modified F of Anderson et al. (2017).
    """
    return np.asarray((of_term * errors / np.maximum(1 - of_term - of_others, _ALIASED)).sum(axis=-1))


def f_angle(above: Floats, below: Floats) -> Floats:
    """Return arctan F, which rises with F and is defined where nothing is left in the denominator."""
    return np.arctan2(above, np.maximum(below, 0))


def basis_statistic(work: Callable[[Floats], Floats], basis: Floats) -> Statistic:
    """Return a statistic that gives `work` the permuted basis, as orders × columns × samples.

    Moving a few columns back is the same as moving the whole matrix forward, and far quicker.
    """
    columns = np.ascontiguousarray(basis.T)

    def statistic(orders: Ints) -> Floats:
        places = np.argsort(orders, axis=1)
        parts = np.array_split(places, min(len(orders), 1 + len(orders) * basis.size // _BLOCK_CELLS))
        values = []
        for part in parts:
            stop_if_cancelled()
            values.append(work(columns[:, part].transpose(1, 0, 2).copy()))
        return np.concatenate(values)

    return statistic


def arrangements_of(basis: Floats, strata: Ints | None = None) -> Arrangements:
    """Return the arrangements that can change a statistic of this basis: samples with equal rows swap."""
    rows = np.unique(np.round(basis, 9) + 0.0, axis=0, return_inverse=True)[1].ravel()
    # Numbered as they appear, so that the order of the listing does not hang on rounding.
    codes = np.argsort(np.argsort(np.unique(rows, return_index=True)[1]))[rows]
    plain_groups = basis.shape[1] == codes.max() and np.allclose(basis.sum(axis=0), 0)
    return Arrangements(codes, strata, named=not plain_groups)
