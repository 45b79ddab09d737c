"""Telling counts of individuals from numbers that only look like them."""

import numpy as np

from compahtui.core.arrays import Floats
from compahtui.core.notice import Fix, Notice

_OFTEN = 0.1
"""The share of the non-zero cells that singletons reach in nearly any real survey."""
_FEWEST_REPEATS = 3


def are_whole(values: Floats) -> bool:
    return bool((values == np.trunc(values)).all())


def scale_of_counts(values: Floats) -> float | None:
    """What one individual seems to have been recorded as, if that is more than 1."""
    present = values[values > 0]
    if len(present) < 2 or (smallest := float(present.min())) <= 1:
        return None
    if present.max() < 2**53 and are_whole(present):
        factor = int(np.gcd.reduce(present.astype(np.int64)))
        if factor > 1:
            return factor
    repeats = np.count_nonzero(present == smallest)
    return smallest if repeats >= max(_FEWEST_REPEATS, _OFTEN * len(present)) else None


def scaled_counts_notice(values: Floats) -> Notice | None:
    """A warning if the values look like densities, for a method that counts individuals."""
    scale = scale_of_counts(values)
    if scale is None:
        return None
    area = f"{1 / scale:.12g}"
    return Notice(
        "scaled-counts",
        f"No value is 1, and one individual seems to be recorded as {scale:g}, as in densities per m². "
        "Methods that draw individuals then give rare species too much weight. "
        f"Multiply by the area sampled to get the counts back, perhaps with --multiply-by {area}.",
        Fix(f"Multiply by {1 / scale:.4g}", {"multiply_by": area}),
    )
