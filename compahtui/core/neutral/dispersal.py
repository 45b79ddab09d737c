"""The immigration probability m from how far seeds travel: Etienne's (2005) independent check of a fit."""

import math
from dataclasses import dataclass

import numpy as np

_NODES = 96
_FARTHEST = 45
"""In dispersal distances. What goes further cannot reach the last digit."""


@dataclass(frozen=True)
class DispersalM:
    """The paper's "exponential kernel" has two readings, which differ twofold."""

    as_mean: float
    """Distances are exponential, with the given mean."""
    as_scale: float
    """The density in the plane is exp(−r/distance), whose mean is twice the distance. Etienne's value."""


def m_from_dispersal(distance: float, area: float) -> DispersalM:
    """Return the chance that a point of a circular plot has its parent outside it (after Etienne 2005).

    A step of u diameters leaves the circle with the chance g(u) = 1 − the overlap of two circles so far
    apart. By parts, m = ∫ g′(u) P(step > u) du, where g′ = (4/π)√(1 − u²); and u = sin φ makes that smooth.
    """
    diameter = 2 * math.sqrt(area / math.pi) / distance
    end = math.asin(_FARTHEST / max(diameter, _FARTHEST))
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    angles = end * (nodes + 1) / 2
    steps = diameter * np.sin(angles)
    terms = 2 / math.pi * end * weights * np.cos(angles) ** 2 * np.exp(-steps)
    return DispersalM(min(1.0, float(terms.sum())), min(1.0, float(terms @ (1 + steps))))
