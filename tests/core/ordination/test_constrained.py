"""PCA, CA, dbRDA and CCA."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from compahtui.core.environment.fitted import axis_correlations
from compahtui.core.errors import DataError
from compahtui.core.ordination.ca import ca
from compahtui.core.ordination.constrained import cca, dbrda
from compahtui.core.ordination.pca import pca
from compahtui.core.stats.permutations import PermutationScheme
from tests.core.environment.estuary import estuary, numbers, root_distances, seasons
from tests.core.stats.surveys import distances_of, table_of

FEW = PermutationScheme(9)


def terms(*names):
    return {name: seasons()[:, None] * 1.0 if name == "Season" else numbers(name) for name in names}


def test_pca_agrees_with_prcomp():
    found = pca(table_of(np.sqrt(estuary().values)))
    assert found.scores[0] == pytest.approx([-0.45854427990, -8.57865954145])
    assert found.loadings[0] == pytest.approx([0.150428634024, -0.307175232299])
    assert found.percent == pytest.approx([37.7274712774, 25.6417138882])


def test_ca_agrees_with_vegan_in_scaling_1():
    found = ca(estuary())
    assert [*found.eigenvalues, found.total] == pytest.approx([0.459320141331, 0.324126243506, 1.72310062736])
    assert found.scores[0] == pytest.approx([-0.382913698408, 0.850066453234])
    assert found.species_scores[0] == pytest.approx([-1.32156430906, 2.00174720805])


@given(st.integers(0, 1000), st.integers(3, 8), st.integers(2, 8))
def test_over_all_axes_pca_keeps_euclidean_distances_and_ca_chi_square_ones(seed, samples, species):
    values = np.random.default_rng(seed).gamma(1, 5, (samples, species))
    assert pdist(pca(table_of(values), 9).scores) == pytest.approx(pdist(values))
    found, profiles = ca(table_of(values), 9), values / values.sum(axis=1, keepdims=True)
    assert pdist(found.scores) == pytest.approx(pdist(profiles / np.sqrt(values.sum(axis=0) / values.sum())))
    assert profiles @ found.species_scores == pytest.approx(found.scores)


def test_dbrda_agrees_with_vegan():
    found = dbrda(root_distances(), terms("Salinity", "Mud", "Carbon", "Season"), 2, PermutationScheme())
    tests = found.tests
    assert found.percent == pytest.approx([41.6136034877, 13.7378987997])
    assert [tests.r2, tests.adjusted_r2, tests.whole.f] == pytest.approx(
        [0.618773798234, 0.575205089461, 14.2022523884]
    )
    assert [each.f for each in tests.terms.values()] == pytest.approx(
        [35.3556710913, 4.38906582334, 3.23895907031, 3.86777517845]
    )
    assert [each.p for each in tests.terms.values()] == pytest.approx(
        [0.0005, 0.003, 0.014, 0.009], abs=0.012
    )
    assert list(tests.inflation.values()) == pytest.approx(
        [1.0959006859, 23.42477717046, 23.38896675783, 1.06174752656]
    )
    assert axis_correlations(found.scores, numbers("Salinity"))[0] == pytest.approx(
        [-0.9810700284, 0.183518386535]
    )
    assert found.observed[0] / found.scores[0] == pytest.approx([0.878177150756, 0.723578995167])


def test_with_strata_a_term_is_tested_after_them_as_under_vegan_s_condition():
    free = dbrda(root_distances(), terms("Salinity", "Mud"), 2, FEW).tests
    tests = dbrda(root_distances(), terms("Salinity", "Mud"), 2, PermutationScheme(9, 1, seasons())).tests
    assert [each.blocked.f for each in tests.terms.values()] == pytest.approx([34.5927060772, 12.4190564617])
    assert [each.f for each in tests.terms.values()] == [each.f for each in free.terms.values()]


def test_one_axis_is_joined_by_the_first_residual_one():
    found = dbrda(root_distances(), terms("Salinity"), 2, FEW)
    assert found.axes == 1
    assert 100 * (found.residual_scores**2).sum() / found.total == pytest.approx(20.8303503397)


def test_cca_agrees_with_vegan_in_scaling_1():
    found = cca(estuary(), terms("Salinity", "Mud", "Carbon", "Season"), 2, PermutationScheme())
    tests = found.tests
    assert found.eigenvalues == pytest.approx([0.377029713862, 0.206297863262])
    assert [tests.r2, tests.whole.f] == pytest.approx([0.429727831950, 6.59355083455])
    assert [each.f for each in tests.terms.values()] == pytest.approx(
        [11.6638159387, 4.66545121095, 3.83534819941, 2.98641975126]
    )
    assert max(each.p for each in tests.terms.values()) < 0.05
    assert list(tests.inflation.values()) == pytest.approx(
        [1.11354577398, 18.82649085351, 18.32791121274, 1.11210964949]
    )
    assert found.scores[0] == pytest.approx([0.997104143957, -0.028407610405])
    assert found.observed[0] == pytest.approx([0.819577417394, -0.230504809031])
    assert found.species.scores[0] == pytest.approx([1.7873913386, -1.76014319316])
    salinity = axis_correlations(found.scores, numbers("Salinity"), found.weights)[0]
    assert salinity == pytest.approx([-0.871529150198, 0.471983577638])


def test_the_adjusted_r2_of_cca_is_zero_on_average_for_variables_that_mean_nothing():
    random = np.random.default_rng(0)
    tests = [
        cca(estuary(), {"x": random.permutation(numbers("Nitrogen", "Mud"))}, 2, FEW).tests for _ in range(60)
    ]
    assert np.mean([each.r2 for each in tests]) > 0.04
    assert np.mean([each.adjusted_r2 for each in tests]) == pytest.approx(0, abs=0.008)


@given(st.integers(0, 1000))
def test_dbrda_of_one_euclidean_variable_is_a_regression(seed):
    x, y = np.random.default_rng(seed).normal(size=(2, 10, 1))
    tests = dbrda(distances_of(y, "euclidean"), {"x": x}, 2, FEW).tests
    r2 = np.corrcoef(x.T, y.T)[0, 1] ** 2
    assert [tests.r2, tests.whole.f] == pytest.approx([r2, 8 * r2 / (1 - r2)])


def test_a_repeated_term_adds_nothing_and_a_perfect_fit_has_no_test():
    twice = {"Mud": numbers("Mud"), "Sand": 100 - numbers("Mud")}
    for found in (dbrda(root_distances(), twice, 2, FEW), cca(estuary(), twice, 2, FEW)):
        sand = found.tests.terms["Sand"]
        assert (found.tests.whole.df, sand.df, found.tests.inflation["Sand"]) == (1, 0, np.inf)
        assert np.isnan(sand.p)
    perfect = dbrda(distances_of(numbers("Mud"), "euclidean"), terms("Mud"), 2, FEW)
    assert perfect.tests.r2 == pytest.approx(1)
    assert np.isnan(perfect.tests.whole.p)
    assert perfect.residual_scores.shape == (40, 0)


def test_what_cannot_be_arranged_is_refused():
    square = distances_of([[0, 0], [0, 1], [0, 0], [0, 1]], "euclidean")
    with pytest.raises(DataError, match="explains none"):
        dbrda(square, {"x": np.array([[0.0], [0], [1], [1]])}, 2, FEW)
    with pytest.raises(DataError, match="would fit anything"):
        dbrda(square, {"x": np.eye(4)}, 2, FEW)
    with pytest.raises(DataError, match="same proportions"):
        ca(table_of([[1, 2, 7], [3, 6, 21], [0.1, 0.2, 0.7]]))
    with pytest.raises(DataError, match="identical"):
        pca(table_of([[0.1, 1e9]] * 3))
