"""Each test rejects about 5% of seeded data that have no structure, and finds structure that is planted."""

import numpy as np
import pytest

from compahtui.core.options import Options
from compahtui.core.ordination.procrustes import procrustes
from compahtui.core.stats.anosim import anosim
from compahtui.core.stats.indval import indval
from compahtui.core.stats.mantel import mantel
from compahtui.core.stats.permanova import permanova
from compahtui.core.stats.permdisp import permdisp
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.stats.simprof import profile_test
from tests.core.stats.surveys import distances_of, null_counts

CODES = np.arange(40) % 2
TESTS = {
    "ANOSIM": lambda x, scheme: anosim(distances_of(x), CODES, scheme).p,
    "PERMANOVA": lambda x, scheme: permanova(distances_of(x), CODES, scheme).p,
    "PERMDISP": lambda x, scheme: permdisp(distances_of(x), CODES, scheme).p,
    "IndVal": lambda x, scheme: indval(x, CODES, scheme).p[0],
    "Mantel": lambda x, scheme: (
        mantel(distances_of(x[:, ::2]).lower, distances_of(x[:, 1::2]).lower, len(x), scheme).p
    ),
    "Procrustes": lambda x, scheme: procrustes(x[:, :2], x[:, 2:4], scheme).p,
    "SIMPROF": lambda x, scheme: profile_test(
        x[:6], Options(simopt=11, seed=scheme.seed), scheme.permutations
    )[1],
}


@pytest.mark.parametrize("name", TESTS)
def test_about_five_percent_of_null_data_are_rejected(name):
    random = np.random.default_rng(7)
    p = np.array([TESTS[name](null_counts(random, 40), PermutationScheme(19, seed)) for seed in range(400)])
    # Of 400 trials at 5%, 99% of counts lie from 10 to 32.
    assert 10 <= (p <= 0.05).sum() <= 32


@pytest.mark.parametrize("name", TESTS)
def test_planted_structure_is_found(name):
    counts = null_counts(np.random.default_rng(7), 40)
    counts[CODES == 1] = counts[CODES == 1] / 10 + np.geomspace(300, 100, 12) * (np.arange(12) < 8)
    counts[CODES == 1, 1] = 0
    assert TESTS[name](counts, PermutationScheme(199)) <= 0.01


def test_strata_keep_a_year_effect_from_passing_for_a_group_effect():
    random, years = np.random.default_rng(3), np.arange(24) // 12
    groups = np.array([0] * 9 + [1] * 3 + [0] * 3 + [1] * 9)
    rejected = np.zeros(2)
    for seed in range(200):
        distances = distances_of(null_counts(random, 24) * (1 + 4 * years[:, None]))
        rejected += [
            permanova(distances, groups, PermutationScheme(39, seed, strata)).p <= 0.05
            for strata in (None, years)
        ]
    assert rejected[0] > 100
    assert 3 <= rejected[1] <= 19
