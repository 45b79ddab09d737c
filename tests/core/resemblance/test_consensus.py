from math import comb

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from compahtui.core.errors import DataError
from compahtui.core.options import Options
from compahtui.core.resemblance.consensus import consensus_m
from compahtui.core.runtime import Runtime
from tests.core.stats.surveys import dune, null_counts, table_of

AUTO = Options(nessm="auto")


def literal_cness(counts, m):
    rows = counts.astype(int).tolist()
    hits = np.array([[1 - comb(sum(row) - x, m) / comb(sum(row), m) for x in row] for row in rows])
    return pdist(hits / np.linalg.norm(hits, axis=1, keepdims=True))


def literal_tau(x, y):
    x, y = (np.sign(values[:, None] - values) for values in (x, y))
    return (x * y).sum() / np.sqrt((x * x).sum() * (y * y).sum())


def test_dune_agrees_with_r():
    """From R's cor(method = "kendall") on the CNESS matrices."""
    found = consensus_m(dune(), AUTO)
    assert (found.m, found.largest_m, found.smallest_sample) == (7, 15, "Meadow 17")
    assert found.tried.tolist() == list(range(1, 16))
    assert not found.notices


def test_bisection_finds_the_m_that_trying_every_one_does():
    counts = null_counts(np.random.default_rng(1), 16, 30)
    largest = int(counts.sum(axis=1).min())
    matrices = [literal_cness(counts, m) for m in range(1, largest + 1)]
    taus = np.array([[literal_tau(one, matrices[end]) for end in (0, -1)] for one in matrices])
    found = consensus_m(table_of(counts), AUTO)
    assert len(found.tried) < 12 < 60 < largest
    assert found.m == 1 + np.abs(taus[:, 0] - taus[:, 1]).argmin()
    np.testing.assert_allclose(found.tau_with_one, taus[found.tried - 1, 0])
    np.testing.assert_allclose(found.tau_with_largest, taus[found.tried - 1, 1])


def test_threads_do_not_change_the_search():
    table, options = table_of(null_counts(np.random.default_rng(1), 210)), AUTO.changed({"nessm_max": 6})
    one, three = (consensus_m(table, options, Runtime(threads=threads)) for threads in (1, 3))
    assert len(one.tried) == 6
    np.testing.assert_array_equal(one.tau_with_one, three.tau_with_one)


def test_a_poor_sample_is_named_and_its_fix_leaves_it_out():
    table = table_of(np.vstack([dune().values, [2, 1] + [0] * 28]))
    (poor,) = consensus_m(table, AUTO).notices
    assert (poor.code, poor.fix.changes) == ("poor-sample", {"nessm_max": 15})
    assert "the total of 21" in poor.message
    fixed = consensus_m(table, AUTO.changed(poor.fix.changes))
    assert (fixed.m, [notice.code for notice in fixed.notices]) == (7, ["left-out-of-search"])


def test_clustering_species_uses_the_m_of_the_samples():
    assert consensus_m(dune(), AUTO.changed({"stand": 12, "simopt": 4, "mode": "r"})).m == 7


@pytest.mark.parametrize(
    ("changes", "largest"), [({}, 12), ({"simopt": 26}, 10), ({"stand": 15, "simopt": 7}, 10)]
)
def test_the_smallest_total_is_that_which_the_step_sees(changes, largest):
    table = table_of([[1.5, 2.5, 3.5, 2.5], [9, 1, 4, 0], [0, 8, 2, 7], [5, 5, 0, 9]])
    assert consensus_m(table, AUTO.changed(changes)).largest_m == largest


@pytest.mark.parametrize(
    ("values", "changes", "words"),
    [
        ([[5, 1], [1, 5]], {}, "needs 3 or more"),
        ([[5, 1]] * 3, {}, "equally far apart"),
        ([[5, 1], [1, 6], [4, 4]], {"nessm_max": 7}, "`nessm_max=6`, or less"),
    ],
)
def test_a_search_that_cannot_be_made_is_refused(values, changes, words):
    with pytest.raises(DataError, match=words):
        consensus_m(table_of(values), AUTO.changed(changes))


@pytest.mark.parametrize("simopt", ["nness", "ness"])
def test_the_search_follows_the_chosen_index(simopt):
    rows = null_counts(np.random.default_rng(2), 7, 12).astype(int).tolist()

    def misses(m):
        return np.array([[comb(sum(row) - x, m) / comb(sum(row), m) for x in row] for row in rows])

    def matrix(m):
        hits = 1 - misses(m)
        own = (hits**2 if simopt == "nness" else 1 - 2 * misses(m) + misses(2 * m)).sum(axis=1)
        return (2 * hits @ hits.T / (own[:, None] + own))[np.tril_indices(len(rows), -1)]

    found = consensus_m(table_of(np.array(rows, float)), AUTO.changed(simopt=simopt))
    assert found.largest_m == min(map(sum, rows)) // (2 if simopt == "ness" else 1)
    last = matrix(found.largest_m)
    np.testing.assert_allclose(found.tau_with_largest, [literal_tau(matrix(m), last) for m in found.tried])
