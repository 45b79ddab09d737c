"""Beta diversity among several samples, as turnover and nestedness (Baselga 2010)."""

import math
from typing import NamedTuple

import numpy as np

from compahtui.core.numerics.arrays import Floats


class Beta(NamedTuple):
    """Multiple-site dissimilarities, from 0 to 1. Sørensen's is the sum of the other two."""

    sorensen: float
    turnover: float
    nestedness: float


def beta_diversity(values: Floats) -> Beta:
    """Return the multiple-site Sørensen dissimilarity of samples × species, and its parts (Baselga 2010).

    Only presence counts. All are NaN unless two samples or more hold species.
    """
    richness, occurrences = np.sort(np.count_nonzero(values, axis=1)), np.count_nonzero(values, axis=0)
    if np.count_nonzero(richness) < 2:
        return Beta(math.nan, math.nan, math.nan)
    # Summed over all pairs: the species that both hold, and those that only the poorer or the richer holds.
    shared = int((occurrences * (occurrences - 1) // 2).sum())
    poorer, richer = (int(each @ np.arange(len(richness))) - shared for each in (richness[::-1], richness))
    repeated = int(richness.sum()) - int(np.count_nonzero(occurrences))
    sorensen, turnover = (poorer + richer) / (2 * repeated + poorer + richer), poorer / (repeated + poorer)
    return Beta(sorensen, turnover, sorensen - turnover)
