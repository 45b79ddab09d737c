"""Products of polynomials whose coefficients span more orders of magnitude than a float can.

A polynomial is the vector of the logarithms of its coefficients. These must be concave, as they are
for Stirling numbers, and products stay so.
"""

import heapq
from collections.abc import Callable, Iterable

import numpy as np

from compahtui.core.numerics.arrays import Floats

# One pass yields the coefficients within this many natural-log units of its peak. It leaves out terms a
# margin further down, which cannot reach the last digit; the product of two such is still a normal float.
_DEPTH = 300.0
_MARGIN = 50.0


def log_product(first: Floats, second: Floats) -> Floats:
    """Return the log coefficients of two polynomials' product, each accurate relative to itself.

    Putting x·eᵗ for x lifts any chosen stretch of the product to the top, where plain floats hold it.
    Only a short stretch of each factor reaches it, and all terms are positive, so nothing cancels.
    """
    tops = first.max(), second.max()
    if tops[0] + tops[1] - min(first[0], first[-1]) - min(second[0], second[-1]) < 2 * _DEPTH:
        plain = np.convolve(np.exp(first - tops[0]), np.exp(second - tops[1]))
        return np.asarray(np.log(plain) + (tops[0] + tops[1]))

    # The largest term of each coefficient: the two factors' slopes, merged.
    slopes = np.sort(np.concatenate([np.diff(first), np.diff(second)]))[::-1]
    largest = np.concatenate([[0.0], np.cumsum(slopes)])
    slopes = np.append(slopes, slopes[-1])
    product, start = np.empty(len(largest)), 0
    while start < len(product):
        stop, slope = _next_stretch(largest, slopes, start)
        (peak1, from1, terms1), (peak2, from2, terms2) = _tilted(first, slope), _tilted(second, slope)
        sums = np.convolve(terms1, terms2)[start - from1 - from2 : stop - from1 - from2]
        tilt = slope * np.arange(start - peak1 - peak2, stop - peak1 - peak2)
        product[start:stop] = np.log(sums) + tilt + (first[peak1] + second[peak2])
        start = stop
    return product


def _next_stretch(largest: Floats, slopes: Floats, start: int) -> tuple[int, float]:
    """The end of the longest stretch from `start` that one tilt brings within reach, and that tilt."""
    rise, run = largest[start:] - largest[start], np.arange(len(largest) - start)
    peak = np.flatnonzero(rise - slopes[start:] * run <= _DEPTH)[-1]
    slope = float(slopes[start + peak])
    tilted = rise - slope * run
    return start + int(np.flatnonzero(tilted >= tilted[peak] - _DEPTH)[-1]) + 1, slope


def _tilted(polynomial: Floats, slope: float) -> tuple[int, int, Floats]:
    """After the tilt: the peak's place, the place of the first term that matters, and those terms."""
    tilted = polynomial - slope * np.arange(len(polynomial))
    peak = int(tilted.argmax())
    kept = np.flatnonzero(tilted >= tilted[peak] - _DEPTH - _MARGIN)
    places = np.arange(kept[0], kept[-1] + 1)
    return peak, int(kept[0]), np.exp(polynomial[places] - polynomial[peak] - slope * (places - peak))


def log_product_of_all(polynomials: Iterable[Floats], progress: Callable[[float], None]) -> Floats:
    """Return the log coefficients of the product of any number of polynomials.

    They are multiplied shortest first. `progress` takes the fraction done.
    """
    heap = [(len(polynomial), order, polynomial) for order, polynomial in enumerate(polynomials)]
    heapq.heapify(heap)
    degree = sum(length - 1 for length, _, _ in heap)
    while len(heap) > 1:
        (_, order, first), (_, _, second) = heapq.heappop(heap), heapq.heappop(heap)
        progress(((len(first) + len(second) - 2) / (degree + 1)) ** 0.5)
        product = log_product(first, second)
        heapq.heappush(heap, (len(product), order, product))
    return heap[0][2] if heap else np.zeros(1)
