import math
from collections import Counter
from fractions import Fraction
from itertools import islice, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compahtui.core.neutral.caswell import deficit_moments
from compahtui.core.neutral.exact import all_partitions, exact_test, neutral_dominances
from compahtui.core.neutral.urn import urn_samples


def literal_p(counts):
    """Over every ordered sample, in fractions. A larger Π nⁿ is a lower H′."""
    size, tails = sum(counts), Counter()
    observed = math.prod(n**n for n in counts)
    for first in product(range(1, size), repeat=len(counts) - 1):
        if sum(first) < size:
            sample = (*first, size - sum(first))
            power = math.prod(n**n for n in sample)
            tails[(power > observed) - (power < observed)] += Fraction(1, math.prod(sample))
    return float(min(1, 2 * (tails[0] + min(tails[1], tails[-1])) / tails.total()))


@pytest.mark.parametrize(("counts", "p"), [([17, 1, 1, 1], 0.078), ([10, 10, 10], 0.0014)])
def test_where_f_misleads_or_fails(counts, p):
    found = exact_test(np.array(counts, float))
    assert found.p == pytest.approx(literal_p(counts), rel=1e-12) == pytest.approx(p, rel=0.02)
    assert (found.less_even, found.draws) == (counts[0] == 17, 0)


def test_different_partitions_with_one_diversity_are_tied():
    one, other = (exact_test(np.array(counts, float)) for counts in ([8] + [2] * 8, [4] * 5 + [1] * 4))
    assert one == other
    assert one.p < 1


@settings(max_examples=25)
@given(st.lists(st.integers(1, 6), min_size=3, max_size=4).filter(lambda counts: max(counts) > 1))
def test_any_small_sample_agrees_with_enumeration(counts):
    assert exact_test(np.array(counts, float)).p == pytest.approx(literal_p(counts), rel=1e-12)


@pytest.mark.parametrize("table_cells", [10**6, 150, 16])
def test_drawn_samples_follow_the_enumerated_distribution(table_cells):
    dominances, chances = all_partitions(45, 8)
    batches = neutral_dominances(45, 8, np.random.default_rng(1), table_cells)
    drawn = np.concatenate(list(islice(batches, 16)))
    assert len(drawn) > 10_000
    for limit in np.quantile(drawn, [0.02, 0.2, 0.5, 0.8, 0.98]) + 1e-9:
        chance = chances[dominances <= limit].sum()
        assert abs((drawn <= limit).mean() - chance) < 4 * math.sqrt(chance * (1 - chance) / len(drawn))


@pytest.mark.parametrize(("size", "species"), [(21_457, 225), (100_000, 4), (400, 330)])
def test_large_draws_have_goldmans_moments(size, species):
    drawn = next(neutral_dominances(size, species, np.random.default_rng(2), 50_000))
    deficits = math.log(species / size) + drawn / size
    mean, variance = deficit_moments(size, species)
    assert abs(deficits.mean() - mean) < 4 * math.sqrt(variance / len(drawn))
    assert deficits.var() == pytest.approx(variance, rel=0.2)


@pytest.mark.parametrize(("theta", "size"), [(2, 20), (3, 200)])
def test_the_level_holds_on_neutral_samples(theta, size):
    samples = [each.astype(float) for each in urn_samples(theta, 1, size, 150, seed=3) if len(each) > 2]
    ps = np.array([exact_test(counts, seed, 199).p for seed, counts in enumerate(samples)])
    assert (ps <= 0.05).mean() < 0.09
    assert 0.3 < (ps <= 0.5).mean() < 0.6


def test_drawing_stops_early_only_where_p_is_large():
    usual, lopsided = (
        np.array(counts, float) for counts in ([90, 60, 20, 12, 6, 4, 2, 2, 1, 1], [500] + [1] * 9)
    )
    assert exact_test(usual).draws < 9_999
    assert exact_test(usual) == exact_test(usual)
    assert exact_test(lopsided).draws == 9_999
    assert exact_test(lopsided).p < 0.002


def test_a_quick_test_reads_as_the_full_one_does_from_far_fewer_draws():
    random = np.random.default_rng(4)
    samples = [np.ceil(random.lognormal(1, spread, 20)) + 1 for spread in np.linspace(0.6, 2, 16)]
    full, quick = ([exact_test(counts, quick=each) for counts in samples] for each in (False, True))
    assert [test.p <= 0.05 for test in quick] == [test.p <= 0.05 for test in full]
    assert [test.p for test in quick] == pytest.approx([test.p for test in full], abs=0.12)
    assert sum(test.draws for test in quick) < sum(test.draws for test in full) / 3
