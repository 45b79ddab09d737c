from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import pdist, squareform

from compahtui.core.cluster import linkage as our_linkage
from compahtui.core.cluster import mutual
from compahtui.core.cluster.clustering import cluster
from compahtui.core.cluster.strategies import STRATEGIES
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import numbered
from compahtui.core.errors import DataError
from compahtui.core.options import Options
from compahtui.core.runtime import Runtime
from tests.core.literal import sorted_naively

each_strategy = pytest.mark.parametrize("strategy", [strategy.name for strategy in STRATEGIES])


def matrix_of(lower):
    """Read-only, as a triangle shared between processes is."""
    lower = np.array(lower, dtype=float)
    lower.flags.writeable = False
    return Matrix(lower, numbered(round((1 + (1 + 8 * len(lower)) ** 0.5) / 2)))


def from_condensed(condensed):
    square = squareform(condensed)
    return matrix_of(square[np.tril_indices(len(square), -1)])


def codes(clustering):
    return {notice.code for notice in clustering.notices}


@each_strategy
@given(st.integers(0, 10**6), st.integers(2, 16), st.sampled_from([2, 5, 10**9]), st.booleans())
def test_sorting_equals_the_naive_search_with_its_tie_rule(strategy, seed, count, distinct, similarity):
    random = np.random.default_rng(seed)
    size, beta = count * (count - 1) // 2, random.choice([-1, -0.25, 0.5])
    # Values that differ only in their last digits must count as tied.
    matrix = matrix_of(
        (7.3 + random.integers(distinct, size=size) / distinct) * (1 + 1e-15 * random.random(size))
    )
    ours = cluster(matrix, Options(simopt=6 if similarity else 7, clusm=strategy, beta=beta))
    sign = -1 if similarity else 1
    pairs, levels, tied = sorted_naively(sign * matrix.square(), strategy, beta)
    assert ours.tree.pairs.tolist() == pairs
    np.testing.assert_allclose(sign * ours.tree.levels, levels, rtol=1e-11, atol=1e-12)
    assert ("ties" in codes(ours)) == tied


@pytest.mark.parametrize("strategy", [each.name for each in STRATEGIES if each.fuses_mutual_pairs])
@given(
    st.integers(0, 10**6),
    st.integers(2, 40),
    st.sampled_from([3, 30, 300, 10**9]),
    st.sampled_from([0, 1e-15, 3e-12]),
    st.booleans(),
)
def test_fusing_many_pairs_at_once_keeps_the_tie_rule(strategy, seed, count, distinct, noise, similarity):
    random, size = np.random.default_rng(seed), count * (count - 1) // 2
    # Noise near the tolerance for ties makes chains of values, each tied with the next but not with all.
    matrix = matrix_of(
        (7.3 + random.integers(distinct, size=size) / distinct) * (1 + noise * random.random(size))
    )
    with (
        patch.object(our_linkage, "ROUNDS_FROM", 2),
        patch.multiple(mutual, FEWEST_PAIRS=1, _PAIRS_AT_ONCE=3),
    ):
        ours = cluster(matrix, Options(simopt=6 if similarity else 7, clusm=strategy))
    sign = -1 if similarity else 1
    if noise < 1e-12:
        pairs, levels, tied = sorted_naively(sign * matrix.square(), strategy)
    else:
        # Here the naive search's own rounding could decide a tie.
        alone = cluster(matrix, Options(simopt=6 if similarity else 7, clusm=strategy))
        pairs, levels, tied = alone.tree.pairs.tolist(), alone.tree.heights, "ties" in codes(alone)
    assert ours.tree.pairs.tolist() == pairs
    np.testing.assert_allclose(ours.tree.heights, levels, rtol=1e-11, atol=1e-12)
    assert ("ties" in codes(ours)) == tied


@pytest.mark.parametrize("strategy", ["upgma", "complete", "issq"])
def test_a_large_tied_survey_has_one_tree_however_it_is_made(strategy):
    counts = np.random.default_rng(0).poisson(np.geomspace(4, 0.1, 30), (900, 30))
    matrix, chosen = from_condensed(pdist(counts, "braycurtis")), Options(clusm=strategy).strategy
    with patch.object(our_linkage, "ROUNDS_FROM", 10**6):
        wanted = our_linkage.link(matrix, False, chosen, 0)
    one, three = (our_linkage.link(matrix, False, chosen, 0, Runtime(threads=threads)) for threads in (1, 3))
    assert one.tree.pairs.tolist() == three.tree.pairs.tolist() == wanted.tree.pairs.tolist()
    assert (
        one.tree.levels.tolist() == three.tree.levels.tolist() == pytest.approx(wanted.tree.levels, rel=1e-13)
    )
    assert one.first_tie == wanted.first_tie is not None


@pytest.mark.parametrize("method", ["average", "weighted", "single", "complete", "wpgmc", "ward", "centroid"])
def test_levels_and_cophenetic_r_agree_with_scipy(method):
    distances = pdist(np.random.default_rng(0).random((300, 4)))
    theirs = linkage(distances, method.replace("wpgmc", "median"))
    # SciPy squares the distances for these three, and reports the roots of its levels.
    power = 2 if method in ("wpgmc", "ward", "centroid") else 1
    ours = cluster(from_condensed(distances**power), Options(simopt=13, clusm=method), Runtime(threads=2))
    np.testing.assert_allclose(ours.tree.levels, theirs[:, 2] ** power, rtol=1e-10)
    assert ours.cophenetic_r == pytest.approx(
        np.corrcoef(cophenet(theirs) ** power, distances**power)[0, 1], 1e-10
    )


@pytest.mark.parametrize(("simopt", "scale", "offset"), [(7, 1, 0), (6, -0.5, 1), (7, 1, 1e7), (7, 1e250, 0)])
def test_cophenetic_r_of_a_large_upgma_tree_agrees_with_scipy(simopt, scale, offset):
    distances = pdist(np.random.default_rng(0).random((1001, 3)))
    wanted = cophenet(linkage(distances, "average"), distances)[0]
    ours = cluster(from_condensed(distances * scale + offset), Options(simopt=simopt), Runtime(threads=2))
    assert ours.cophenetic_r == pytest.approx(wanted, rel=1e-6 if offset > 1 else 1e-12)


def test_the_matrix_on_which_early_compah_failed():
    lower = [0.657, 1.08, 1.07, 1.03, 0.964, 1.39, 1.13, 0.88, 1.02, 1.38, 0.961, 0.868, 0.768, 1.37, 0.815]
    lower += [0.99, 0.76, 0.925, 1.17, 0.883, 0.579, 1.31, 1.36, 1.19, 1.4, 1.29, 1.16, 1.22]
    result = cluster(matrix_of(lower), Options())
    assert (result.tree.pairs + 1).tolist() == [[6, 7], [1, 2], [3, 6], [3, 5], [1, 3], [1, 4], [1, 8]]
    assert result.tree.levels == pytest.approx([0.579, 0.657, 0.8465, 0.906, 0.9674, 1.217, 1.276], abs=5e-4)
    assert not result.notices


@each_strategy
def test_the_manuals_levels_out_of_range(strategy):
    jaccard = {"median": -0.25, "centroid": -0.25, "flexible": -0.25, "issq": -1 / 3}
    squared = {"flexible": 3.75, "issq": 4}
    for simopt, lower, printed in ((1, [1, 0, 0], jaccard), (13, [0, 3, 3], squared)):
        result = cluster(matrix_of(lower), Options(simopt=simopt, clusm=strategy))
        assert result.tree.levels == pytest.approx([lower[0], printed.get(strategy, lower[1])])
        assert codes(result) == ({"level-out-of-range"} if strategy in printed else set())


def test_a_reversal_is_told():
    # The apex of this triangle is 9 from the middle of its base, which is 10 long.
    result = cluster(matrix_of([100, 106, 106]), Options(simopt=13, clusm="centroid"))
    assert result.tree.levels.tolist() == [100, 81]
    assert codes(result) == {"reversals"}


@pytest.mark.parametrize("strategy", ["upgma", "wpgma", "single", "complete", "flexible", "issq"])
def test_rounding_makes_no_reversal_among_equal_values(strategy):
    result = cluster(matrix_of([0.1] * 435), Options(clusm=strategy))
    assert result.tree.pairs.tolist() == [[0, item] for item in range(1, 30)]
    assert codes(result) == {"ties"}
    assert result.cophenetic_r is None


def test_a_long_chain_needs_no_recursion():
    gaps = np.linspace(2, 1, 1200)
    result = cluster(from_condensed(pdist(np.cumsum(gaps)[:, None])), Options(simopt=7, clusm="single"))
    np.testing.assert_allclose(result.tree.levels, gaps[:0:-1])


@pytest.mark.parametrize(("scale", "offset"), [(1e250, 0), (1e-250, 0), (1, 1e7)])
def test_cophenetic_r_does_not_depend_on_the_units(scale, offset):
    distances = pdist(np.random.default_rng(1).random((20, 3)))
    wanted = cophenet(linkage(distances, "average"), distances)[0]
    assert cluster(from_condensed(distances * scale + offset), Options()).cophenetic_r == pytest.approx(
        wanted
    )


@pytest.mark.parametrize("lower", [[], [1, 2, 1e308], [1, np.nan, 2]])
def test_a_matrix_that_cannot_be_clustered_is_refused(lower):
    with pytest.raises(DataError, match="matrix"):
        cluster(matrix_of(lower), Options())
