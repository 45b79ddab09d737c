"""What NNESS and CNESS are made of: the expected species shared, and how H moves with m (Gallagher 1999)."""

import numpy as np

from compahtui.core.data.matrix import triangle_size
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.prepare.hypergeometric import hit_probabilities
from compahtui.core.resemblance.compute import FEWER_ITEMS
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import require_memory
from compahtui.core.runtime.threads import single_threaded_blas

_BAND = 128
_EVERY_M_UP_TO = 16
_FURTHER_STEPS = 24


def expected_shared(hits: Floats, runtime: Runtime = QUIET) -> tuple[Floats, Floats]:
    """Return the diagonal and the lower triangle of ESS = H Hᵀ (Grassle and Smith 1976).

    `hits` is H, samples × species. ESS is the number of species expected in both of two independent draws of
    m.
    """
    count = len(hits)
    require_memory(8 * triangle_size(count), f"The species shared among {count:,} samples", FEWER_ITEMS)
    lower = np.empty(triangle_size(count))
    with single_threaded_blas():
        for start in range(0, count, _BAND):
            runtime.progress("Expected species shared", (start / count) ** 2)
            for sample, row in enumerate(hits[start : start + _BAND] @ hits[: start + _BAND].T, start):
                lower[triangle_size(sample) : triangle_size(sample + 1)] = row[:sample]
    return np.vecdot(hits, hits), lower


def hit_paths(counts: Floats, m: int) -> tuple[Ints, Floats]:
    """Return draw sizes from 1 to the smallest total, among them m, and H at each: sizes × samples × species.

    These are the paths of Figure 1 in Gallagher (1999).
    """
    largest = max(m, int(counts.sum(axis=1).min()))
    first = min(largest, _EVERY_M_UP_TO)
    further = np.rint(np.geomspace(first, largest, _FURTHER_STEPS))
    sizes = np.unique([*range(1, first + 1), *further, m]).astype(np.intp)
    return sizes, np.array([hit_probabilities(counts, size) for size in sizes.tolist()])
