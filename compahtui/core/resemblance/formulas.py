"""One function to an index. Each gives a block of pairs' values, and NaN or infinity where there is none."""

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.core.resemblance.index import ROOT_2
from compahtui.core.resemblance.pairs import Pairs, sum_of_squared_differences

# Shared abundance


def bray_curtis(pairs: Pairs) -> Floats:
    return 2 * pairs.shared() / pairs.both(pairs.items.totals)


def percent_dissimilarity(pairs: Pairs) -> Floats:
    """1 − Bray-Curtis, in the form that keeps the digits of close pairs."""
    return pairs.absolute_differences() / pairs.both(pairs.items.totals)


def ruzicka(pairs: Pairs) -> Floats:
    shared = pairs.shared()
    return shared / (pairs.both(pairs.items.totals) - shared)


def percent_remoteness(pairs: Pairs) -> Floats:
    """1 − Ruzicka, which is Σ |a − b| / Σ max(a, b)."""
    differences = pairs.absolute_differences()
    return 2 * differences / (pairs.both(pairs.items.totals) + differences)


def percent_similarity(pairs: Pairs) -> Floats:
    return pairs.of(pairs.items.proportions).shared()


def kulczynski(pairs: Pairs) -> Floats:
    shared, (total_a, total_b) = pairs.shared(), pairs.sides(pairs.items.totals)
    return (shared / total_a + shared / total_b) / 2


def kulczynski_complement(pairs: Pairs) -> Floats:
    return pairs.mended(1 - kulczynski(pairs), 1.0, _unshared_proportions)


def _unshared_proportions(a: Floats, b: Floats) -> Floats:
    shared = np.minimum(a, b)
    return np.asarray(((a - shared).sum(1) / a.sum(1) + (b - shared).sum(1) / b.sum(1)) / 2)


def manhattan(pairs: Pairs) -> Floats:
    return pairs.absolute_differences()


def canberra(pairs: Pairs) -> Floats:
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
    return ruzicka(pairs.of(pairs.items.presences))


def marczewski_steinhaus(pairs: Pairs) -> Floats:
    return percent_remoteness(pairs.of(pairs.items.presences))


def sorensen(pairs: Pairs) -> Floats:
    return bray_curtis(pairs.of(pairs.items.presences))


def ochiai(pairs: Pairs) -> Floats:
    return cosine(pairs.of(pairs.items.presences))


# Distances and angles


def euclidean_squared(pairs: Pairs) -> Floats:
    return pairs.squared_differences()


def euclidean(pairs: Pairs) -> Floats:
    return np.sqrt(pairs.squared_differences())


def inverse_euclidean_squared(pairs: Pairs) -> Floats:
    return 1 / euclidean_squared(pairs)


def inverse_euclidean(pairs: Pairs) -> Floats:
    return 1 / euclidean(pairs)


def cosine(pairs: Pairs) -> Floats:
    length_a, length_b = pairs.sides(np.sqrt(pairs.items.sums_of_squares))
    return pairs.products() / (length_a * length_b)


def cosine_squared(pairs: Pairs) -> Floats:
    return cosine(pairs) ** 2


def pearson(pairs: Pairs) -> Floats:
    return cosine(pairs.of(pairs.items.deviations))


def chord_squared(pairs: Pairs) -> Floats:
    """2 − 2 cos θ: the squared distance between the items once both have the length 1."""
    directions = pairs.of(pairs.items.directions)
    return directions.mended(2 - 2 * directions.products(), 2.0, _squared_chord_directly)


def _squared_chord_directly(a: Floats, b: Floats) -> Floats:
    squares = sum_of_squared_differences(a, b)
    # Items in the same proportions differ only by the rounding of their scaling.
    return np.where(squares < 1e-30, 0.0, squares)


def chord(pairs: Pairs) -> Floats:
    return np.sqrt(chord_squared(pairs))


def geodesic(pairs: Pairs) -> Floats:
    """θ, from the chord: the arc cosine would lose half the digits of a small angle."""
    return 2 * np.arcsin(np.minimum(chord(pairs) / 2, 1))


# Chances of drawing the same species


def morisita(pairs: Pairs) -> Floats:
    total_a, total_b = pairs.sides(pairs.items.totals)
    # Fractions can make λ negative, and the index meaningless.
    simpson = np.maximum(pairs.both(pairs.items.unbiased_simpson), 0)
    return 2 * pairs.products() / (simpson * total_a * total_b)


def morisita_horn(pairs: Pairs) -> Floats:
    return _products_over_mean_square(pairs.of(pairs.items.proportions))


def nness(pairs: Pairs) -> Floats:
    return _products_over_mean_square(pairs.of(pairs.items.hits))


def _products_over_mean_square(pairs: Pairs) -> Floats:
    return 2 * pairs.products() / pairs.both(pairs.items.sums_of_squares)


def ness(pairs: Pairs) -> Floats:
    return 2 * pairs.of(pairs.items.hits).products() / pairs.both(pairs.items.shared_with_itself)


def cness(pairs: Pairs) -> Floats:
    return chord(pairs.of(pairs.items.hits))


def cness_squared(pairs: Pairs) -> Floats:
    return chord_squared(pairs.of(pairs.items.hits))


def cness_complement(pairs: Pairs) -> Floats:
    return ROOT_2 - cness(pairs)
