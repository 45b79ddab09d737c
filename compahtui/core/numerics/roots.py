"""Many one-dimensional equations solved at once."""

from collections.abc import Callable

import numpy as np

from compahtui.core.numerics.arrays import Floats

_LONGEST_STEP = 2.0
_MOST_STEPS = 300


def falling_roots(
    function: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    low: Floats | float,
    high: Floats | float,
    tolerance: float = 1e-9,
) -> Floats:
    """Return where each of several functions falls through zero, or the bound that its root lies beyond.

    `function` gives the values and the slopes at one point for each. This is Newton's method kept
    within a bracket, with steps that suit logarithms. SciPy's takes either arrays or a bracket.
    """
    point = np.clip(start, low, high)
    left, right = np.full_like(point, -np.inf), np.full_like(point, np.inf)
    converged = np.zeros(point.shape, dtype=bool)
    for _ in range(_MOST_STEPS):
        value, slope = function(point)
        left, right = np.where(value > 0, point, left), np.where(value < 0, point, right)
        fall = np.maximum(-slope, np.abs(value) / _LONGEST_STEP + 1e-300)
        target = np.clip(point + value / fall, low, high)
        astray = ((target <= left) | (target >= right)) & (target != point)
        target[astray] = (left[astray] + right[astray]) / 2
        arrived = np.abs(target - point) <= tolerance
        point, converged = np.where(converged, point, target), converged | arrived
        if converged.all():
            return point
    raise ArithmeticError("Newton's method did not converge.")
