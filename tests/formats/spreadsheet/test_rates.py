"""Simulated surveys in six languages, saved untidily: are they read rightly, and doubted when not?"""

from collections import Counter

import pytest

from benchmarks.reading_rates import DOUBTED, RIGHT, SILENT, simulated

SEEDS = range(5000, 5280)


@pytest.fixture(scope="module")
def rates():
    tally = Counter(outcome for _, outcome in simulated(SEEDS))
    return {outcome: times / len(SEEDS) for outcome, times in tally.items()}


def test_nearly_all_are_read_rightly(rates):
    assert rates[RIGHT] + rates.get(DOUBTED, 0) >= 0.92


def test_few_right_readings_are_doubted(rates):
    assert rates.get(DOUBTED, 0) <= 0.08


def test_hardly_any_is_wrong_without_a_question(rates):
    assert rates.get(SILENT, 0) <= 0.01
