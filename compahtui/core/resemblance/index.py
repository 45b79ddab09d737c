"""What is known of an index, besides its formula. Every rule and warning reads these properties."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.matrix import MatrixKind
from compahtui.core.numerics.arrays import Floats
from compahtui.core.resemblance.pairs import Pairs
from compahtui.core.settings import Choice

ROOT_2 = math.sqrt(2)


@dataclass(frozen=True)
class Scale:
    """How an index's values stand to a distance: distance = (origin ± value) ** power."""

    similarity: bool
    identical: float
    """The value between identical objects, or NaN if there is no one value."""
    lowest: float = 0.0
    highest: float = math.inf
    origin: float = 0.0
    """If not 0, the distance is measured down from here."""
    power: float = 1.0


def similarity_to(highest: float, lowest: float = 0.0) -> Scale:
    """Return the scale of a similarity that is `highest` for identical objects."""
    return Scale(True, highest, lowest, highest, origin=highest)


def dissimilarity_to(highest: float, power: float = 1.0) -> Scale:
    """Return the scale of a dissimilarity from 0 to `highest`, which to this `power` is a distance."""
    return Scale(False, 0.0, highest=highest, power=power)


@dataclass(frozen=True, kw_only=True)
class Index(Choice):
    formula: str
    """For the reference page: a and b are two objects' values, A and B their totals, W = Σ min(a, b)."""
    compute: Callable[[Pairs], Floats]
    scale: Scale
    group: str
    """The heading that it stands under in a list: one of `GROUPS`."""
    use: str
    """When to choose it, in one line of at most 70 characters."""
    shared_names: tuple[str, ...] = ()
    """Names that some authors give to this index and others to another, so that they choose neither."""
    abbreviation: str = ""
    """For a title of more than 20 characters."""
    metric_code: int | None = None
    """If the index's distance can break the triangle inequality, the code of the nearest that cannot."""
    bounded_code: int | None = None
    """If the similarity can exceed 1, the code of the nearest that cannot."""
    unrounded_code: int | None = None
    """If the index is given rounded counts, the code of the nearest that takes fractions."""
    draws: int = 0
    """How many draws of m individuals each sample must be able to supply."""
    allows_negatives: bool = False
    keeps_empty: bool = False
    """Whether an empty sample is a point like any other."""
    geometric: bool = False
    """Whether median and centroid linkage keep their levels within its range."""
    has_centroids: bool = False
    """Whether centroid linkage is combinatorial with it."""
    correlation: bool = False
    ignores_size: bool = False
    """Whether a sample and any multiple of it are identical."""
    switches: tuple[str, ...] = ()
    """The names of the options that only this index reads."""
    undefined: str = "it cannot take samples or species whose values are all zero"
    """When the formula has no value."""
    defined_code: int = 7
    """The code of the nearest index that has a value then."""

    @property
    def short_title(self) -> str:
        return self.abbreviation or self.title

    @property
    def similarity(self) -> bool:
        return self.scale.similarity

    @property
    def kind(self) -> MatrixKind:
        return "similarity" if self.similarity else "distance"

    @property
    def identical(self) -> float:
        return self.scale.identical

    @property
    def metric(self) -> bool:
        """Whether `distance` obeys the triangle inequality."""
        return self.metric_code is None

    @property
    def hypergeometric(self) -> bool:
        return self.draws > 0

    @property
    def rounds(self) -> bool:
        return self.unrounded_code is not None

    def distance(self, values: Floats) -> Floats:
        """The values as distances, in a new array. What would be below 0, or has no root, is 0.

        An inverse distance of 0 or less, which only a fusion can reach, is infinitely far.
        """
        origin, power = self.scale.origin, self.scale.power
        distances = np.maximum(origin - values if origin else values, 0.0)
        with np.errstate(divide="ignore", over="ignore"):
            return distances if power == 1 else (distances + 0.0) ** power

    def from_distance(self, distances: Floats) -> Floats:
        """The index's values at these distances. An inverse distance is infinite at 0."""
        with np.errstate(divide="ignore", over="ignore"):
            values = np.power(distances, 1 / self.scale.power)
        return self.scale.origin - values if self.scale.origin else values
