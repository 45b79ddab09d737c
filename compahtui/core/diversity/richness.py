"""How many species are there, with those not yet seen? Chao's estimators, and the accumulation curve."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats


def chao1(values: Floats) -> Floats:
    """Return S + f₁(f₁ − 1)/(2(f₂ + 1)) for each row of whole counts, or NaN if it is empty (Chao 1984).

    This is the bias-corrected form; f₁ and f₂ count the species with one individual and with two.
    """
    species, singletons = np.count_nonzero(values, axis=1), np.count_nonzero(values == 1, axis=1)
    unseen = singletons * (singletons - 1) / (2 * (np.count_nonzero(values == 2, axis=1) + 1))
    return np.where(species > 0, species + unseen, np.nan)


@dataclass(frozen=True, eq=False)
class Richness:
    """What the presences in a set of samples say of all its species."""

    species: int
    uniques: int
    duplicates: int
    """The species found in exactly one sample, q₁, and in exactly two, q₂."""
    chao2: float
    """NaN for a single sample, or where there are no species."""
    accumulation: Floats
    """The species expected in 1, 2 … n samples, drawn without replacement."""


def richness(values: Floats) -> Richness:
    """Return Chao2 (Chao 1987) and the exact accumulation curve (Ugland, Gray and Ellingsen 2003).

    `values` is samples × species, of which only presence counts. Empty samples are effort too.
    """
    samples = len(values)
    by_frequency = np.bincount(np.count_nonzero(values, axis=0), minlength=3)
    species, uniques, duplicates = int(by_frequency[1:].sum()), int(by_frequency[1]), int(by_frequency[2])
    unseen = uniques**2 / (2 * duplicates) if duplicates else uniques * (uniques - 1) / 2
    chao2 = species + (samples - 1) / samples * unseen if samples > 1 and species else math.nan

    undrawn, curve = np.arange(samples, 0, -1), np.zeros(samples)
    for frequency in np.flatnonzero(by_frequency[1:]) + 1:
        missed = np.cumprod(np.maximum(1 - frequency / undrawn, 0))
        curve += by_frequency[frequency] * (1 - missed)
    return Richness(species, uniques, duplicates, chao2, curve)
