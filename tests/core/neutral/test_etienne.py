import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import gammaln, logsumexp

from compahtui.core.neutral.ancestors import log_k
from compahtui.core.neutral.etienne import Likelihood
from compahtui.core.neutral.log_polynomials import log_product
from tests.core.neutral import literal


def likelihood(counts):
    return Likelihood(np.array(counts, dtype=float))


@pytest.mark.parametrize("size", [1, 2, 7, 13])
def test_probabilities_sum_to_one_over_all_partitions(size):
    samples = [likelihood(counts) for counts in literal.partitions(size)]
    for theta, m in [(3, 0.2), (0.01, 0.999), (1e6, 1e-4), (5, 1), (1e300, 1e-300), (1e-300, 0.5)]:
        assert sum(math.exp(sample.at(theta, m)) for sample in samples) == pytest.approx(1, rel=1e-10)


@pytest.mark.parametrize("counts", [[45, 30, 10, 6, 3, 2, 1, 1], [1, 1, 1], [9], [40] * 12])
def test_k_agrees_with_exact_arithmetic(counts):
    numerators, denominator = literal.k_fractions(counts)
    exact = [math.log(numerator) - math.log(denominator) for numerator in numerators]
    assert log_k(np.array(counts, dtype=float)) == pytest.approx(exact, abs=1e-10)


def test_k_of_abundant_species_agrees_with_exact_arithmetic():
    first, second = (literal.k_fractions([n])[0] for n in (1040, 1001))
    places = [0, 1, 300, 1000]
    numerators = [sum(first[i] * second[place - i] for i in range(place + 1)) for place in places]
    exact = [math.log(numerator) - math.log(first[0] * second[0]) for numerator in numerators]
    assert log_k(np.array([1040.0, 1001]))[places] == pytest.approx(exact, abs=1e-10)


def test_k_of_a_large_sample_has_the_known_ends():
    counts = np.array([20_000, 9000, 1001, 1000, 999, 2, 1.0])
    found = np.exp(log_k(counts)[[0, 1, -2, -1]])
    harmonic = sum((1 / np.arange(1, n)).sum() for n in counts)
    assert found == pytest.approx([1, harmonic, counts[:-1].sum() / 2, 1], rel=1e-9)


@given(st.integers(1, 6000), st.integers(1, 6000), st.floats(-30, 30))
def test_log_product_obeys_vandermondes_identity(first, second, tilt):
    def binomials(n):
        k = np.arange(n + 1)
        return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1) + tilt * k

    found = log_product(binomials(first), binomials(second))
    np.testing.assert_allclose(found, binomials(first + second), rtol=0, atol=1e-9)


@given(st.lists(st.integers(1, 12), min_size=2, max_size=6), st.floats(0.01, 1e7), st.floats(1e-5, 0.99999))
def test_likelihood_agrees_with_exact_arithmetic(counts, theta, m):
    exact = literal.log(literal.etienne(counts, theta, m))
    assert likelihood(counts).at(theta, m) == pytest.approx(exact, abs=1e-10)


def test_the_window_over_ancestors_leaves_nothing_out():
    counts = np.array([3000, 1500, 700, 90, 20, 5, 2, 1.0])
    sample, size = Likelihood(counts), int(counts.sum())
    ancestors = np.arange(8, size + 1)
    for theta in (0.01, 3, 500, 1e5):
        for number in (0.01, 3, 500, 1e5):
            terms = sample.log_k + ancestors * np.log(number) - gammaln(theta + ancestors) + gammaln(theta)
            front = gammaln(size + 1) - np.log(counts).sum() + 8 * np.log(theta)
            whole = front - gammaln(number + size) + gammaln(number) + logsumexp(terms)
            assert sample.heights(np.log([[theta, number]]))[0] == pytest.approx(whole, abs=1e-8)


def test_derivatives_agree_with_differences():
    sample, point, step = likelihood([700, 90, 20, 5, 2, 1]), np.log([[4.0, 30.0]]), 1e-4 * np.eye(2)
    here, ahead, behind = sample.shape(point), sample.shape(point + step), sample.shape(point - step)
    assert here.gradient[0] == pytest.approx((ahead.height - behind.height) / 2e-4, rel=1e-5)
    assert here.hessian[0] == pytest.approx((ahead.gradient - behind.gradient) / 2e-4, rel=1e-5)
