import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.errors import OptionError
from compahtui.core.neutral.urn import expected_simpson, urn_samples
from tests.core.neutral import literal


@pytest.mark.parametrize(("theta", "m"), [(3, 0.4), (1.5, 1), (math.inf, 0.25)])
def test_frequencies_agree_with_the_formula(theta, m):
    draws = 6000
    found = Counter(tuple(counts.tolist()) for counts in urn_samples(theta, m, 6, draws, seed=3))
    expected = {
        counts: draws * float(literal.etienne(counts, min(theta, 1e12), min(m, 1 - 1e-12)))
        for counts in literal.partitions(6)
    }
    chi_square = sum((found[counts] - mean) ** 2 / mean for counts, mean in expected.items())
    assert chi_square < 29.59  # The 99.9% point, for the 10 degrees of freedom of 11 partitions.


@pytest.mark.parametrize("m", [0.1, 1])
def test_expected_simpson_is_the_mean_over_all_partitions(m):
    mean = sum(
        literal.etienne(counts, 4, min(m, 1 - 1e-14)) * (1 - sum(n * (n - 1) for n in counts) / (7 * 6))
        for counts in literal.partitions(7)
    )
    assert expected_simpson(4, m, 7) == pytest.approx(mean, rel=1e-12)


@given(st.floats(1e-300, 1e300), st.floats(1e-300, 1), st.integers(1, 500), st.integers(0, 99))
def test_a_sample_is_ranked_whole_and_repeatable(theta, m, size, seed):
    (counts,), (again,) = (urn_samples(theta, m, size, 1, seed) for _ in range(2))
    assert counts.sum() == size
    assert counts[-1] >= 1
    assert (np.diff(counts) <= 0).all()
    assert np.array_equal(counts, again)


def test_an_endless_simulation_is_refused():
    with pytest.raises(OptionError, match="fewer samples"):
        next(urn_samples(10, 0.1, 10**7, 10**5, seed=1))
