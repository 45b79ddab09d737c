"""One function for each index.

Each returns a block of values, the rows a of `pairs` × its columns b, with NaN or infinity where the index
is undefined. A and B are the totals of a and b, W = Σ min(a, b), and H is the hypergeometric probability.
"""

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.core.resemblance.index import ROOT_2
from compahtui.core.resemblance.pairs import Pairs, sum_of_squared_differences

# Shared abundance


def bray_curtis(pairs: Pairs) -> Floats:
    """Return the Bray-Curtis similarity, 2W / (A + B) (Bray and Curtis 1957)."""
    shared = pairs.shared()
    shared /= pairs.both(pairs.items.totals / 2)
    return shared


def percent_dissimilarity(pairs: Pairs) -> Floats:
    """Return 1 − Bray-Curtis (Bray and Curtis 1957), in the form that keeps the digits of close pairs."""
    return pairs.absolute_differences() / pairs.both(pairs.items.totals)


def ruzicka(pairs: Pairs) -> Floats:
    """Return the Ruzicka similarity, W / Σ max(a, b) (Ružička 1958)."""
    shared = pairs.shared()
    return shared / (pairs.both(pairs.items.totals) - shared)


def percent_remoteness(pairs: Pairs) -> Floats:
    """Return 1 − Ruzicka, which is Σ |a − b| / Σ max(a, b) (Pielou 1984)."""
    differences = pairs.absolute_differences()
    return 2 * differences / (pairs.both(pairs.items.totals) + differences)


def percent_similarity(pairs: Pairs) -> Floats:
    """Return the percent similarity, Σ min(a/A, b/B) (Sanders 1960)."""
    return pairs.of(pairs.items.proportions).shared()


def kulczynski(pairs: Pairs) -> Floats:
    """Return the Kulczynski similarity, (W/A + W/B) / 2 (Kulczynski 1928)."""
    shared, (total_a, total_b) = pairs.shared(), pairs.sides(pairs.items.totals)
    return (shared / total_a + shared / total_b) / 2


def kulczynski_complement(pairs: Pairs) -> Floats:
    """Return 1 − Kulczynski (Kulczynski 1928), with the digits of close pairs kept."""
    return pairs.refined(1 - kulczynski(pairs), 1.0, _unshared_proportions)


def _unshared_proportions(a: Floats, b: Floats) -> Floats:
    shared = np.minimum(a, b)
    return np.asarray(((a - shared).sum(1) / a.sum(1) + (b - shared).sum(1) / b.sum(1)) / 2)


def manhattan(pairs: Pairs) -> Floats:
    """Return the Manhattan distance, Σ |a − b|."""
    return pairs.absolute_differences()


def canberra(pairs: Pairs) -> Floats:
    """Return the Canberra metric, the mean of |a − b| / (a + b) (Lance and Williams 1966)."""
    items, present = pairs.items, pairs.of(pairs.items.presences)
    in_both = present.shared()
    in_either = present.both(present.items.totals) - in_both
    if items.cmzero:
        (terms_a, terms_b), (absent_a, absent_b) = map(pairs.rows, (items.facing_cmzero, items.absences))
        facing_zero = terms_a @ absent_b.T + absent_a @ terms_b.T
    else:
        facing_zero = in_either - in_both
    terms = pairs.sum_over_shared(_relative_difference) + facing_zero
    return np.asarray(terms / (items.shape[1] if items.counts_double_zeros else in_either))


def _relative_difference(a: Floats, b: Floats) -> Floats:
    """|a − b| / (a + b) where b is not 0; a never is."""
    total = a + b
    a -= b
    np.abs(a, out=a)
    a /= total
    a *= b != 0
    return a


# Presence and absence


def jaccard(pairs: Pairs) -> Floats:
    """Return the Jaccard similarity: species shared, over species in either (Jaccard 1901)."""
    return ruzicka(pairs.of(pairs.items.presences))


def marczewski_steinhaus(pairs: Pairs) -> Floats:
    """Return 1 − Jaccard (Marczewski and Steinhaus 1958)."""
    return percent_remoteness(pairs.of(pairs.items.presences))


def sorensen(pairs: Pairs) -> Floats:
    """Return the Sørensen similarity: species shared, over the mean number of species (Sørensen 1948)."""
    return bray_curtis(pairs.of(pairs.items.presences))


def ochiai(pairs: Pairs) -> Floats:
    """Return the Ochiai similarity: species shared, over their geometric mean number (Ochiai 1957)."""
    return cosine(pairs.of(pairs.items.presences))


def turnover(pairs: Pairs) -> Floats:
    """Return Simpson's dissimilarity: the share of the poorer list that the other lacks (Baselga 2010)."""
    present = pairs.of(pairs.items.presences)
    poorer = np.minimum(*present.sides(present.items.totals))
    return np.asarray((poorer - present.shared()) / poorer)


# Distances and angles


def euclidean_squared(pairs: Pairs) -> Floats:
    """Return the squared Euclidean distance, Σ (a − b)²."""
    return pairs.squared_differences()


def euclidean(pairs: Pairs) -> Floats:
    """Return the Euclidean distance, √Σ (a − b)²."""
    return np.sqrt(pairs.squared_differences())


def inverse_euclidean_squared(pairs: Pairs) -> Floats:
    """Return 1 / Σ (a − b)², which is infinite for identical objects (Gallagher 1999)."""
    return 1 / euclidean_squared(pairs)


def inverse_euclidean(pairs: Pairs) -> Floats:
    """Return 1 / √Σ (a − b)², which is infinite for identical objects (Gallagher 1999)."""
    return 1 / euclidean(pairs)


def cosine(pairs: Pairs) -> Floats:
    """Return the cosine of the angle between two objects, Σab / √(Σa² Σb²)."""
    length_a, length_b = pairs.sides(np.sqrt(pairs.items.sums_of_squares))
    return pairs.products() / (length_a * length_b)


def cosine_squared(pairs: Pairs) -> Floats:
    """Return the squared cosine of the angle between two objects."""
    return cosine(pairs) ** 2


def pearson(pairs: Pairs) -> Floats:
    """Return Pearson's r, the cosine of the deviations from each object's mean."""
    return cosine(pairs.of(pairs.items.deviations))


def chord_squared(pairs: Pairs) -> Floats:
    """Return 2 − 2 cos θ, the squared distance once both objects have the length 1 (Orlóci 1967)."""
    directions = pairs.of(pairs.items.directions)
    squares = directions.products()
    squares *= -2
    squares += 2
    return directions.refined(squares, 2.0, _squared_chord_directly)


def _squared_chord_directly(a: Floats, b: Floats) -> Floats:
    squares = sum_of_squared_differences(a, b)
    # Objects in the same proportions differ only by the rounding of their scaling.
    return np.where(squares < 1e-30, 0.0, squares)


def chord(pairs: Pairs) -> Floats:
    """Return the chord distance, √(2 − 2 cos θ) (Orlóci 1967)."""
    squares = chord_squared(pairs)
    return np.sqrt(squares, out=squares)


def geodesic(pairs: Pairs) -> Floats:
    """Return the geodesic metric, the angle θ in radians (Pielou 1984).

    It comes from the chord, since the arc cosine would lose half the digits of a small angle.
    """
    return 2 * np.arcsin(np.minimum(chord(pairs) / 2, 1))


# Chances of drawing the same species


def morisita(pairs: Pairs) -> Floats:
    """Return Morisita's similarity, 2 Σab / ((λa + λb) A B), with the unbiased λ (Morisita 1959)."""
    total_a, total_b = pairs.sides(pairs.items.totals)
    # Fractions can make λ negative, and the index meaningless.
    simpson = np.maximum(pairs.both(pairs.items.unbiased_simpson), 0)
    return 2 * pairs.products() / (simpson * total_a * total_b)


def morisita_horn(pairs: Pairs) -> Floats:
    """Return the Morisita-Horn similarity, 2 Σab / ((Σa²/A² + Σb²/B²) A B) (Horn 1966)."""
    return _products_over_mean_square(pairs.of(pairs.items.proportions))


def nness(pairs: Pairs) -> Floats:
    """Return NNESS, 2 ΣHaHb / (ΣHa² + ΣHb²) (Trueblood et al. 1994)."""
    return _products_over_mean_square(pairs.of(pairs.items.hits))


def _products_over_mean_square(pairs: Pairs) -> Floats:
    return 2 * pairs.products() / pairs.both(pairs.items.sums_of_squares)


def ness(pairs: Pairs) -> Floats:
    """Return the original NESS, the normalized expected species shared (Grassle and Smith 1976)."""
    return 2 * pairs.of(pairs.items.hits).products() / pairs.both(pairs.items.shared_with_itself)


def cness(pairs: Pairs) -> Floats:
    """Return CNESS, the chord distance between rows of H (Trueblood et al. 1994)."""
    return chord(pairs.of(pairs.items.hits))


def cness_squared(pairs: Pairs) -> Floats:
    """Return the square of CNESS (Trueblood et al. 1994)."""
    return chord_squared(pairs.of(pairs.items.hits))


def cness_complement(pairs: Pairs) -> Floats:
    """Return √2 − CNESS, a similarity (Trueblood et al. 1994)."""
    return ROOT_2 - cness(pairs)
