"""The neutral models in exact arithmetic, written straight from the papers."""

import math
from collections import Counter
from fractions import Fraction
from itertools import product


def partitions(total, largest=None):
    """Every way to split a small total, each in falling order."""
    if total == 0:
        yield ()
    for first in range(min(total, largest or total), 0, -1):
        for rest in partitions(total - first, first):
            yield (first, *rest)


def stirling_row(n):
    """Unsigned Stirling numbers of the first kind, s(n, 1) … s(n, n)."""
    row = [1]
    for i in range(1, n):
        row = [i * same + fewer for same, fewer in zip([*row, 0], [0, *row], strict=True)]
    return row


def multiply(first, second):
    terms = [0] * (len(first) + len(second) - 1)
    for (i, a), (j, b) in product(enumerate(first), enumerate(second)):
        terms[i + j] += a * b
    return terms


def k_fractions(counts):
    """K(D, A) for A = S … J by Etienne's equation A12: whole numerators, and their one denominator."""
    numerators = [1]
    for n in counts:
        numerators = multiply(numerators, [s * math.factorial(a) for a, s in enumerate(stirling_row(n))])
    return numerators, math.prod(math.factorial(n - 1) for n in counts)


def pochhammer(x, n):
    return math.prod(x + i for i in range(n))


def etienne(counts, theta, m):
    """Equation 4."""
    theta, m, size, species = Fraction(theta), Fraction(m), sum(counts), len(counts)
    immigrants = m * (size - 1) / (1 - m)
    numerators, denominator = k_fractions(counts)
    total = sum(k * immigrants**a / pochhammer(theta, a) for a, k in enumerate(numerators, species))
    alike = math.prod(map(math.factorial, Counter(counts).values()))
    front = Fraction(math.factorial(size), math.prod(counts) * alike * denominator)
    return front * theta**species / pochhammer(immigrants, size) * total


def log(fraction):
    return math.log(fraction.numerator) - math.log(fraction.denominator)
