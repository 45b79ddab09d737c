import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.spatial.distance import pdist, squareform

from compahtui.core.data.matrix import Matrix
from compahtui.core.options import Options
from compahtui.core.ordination import axes
from compahtui.core.ordination.nmds import Stress, nmds
from compahtui.core.ordination.pcah import pcah, probability_options
from compahtui.core.ordination.pcoa import pcoa
from compahtui.core.ordination.procrustes import procrustes
from compahtui.core.prepare.steps import prepare
from compahtui.core.runtime import Runtime, memory
from compahtui.core.stats.permutations import PermutationScheme
from tests.core.resemblance.test_consensus import literal_cness
from tests.core.stats.surveys import distances_of, dune, null_counts, table_of


def probabilities(table, m):
    return prepare(table, probability_options(Options(nessm=m))).standardized


@given(arrays(float, (6, 5), elements=st.integers(1, 40), fill=st.nothing()), st.integers(1, 5))
def test_pcah_scores_reproduce_cness(counts, m):
    cness = literal_cness(counts, m)
    assume(cness.max() > 1e-6)
    found = pcah(probabilities(table_of(counts), m), 10)
    np.testing.assert_allclose(pdist(found.scores), cness, atol=1e-5)
    assert (found.percent.sum(), found.contribution.sum()) == pytest.approx((100, 100))


def test_pcah_of_dune_agrees_with_prcomp():
    found = pcah(probabilities(dune(), 5))
    assert found.scores[0] == pytest.approx([-0.42441797292, -0.350739470467])
    assert found.percent == pytest.approx([30.1532088158, 20.9391126098])
    assert found.contribution[:2] == pytest.approx([2.52583294061, 7.61149173344])


def test_biplots_and_contributions_rebuild_the_table():
    table = probabilities(dune(), 5)
    found = pcah(table, 30)
    np.testing.assert_allclose(pdist(found.scores), literal_cness(dune().values, 5), atol=1e-12)
    for samples, species in (found.euclidean_biplot(), found.covariance_biplot()):
        np.testing.assert_allclose(samples @ species.T, table.values - table.values.mean(axis=0), atol=1e-12)
    np.testing.assert_allclose(species @ species.T, np.cov(table.values.T), atol=1e-12)
    np.testing.assert_allclose(found.contribution_by_axis @ found.percent / 100, found.contribution)


@given(arrays(float, (7, 3), elements=st.integers(-9, 9), fill=st.nothing()))
def test_pcoa_rebuilds_euclidean_points_with_positive_extremes(points):
    assume(pdist(points).max() > 0)
    found = pcoa(distances_of(points, "euclidean"), 6)
    np.testing.assert_allclose(pdist(found.scores), pdist(points), atol=1e-7)
    assert found.axes <= 3
    assert not len(found.negative)
    assert (found.scores.max(axis=0) >= -found.scores.min(axis=0) - 1e-7).all()


@pytest.mark.parametrize("shape", [(90, 70), (70, 90)])
def test_partial_solvers_give_the_numbers_of_full_ones(monkeypatch, shape):
    counts = null_counts(np.random.default_rng(0), *shape)

    def results():
        by_pcoa = [pcoa(distances_of(counts[:, ::8], metric)) for metric in ("braycurtis", "euclidean")]
        return [pcah(probabilities(table_of(counts), 10)), *by_pcoa]

    full = results()
    monkeypatch.setattr(axes, "PARTIAL_FROM", 10)
    assert axes.wants_partial(70, 2)
    for ours, theirs in zip(results(), full, strict=True):
        np.testing.assert_allclose(ours.scores, theirs.scores, atol=1e-9)
        np.testing.assert_allclose(ours.percent, theirs.percent)


def test_nmds_undoes_a_monotone_distortion():
    points = np.random.default_rng(0).random((30, 2))
    true = distances_of(points, "euclidean")
    found = nmds(Matrix(true.lower**3, true.labels), starts=2)
    assert found.stress < 1e-3
    assert procrustes(points, found.scores, PermutationScheme(9)).correlation > 0.999


def test_tied_dissimilarities_put_no_order_on_their_distances():
    fitted, _ = Stress(np.array([1.0, 2, 2, 2, 3])).fit(np.array([1.0, 5, 2, 3, 4]))
    assert fitted.tolist() == [1, 4.5, 2, 3, 4.5]


def test_the_gradient_is_that_of_the_stress():
    stress = Stress(pdist(dune().values > 0, "jaccard"))
    points, step = np.random.default_rng(0).standard_normal((2, 20, 2))
    up, down = (stress.with_gradient(points + size * step)[0] for size in (1e-7, -1e-7))
    assert (up - down) / 2e-7 == pytest.approx((stress.with_gradient(points)[1] * step).sum(), rel=1e-5)


def test_the_shepard_plot_shows_the_stress_and_threads_change_nothing():
    distances = distances_of(null_counts(np.random.default_rng(0), 64, 5))
    found, threaded = (nmds(distances, starts=3, runtime=Runtime(threads=threads)) for threads in (1, 3))
    np.testing.assert_array_equal(found.scores, threaded.scores)
    shepard = found.shepard
    assert np.linalg.norm(shepard.distances - shepard.fitted) / np.linalg.norm(
        shepard.distances
    ) == pytest.approx(found.stress)
    assert (np.diff(shepard.fitted) >= 0).all()
    assert np.linalg.norm(pdist(found.scores)) == pytest.approx(
        np.linalg.norm(squareform(distances.square()))
    )


def test_procrustes_ignores_place_size_turn_and_reflection():
    points = np.random.default_rng(0).random((8, 2))
    moved = np.column_stack([5 - 3 * points[:, 1], np.ones(8), -3 * points[:, 0]])
    found = procrustes(points, moved, PermutationScheme(9))
    np.testing.assert_allclose(found.rotated, found.target, atol=1e-12)


@pytest.mark.parametrize("method", [pcoa, nmds])
def test_work_that_cannot_fit_is_refused_at_once(monkeypatch, method):
    monkeypatch.setattr(memory, "available_memory", lambda: 10**9)
    with pytest.raises(memory.NotEnoughMemory, match="50,000 matrix needs"):
        method(Matrix(np.ones(1), ("",) * 50_000))
