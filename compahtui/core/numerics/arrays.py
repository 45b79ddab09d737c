"""Names for the kinds of array that the engine passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def round_half_away(values: Floats) -> Floats:
    """Return the values rounded as by Fortran's NINT: 0.5 is 1 and 2.5 is 3, where NumPy gives 0 and 2.

    A half that was computed, as a mean or a product, can fall short by its last digit, and is still a half.
    """
    whole = np.trunc(values)
    slack = np.clip(values * 1e-14, -1e-6, 1e-6)
    return np.asarray(whole + np.clip(np.trunc(2 * (values - whole + slack)), -1, 1))
