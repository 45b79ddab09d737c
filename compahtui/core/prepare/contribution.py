"""How much each species contributes to the differences among samples."""

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.core.prepare.standardizations import OF_SPECIES, constant


def species_contributions(values: Floats) -> Floats:
    """Return each species' percent of the species-centred sum of squares of samples × species.

    After Stand 12 that is its share of the squared CNESS distances (Trueblood et al. 1994).
    All are 0 if the samples do not differ.
    """
    squares = np.square(values - values.mean(OF_SPECIES)).sum(OF_SPECIES)
    squares[constant(values, OF_SPECIES)] = 0
    return np.asarray(100 * (squares / (squares.sum() or 1)))
