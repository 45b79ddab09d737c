"""Findings on skewed counts with many zeros hold their level. benchmarks/ runs many more surveys."""

import pytest

from benchmarks.measure_levels import LAYOUTS, rates


@pytest.mark.parametrize("name", ["equal", "unequal", "nested", "nested-unequal", "nested-line"])
def test_few_surveys_without_an_effect_get_a_finding(name):
    # At a true rate of 5%, more than 6 of 40 has a chance of 0.003.
    assert rates(LAYOUTS[name], 40)[0] <= 15


def test_a_large_effect_is_mostly_found():
    assert rates(LAYOUTS["equal"], 20, effect=10)[0] >= 50
