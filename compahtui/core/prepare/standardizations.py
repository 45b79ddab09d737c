"""Standardizations (Stand): each value is scaled by the rest of its species, its sample or both.

Every function takes samples × species and NESSm. A zero stays zero when its divisor is zero;
any other value then becomes NaN, which `prepare` reports.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.core.prepare.hypergeometric import hit_probabilities
from compahtui.core.settings import Choice

OF_SPECIES, OF_SAMPLE = 0, 1
NOISE = 1e-13
"""A spread or a sum this small, relative to the values, is rounding left by an earlier step."""


@dataclass(frozen=True, kw_only=True)
class Standardization(Choice):
    formula: str
    apply: Callable[[Floats, int], Floats]
    hypergeometric: bool = False
    unrounded_code: int | None = None
    """For a step that is given rounded counts, the code of the one that takes fractions."""
    needs_spread: bool = False
    centres: bool = False
    refuses_negatives: bool = False

    @property
    def rounds(self) -> bool:
        return self.unrounded_code is not None


def constant(values: Floats, axis: int) -> Bools:
    """Return which species (`OF_SPECIES`) or samples (`OF_SAMPLE`) have the same value throughout."""
    highest, lowest = values.max(axis), values.min(axis)
    return np.asarray(highest - lowest <= NOISE * np.maximum(highest, -lowest))


def _divided(values: Floats, divisors: Floats) -> Floats:
    return np.where(values == 0, 0.0, values / np.where(divisors == 0, np.nan, divisors))


def _total(values: Floats, axis: int) -> Floats:
    totals = values.sum(axis, keepdims=True)
    return np.where(np.abs(totals) > NOISE * np.abs(values).sum(axis, keepdims=True), totals, 0.0)


def _length(values: Floats, axis: int) -> Floats:
    return np.asarray(np.linalg.norm(values, axis=axis, keepdims=True))


def _deviations(values: Floats) -> Floats:
    return np.asarray(values - values.mean(OF_SPECIES))


def _standard_deviation(values: Floats) -> Floats:
    return _length(_deviations(values), OF_SPECIES) / math.sqrt(max(len(values) - 1, 1))


def _over_spread(values: Floats, numerators: Floats, spread: Floats) -> Floats:
    return _divided(np.where(constant(values, OF_SPECIES), 0.0, numerators), spread)


def unchanged(values: Floats, m: int) -> Floats:
    """Return samples × species as they are (Stand 0)."""
    return values


def by_species_maximum(values: Floats, m: int) -> Floats:
    """Return samples × species divided by each species' maximum (Stand 1; Gallagher 1999)."""
    return _divided(values, values.max(OF_SPECIES))


def by_species_total(values: Floats, m: int) -> Floats:
    """Return samples × species divided by each species' total (Stand 7; Gallagher 1999)."""
    return _divided(values, _total(values, OF_SPECIES))


def by_sample_total(values: Floats, m: int) -> Floats:
    """Return samples × species divided by each sample's total (Stand 8; Gallagher 1999)."""
    return _divided(values, _total(values, OF_SAMPLE))


def by_species_mean(values: Floats, m: int) -> Floats:
    """Return samples × species divided by each species' mean (Stand 2; Gallagher 1999)."""
    return _divided(values, _total(values, OF_SPECIES) / values.shape[0])


def by_sample_mean(values: Floats, m: int) -> Floats:
    """Return samples × species divided by each sample's mean (Stand 3; Gallagher 1999)."""
    return _divided(values, _total(values, OF_SAMPLE) / values.shape[1])


def by_species_length(values: Floats, m: int) -> Floats:
    """Return samples × species with each species scaled to length 1 (Stand 4; Gallagher 1999)."""
    return _divided(values, _length(values, OF_SPECIES))


def by_sample_length(values: Floats, m: int) -> Floats:
    """Return samples × species with each sample scaled to length 1 (Stand 5; Orlóci 1967)."""
    return _divided(values, _length(values, OF_SAMPLE))


def hellinger(values: Floats, m: int) -> Floats:
    """Return the root of each value's share of its sample (Stand 16; Legendre and Gallagher 2001)."""
    return np.sqrt(by_sample_total(values, m))


def by_both_totals(values: Floats, m: int) -> Floats:
    """Return samples × species divided by √(sample's total × species' total) (Stand 9; Gallagher 1999)."""
    product = _total(values, OF_SAMPLE) * _total(values, OF_SPECIES)
    return _divided(values, np.sqrt(np.maximum(product, 0)))


def by_standard_deviation(values: Floats, m: int) -> Floats:
    """Return samples × species divided by each species' standard deviation (Stand 6; Gallagher 1999)."""
    return _over_spread(values, values, _standard_deviation(values))


def by_range(values: Floats, m: int) -> Floats:
    """Return samples × species divided by each species' range (Stand 11; Gallagher 1999)."""
    return _over_spread(values, values, np.ptp(values, OF_SPECIES))


def z_scores(values: Floats, m: int) -> Floats:
    """Return samples × species with each species at mean 0 and SD 1 (Stand 13; Gallagher 1999)."""
    return _over_spread(values, _deviations(values), _standard_deviation(values))


def normalized_hit_probabilities(values: Floats, m: int) -> Floats:
    """Return H, samples × species, with each sample at length 1 (Trueblood et al. 1994)."""
    return by_sample_length(hit_probabilities(values, m), m)


# fmt: off
STANDARDIZATIONS = (
    Standardization(0, "none", "None", "The values are not standardized.", formula="x", apply=unchanged),
    Standardization(
        1, "species-max", "Species maximum",
        "Divides by the species' largest value, so that every species runs up to 1.",
        formula="x / species' maximum", apply=by_species_maximum, aliases=("max",),
    ),
    Standardization(
        2, "species-mean", "Species mean",
        "Divides by the species' mean, so that every species averages 1. It does not centre.",
        formula="x / species' mean", apply=by_species_mean,
    ),
    Standardization(
        3, "sample-mean", "Sample mean", "Divides by the sample's mean, which removes the sample's size.",
        formula="x / sample's mean", apply=by_sample_mean,
    ),
    Standardization(
        4, "species-norm", "Species normalization",
        "Scales each species so that its squares sum to 1 over the samples.",
        formula="x / √(species' Σx²)", apply=by_species_length,
    ),
    Standardization(
        5, "sample-norm", "Sample normalization",
        "Scales each sample so that its squares sum to 1: Euclidean distance is then chord distance.",
        formula="x / √(sample's Σx²)", apply=by_sample_length, aliases=("normalize", "nrmst"),
    ),
    Standardization(
        6, "species-sd", "Standard deviation",
        "Divides by the species' standard deviation, so that all species vary alike.",
        formula="x / species' standard deviation (n − 1)", apply=by_standard_deviation, needs_spread=True,
        aliases=("sd",),
    ),
    Standardization(
        7, "species-total", "Species total",
        "Gives the share of each species' total that is found in the sample.",
        formula="x / species' total", apply=by_species_total,
    ),
    Standardization(
        8, "sample-total", "Sample total", "Gives each species' proportion of the sample, from 0 to 1.",
        formula="x / sample's total", apply=by_sample_total, aliases=("total", "proportions"),
    ),
    Standardization(
        9, "simultaneous", "Simultaneous", "Scales by the sample's total and the species' total at once.",
        formula="x / √(sample's total × species' total)", apply=by_both_totals,
    ),
    Standardization(
        10, "hypergeometric", "Hypergeometric",
        "The chance that a draw of m individuals holds the species. Counts are rounded first.",
        formula="H of the rounded counts", apply=hit_probabilities, hypergeometric=True, unrounded_code=14,
        source="Trueblood et al. 1994",
    ),
    Standardization(
        11, "species-range", "Species range",
        "Divides by the species' range. The minimum is not subtracted.",
        formula="x / (species' maximum − minimum)", apply=by_range, needs_spread=True,
    ),
    Standardization(
        12, "hypergeometric-norm", "Hypergeometric, normalized",
        "Stand 10, then 5: Euclidean distance is then CNESS. The start of PCA-H and of clustering species.",
        formula="Stand 10, then 5", apply=normalized_hit_probabilities, hypergeometric=True,
        unrounded_code=15, source="Trueblood et al. 1994",
    ),
    Standardization(
        13, "z-score", "Z-score",
        "Gives each species the mean 0 and standard deviation 1. Suits measurements in mixed units.",
        formula="(x − species' mean) / its standard deviation (n − 1)", apply=z_scores, needs_spread=True,
        centres=True, aliases=("z", "standardize"),
    ),
    Standardization(
        14, "hypergeometric-fractional", "Hypergeometric, fractions",
        "As Stand 10, but fractions such as the means of replicates are not rounded.",
        formula="H of the values as they are", apply=hit_probabilities, hypergeometric=True,
    ),
    Standardization(
        15, "hypergeometric-fractional-norm", "Hyperg. fractions, normal.",
        "As Stand 12, but fractions such as the means of replicates are not rounded.",
        formula="Stand 14, then 5", apply=normalized_hit_probabilities, hypergeometric=True,
    ),
    Standardization(
        16, "hellinger", "Hellinger",
        "The root of each species' proportion. Suits abundances to Euclidean distance, PCA and RDA.",
        formula="√(x / sample's total)", apply=hellinger, refuses_negatives=True,
        source="Legendre and Gallagher 2001",
    ),
)
# fmt: on
