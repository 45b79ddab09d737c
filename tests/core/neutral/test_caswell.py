import math
from collections import Counter
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import fdtr, fdtrc

from compahtui.core.neutral.caswell import caswell_test, deficit_moments
from tests.core.neutral import literal


def caswell(counts):
    return caswell_test(np.array(counts, dtype=float))


def enumerated(individuals, species):
    """The mean and variance of ln k − H′ over every sample, to 40 digits."""
    with localcontext(prec=40):
        total = first = second = Decimal(0)
        for extra in literal.partitions(individuals - species):
            counts = [Decimal(n + 1) for n in extra]
            orders = math.perm(species, len(extra)) // math.prod(map(math.factorial, Counter(extra).values()))
            weight = orders / math.prod(counts)
            deficit = (Decimal(species) / individuals).ln() + sum(n * n.ln() for n in counts) / individuals
            total, first, second = total + weight, first + weight * deficit, second + weight * deficit**2
        return float(first / total), float(second / total - (first / total) ** 2)


@given(st.integers(3, 12) | st.integers(3, 10**6), st.integers(2, 11))
def test_moments_agree_with_full_enumeration(species, spare):
    exact = enumerated(species + spare, species)
    assert deficit_moments(species + spare, species) == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize(("individuals", "species"), [(3000, 3), (2500, 4), (2000, 60), (1000, 150)])
def test_the_fft_agrees_with_direct_sums(individuals, species):
    n = np.arange(1.0, individuals - species + 2)
    rest = np.eye(1, len(n))[0]
    for _ in range(species - 2):
        rest = np.convolve(rest, 1 / n)[: len(n)]

    def mean_of(first, second):
        return np.convolve(first / n, second / n)[: len(n)] @ rest[::-1]

    one, part = np.ones(len(n)), n / individuals * np.log(n * species / individuals)
    mean = species * mean_of(part, one) / mean_of(one, one)
    square = species * (mean_of(part**2, one) + (species - 1) * mean_of(part, part)) / mean_of(one, one)
    assert deficit_moments(individuals, species) == pytest.approx((mean, square - mean**2), rel=1e-10)


def test_goldmans_example():
    test = caswell([45, 30, 10, 6, 3, 2, 1, 1, 1, 1, 0])
    assert (round(test.f, 3), round(test.df1, 1), round(test.df2, 1)) == (0.706, 27.5, 10.7)
    assert test.v == pytest.approx((test.shannon - test.expected) / test.sd)
    assert test.p == pytest.approx(2 * fdtr(test.df1, test.df2, test.f))


def test_equal_counts_give_v_but_no_f():
    test = caswell([7] * 5)
    assert test.v == pytest.approx((math.log(5) - test.expected) / test.sd)
    assert math.isnan(test.f)
    assert math.isnan(test.p)
    assert test.shortfall is None


@pytest.mark.parametrize(("counts", "tail"), [([1000] * 9 + [1001], fdtrc), ([10_000] + [1] * 9, fdtr)])
def test_p_keeps_its_digits_far_out_in_either_tail(counts, tail):
    test = caswell(counts)
    assert test.p == pytest.approx(2 * tail(test.df1, test.df2, test.f), rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("counts", "code"),
    [([0], "too-few"), ([9, 4], "too-few"), ([2, 1, 1], "too-few"), ([1e9, 5, 1], "too-many")],
)
def test_a_sample_that_cannot_be_tested_has_a_reason(counts, code):
    test = caswell(counts)
    assert test.shortfall.code == code
    assert math.isnan(test.v)
