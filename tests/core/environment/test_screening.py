import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm, skew

from compahtui.core.environment.screening import correlations, skewness, straightening, strong_pairs


@given(st.integers(0, 1000))
def test_correlations_and_skewness_agree_with_pandas_and_scipy(seed):
    random = np.random.default_rng(seed)
    values = random.lognormal(size=(8, 3))
    assert skewness(values[:, 0]) == pytest.approx(skew(values[:, 0]))
    values[random.random(values.shape) < 0.3] = np.nan
    expected = pandas.DataFrame(values).corr(min_periods=3).to_numpy()
    assert correlations(values)[0] == pytest.approx(expected, nan_ok=True)


def test_the_transformation_offered_undoes_the_skew():
    normal = norm.ppf(np.arange(1, 100) / 100)
    assert straightening(np.exp(normal)) == "log10"
    heavy_tailed = np.sign(normal) * normal**2
    assert straightening((heavy_tailed - heavy_tailed.min()) ** 2) == "sqrt"
    assert straightening(np.floor(np.exp(1.5 * normal + 2))) == "log1p"
    assert straightening(normal + 5) is None
    assert straightening(np.exp(normal) - 1) is None
    # No function of a single high value among equal ones is less skewed.
    assert straightening(np.array([1.0] * 20 + [50])) is None


def test_strong_pairs_come_strongest_first_whatever_their_sign():
    r = np.array([[1, 0.7, -0.9], [0.7, 1, np.nan], [-0.9, np.nan, 1]])
    assert strong_pairs(r) == [(0, 2), (0, 1)]
