"""Diversity at equal size or coverage, against iNEXT 3.0.2 and literal sums; and beta diversity."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats import hypergeom

from compahtui.core.diversity.beta import beta_diversity
from compahtui.core.diversity.coverage import Bootstrap, Frequencies
from compahtui.core.errors import DataError
from tests.analyses.calling import result_of
from tests.core.literal import table_of

# The girdled plots of iNEXT's `spider` (Sackett et al. 2011).
SPIDERS = np.array([46.0, 22, 17, 15, 15, 9, 8, 6, 6, 4, *[2] * 4, *[1] * 12])
# estimateD(list(a = spider$Girdled), base = "size", level = c(50, 300), nboot = 2000)
AT_50, UPPER_AT_50 = [15.0300983160, 9.9393291507, 7.1489726027], [17.035, 11.448, 8.499]
AT_300, UPPER_AT_300 = [33.3177328223, 12.8696025204, 7.9838819833], [41.694, 15.262, 9.690]
# The same with base = "coverage", level = c(0.85, 0.95), nboot = 1000
AT_85, UPPER_AT_85 = [13.7710787709, 9.5003785881, 6.9601206071], [17.478, 11.498, 8.414]
COMMUNITY_N1 = 13.826253448  # iNEXT:::Diversity_profile(spider$Girdled, 1)

counts = st.lists(st.integers(1, 4) | st.integers(1, 900), min_size=2, max_size=8)


@pytest.fixture(scope="module")
def spiders():
    return Bootstrap(SPIDERS, seed=1)


def test_rarefaction_is_inexts(spiders):
    assert spiders.at_size(50).hill == pytest.approx(AT_50, rel=1e-9)
    assert spiders.at_size(50).coverage == pytest.approx(0.86748066129)


def test_extrapolation_is_inexts_but_for_n1(spiders):
    assert spiders.at_size(300).hill[::2] == pytest.approx(AT_300[::2], rel=1e-9)
    assert spiders.at_size(300).hill[1] == pytest.approx(AT_300[1], rel=0.01)
    assert spiders.at_size(300).coverage == pytest.approx(0.95795179197)


def test_n1_is_extrapolated_towards_that_of_the_community(spiders):
    shares = SPIDERS / 168
    entropy = 168 / 300 * -(shares @ np.log(shares)) + 132 / 300 * math.log(COMMUNITY_N1)
    assert spiders.at_size(300).hill[1] == pytest.approx(math.exp(entropy), rel=1e-9)


def test_the_size_at_a_coverage_is_inexts(spiders):
    assert spiders.at_coverage(0.85).hill == pytest.approx(AT_85, rel=1e-6)
    assert spiders.at_coverage(0.95).size == pytest.approx(256.5253, abs=0.01)


def test_the_intervals_are_about_as_wide_as_inexts(spiders):
    ours = [spiders.at_size(50), spiders.at_size(300), spiders.at_coverage(0.85)]
    theirs = np.array([UPPER_AT_50, UPPER_AT_300, UPPER_AT_85]) - [AT_50, AT_300, AT_85]
    assert np.array([each.upper - each.hill for each in ours]) == pytest.approx(theirs, rel=0.25)


@given(counts, st.floats(0, 1))
def test_rarefied_n1_is_the_literal_expectation(sample, share):
    n = sum(sample)
    m = max(1, round(share * n))
    k = np.arange(1, m + 1)
    entropy = sum(-(k / m * np.log(k / m)) @ np.exp(hypergeom.logpmf(k, n, x, m)) for x in sample)
    ours = Frequencies(np.array([sample], dtype=float)).hill_numbers(np.array([float(m)]))
    assert ours[1, 0] == pytest.approx(math.exp(entropy), rel=1e-6)


@given(counts, st.floats(0.01, 0.999))
def test_the_coverage_that_is_asked_for_is_reached(sample, coverage):
    found = Bootstrap(np.array(sample, dtype=float), seed=1).at_coverage(coverage)
    assert found.coverage == pytest.approx(coverage if found.size > 1 else max(coverage, found.coverage))
    assert np.isfinite([found.lower, found.upper]).all()


@pytest.mark.parametrize("settings", [{"size": 5000}, {"coverage": 0.999}])
def test_following_the_advice_ends_the_warning_of_far_extrapolation(settings):
    table = table_of([SPIDERS, SPIDERS[::-1] + (SPIDERS > 5)])
    notices = {each.code: each for each in result_of("diversity", table, **settings).notices}
    followed = result_of("diversity", table, **notices["far-extrapolation"].fix.changes)
    assert "far-extrapolation" not in [each.code for each in followed.notices]


def test_awkward_samples_get_empty_cells_or_numbers():
    table = table_of([[0, 0, 0], [1, 0, 0], [7, 0, 0], [1, 1, 1], [2e8, 1, 1]])
    json = result_of("diversity", table, size=3, coverage=0.5).to_dict()
    assert json["at_size"]["hill0"] == [None, None, pytest.approx(1), pytest.approx(3), None]
    assert json["coverage"][:4] == [None, None, 1, pytest.approx(1 / 3)]


def test_fractions_are_refused():
    with pytest.raises(DataError, match="not a whole count"):
        result_of("diversity", table_of([[1.5, 2], [3, 4]]), size=3)


@given(st.lists(st.sets(st.integers(0, 6)), min_size=2, max_size=7))
def test_beta_diversity_is_baselgas_sum_over_pairs(lists):
    assume(sum(map(bool, lists)) > 1)
    pairs = [sorted((len(a - b), len(b - a))) for a, b in combinations(lists, 2)]
    least, most = map(sum, zip(*pairs, strict=True))
    shared = sum(map(len, lists)) - len(set().union(*lists))
    turnover, sorensen = least / (shared + least), (least + most) / (2 * shared + least + most)
    nestedness = (most - least) / (2 * shared + least + most) * shared / (shared + least)
    table = np.array([[float(species in each) for species in range(7)] for each in lists])
    assert beta_diversity(table) == pytest.approx((sorensen, turnover, nestedness))
