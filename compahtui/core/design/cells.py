"""A division of the samples into cells, and the cells' centroids."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import numbered
from compahtui.core.models.model import cell_means, lies_within
from compahtui.core.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Cells:
    """A division of the samples: into stations, years, or the visits to each station."""

    names: tuple[str, ...]
    """The factors whose levels, together, make a cell; none where the cells are the samples."""
    codes: Ints
    """Each sample's cell, from 0 with none unused."""

    @property
    def count(self) -> int:
        return int(self.codes.max()) + 1

    @cached_property
    def first(self) -> Ints:
        """The first sample of each cell."""
        return np.unique(self.codes, return_index=True)[1]

    def means(self, values: Floats) -> Floats:
        """Return cells × columns, from samples × columns."""
        return cell_means(values, self.codes)

    def deviations(self, values: Floats) -> Floats:
        """Return samples × columns, less the mean of each sample's cell."""
        return np.asarray(values - self.means(values)[self.codes])

    def centroid_products(self, products: Floats) -> Floats:
        """Return the Gower-centred matrix of the cells' centroids, from that of the samples."""
        means = self.means(self.means(products).T)
        return np.asarray(means - means.mean(axis=0) - means.mean(axis=1)[:, None] + means.mean())

    def holds(self, other: "Cells") -> bool:
        """Return whether each cell of `other` lies within one of these."""
        return lies_within(other.codes, self.codes)

    def equals(self, other: "Cells") -> bool:
        return self.holds(other) and other.holds(self)


def distances_between(products: Floats) -> Matrix:
    """Return the distances between points with these inner products. Rounding error becomes 0."""
    later, earlier = np.tril_indices(len(products), -1)
    squares = products.diagonal()[later] + products.diagonal()[earlier] - 2 * products[later, earlier]
    lower = np.sqrt(np.where(squares > 1e-12 * squares.max(initial=0), squares, 0))
    return Matrix(lower, numbered(len(products)))
