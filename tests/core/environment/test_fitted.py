from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.environment.fitted import fit_category, fit_numbers
from compahtui.core.ordination.ca import ca
from compahtui.core.ordination.pcoa import pcoa
from compahtui.core.stats.permutations import PermutationScheme
from tests.core.environment.estuary import estuary, numbers, root_distances, seasons


def test_fits_agree_with_envfit():
    scores = pcoa(root_distances()).scores
    salinity, depth = fit_numbers(scores, numbers("Salinity", "Depth"), PermutationScheme())
    assert [salinity.r2, depth.r2] == pytest.approx([0.97893397345564, 0.00468019906217])
    assert salinity.direction == pytest.approx([-0.942474837292, 0.334277102226])
    assert (salinity.p, depth.p) == (0.001, pytest.approx(0.9238, abs=0.03))
    season = fit_category(scores, seasons(), PermutationScheme())
    assert (season.r2, season.p) == (pytest.approx(0.00551992372337), pytest.approx(0.7978, abs=0.04))
    assert season.centroids[0] == pytest.approx([0.0034977254358, -0.0174329492638])


def test_fits_onto_a_correspondence_analysis_are_weighted_as_envfit_s():
    found = ca(estuary())
    [mud] = fit_numbers(found.scores, numbers("Mud"), None, found.weights)
    assert [mud.r2, *mud.direction] == pytest.approx([0.247000278882, -0.937943089865, -0.346789215769])
    season = fit_category(found.scores, seasons(), None, found.weights)
    assert [season.r2, *season.centroids[1]] == pytest.approx(
        [0.00662982715612, 0.0247025941362, -0.0589355758382]
    )


def weighted_r2(predictors, response, weights):
    roots = np.sqrt(weights)[:, None]
    design = np.column_stack([np.ones(len(weights)), predictors]) * roots
    left = response * roots - design @ np.linalg.lstsq(design, response * roots, rcond=None)[0]
    return 1 - (left**2).sum() / (((response - np.average(response, 0, weights)) * roots) ** 2).sum()


def envfit_r2(scores, values, weights):
    x, y = ((each - np.average(each, 0, weights)).T * np.sqrt(weights) for each in (scores, values))
    return np.corrcoef(np.linalg.lstsq(x.T, y, rcond=None)[0] @ x, y)[0, 1] ** 2


@pytest.mark.parametrize("seed", range(3))
def test_a_small_design_gets_the_p_of_every_order(seed):
    random = np.random.default_rng(seed)
    scores, values, weights = random.normal(size=(6, 2)), random.normal(size=(6, 1)), random.random(6) + 0.1
    codes, orders = np.array([1, 0, 0, 1, 2, 0]), [list(order) for order in permutations(range(6))]
    for found, r2 in (
        (
            fit_numbers(scores, values, PermutationScheme(), weights)[0],
            [envfit_r2(scores, values[o, 0], weights) for o in orders],
        ),
        (
            fit_category(scores, codes, PermutationScheme(), weights),
            [weighted_r2(np.eye(3)[codes[o], 1:], scores, weights) for o in orders],
        ),
    ):
        assert (found.r2, found.p) == pytest.approx((r2[0], np.mean(np.array(r2) >= r2[0] - 1e-12)))


@given(st.integers(0, 1000), st.floats(-8, 8), st.floats(-1e4, 1e4))
def test_a_fit_ignores_a_number_s_units_and_origin(seed, power, origin):
    random = np.random.default_rng(seed)
    scores, values = random.normal(size=(12, 3)), random.normal(size=12)
    plain, moved = fit_numbers(
        scores, np.column_stack([values, (values + origin) * 10**power]), PermutationScheme(19)
    )
    assert [moved.r2, moved.p, *moved.direction] == pytest.approx(
        [plain.r2, plain.p, *plain.direction], abs=1e-8
    )


def test_what_cannot_be_tested_gets_no_p():
    scores, strata = np.random.default_rng(0).normal(size=(12, 2)), np.arange(12) % 3
    scheme = PermutationScheme(99, 1, strata)
    constant, blocked, free = fit_numbers(
        scores, np.column_stack([np.full(12, 0.1), strata, np.arange(12)]), scheme
    )
    assert np.isnan([constant.r2, constant.p, blocked.p, fit_category(scores, strata, scheme).p]).all()
    assert blocked.r2 > 0
    assert free.p > 0
    # Three points fit any number perfectly on two axes, and so do as many levels as samples.
    assert np.isnan(fit_numbers(scores[:3], np.array([[1.0], [2], [4]]), PermutationScheme())[0].p)
    assert np.isnan(fit_category(scores, np.arange(12), PermutationScheme()).p)
