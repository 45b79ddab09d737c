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
