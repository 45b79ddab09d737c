"""Findings on skewed counts with many zeros hold their level. benchmarks/ runs many more surveys."""

import numpy as np
import pytest
from scipy import stats

import compahtui
from benchmarks.measure_levels import LAYOUTS, rates
from compahtui.core.measures.contrasts import log_means_p


@pytest.mark.parametrize(
    "name", ["equal", "unequal", "nested", "nested-unequal", "nested-line", "few-patchier"]
)
def test_few_surveys_without_an_effect_get_a_finding(name):
    # At a true rate of 5%, more than 6 of 40 has a chance of 0.003.
    assert rates(LAYOUTS[name], 40)[0] <= 15


def test_a_large_effect_is_mostly_found():
    assert rates(LAYOUTS["equal"], 20, effect=10)[0] >= 50


@pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
@pytest.mark.parametrize(
    ("few", "times", "verdict"),
    [([0, 0, 0, 1, 0], 1, "cannot tell"), ([0, 0, 0, 0, 0], 50, "shown"), ([9, 10, 11, 10, 9], 10, "shown")],
)
def test_a_few_poor_samples_show_a_fall_only_beyond_what_patchiness_gives(few, times, verdict):
    values = np.array([*few, *np.tile([0, 1, 2, 3, 4], 5) * times])[:, None]
    table = compahtui.make_table(values, factors={"Zone": ["reef"] * 5 + ["sand"] * 25})
    assert compahtui.study("measure", table, of="N", by="Zone")["findings"]["N: Zone"]["verdict"] == verdict


def test_the_test_of_log_means_is_welchs_on_their_first_order_terms():
    groups = [np.random.default_rng(size).gamma(1, size, size) for size in (4, 9, 20)]
    linear = [np.log(each.mean()) + each / each.mean() - 1 for each in groups]
    assert log_means_p(groups[:2]) == pytest.approx(stats.ttest_ind(*linear[:2], equal_var=False).pvalue)
    assert log_means_p(groups) == pytest.approx(0.837499, rel=1e-4)  # R's oneway.test, of `linear`
