"""Distinguishing counts of individuals from numbers that only look like them."""

import numpy as np

from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.core.setting_refs import ref

WARNINGS = {
    "scaled-counts": (
        "A method draws individuals from values that look like densities: none is 1, and they share a factor "
        "or their smallest recurs often."
    ),
}

_OFTEN = 0.1
"""The share of the non-zero cells that singletons reach in nearly any real survey."""
_FEWEST_REPEATS = 3
_ENOUGH_CELLS = 40
"""Fewer non-zero values than this have no shape to judge by."""


def non_zero(values: Floats) -> Floats:
    """Return the values other than 0, as a vector. This is twice as fast as a mask on a sparse table."""
    return values.take(np.flatnonzero(values != 0))


def are_whole(values: Floats) -> bool:
    """Return whether every value is a whole number."""
    present = non_zero(values)
    return bool((present == np.trunc(present)).all())


def nearly_whole(values: Floats, within: float) -> Bools:
    """Return, in the shape of `values`, whether each lies `within` this much of a whole number."""
    return np.asarray(np.abs(values - np.rint(values)) <= within)


def _unit(present: Floats) -> float | None:
    """What one individual seems to have been recorded as, if that is not 1."""
    if len(present) < 2 or present.min() < 0 or (np.abs(present - 1) <= 1e-9).any():
        return None
    if present.max() < 2**53 and are_whole(present):
        factor = int(np.gcd.reduce(present.astype(np.int64)))
        if factor > 1:
            return factor
    smallest = float(present.min())
    repeats = np.count_nonzero(present == smallest)
    return smallest if repeats >= max(_FEWEST_REPEATS, _OFTEN * len(present)) else None


def scaled_counts_notice(values: Floats) -> Notice | None:
    """Return a warning if the values look like densities, for a method that counts individuals.

    It has a fix only if one factor turns nearly all the values into whole numbers.
    """
    present = non_zero(values)
    unit = _unit(present)
    if unit is None:
        return None
    message = (
        f"No value is 1, and one individual may have been recorded as {unit:g}, as in densities per m². "
        "Methods that draw individuals then misjudge the rare species. "
        f"If so, get the counts back with {ref('multiply_by')} and the area sampled"
    )
    with np.errstate(all="ignore"):
        explained = nearly_whole(present / unit, within=0.1).mean() >= 0.9
    if not explained:
        return Notice("scaled-counts", message + ".")
    area = repr(1 / unit)
    fix = Fix(f"Multiply by {1 / unit:.4g}", {"multiply_by": area})
    return Notice("scaled-counts", f"{message}, here perhaps {1 / unit:.6g}.", fix)


def looks_like_presences(values: Floats, totals: Floats) -> bool:
    """Return whether the non-zero values are all 1. These tests also take the non-zero sample totals."""
    return bool((values == 1).all())


def looks_like_proportions(values: Floats, totals: Floats) -> bool:
    """Return whether the values are fractions that add up to 1, or to 100, in every sample."""
    # Whole numbers that sum to 100 may well be a fixed count of 100 individuals.
    return not are_whole(values) and any(np.allclose(totals, whole, rtol=0.02) for whole in (1, 100))


def looks_like_cover_classes(values: Floats, totals: Floats) -> bool:
    """Return whether a short scale is well used up to its top, where counts would have a long thin tail."""
    if len(values) < _ENOUGH_CELLS or not are_whole(values) or not 5 <= values.max() <= 10:
        return False
    return bool(np.mean(values > values.max() / 2) >= 0.15)


def looks_like_percent_cover(values: Floats, totals: Floats) -> bool:
    """Return whether the values were judged by eye: finely when small, then in steps of five up to 100."""
    large = values[values > 5]
    if len(large) < _ENOUGH_CELLS / 2 or values.max() > 100 or values.min() >= 5:
        return False
    return bool(np.mean(large % 5 == 0) >= 0.7)


_NOT_COUNTS = {
    "presence and absence": looks_like_presences,
    "proportions or percentages": looks_like_proportions,
    "cover classes": looks_like_cover_classes,
    "percent cover": looks_like_percent_cover,
}


def not_counts_notice(values: Floats, method: str, advice: str) -> Notice | None:
    """Return a warning if samples × species look like cover, proportions or presences, and not individuals.

    `method` names what needs individuals, and `advice` is a sentence on what to do instead.
    """
    present, totals = non_zero(values), values.sum(axis=1)
    if not len(present):
        return None
    kind = next((kind for kind, fits in _NOT_COUNTS.items() if fits(present, totals[totals != 0])), None)
    message = f"{method} needs counts of individuals, but these values look like {kind}. {advice}"
    return Notice("not-counts", message) if kind else None
