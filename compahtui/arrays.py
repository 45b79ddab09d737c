"""The main methods as functions of plain arrays, in the manner of SciPy and scikit-bio.

distances, linkage           samples × species to distances, and distances to a tree
permanova, anosim, permdisp  tests of groups
mantel                       the correlation of two matrices
nmds, pcoa                   ordinations
caswell, etienne             neutral models of one sample

`d` holds distances: a symmetric square, or a vector in the order of SciPy's `pdist`. `groups` and `strata`
have a label for each sample, and samples are permuted only within their stratum.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compahtui.api.reporting import warn
from compahtui.core.cluster.clustering import cluster
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import factor_levels
from compahtui.core.errors import DataError, OptionError
from compahtui.core.neutral.caswell import CaswellTest, caswell_test
from compahtui.core.neutral.fit import Fit, fit_sample
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.options import Options
from compahtui.core.ordination import nmds as _nmds
from compahtui.core.ordination import pcoa as _pcoa
from compahtui.core.pipeline import analyse
from compahtui.core.stats import anosim as _anosim
from compahtui.core.stats import mantel as _mantel
from compahtui.core.stats import permanova as _permanova
from compahtui.core.stats import permdisp as _permdisp
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import listed
from compahtui.files.python_tables import matrix_from_python, table_from_python

__all__ = [
    "anosim",
    "caswell",
    "distances",
    "etienne",
    "linkage",
    "mantel",
    "nmds",
    "pcoa",
    "permanova",
    "permdisp",
]

Groups = Iterable[object]


def distances(x: ArrayLike, index: str | int = "cness", *, m: int = 10, **options: Any) -> Floats:
    """Return the distances between the rows of samples × species, in `pdist`'s order.

    `index` is a SIMOPT name or number, by default CNESS at sample size `m` (Trueblood et al. 1994). A
    similarity is turned into a distance, so "bray-curtis" gives SciPy's values. `options` are those of
    `analyse`, such as `trans="sqrt"`. A sample that the index cannot take is an error, and is never dropped.
    """
    chosen = Options().changed({"simopt": index, "nessm": m, "prncl": 0, **options})
    pipeline = analyse(table_from_python(x, warn=lambda notice: warn([notice])), chosen, upto="resemblance")
    if lost := [f"{each.label} ({each.reason})" for each in pipeline.dropped if each.kind == chosen.item]:
        raise DataError(
            f"No distance can be given for {listed(lost)}. Leave them out, or change the options."
        )
    assert pipeline.prepared and pipeline.resemblance
    warn((*pipeline.prepared.notices, *pipeline.resemblance.notices))
    values = pipeline.resemblance.matrix.condensed()
    return chosen.index.distance(values) if chosen.index.similarity else values


def linkage(d: ArrayLike, method: str | int = "upgma", *, beta: float = -0.25) -> Floats:
    """Cluster distances, and return SciPy's (n − 1) × 4 linkage matrix (Lance and Williams 1967).

    `method` is a ClusM name or number, and `beta` belongs to "flexible". The values are used as they are,
    as in COMPAH and R. For SciPy's "ward", "centroid" and "median", give d² and take the heights' roots.
    """
    found = cluster(_matrix(d), Options().changed({"simopt": "euclidean", "clusm": method, "beta": beta}))
    warn(found.notices)
    tree = found.tree
    return np.column_stack([tree.children, tree.levels, tree.sizes[len(tree.labels) :]])


def permanova(
    d: ArrayLike, groups: Groups, *, strata: Groups | None = None, permutations: int = 999, seed: int = 1
) -> _permanova.Permanova:
    """Test whether groups differ, by one-way PERMANOVA (Anderson 2001). Returns `f`, `r2` and `p`."""
    return _permanova.permanova(*_grouped(d, groups, strata, permutations, seed))


def anosim(
    d: ArrayLike, groups: Groups, *, strata: Groups | None = None, permutations: int = 999, seed: int = 1
) -> _anosim.Anosim:
    """Test whether groups differ, by the ranks of their distances (Clarke 1993). Returns `r` and `p`."""
    return _anosim.anosim(*_grouped(d, groups, strata, permutations, seed))


def permdisp(
    d: ArrayLike, groups: Groups, *, median: bool = True, permutations: int = 999, seed: int = 1
) -> _permdisp.Permdisp:
    """Test whether groups differ in spread (Anderson 2006).

    Returns `f`, `p` and `spreads`, each sample's distance from its group's spatial median or else centroid.
    """
    return _permdisp.permdisp(*_grouped(d, groups, None, permutations, seed), median=median)


def mantel(
    d1: ArrayLike, d2: ArrayLike, *, ranks: bool = False, permutations: int = 999, seed: int = 1
) -> _mantel.Mantel:
    """Correlate two matrices (Mantel 1967). Returns `r`, Spearman's with `ranks`, and a one-sided `p`."""
    first, second = _matrix(d1), _matrix(d2)
    labelled = hasattr(d1, "columns") and hasattr(d2, "columns")
    if len(first.labels) != len(second.labels) or (labelled and first.labels != second.labels):
        raise DataError("The two matrices must hold the same samples, in the same order.")
    _check_least(permutations=(permutations, 1), seed=(seed, 0))
    scheme = PermutationScheme(permutations, seed)
    return _mantel.mantel(first.lower, second.lower, len(first.labels), scheme, ranks=ranks)


def nmds(d: ArrayLike, axes: int = 2, *, starts: int = 20, seed: int = 1) -> _nmds.Nmds:
    """Ordinate by non-metric scaling (Kruskal 1964). Returns `scores` (samples × axes) and `stress`."""
    _check_least(axes=(axes, 1), starts=(starts, 0), seed=(seed, 0))
    return _nmds.nmds(_matrix(d, varied=True), axes, starts, seed)


def pcoa(d: ArrayLike, axes: int = 2) -> _pcoa.Pcoa:
    """Ordinate by principal coordinates (Gower 1966).

    Returns `scores` (samples × axes), their `eigenvalues` and `percent`, and all `negative` eigenvalues.
    """
    _check_least(axes=(axes, 1))
    return _pcoa.pcoa(_matrix(d, varied=True), axes)


def caswell(counts: ArrayLike, *, seed: int = 1) -> CaswellTest:
    """Test one sample's H′ against the neutral model (Caswell 1976; Goldman and Lambshead 1989).

    Returns `shannon`, its `expected` value and `sd`, their `v`, `p_exact`, and the `p` of the F test.
    """
    _check_least(seed=(seed, 0))
    test = caswell_test(_counts(counts), seed=seed)
    if test.shortfall:
        raise DataError(f"The sample cannot be tested: {test.shortfall.reason}.")
    return test


def etienne(counts: ArrayLike) -> Fit:
    """Fit the dispersal-limited neutral model to one sample by maximum likelihood (Etienne 2005).

    Returns `theta` and `m`, their 95% `theta_interval` and `m_interval`, and the `p` of m = 1.
    """
    sample, _ = fit_sample(_counts(counts))
    if sample.fit is None:
        raise DataError(f"The sample cannot be fitted: {sample.shortfall and sample.shortfall.reason}.")
    return sample.fit


def _matrix(d: ArrayLike, factors: dict[str, Groups] | None = None, *, varied: bool = False) -> Matrix:
    matrix = matrix_from_python(d, factors=factors)
    if matrix.kind == "similarity":
        raise DataError(f"The matrix holds similarities: {matrix.evidence}. Give distances, such as 1 − s.")
    if matrix.lower.min() < -1e-9 or (varied and matrix.lower.max() <= 0):
        raise DataError(
            f"The distances are {'negative' if matrix.lower.any() else 'all 0'}. Check the matrix."
        )
    return matrix


def _grouped(
    d: ArrayLike, groups: Groups, strata: Groups | None, permutations: int, seed: int
) -> tuple[Matrix, Ints, PermutationScheme]:
    _check_least(permutations=(permutations, 1), seed=(seed, 0))
    matrix = _matrix(d, {"groups": groups} | ({} if strata is None else {"strata": strata}), varied=True)
    for name, labels in matrix.factors.items():
        if name in ("groups", "strata") and "" in labels:
            raise DataError(f"{name} has no label for sample {matrix.labels[labels.index('')]}. Give it one.")
    levels, codes = factor_levels(matrix.factors["groups"])
    if not 1 < len(levels) < len(codes):
        raise DataError("A test needs two groups or more, and a group with two samples or more.")
    blocks = None if strata is None else factor_levels(matrix.factors["strata"])[1]
    return matrix, codes, PermutationScheme(permutations, seed, blocks)


def _counts(counts: ArrayLike) -> Floats:
    values: Floats = table_from_python([counts]).values[0] if np.ndim(counts) == 1 else np.array([-1.0])
    if (values < 0).any() or (values % 1).any():
        raise DataError("Give one sample's counts, as a vector of whole numbers from 0 up.")
    return values


def _check_least(**limits: tuple[int, int]) -> None:
    for name, (value, least) in limits.items():
        if not isinstance(value, int | np.integer) or value < least:
            raise OptionError(f"{name} must be a whole number from {least} up, not {value!r}.")
