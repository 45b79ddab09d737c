"""A symmetric matrix of index values, kept as its lower triangle."""

from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from compahtui.core.data.table import Factors, Labels, Table, pick, pick_factors
from compahtui.core.numerics.arrays import Floats, Ints

MatrixKind = Literal["distance", "similarity"]


def triangle_size(items: int) -> int:
    """Return the number of pairs, which is also where row `items` starts in a longer triangle."""
    return items * (items - 1) // 2


@dataclass(frozen=True, eq=False)
class Matrix:
    """`lower` runs row by row: (2,1), (3,1), (3,2)… That is not SciPy's condensed order."""

    lower: Floats
    labels: Labels
    factors: Factors = field(default_factory=dict)
    title: str = ""
    kind: MatrixKind | None = None
    """What the values are. If that is not known, they are what the index in `Options` gives."""
    likely_kind: MatrixKind | None = None
    """What they probably are, on evidence that is too weak to overrule the index."""
    evidence: str = ""
    """Why a reader thinks so, as in "it has 1 on its diagonal". Empty for a kind that was declared."""

    def before_diagonal(self, item: int) -> Floats:
        """Row `item` of the triangle, without a copy."""
        return self.lower[triangle_size(item) : triangle_size(item + 1)]

    def row(self, item: int, diagonal: float = 0.0) -> Floats:
        """The values between one object and every object."""
        later = np.arange(item + 1, len(self.labels))
        below = self.lower[later * (later - 1) // 2 + item]
        return np.concatenate([self.before_diagonal(item), [diagonal], below])

    def square(self, diagonal: float = 0.0) -> Floats:
        """The full matrix, as a new array."""
        square = np.full((len(self.labels),) * 2, diagonal, dtype=np.float64)
        for item in range(1, len(self.labels)):
            square[item, :item] = square[:item, item] = self.before_diagonal(item)
        return square

    def condensed(self) -> Floats:
        """The values in the order of SciPy's `pdist`, as a new array."""
        return np.concatenate([self.row(item)[item + 1 :] for item in range(len(self.labels))])

    def keep_items(self, items: Ints) -> Self:
        """The matrix between these objects, in this order."""
        lower = np.empty(triangle_size(len(items)))
        for place in range(1, len(items)):
            high, low = np.maximum(items[:place], items[place]), np.minimum(items[:place], items[place])
            lower[triangle_size(place) : triangle_size(place + 1)] = self.lower[high * (high - 1) // 2 + low]
        return replace(
            self, lower=lower, labels=pick(self.labels, items), factors=pick_factors(self.factors, items)
        )


Data = Table | Matrix
"""What a file holds. A distance or similarity matrix enters the analysis at clustering."""


def samples_of(data: Data) -> Labels:
    """Return the labels of a table's samples, or of a matrix's rows."""
    return data.labels if isinstance(data, Matrix) else data.samples
