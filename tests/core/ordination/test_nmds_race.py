import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import pdist

from compahtui.core.ordination import nmds as search
from compahtui.core.ordination.stress import Stress
from compahtui.core.runtime import Runtime
from tests.core.stats.surveys import distances_of


def clustered(samples):
    """Simulated groups, whose maps have many local minima."""
    random = np.random.default_rng(1)
    means = random.lognormal(0, 1.5, 80) * random.lognormal(0, 1.2, (7, 80))
    return random.poisson(means[random.integers(7, size=samples)] * random.gamma(1.5, 1 / 1.5, (samples, 80)))


def literal_stress(dissimilarities, distances):
    ordered = distances[np.lexsort((distances, dissimilarities))]
    return np.sqrt(np.sum((ordered - isotonic_regression(ordered).x) ** 2) / np.sum(ordered**2))


@given(st.integers(0, 10**6), st.sampled_from([1, 3, 40, 10**9]), st.booleans())
def test_stress_is_kruskals_with_tied_pairs_in_the_order_of_their_distances(seed, distinct, by_keys):
    random = np.random.default_rng(seed)
    dissimilarities, points = 1.0 + random.integers(distinct, size=66), random.normal(size=(12, 2))
    stress = Stress(dissimilarities)
    stress.distance_bits *= by_keys
    assert stress.with_gradient(points)[0] == pytest.approx(
        literal_stress(dissimilarities, pdist(points)) ** 2
    )


def test_racing_the_starts_loses_no_stress_and_shows_each_better_map(monkeypatch):
    counts, shown = clustered(search.RACE_FROM), []
    raced = search.nmds(
        distances_of(counts), starts=10, runtime=Runtime(threads=3, show_partial=shown.append)
    )
    assert raced.stress == pytest.approx(
        literal_stress(pdist(counts, "braycurtis").round(12), pdist(raced.scores))
    )
    assert len(raced.start_stresses) == 11
    assert raced.start_stresses.min() == pytest.approx(raced.stress, abs=search.SAME_STRESS)
    stresses = [each.stress for each in shown]
    assert stresses == sorted(set(stresses), reverse=True)
    assert stresses[-1] == pytest.approx(raced.stress, abs=search.SAME_STRESS)
    assert shown[0].scores.shape == raced.scores.shape
    alone = search.nmds(distances_of(counts), starts=10, runtime=Runtime(threads=1))
    assert np.array_equal(alone.scores, raced.scores)
    monkeypatch.setattr(search, "RACE_FROM", 10**6)
    assert raced.stress <= search.nmds(distances_of(counts), starts=10).stress + search.SAME_STRESS


def test_a_race_among_copies_of_a_few_samples_finds_their_map():
    corners = np.array([[0.0, 0], [1, 0], [0, 2], [3, 3]])
    points = corners[np.minimum(np.arange(search.RACE_FROM), 3)]
    assert search.nmds(distances_of(points, "euclidean"), starts=5).stress < 1e-3
