"""What the two null models of SIMPROF share: many shuffles of every species at once."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.resemblance.items import Numbers

STAGE = "SIMPROF"
_SHORT_KEYS = 1024
"""Up to this many objects, a 32-bit key has 22 random bits, and ties among keys are too rare to matter."""


class NullModel(Protocol):
    """A group's similarity profile, and the profiles that it could have if it had no structure."""

    observed: Floats
    precision: float
    """Departures closer than this share of a profile's sum differ only by rounding."""
    size: int
    """The size of the work, as `seeded_batches` counts it in deciding on threads."""

    def profiles(self, count: int, random: np.random.Generator) -> Iterator[Floats]:
        """Yield `count` profiles, some at a time, as the rows of arrays."""
        ...

    def departures(self, profiles: Floats, mean: Floats) -> Floats:
        """Return how far each profile lies from the mean one. The greater, the more it suggests groups."""
        ...


def shuffled(by_variable: Numbers, count: int, random: np.random.Generator) -> Numbers:
    """Return variables × `count` tables × objects, with each variable shuffled among the objects."""
    variables, items = by_variable.shape
    places = random_orders((variables, count, items), random)
    places += np.arange(0, variables * items, items)[:, None, None]
    return by_variable.take(places)


def random_orders(shape: tuple[int, ...], random: np.random.Generator) -> Ints:
    """Return an array whose last axis holds independent random orders of 0, 1, 2…

    Sorting random keys that carry their place in the low bits is about three times as fast as `permuted`.
    """
    items, size = shape[-1], int(np.prod(shape))
    keys: Numbers
    if items <= _SHORT_KEYS:
        keys = random.bit_generator.random_raw((size + 1) // 2).view(np.uint32)[:size].reshape(shape)
    else:
        keys = random.bit_generator.random_raw(shape)
    place = keys.dtype.type((1 << (items - 1).bit_length()) - 1)
    keys &= ~place
    keys |= np.arange(items, dtype=keys.dtype)
    keys.sort(axis=-1)
    keys &= place
    return keys.astype(np.intp)
