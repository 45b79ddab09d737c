import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from compahtui.core.neutral.curves import Envelope, likelihood_slices
from compahtui.core.neutral.ewens import ewens_theta
from compahtui.core.neutral.fit import fit_sample
from compahtui.core.neutral.urn import urn_samples
from tests.core.neutral import literal


def fitted(counts):
    sample, likelihood = fit_sample(np.array(counts, dtype=float))
    return sample.fit, likelihood


@pytest.fixture(scope="module")
def bci(samples):
    rows = (samples / "bci.csv").read_text(encoding="utf-8").splitlines()[1:]
    return fitted(np.array([row.split(",")[1:] for row in rows], dtype=float).sum(axis=0))


@pytest.mark.parametrize(
    ("size", "species", "theta"), [(20881, 238, 37.6), (21205, 226, 35.2), (28975, 83, 10.4)]
)
def test_ewens_theta_is_that_of_etiennes_table_1(size, species, theta):
    assert ewens_theta(size, species) == pytest.approx(theta, abs=0.05)


def test_both_peaks_of_barro_colorado_are_found(bci):
    fit, _ = bci
    found = [value for optimum in fit.optima for value in (optimum.theta, optimum.m)]
    assert found == pytest.approx([47.67, 0.0934, 241.9, 0.00295], rel=1e-3)
    assert (fit.deviance, fit.p) == pytest.approx((20.24648, 6.80785e-6), rel=1e-5)
    assert fit.tells_theta_from_m


def test_intervals_end_where_the_profile_has_dropped_by_1_92(bci):
    fit, likelihood = bci

    def best(height, low, high):
        return -minimize_scalar(lambda log: -height(math.exp(log)), bounds=np.log([low, high])).fun

    ends = [best(lambda m, theta=theta: likelihood.at(theta, m), 0.01, 0.99) for theta in fit.theta_interval]
    ends += [best(lambda theta, m=m: likelihood.at(theta, m), 20, 100) for m in fit.m_interval]
    assert ends == pytest.approx([fit.best.log_likelihood - 1.920729] * 4, abs=1e-5)


@pytest.mark.parametrize(("theta", "m", "size"), [(50, 0.1, 40_000), (200, 0.3, 12_000)])
def test_the_fit_recovers_the_parameters_of_simulated_samples(theta, m, size):
    # In smaller samples the second peak is often the higher.
    fits = [fitted(counts)[0] for counts in urn_samples(theta, m, size, 12, seed=5)]
    assert np.median([fit.best.theta for fit in fits]) == pytest.approx(theta, rel=0.1)
    assert np.median([fit.best.m for fit in fits]) == pytest.approx(m, rel=0.4)
    assert sum(fit.theta_interval[0] < theta < fit.theta_interval[1] for fit in fits) >= 10
    assert sum(fit.m_interval[0] < m < fit.m_interval[1] for fit in fits) >= 10


@given(st.lists(st.integers(1, 3) | st.integers(1, 60), min_size=2, max_size=15))
def test_no_point_beats_the_best_and_every_peak_is_one(counts):
    assume(max(counts) > 1)
    fit, likelihood = fitted(counts)
    axis = np.linspace(-3, 10, 30)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    assert likelihood.heights(grid).max() <= fit.best.log_likelihood + 1e-7
    around = 0.01 * np.array([[1, 0], [-1, 0], [0, 1], [0, -1], [1, -1], [-1, 1]])
    for peak in fit.optima:
        if peak.m < 1 and math.isfinite(peak.theta):
            point = np.log([peak.theta, peak.m * (sum(counts) - 1) / (1 - peak.m)])
            assert likelihood.heights(point + around).max() < peak.log_likelihood
    assert fit.theta_interval[0] < fit.best.theta <= fit.theta_interval[1]
    assert fit.m_interval[0] < fit.best.m <= fit.m_interval[1]

    # To first order in 1/I, m = 1 is a maximum just when singletons exceed Ewens' expectation.
    surplus = counts.count(1) - sum(counts) * fit.ewens.theta / (fit.ewens.theta + sum(counts) - 1)
    if abs(surplus) > 0.01:
        assert any(peak.m == 1 for peak in fit.optima) == (surplus > 0)


def test_boundary_maxima_are_reported_as_such():
    counts = [80, 1, 1, 1, 1, 1, 1]
    fit, _ = fitted(counts)
    full, endless = fit.optima
    assert (full.m, endless.theta, fit.deviance, fit.p) == (1, math.inf, 0, 1)
    assert endless.log_likelihood == pytest.approx(literal.log(literal.etienne(counts, 10**12, endless.m)))
    assert (fit.theta_interval[1], fit.m_interval[1]) == (math.inf, 1)
    assert not fit.tells_theta_from_m


def test_rounding_on_a_level_ridge_makes_no_false_peaks():
    fit, _ = fitted([2] + [1] * 100_000)
    assert len(fit.optima) == 1


@pytest.mark.parametrize(
    ("counts", "code"),
    [([0, 0], "too-few"), ([9], "too-few"), ([1, 1, 1], "too-few"), ([1e9, 5], "too-many")],
)
def test_a_sample_that_cannot_be_fitted_has_a_reason(counts, code):
    sample, _ = fit_sample(np.array(counts, dtype=float), at=(3, 0.5))
    assert (sample.fit, sample.shortfall.code) == (None, code)


def test_slices_are_those_of_the_formula():
    counts = [12, 9, 7, 5, 4, 2]
    fit, likelihood = fitted(counts)
    slices = likelihood_slices(likelihood, fit)
    ewens = literal.etienne(counts, slices.theta, 1 - 1e-14)
    factor = literal.etienne(counts, slices.theta, slices.m[30]) / ewens
    assert slices.log_correction[[30, -1]] == pytest.approx([literal.log(factor), 0])
    height = literal.log(literal.etienne(counts, slices.surface_theta[5], slices.surface_m[20]))
    assert slices.surface[20, 5] == pytest.approx(height - fit.best.log_likelihood)
    for m, top in zip(slices.m[::16], slices.profile[::16], strict=True):
        by_trial = max(likelihood.at(theta, m) for theta in [*np.geomspace(0.5, 1e3, 120), 1e9])
        assert top == pytest.approx(by_trial - fit.best.log_likelihood, abs=0.01)


def test_the_envelope_leaves_out_a_fortieth_on_each_side():
    envelope = Envelope.of(np.column_stack([np.arange(80.0, 0, -1), np.ones(80)]))
    assert (envelope.lower[0], envelope.median[0], envelope.upper[0]) == (3, 40.5, 78)
    assert envelope.ranks_outside(np.array([79.0, 1, 1])) == 2
