"""Each test holds its level on awkward data. `benchmarks/environment_levels.py` runs many more trials."""

import pytest

from benchmarks.environment_levels import TESTS, rejections, survey


@pytest.mark.parametrize(
    ("test", "regime"),
    [
        ("Fitted number", "Awkward"),
        ("Fitted number, on CA", "Strata"),
        ("Fitted category", "Strata"),
        ("BEST, 4 variables", "Awkward"),
        ("dbRDA, term", "Strata"),
        ("CCA, term", "Awkward"),
        ("Mantel, kilometres", "Strata"),
    ],
)
def test_about_five_percent_of_null_surveys_are_rejected(test, regime):
    # Of 200 trials at 5%, 99% of counts lie from 3 to 18.
    assert 3 <= rejections(test, regime, 200) <= 18


@pytest.mark.parametrize("test", [name for name in TESTS if not name.endswith("term")])
def test_a_planted_effect_is_found(test):
    assert TESTS[test](survey("Plain", 0, effect=1.0)) <= 0.05
