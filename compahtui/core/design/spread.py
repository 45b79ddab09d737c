"""Whether a factor's levels differ in spread, among the replicates that a design gives."""

import numpy as np

from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import numbered
from compahtui.core.design.survey import Replicates, SurveyDesign
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import Runtime
from compahtui.core.stats.groups import adjusted_permdisp
from compahtui.core.stats.permdisp import Permdisp, permdisp
from compahtui.core.stats.permutations import PermutationScheme


def centroid_distances(products: Floats, replicates: Replicates) -> Matrix:
    """Return the distances between the replicates' centroids, from the samples' Gower-centred matrix."""
    inner = replicates.centroid_products(products)
    later, earlier = np.tril_indices(len(inner), -1)
    squares = inner.diagonal()[later] + inner.diagonal()[earlier] - 2 * inner[later, earlier]
    return Matrix(np.sqrt(np.maximum(squares, 0)), numbered(len(inner)))


def spread_test(
    products: Floats,
    design: SurveyDesign,
    factor: str,
    scheme: PermutationScheme,
    runtime: Runtime,
    *,
    median: bool = False,
) -> Permdisp:
    """Return the adjusted PERMDISP of a factor's replicates (Anderson 2006; Stier et al. 2013)."""
    replicates = design.replicates([factor])
    codes = design.variables[factor].codes[replicates.first]
    scheme = PermutationScheme(scheme.permutations, scheme.seed, replicates.strata)
    plain = permdisp(
        centroid_distances(products, replicates), codes, PermutationScheme(1), runtime, median=median
    )
    return adjusted_permdisp(plain.spreads, codes, scheme, runtime)
